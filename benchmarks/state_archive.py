"""Writes an archive in the shape of the state's, from any table of statements.

    python -m benchmarks.state_archive TABLE ARCHIVE [--year Y]

The figures are the table's. Times, territories and the earlier, wrong versions are invented.
"""

import shutil
import tempfile
import zlib
from argparse import ArgumentParser
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from enterprises.statements.catalogue import BALANCE, Kind, form_of
from enterprises.statements.layout import form_lines
from enterprises.statements.packing import pack, unpack
from enterprises.statements.readers import read_file
from enterprises.statements.register.territories import parts_of
from enterprises.statements.statement import Statement

FORMS = {
    Kind.FULL: {"S0100115": "1", "S0100215": "2"},
    Kind.SMALL: {"S0110014": "12"},
    Kind.MICRO: {"S0111007": "12"},
}
UNNEEDED = ("S0104010", "S0105009")
CORRECTED_EVERY = 20
_ROOT = '<DECLAR xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">'


class Filed(NamedTuple):
    form: str
    name: str
    content: bytes


def filed(
    s: Statement, form: str, *, month: int = 6, counter: int = 1, timed: bool = True
) -> Filed:
    """One form of a statement, received in `month` of the year after."""
    head = {
        "TIN": s.edrpou,
        **{"C_DOC": form[:3], "C_DOC_SUB": form[3:6], "C_DOC_VER": form[6:], "C_DOC_CNT": counter},
        **{"PERIOD_MONTH": 12, "PERIOD_TYPE": 5, "PERIOD_YEAR": s.year},
        "D_FILL": f"02{month:02}{s.year + 1}",
    }
    body = {
        **{"FIRM_EDRPOU": s.edrpou, "FIRM_NAME": s.name, "FIRM_KVED": s.kved},
        "KATOTTG": _territory(s),
        "N3" if s.kind == Kind.FULL else "S_CH": s.employees,
        **_lines(s, FORMS[s.kind].get(form, "")),
    }
    parts = f"<DECLARHEAD>{_tags(head)}</DECLARHEAD><DECLARBODY>{_tags(body)}</DECLARBODY>"
    text = f"{_ROOT}{parts}</DECLAR>"
    name = f"{s.edrpou}_{s.region or '00'}004{s.edrpou:0>10}{form}1{counter:07}12{s.year}.XML"
    received = f"_{s.year + 1}-{month:02}-02 16:47:46.xml" if timed else ""
    # Real files declare this encoding and are in another.
    return Filed(
        form, name + received, f'<?xml version="1.0" encoding="windows-1251"?>{text}'.encode()
    )


def filings_of(statements: Iterable[Statement]) -> Iterator[Filed]:
    for number, s in enumerate(statements):
        for form in (*FORMS[s.kind], *(UNNEEDED if s.kind == Kind.FULL else ())):
            yield filed(s, form)
            if number % CORRECTED_EVERY == 0:  # With a higher counter, and later by name.
                doubled = pack({line: 2 * value for line, value in unpack(s.current).items()})
                yield filed(replace(s, current=doubled), form, month=3, counter=2)


def write_archive(path: Path, filings: Iterable[Filed], compression: int = ZIP_DEFLATED) -> Path:
    """A ZIP for each form, inside one."""
    with (
        tempfile.TemporaryDirectory() as folder,
        ZipFile(path, "w", compression, compresslevel=1) as outer,
    ):
        with ExitStack() as stack:
            inner: dict[str, ZipFile] = {}
            for form, name, content in filings:
                if form not in inner:
                    inner[form] = stack.enter_context(
                        ZipFile(Path(folder, form), "w", ZIP_DEFLATED)
                    )
                inner[form].writestr(name, content)
        for form in sorted(inner):
            name = f"FG_Рік_{form}.zip"
            with (
                Path(folder, form).open("rb") as source,
                outer.open(name, "w", force_zip64=True) as target,
            ):
                shutil.copyfileobj(source, target)
    return path


def statements_of(table: Path, year: int | None = None) -> list[Statement]:
    """The year's, or the last year's, each with the year before as its second column."""
    if (reading := read_file(table)).error:
        raise reading.error
    year = year or max(s.year for s in reading.statements)
    before = {s.edrpou: s for s in reading.statements if s.year == year - 1}
    return [
        replace(s, previous=old.current)
        if (old := before.get(s.edrpou)) and old.kind == s.kind
        else s
        for s in reading.statements
        if s.year == year
    ]


def _lines(s: Statement, forms: str) -> dict[str, float | None]:
    current, previous = unpack(s.current), unpack(s.previous)
    lines = {*_printed(s.kind, forms), *current, *previous}
    cells: dict[str, float | None] = {}
    for line in sorted(line for line in lines if str(form_of(line)) in forms):
        is_balance = form_of(line) == BALANCE
        letter = "A" if is_balance else "B"
        tags = (
            (f"A{line}", f"B{line}")
            if s.kind == Kind.FULL
            else (f"{letter}{line}_3", f"{letter}{line}_4")
        )
        columns = (previous, current) if is_balance else (current, previous)
        cells |= {tag: column.get(line) for tag, column in zip(tags, columns, strict=True)}
    return cells


@cache
def _printed(kind: Kind, forms: str) -> list[int]:
    return [line.code for form in forms for line in form_lines(kind, int(form))]


def _tags(values: Mapping[str, object]) -> str:
    return "\n".join(
        f'<{tag} xsi:nil="true"/>'
        if value in (None, "")
        else f"<{tag}>{escape(str(value))}</{tag}>"
        for tag, value in values.items()
    )


def _territory(s: Statement) -> str:
    if not s.region:
        return ""
    places = _hromadas(s.region)
    return places[zlib.crc32(s.edrpou.encode()) % len(places)].ljust(19, "0")


@cache
def _hromadas(region: str) -> list[str]:
    oblast = f"UA{region}"
    return [hromada for raion in parts_of(oblast) for hromada in parts_of(raion)] or [oblast]


def main() -> None:
    parser = ArgumentParser("python -m benchmarks.state_archive")
    parser.add_argument("table", type=Path)
    parser.add_argument("archive", type=Path)
    parser.add_argument("--year", type=int, help="the table's last, otherwise")
    asked = parser.parse_args()
    write_archive(asked.archive, filings_of(statements_of(asked.table, asked.year)))


if __name__ == "__main__":
    main()
