"""What calamine does not tell of a sheet: error cells, formulas with no result, merges in ODS.

It gives the first two as empty cells or zeros, which would be read as nil.
"""

import io
import re
import struct
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring, iterparse

from .compound import workbook_stream

Place = tuple[int, int]
"""Row and column, from 0."""

_UNCALCULATED = "=…"
_XLSX_MARK = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[\s>/]""")
_XLSX_NOT_SAVED_BY_EXCEL = re.compile(rb"""(?:fullCalcOnLoad|forceFullCalc)=["'](?:1|true)""")
_ODS_MARK = re.compile(rb""":formula=|value-type=["']error|-spanned=""")
_ODS_TELLING = {"formula", "number-rows-spanned", "number-columns-spanned"}
_ODS_ERROR = re.compile(r"#\S+|\w+:\s?[0-9]{3}")
_XLS_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_XLS_SHEET, _XLS_FORMULA, _XLS_ERROR, _XLS_BEGIN, _XLS_END = 0x85, 0x06, 0x205, 0x809, 0x0A
_XLSB_ERRORS = (3, 11)


class UnplacedErrorCellError(Exception):
    """An XLSB workbook has error cells. Nothing here tells where."""


@dataclass
class Marks:
    texts: dict[Place, str] = field(default_factory=dict)
    """What stands in the cells that have no value."""
    merged: list[tuple[Place, Place]] = field(default_factory=list)


class _Formulas:
    """Programs that do not calculate save a zero or an empty text as every formula's result."""

    def __init__(self) -> None:
        self.sheets: dict[str, Marks] = defaultdict(Marks)
        self.dummies: list[tuple[str, Place, str]] = []
        self.any_calculated = False

    def marks(self) -> dict[str, Marks]:
        for sheet, place, text in () if self.any_calculated else self.dummies:
            self.sheets[sheet].texts[place] = text
        return self.sheets


