"""Statements in a PDF that has real text, alone or inside a longer report."""

import json
import time
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import BinaryIO

from rating_site.messages import Message
from rating_site.messages import gettext_noop as _

from ..collection import add_share
from ..source import AttachmentError, Options, Reading, UnreadableError
from . import pdf_dump
from .limited import run_limited
from .pdf_header import footer_rows, header_rows
from .pdf_page import Page
from .pdf_tables import PageRow, tables_in
from .print_form import PrintForms

MAX_PDF_BYTES = 100 * 1024**2
MAX_SECONDS = 120
MAX_DUMP_BYTES = 32 * 1024**2

SCAN = _(
    "This is a scan or a picture, whose figures cannot be read reliably, even if its text was "
    "recognised. In the program that made the statements, export them as PDF (not “as image”), "
    "so that the figures can be selected. Or send the XML file that was filed."
)
_NO_FORMS = _(
    "No form with a column of line codes (Код рядка) was found in this PDF. Export forms 1 and 2 "
    "from your accounting program as PDF, or send the XML file that was filed."
)
_PICTURE_PAGES = _(
    "Pages that are scans or pictures were not read: {pages}. If statements are on them, export "
    "those from your accounting program as a PDF with text."
)
_FAILURES = {
    pdf_dump.DAMAGED: _("The PDF is damaged or cut short. Export it again."),
    pdf_dump.PROTECTED: _("The file is protected by a password. Send it without one."),
}
_TOO_LARGE = _(
    "The PDF is too large to read: the limits are {pages} pages, {size} MB and {seconds} seconds. "
    "Send only the pages with the statements."
)


def read_pdf(stream: BinaryIO, reading: Reading, options: Options) -> None:
    pages = _pages(stream)
    pictures = [page.number for page in pages if page.is_picture]
    rows = list(_rows(pages))
    if not rows and 2 * len(pictures) >= sum(bool(page.lines) for page in pages) and pictures:
        raise AttachmentError(SCAN)
    skipped = Message(_PICTURE_PAGES, {"pages": _ranges(pictures)})
    if not rows and pictures:
        raise AttachmentError("{reason} {more}", reason=Message(_NO_FORMS), more=skipped)
    whole = Reading(reading.file)
    forms = PrintForms(whole, options)
    is_found = forms.read_pages(rows)
    forms.finish()
    if not is_found:
        raise AttachmentError(_NO_FORMS)
    add_share(reading, whole, options.share)
    if pictures:
        reading.notify(skipped)


def _pages(stream: BinaryIO) -> list[Page]:
    if stream.seek(0, 2) > MAX_PDF_BYTES:
        raise _too_large()
    deadline = time.monotonic() + MAX_SECONDS

    def check_time() -> None:
        if time.monotonic() > deadline:
            raise _too_large()

    with run_limited(pdf_dump.__file__, stream, MAX_SECONDS) as (status, dump):
        if status in _FAILURES:
            raise UnreadableError(_FAILURES[status])
        if status or dump.seek(0, 2) > MAX_DUMP_BYTES:
            raise _too_large()
        dump.seek(0)
        return [Page.from_json(n, json.loads(line), check_time) for n, line in enumerate(dump, 1)]


def _too_large() -> UnreadableError:
    return UnreadableError(
        _TOO_LARGE, pages=pdf_dump.MAX_PAGES, size=MAX_PDF_BYTES >> 20, seconds=MAX_SECONDS
    )


def _rows(pages: Sequence[Page]) -> Iterator[PageRow]:
    lines, done = [line for page in pages for line in page.lines], 0
    for table in tables_in(lines):
        yield from header_rows(lines[done : table.first], lines[table.first].page.number)
        yield from table.cells()
        done = max(done, table.end)
    if done:
        yield from footer_rows(lines[done:], lines[done - 1].page.number)


def _ranges(numbers: Sequence[int]) -> str:
    """As in 1, 4–6."""
    runs = groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0])
    ends = ([number for _at, number in run] for _key, run in runs)
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in ends)
