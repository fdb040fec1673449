"""The rows of a small table that holds no statements, as they stand."""

from typing import BinaryIO

from ..source import Reading, no_progress
from .archive import ZIP_SIGNATURES
from .cells import Row
from .delimited import delimited_rows
from .formats import is_office_file
from .text import detect_encoding
from .workbook import workbook_sheets


def plain_rows(stream: BinaryIO) -> list[Row]:
    """Of a CSV file, or of a workbook's first visible sheet. Raises UnreadableError."""
    stream.seek(0)
    start = stream.read(8)
    if not (start.startswith(ZIP_SIGNATURES) or is_office_file(start)):
        return list(delimited_rows(stream, detect_encoding(stream)))
    with workbook_sheets(stream, Reading(""), no_progress) as sheets:
        return next((list(rows) for _name, rows in sheets), [])