def marks_of(content: bytes, sheet_names: list[str]) -> dict[str, Marks]:
    """By the sheet's name; every name has some."""
    found = _Formulas()
    if not content.startswith(b"PK"):
        _scan_xls(workbook_stream(content), sheet_names, found)
        return found.marks()
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        names = {name.lower().replace("\\", "/"): name for name in package.namelist()}
        if "content.xml" in names:
            _scan_ods(package.read(names["content.xml"]), found)
        elif "xl/workbook.bin" in names:
            for part in (name for name in names if name.startswith("xl/worksheets/sheet")):
                check_xlsb_sheet(package.read(names[part]))
        else:
            _scan_xlsx(package, names, found)
    return found.marks()


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _scan_xlsx(package: zipfile.ZipFile, names: dict[str, str], found: _Formulas) -> None:
    def part(name: str) -> bytes:
        return package.read(names[name.lower()])

    workbook = part("xl/workbook.xml")
    links = fromstring(part("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    found.any_calculated = not _XLSX_NOT_SAVED_BY_EXCEL.search(workbook)
    for sheet in fromstring(workbook).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        path = "xl/" + targets.get(link, "").removeprefix("/").removeprefix("xl/")
        if path.lower() in names and _XLSX_MARK.search(xml := part(path)):
            for place, cell in _xlsx_cells(xml):
                _note_xlsx_cell(sheet.get("name", ""), place, cell, found)


def _xlsx_cells(xml: bytes) -> Iterator[tuple[Place, Element]]:
    """The cells with a formula or an error. Rows and cells need not give their addresses."""
    row = -1
    for _event, element in iterparse(io.BytesIO(xml)):
        if not element.tag.endswith("row"):
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            column += 1
            if letters := cell.get("r", "").rstrip("0123456789").upper():
                column = sum((ord(c) - 64) * 26**at for at, c in enumerate(letters[::-1])) - 1
            if cell.get("t") == "e" or (len(cell) and _local(cell[0].tag) == "f"):
                yield (row, column), cell
        element.clear()


def _note_xlsx_cell(sheet: str, place: Place, cell: Element, found: _Formulas) -> None:
    result, formula = cell.findtext("{*}v"), cell.findtext("{*}f")
    shown = f"={formula}" if formula else _UNCALCULATED
    if cell.get("t") == "e":
        found.sheets[sheet].texts[place] = result or "#N/A"
    elif cell.get("t") == "inlineStr" or result not in (None, "", "0", "0.0"):
        found.any_calculated = True
    elif result is None or (not result and cell.get("t") != "str"):
        found.sheets[sheet].texts[place] = shown
    elif result or '""' not in shown:
        found.dummies.append((sheet, place, shown))


def _scan_xls(stream: bytes, sheet_names: list[str], found: _Formulas) -> None:
    starts = [int.from_bytes(d[:4], "little") for k, d in _records(stream, 0) if k == _XLS_SHEET]
    for sheet, start in zip(sheet_names, starts, strict=False):
        for kind, data in _records(stream, start):
            if kind == _XLS_ERROR and data[7]:
                place = struct.unpack_from("<HH", data)
                found.sheets[sheet].texts[place] = _XLS_ERRORS.get(data[6], "#N/A")
            elif kind == _XLS_FORMULA:
                _note_xls_formula(sheet, data, found)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the part that begins there. A chart inside a sheet is a part within a part."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size
        depth += (kind == _XLS_BEGIN) - (kind == _XLS_END)
        if depth <= 0:
            return


def _note_xls_formula(sheet: str, data: bytes, found: _Formulas) -> None:
    place, result = struct.unpack_from("<HH", data), data[6:14]
    special = result[0] if result.endswith(b"\xff\xff") else None
    is_error, is_empty_text, awaits_calculation = special == 2, special == 3, data[14] & 3
    if is_error:
        found.sheets[sheet].texts[place] = _XLS_ERRORS.get(result[2], "#N/A")
    elif (is_empty_text and b"\x17\x00" not in data[22:]) or (
        awaits_calculation and not any(result)
    ):
        found.dummies.append((sheet, place, _UNCALCULATED))
    elif not is_empty_text:  # With "" among its tokens, a formula may well give an empty text.
        found.any_calculated = True


def _scan_ods(xml: bytes, found: _Formulas) -> None:
    if not _ODS_MARK.search(xml):
        return
    sheet, row = "", 0
    for event, element in iterparse(io.BytesIO(xml), ("start", "end")):
        if event == "start" and element.tag.endswith("}table"):
            sheet, row = _attributes(element).get("name", ""), 0
        elif event == "end" and element.tag.endswith("}table-row"):
            rows, column = int(_attributes(element).get("number-rows-repeated", 1)), 0
            for cell in element:
                given = _attributes(cell)
                columns = int(given.get("number-columns-repeated", 1))
                if given.keys() & _ODS_TELLING or "error" in cell.attrib.values():
                    for down, across in product(range(rows), range(columns)):
                        _note_ods_cell(sheet, (row + down, column + across), cell, found)
                column += columns
            row += rows
            element.clear()


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.items()}


def _note_ods_cell(sheet: str, place: Place, cell: Element, found: _Formulas) -> None:
    given, marks = _attributes(cell), found.sheets[sheet]
    down, across = (int(given.get(f"number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
    if down or across:
        marks.merged.append((place, (place[0] + down, place[1] + across)))
    paragraphs = cell.findall("{*}p")
    text = "".join(part for paragraph in paragraphs for part in paragraph.itertext())
    if "error" in cell.attrib.values() or ("formula" in given and _ODS_ERROR.fullmatch(text)):
        marks.texts[place] = text or "#N/A"
    elif "formula" not in given:
        return
    elif paragraphs or given.get("value", "0") not in ("0", "0.0"):
        found.any_calculated = True
    elif "value-type" in given:
        found.dummies.append((sheet, place, _UNCALCULATED))
    else:
        marks.texts[place] = _UNCALCULATED


def check_xlsb_sheet(data: bytes) -> None:
    stream = io.BytesIO(data)

    def number() -> int:
        value = shift = 0
        while byte := stream.read(1):
            value, shift = value | (byte[0] & 0x7F) << shift, shift + 7
            if byte[0] < 0x80:
                break
        return value

    while stream.tell() < len(data):
        if number() in _XLSB_ERRORS:
            raise UnplacedErrorCellError
        stream.seek(number(), 1)
