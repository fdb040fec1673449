"""A formatted workbook: the table, and a sheet that says what it is."""

import math
from collections.abc import Callable, Sequence
from tempfile import TemporaryDirectory
from typing import IO, Any

from django.utils.translation import gettext
from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from rating_site.messages import excerpt
from reports.charts.figure import TONE_COLOURS

from .palette import CAUTION, NAVY, WHITE, tone_colours
from .sheet import About, Column, Row, Sheet
from .store import folder

CellWriter = Callable[[int, int, Any], object]

_HEADING = {"bold": True, "font_color": WHITE, "bg_color": NAVY, "text_wrap": True, "valign": "top"}
_PROSE = {"text_wrap": True, "valign": "top", "num_format": "@"}
_A4 = 9
_LINE_HEIGHT, _MOST_LINES = 15, 8
_LABEL_WIDTH, _PROSE_WIDTH = 34, 110
_PAGE_WIDTH = 240
"""In characters, at the smallest print that can still be read."""


def write_xlsx(sheet: Sheet, file: IO[bytes]) -> None:
    # Finished rows wait on disk. The system's temporary folder may be memory, so it is not used.
    with TemporaryDirectory(dir=folder(), ignore_cleanup_errors=True) as scratch:
        book = Workbook(file, {"constant_memory": True, "tmpdir": scratch})
        book.set_properties({"title": sheet.about.title})
        table = book.add_worksheet(gettext("Rating"))
        _write_about(
            book, described := book.add_worksheet(gettext("About the rating")), sheet.about
        )
        if sheet.is_short:
            described.print_area("C1:C1")  # Empty, so that the whole workbook prints as its table.
        else:
            _fit_to_paper(described, sheet.about, pages_wide=1)
        _write_table(book, table, sheet)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # The job runner recognises a full disk by its OSError.


def _write_text(page: Worksheet, row: int, column: int, text: str, style: Format) -> None:
    # XlsxWriter copies a string between <r> and </r> into the file as XML of its own.
    page.write_string(row, column, f"{text} " if text.endswith("</r>") else text, style)


def _write_table(book: Workbook, page: Worksheet, sheet: Sheet) -> None:
    _write_heading(book, page, sheet)
    writers = [_cell_writer(book, page, column, sheet.is_short) for column in sheet.columns]
    last = 0
    for last, row in enumerate(sheet.rows, 1):
        if sheet.is_short:
            page.set_row(last, _LINE_HEIGHT * _row_lines(sheet.columns, row) + 2)
        for at, cell in enumerate(row):
            if cell is not None:
                writers[at](last, at, cell)
    page.autofilter(0, 0, last, len(writers) - 1)
    page.freeze_panes(1, sheet.frozen_columns)
    page.repeat_rows(0)
    page.repeat_columns(0, max(sheet.frozen_columns - 1, 0))
    page.print_area(0, 0, last, len(writers) - 1)
    page.hide_gridlines(0)
    width = sum(c.width for c in sheet.columns if not (sheet.is_short and c.is_detail))
    _fit_to_paper(page, sheet.about, pages_wide=math.ceil(width / _PAGE_WIDTH))


def _row_lines(columns: Sequence[Column], row: Row) -> int:
    texts = (
        (cell.name if column.kind == "grade" else cell, column.width - (column.kind == "text") * 3)
        for column, cell in zip(columns, row, strict=True)
        if cell and column.kind in ("text", "grade") and not column.is_detail
    )
    return min(max((_lines(*each) for each in texts), default=1), _MOST_LINES)


def _write_heading(book: Workbook, page: Worksheet, sheet: Sheet) -> None:
    style = book.add_format(_HEADING)
    shown = [c for c in sheet.columns if not (sheet.is_short and c.is_detail)]
    lines = max(_lines(column.title, column.width - 1) for column in shown)
    page.set_row(0, _LINE_HEIGHT * (lines + 1))  # The filter buttons take the last line.
    for at, column in enumerate(sheet.columns):
        folded = {"hidden": True, "level": 1} if sheet.is_short and column.is_detail else {}
        page.set_column(at, at, column.width, None, folded)
        _write_text(page, 0, at, column.title, style)


def _cell_writer(book: Workbook, page: Worksheet, column: Column, wraps: bool) -> CellWriter:
    shared = {"text_wrap": wraps, "valign": "top"}
    if column.kind == "grade":
        tones = [
            book.add_format(shared | {"bg_color": fill, "font_color": ink, "num_format": "@"})
            for fill, ink in map(tone_colours, range(len(TONE_COLOURS)))
        ]
        return lambda row, at, grade: _write_text(page, row, at, grade.name, tones[grade.tone])
    if column.kind in ("text", "code"):
        text = book.add_format(shared | {"num_format": "@", "align": "left", "indent": 1})
        return lambda row, at, cell: _write_text(page, row, at, cell, text)
    digits = f"#,##0.{'0' * column.decimals}".rstrip(".")
    number = book.add_format(shared | {"num_format": "0%" if column.kind == "share" else digits})
    return lambda row, at, cell: page.write_number(row, at, cell, number)


def _write_about(book: Workbook, page: Worksheet, about: About) -> None:
    label, plain = book.add_format(_PROSE | {"bold": True}), book.add_format(_PROSE)
    title = book.add_format(_PROSE | {"bold": True, "font_color": WHITE, "bg_color": NAVY})
    warning = book.add_format(_PROSE | {"bg_color": CAUTION})
    rows = [
        (gettext("Rating"), about.title, title, title),
        *((gettext("Caution"), text, label, warning) for text in about.cautions),
        *((name, text, label, plain) for name, text in about.facts + about.method),
        (gettext("How to read the table"), "\n".join(about.reading_notes), label, plain),
    ]
    page.set_column(0, 0, _LABEL_WIDTH)
    page.set_column(1, 1, _PROSE_WIDTH)
    for at, (name, text, name_style, text_style) in enumerate(rows):
        lines = max(_lines(name, _LABEL_WIDTH), _lines(text, _PROSE_WIDTH))
        page.set_row(at, min(_LINE_HEIGHT * lines + 4, 409))  # Excel's tallest row.
        _write_text(page, at, 0, name, name_style)
        _write_text(page, at, 1, text, text_style)
    page.hide_gridlines(2)


def _lines(text: str, width: int) -> int:
    return sum(math.ceil(len(line) * 1.1 / width) or 1 for line in text.split("\n"))


def _fit_to_paper(page: Worksheet, about: About, pages_wide: int) -> None:
    page.set_landscape()
    page.set_paper(_A4)
    page.fit_to_pages(pages_wide, 0)
    page.set_margins(left=0.3, right=0.3, top=0.9)
    caution = " ".join(about.cautions)
    page.set_header(f"&L&14&B{_in_margin(about.title, 80)}&B\n&9 {_in_margin(caution, 150)}")
    page.set_footer(f"&L{_in_margin(about.footer, 200)}&R&P / &N")


def _in_margin(text: str, room: int) -> str:
    """There an ampersand begins a code, and Excel allows 255 characters with the codes."""
    return excerpt(text, room - min(text.count("&"), room // 2)).replace("&", "&&")
