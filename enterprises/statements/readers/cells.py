"""A sheet's cells: their addresses, and the ones that a merged cell covers."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

CELL_END = "\x1f"  # As in `texts`, which the limited process does not load.
_THREE_DECIMALS = re.compile(r"-?[0-9]+\.[0-9]{3}")

Row = tuple[int, list[str]]
"""A row's number, and its cells from column A on."""


class Covered(str):
    """A cell under a merged one. It reads as empty, and keeps the merged cell's text."""

    __slots__ = ("is_below", "text")
    text: str
    is_below: bool
    """It is in the merged cell's first column."""

    def __new__(cls, text: str, is_below: bool) -> "Covered":
        cell = super().__new__(cls)
        cell.text, cell.is_below = text, is_below
        return cell


class Merge(NamedTuple):
    """Its first and last rows by their numbers, and its columns from 0."""

    top: int
    left: int
    bottom: int
    right: int


def with_merges(rows: Iterable[Row], merges: Iterable[Merge]) -> Iterator[Row]:
    waiting = sorted(merges, reverse=True)
    active: list[tuple[Merge, str]] = []
    for number, cells in rows:
        while waiting and waiting[-1].top <= number:
            merge = waiting.pop()
            if merge.top == number and (text := "".join(cells[merge.left : merge.left + 1])):
                active.append((merge, text))
        active = [(merge, text) for merge, text in active if merge.bottom >= number]
        for merge, text in active:
            for column in range(merge.left, min(merge.right + 1, len(cells))):
                if not cells[column]:
                    cells[column] = Covered(text, column == merge.left)
        yield number, cells


class JoinedRow(list[str]):
    """A row whose last item holds all its remaining cells, as `join_cells` would join them."""

    __slots__ = ()


def spread(cells: list[str]) -> list[str]:
    return [*cells[:-1], *cells[-1].split(CELL_END)] if type(cells) is JoinedRow else cells


def filled(cells: list[str]) -> dict[int, str]:
    return {at: text for at, cell in enumerate(cells) if (text := cell.strip())}


def cell_at(cells: list[str], column: int | None) -> str:
    return cells[column].strip() if column is not None and column < len(cells) else ""


class Rows:
    """A sheet's rows, with a way to look ahead and to put rows back."""

    def __init__(self, source: Iterator[Row]) -> None:
        self.source = source
        self._ahead: deque[Row] = deque()

    def __iter__(self) -> Iterator[Row]:
        ahead = self._ahead
        while True:
            while ahead:
                yield ahead.popleft()
            for row in self.source:
                yield row
                if ahead:
                    break
            else:
                return

    def put_back(self, rows: Iterable[Row]) -> None:
        self._ahead.extendleft(reversed(list(rows)))

    def take(self) -> Row | None:
        """The next row that is not blank."""
        return next(((n, spread(cells)) for n, cells in self if any(map(str.strip, cells))), None)

    def peek(self, count: int) -> list[Row]:
        rows = list(islice(iter(self.take, None), count))
        self.put_back(rows)
        return rows


def number_text(text: str) -> str:
    """A number that the file stores as one, written so that its point cannot mean thousands."""
    return text + "0" if _THREE_DECIMALS.fullmatch(text) else text


def letter_of(column: int) -> str:
    """A, B … Z, AA, for columns counted from 0."""
    return (letter_of(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def address(row: int, column: int) -> str:
    return f"{letter_of(column)}{row}"
