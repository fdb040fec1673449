"""Rows of a CSV or TSV file, whatever its separator."""

import csv
import io
import re
from collections.abc import Iterator
from typing import BinaryIO

from rating_site.messages import gettext_noop as _

from ..source import Progress, UnreadableError, no_progress
from ..texts import CELL_END
from .cells import JoinedRow, Row
from .headers import header_score
from .limits import MAX_ROWS, too_many_rows
from .text import damaged_text, opening_text

MAX_LINE_LENGTH = 100_000
_MAX_LINES_IN_ROW = 20
_SEPARATORS = ";,\t|"
_EXCEL_HINT = re.compile(r'"?sep=(.)', re.IGNORECASE)
_PROGRESS_EVERY = 2000


class DelimitedRows:
    """Each row with its number, as a spreadsheet would show it.

    Like csv.reader, but an unclosed quote spoils its own line and not the rows after it.
    """

    def __init__(self, lines: Iterator[str], separator: str) -> None:
        self._lines, self._separator = lines, separator
        self._given_back: list[str] = []
        self._number = 0
        self._simple_row: re.Pattern[str] | None = None
        self._joined_separators = 0

    def join_after(self, leading: int, width: int) -> None:
        """From now on, give an ordinary row of `width` cells as a `JoinedRow`.

        A national table has 150 million cells, too many to make a string of each.
        """
        mark = re.escape(self._separator)
        cell = f'("[^"]*+(?:""[^"]*+)*+"|(?![" ])[^{mark}]*+){mark}'
        self._simple_row = re.compile(cell * leading)
        self._joined_separators = width - leading - 1

    def stop_joining(self) -> None:
        self._simple_row = None

    def __iter__(self) -> "DelimitedRows":
        return self

    def __next__(self) -> Row:
        line = self._given_back.pop() if self._given_back else next(self._lines)
        self._number += 1
        if self._simple_row and (match := self._simple_row.match(line)):
            rest = line[match.end() :].rstrip("\n")
            is_simple = '"' not in rest and CELL_END not in rest
            if is_simple and rest.count(self._separator) == self._joined_separators:
                cells = JoinedRow(
                    [c[1:-1].replace('""', '"') if c[:1] == '"' else c for c in match.groups()]
                )
                cells.append(rest.replace(self._separator, CELL_END))
                return self._number, cells
        return self._number, self._record(line)

    def _record(self, line: str) -> list[str]:
        taken = [line]

        def feed() -> Iterator[str]:
            yield line
            while len(taken) < _MAX_LINES_IN_ROW:
                more = self._given_back.pop() if self._given_back else next(self._lines, None)
                if more is None:
                    return
                taken.append(more)
                yield more

        try:
            return next(
                csv.reader(feed(), delimiter=self._separator, strict=True, skipinitialspace=True)
            )
        except csv.Error:
            self._given_back.extend(reversed(taken[1:]))
            return next(csv.reader([line.rstrip("\n")], delimiter=self._separator))


def delimited_rows(
    stream: BinaryIO, encoding: str, progress: Progress = no_progress
) -> DelimitedRows:
    if _count_lines(stream) > MAX_ROWS:
        raise too_many_rows()
    separator = _detect_separator(opening_text(stream, encoding))
    return DelimitedRows(_lines(stream, encoding, progress), separator)


def _count_lines(stream: BinaryIO) -> int:
    stream.seek(0)
    return sum(block.count(b"\n") for block in iter(lambda: stream.read(1 << 20), b""))


def _detect_separator(opening: str) -> str:
    if (hint := _EXCEL_HINT.match(opening)) and hint[1] in _SEPARATORS:
        return hint[1]
    lines = [line[:MAX_LINE_LENGTH] for line in opening.splitlines() if line.strip(_SEPARATORS)]

    def score(mark: str) -> tuple[int, int]:
        """The headings that it brings out; failing those, how many rows it splits."""
        rows = [cells for _number, cells in DelimitedRows(iter(lines[:100]), mark) if cells[1:]]
        headings = max(map(header_score, rows), default=0)
        return headings, 0 if headings else len(rows)

    return max(_SEPARATORS, key=score)


def _lines(stream: BinaryIO, encoding: str, progress: Progress) -> Iterator[str]:
    size = stream.seek(0, 2)
    stream.seek(0)
    text = io.TextIOWrapper(stream, encoding)
    try:
        while True:
            for _count in range(_PROGRESS_EVERY):
                if not (line := text.readline(MAX_LINE_LENGTH + 1)):
                    return
                if len(line) > MAX_LINE_LENGTH:
                    raise UnreadableError(
                        _("A line of the file is longer than {limit} characters."),
                        limit=MAX_LINE_LENGTH,
                    )
                yield line.lstrip("\ufeff").rstrip("\x1a")
            progress(stream.tell() / size)
    except UnicodeError as error:
        raise damaged_text(encoding) from error
    finally:
        if not stream.closed:
            text.detach()  # The stream is the caller's to close.
