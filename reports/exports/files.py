"""A rating's table as a file in any format."""

from typing import IO

from django.utils.translation import gettext_noop as _

from rating_site.messages import UserError

from ..tables.selection import Selection
from .csv_file import write_csv
from .pdf.rating import rating_report
from .rating_sheet import Progress, rating_sheet
from .word.brief import write_brief
from .xlsx_file import write_xlsx

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "pdf": "application/pdf",
}
BRIEF = "docx"
BRIEF_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
MOST_DIRECT_SCORES = 50_000
"""Rows times years. A larger spreadsheet is made by a job."""
MOST_WORKSHEET_ROWS = 1_000_000
"""XlsxWriter would drop the rows past Excel's limit without a word."""


def needs_job(selection: Selection, format: str) -> bool:
    """A PDF or a brief never does, because it has a limit on rows."""
    scores = selection.count() * len(selection.shown.years)
    return format not in ("pdf", BRIEF) and scores > MOST_DIRECT_SCORES


def write_rating(
    selection: Selection, format: str, file: IO[bytes], progress: Progress = lambda share: None
) -> None:
    if format == "xlsx" and selection.count() > MOST_WORKSHEET_ROWS:
        raise UserError(_("A worksheet cannot hold so many rows. Use CSV, or narrow the table."))
    if format == "pdf":
        file.write(rating_report(selection))
    elif format == BRIEF:
        write_brief(selection, file)
    else:
        write = write_csv if format == "csv" else write_xlsx
        write(rating_sheet(selection, progress), file)


def file_name(selection: Selection, format: str) -> str:
    shown = selection.shown
    state = f"edition-{shown.edition.number}" if shown.edition else "draft"
    subject = "brief" if format == BRIEF else "rating"
    return f"{subject}-{shown.rating.pk}-{selection.year}-{state}.{format}"
