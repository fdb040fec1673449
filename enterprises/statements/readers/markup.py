"""Tables that programs save as ".xls" but write as HTML, or as Excel 2003's XML."""

from collections.abc import Iterator
from html.parser import HTMLParser
from typing import BinaryIO
from xml.etree.ElementTree import Element

from rating_site.messages import gettext_noop as _

from ..source import UnreadableError
from .cells import Covered, Merge, Row, number_text, with_merges
from .limits import MAX_COLUMNS
from .text import damaged_text
from .xml import local_name

MAX_HTML_BYTES = 100 * 1024**2
MAX_CELLS = 20_000_000
_BLOCKS = {"p", "div", "br", "caption", "h1", "h2", "h3", "h4", "h5", "h6", "center"}
_UNSEEN = {"script", "style", "title", "sup", "xml"}


def html_rows(stream: BinaryIO, encoding: str) -> Iterator[Row]:
    """The rows of every table in turn; text between tables makes rows of one cell."""
    if stream.seek(0, 2) > MAX_HTML_BYTES:
        raise UnreadableError(_("The file is larger than {limit} MB."), limit=MAX_HTML_BYTES >> 20)
    stream.seek(0)
    parser = _Tables()
    try:
        parser.feed(stream.read().decode(encoding))
    except (UnicodeError, AssertionError) as error:  # The parser asserts on a broken "<![".
        raise damaged_text(encoding) from error
    # Not close(): it takes quadratic time over a tail of unfinished tags.
    if parser.in_cell or "<" in parser.rawdata:
        raise UnreadableError(_("The file ends in the middle of a table. Export it again."))
    parser.end_row()
    return enumerate(_padded(parser.rows), start=1)


def _padded(rows: list[list[str]]) -> Iterator[list[str]]:
    width = max(map(len, rows), default=0)
    _check_cells(width * len(rows))
    return (cells + [""] * (width - len(cells)) for cells in rows)


def _check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise UnreadableError(_("The table has more than {limit} cells."), limit=float(MAX_CELLS))


def _count(text: str | None, default: int) -> int:
    return min(int(text), MAX_COLUMNS) if text and text.isdecimal() and len(text) < 9 else default


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.in_cell = False
        self._cells: list[str] = []
        self._text: list[str] = []
        self._span = 1
        self._unseen = ""
        self._cell_count = 0
        self._rows_spanned = 1
        # By column: how many more rows a cell above spans, and what stands for it there.
        self._covered: dict[int, tuple[int, Covered]] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _UNSEEN:
            self._unseen = tag
        elif tag in ("td", "th"):
            self._end_cell()
            self._pass_covered()
            given = dict(attrs)
            self.in_cell, self._span = True, _count(given.get("colspan"), 1) or 1
            self._rows_spanned = _count(given.get("rowspan"), 1)
        else:
            self.handle_endtag(tag)

    def handle_endtag(self, tag: str) -> None:
        if tag == self._unseen:
            self._unseen = ""
        elif tag in ("td", "th"):
            self._end_cell()
        elif tag in _BLOCKS and (self.in_cell or self._cells):
            self._text.append(" ")
        elif tag in _BLOCKS or tag in ("tr", "table"):
            self.end_row()
            if tag == "table":
                self._covered = {}

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._text.append(data)

    def _pass_covered(self) -> None:
        while above := self._covered.get(len(self._cells)):
            self._cells.append(above[1])

    def _end_cell(self) -> None:
        text = " ".join("".join(self._text).split())
        if self.in_cell:
            start, beside = len(self._cells), Covered(text, is_below=False)
            self._cells += [text] + [beside] * (self._span - 1)
            if (rows := self._rows_spanned) > 1:
                self._covered |= dict.fromkeys(range(start, start + self._span), (rows, beside))
                self._covered[start] = rows, Covered(text, is_below=True)
            self._cell_count += self._span
            _check_cells(self._cell_count)
        elif text:
            self.rows.append([text])
        self._text, self.in_cell = [], False

    def end_row(self) -> None:
        self._end_cell()
        if self._cells:
            self._pass_covered()
            self.rows.append(self._cells)
            self._cells = []
            covered = self._covered.items()
            self._covered = {at: (rows - 1, cell) for at, (rows, cell) in covered if rows > 1}


def xml_sheets(workbook: Element) -> Iterator[tuple[str, Iterator[Row]]]:
    for sheet in _children(workbook, "WORKSHEET"):
        numbers, rows, cell_count = [0], [], 0
        merges: list[Merge] = []
        for row in (row for table in _children(sheet, "TABLE") for row in _children(table, "ROW")):
            given = _attribute(row, "INDEX") or ""
            numbers.append(int(given) if given.isdecimal() and len(given) < 9 else numbers[-1] + 1)
            rows.append(_xml_cells(row, numbers[-1], merges))
            cell_count += len(rows[-1])
            _check_cells(cell_count)
        numbered = zip(numbers[1:], _padded(rows), strict=True)
        yield _attribute(sheet, "NAME") or "", with_merges(numbered, merges)


def _xml_cells(row: Element, number: int, merges: list[Merge]) -> list[str]:
    cells: list[str] = []
    for cell in _children(row, "CELL"):
        cells += [""] * (_count(_attribute(cell, "INDEX"), 0) - 1 - len(cells))
        down, across = (_count(_attribute(cell, f"MERGE{way}"), 0) for way in ("DOWN", "ACROSS"))
        if down or across:
            merges.append(Merge(number, len(cells), number + down, len(cells) + across))
        cells += [_xml_text(cell)] + [""] * across
        _check_cells(len(cells))
    return cells


def _xml_text(cell: Element) -> str:
    formula, data = _attribute(cell, "FORMULA") or "", next(_children(cell, "DATA"), None)
    if data is None:
        return formula
    text, kind = "".join(data.itertext()), _attribute(data, "TYPE")
    if kind == "DateTime":
        return ".".join(reversed(text[:10].split("-")))
    if kind == "Error":
        return text or "#N/A"
    return number_text(text) or formula if kind == "Number" else text


def _children(parent: Element, name: str) -> Iterator[Element]:
    return (child for child in parent if local_name(child.tag) == name)


def _attribute(element: Element, name: str) -> str | None:
    return next((value for key, value in element.items() if local_name(key) == name), None)
