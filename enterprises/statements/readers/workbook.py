"""The sheets of an XLSX, XLS, XLSB or ODS workbook."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from typing import IO, BinaryIO

from rating_site.messages import Message, excerpt
from rating_site.messages import gettext_noop as _

from ..source import Options, Progress, Reading, UnreadableError
from . import sheet_dump
from .cells import Merge, Row, with_merges
from .limited import run_limited
from .tables import Sheet, read_sheets

MAX_WORKBOOK_BYTES = 100 * 1024**2
_FAILURES = {
    sheet_dump.DAMAGED: _(
        "The file is damaged, or is not a workbook. Save it again as XLSX, or send the XML filing."
    ),
    sheet_dump.PROTECTED: _("The file is protected by a password. Send it without one."),
    sheet_dump.ERROR_CELLS: _(
        "The workbook has cells with errors, such as #N/A. Mend them, or save it as XLSX to be "
        "told where they are."
    ),
}
_TOO_LARGE = _(
    "The workbook is too large to read, or has a stray cell far from its table. Save the table "
    "as CSV."
)


def read_workbook(stream: BinaryIO, reading: Reading, options: Options, progress: Progress) -> None:
    with workbook_sheets(stream, reading, progress) as sheets:
        read_sheets(sheets, reading, options)


@contextmanager
def workbook_sheets(
    stream: BinaryIO, reading: Reading, progress: Progress
) -> Iterator[Iterator[Sheet]]:
    """A fault of the machine, such as a full disk, raises OSError."""
    if stream.seek(0, 2) > MAX_WORKBOOK_BYTES:
        raise UnreadableError(_TOO_LARGE)
    with run_limited(sheet_dump.__file__, stream) as (status, dump):
        if status:
            raise UnreadableError(_FAILURES.get(status, _TOO_LARGE))
        yield _sheets(dump, reading, progress)


def _sheets(dump: IO[bytes], reading: Reading, progress: Progress) -> Iterator[Sheet]:
    size = dump.seek(0, 2)
    dump.seek(0)
    merges: dict[str, list[Merge]] = {}

    def records() -> Iterator[tuple[str, Row]]:
        name = ""
        for count, line in enumerate(dump, start=1):
            if count % 2000 == 0:
                progress(dump.tell() / size)
            record = json.loads(line)
            if isinstance(record, list):
                yield name, (record[0], record[1])
                continue
            name = record["name"]
            if record["hidden"]:
                notice = _("The hidden sheet “{sheet}” was left out.")
                reading.notify(Message(notice, {"sheet": excerpt(name)}))
            else:
                merges[name] = [
                    Merge(top + 1, left, bottom + 1, right)
                    for (top, left), (bottom, right) in record["merged"]
                ]

    for name, rows in groupby(records(), key=lambda record: record[0]):
        yield name, with_merges((row for _name, row in rows), merges[name])
