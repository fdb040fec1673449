"""A long table: a row for each enterprise, year and line."""

from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from rating_site.messages import gettext_noop as _

from ..assembly import Head
from ..identifiers import parse_edrpou, parse_year
from ..numbers import Notation
from ..problems import Problem, RefusedError
from ..recoding import form_of_cell
from ..source import Options, Reading, UnreadableError
from . import columns
from .captions import period_of_cell
from .columns import Heading, HeadReader
from .headers import (
    NUMBERED,
    Role,
    Row,
    field_of,
    form_and_kind,
    is_code_heading,
    is_formless_old_line,
    line_of,
    role_of,
)
from .partial import PartialStatement, assemble_partials

_line_of = lru_cache(maxsize=4096)(line_of)


def is_long_header(cells: list[str]) -> bool:
    fields = {field_of(cell) for cell in cells}
    has_lines = "line" in fields or ("value" in fields and any(map(is_code_heading, cells)))
    has_years = "year" in fields and ("value" in fields or "name" in fields or "kind" in fields)
    return has_lines and ("edrpou" in fields or has_years or {"year", "line"} == fields - {None})


def _year_in(heading: str) -> int | None:
    period = period_of_cell(heading)
    return period.year if period and period.annual else None


def read_long(heading: Heading, rows: Iterable[Row], reading: Reading, options: Options) -> None:
    table = _LongTable(heading, reading, options)
    for count, (number, cells) in enumerate(rows):
        if count >= columns.MAX_ROWS:
            raise columns.too_many_rows()
        if cells != heading.cells and any(map(str.strip, cells)):
            table.add(number, cells)
    if not table.partials:
        raise columns.no_rows()
    for partial in table.partials.values():
        partial.head.forms = partial.filled_forms()
    assemble_partials(reading, table.partials.values(), Notation.with_decimal(options.decimal))


class _LongTable:
    def __init__(self, heading: Heading, reading: Reading, options: Options) -> None:
        self.partials: dict[tuple[str, str, str], PartialStatement] = {}
        self._width = len(heading.cells)
        self._figures = options.figures
        self._fields: dict[str, int] = {}
        self._values: dict[int, Role | None] = {}
        self._years: dict[int, int] = {}
        claimed: dict[object, int] = {}
        ignored = []
        named = {field_of(text) for text in heading.cells}
        for column, text in enumerate(heading.cells):
            name = field_of(text) or ("line" not in named and is_code_heading(text) and "line")
            role = None if name else role_of(text)
            if name == "value" or role:
                heading.claim(claimed, role, column)
                self._values[column] = role
            elif not name and "year" not in named and (year := _year_in(text)):
                heading.claim(claimed, year, column)
                self._years[column] = year
            elif name:
                heading.claim(claimed, name, column)
                self._fields[name] = column
            else:
                ignored.append(text)
        if self._years and self._values:
            ignored += [heading.cells[column] for column in self._years]
            self._years = {}
        if self._years:  # Each is read as a row of its own, with these two cells at its end.
            self._fields["year"], self._values[self._width + 1] = self._width, None
        if not self._values:
            raise UnreadableError(_("The table lists lines, but has no column named Значення."))
        if "edrpou" not in self._fields:
            self._fields.pop("name", None)  # Beside a line's code alone, it is the line's name.
        self._read_head = HeadReader(self._fields, heading, reading, options)
        columns.report_ignored(ignored, reading)

    def add(self, number: int, cells: list[str]) -> None:
        slipped = any(map(str.strip, cells[self._width :]))
        cells = cells + [""] * (self._width - len(cells))
        for row in self._by_year(cells):
            partial = self._draft(self._read_head(number, row))
            if slipped or not self._put(partial, row):
                partial.flag(Problem("unreadable_row", {"row": number}))

    def _by_year(self, cells: list[str]) -> list[list[str]]:
        if not self._years:
            return [cells]
        filled = ((year, cells[at]) for at, year in self._years.items() if cells[at].strip(" -–—"))
        return [[*cells[: self._width], str(year), text] for year, text in filled]

    def _draft(self, head: Head) -> PartialStatement:
        code, year = head.edrpou, head.year
        with suppress(RefusedError):
            code, year = parse_edrpou(code), str(parse_year(year))
        partial = self.partials.get((code, year, head.refusal))
        if partial is None:
            return self.partials.setdefault((code, year, head.refusal), PartialStatement(head))
        for name in ("name", "kved", "region", "employees", "kind"):
            if not getattr(partial.head, name):
                setattr(partial.head, name, getattr(head, name))
        if head.scale != partial.head.scale:
            partial.flag(Problem("unreadable_row", {"row": head.row}))
        return partial

    def _cell(self, cells: list[str], name: str) -> str:
        return cells[self._fields[name]].strip() if name in self._fields else ""

    def _put(self, partial: PartialStatement, cells: list[str]) -> bool:
        """Whether the row made sense."""
        texts = {column: cells[column] for column in self._values if cells[column].strip()}
        code, column_name = self._cell(cells, "line"), self._cell(cells, "column")
        form = form_and_kind(self._cell(cells, "kind"))[0] if "kind" in self._fields else None
        if not (line := _line_of(code, form)):
            if code.lower() in self._figures and len(texts) == 1:
                partial.head.supplied = {**partial.head.supplied, code.lower(): texts.popitem()[1]}
            elif is_formless_old_line(code) and form is None:
                partial.head.refusal = "old_line_without_form"
            return not texts or is_formless_old_line(code)
        named_role = None
        if column_name:
            number = {"3": 3, "4": 4}.get(column_name.removesuffix(".0"), 0)
            if not (named_role := NUMBERED.get(number) or role_of(column_name)):
                return False
        for column, text in texts.items():
            role = self._values[column] or named_role
            partial.put(line[0], role.is_previous(form_of_cell(line[0])) if role else line[1], text)
        return True
