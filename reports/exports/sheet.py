"""A table on its way into a spreadsheet, whatever the file's format."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

Kind = Literal["text", "code", "number", "share", "grade"]
Row = Sequence[Any]
Fact = tuple[str, str]


@dataclass(frozen=True)
class Column:
    """Its cells are strings, numbers or ShownGrades, as `kind` says. None is an empty cell."""

    title: str
    kind: Kind = "text"
    width: int = 12
    decimals: int = 0
    is_detail: bool = False
    """A short workbook folds it away, so that the table prints on one page's width."""


@dataclass(frozen=True)
class About:
    """What a reader must know about the figures in a file."""

    title: str
    cautions: list[str]
    facts: list[Fact]
    method: list[Fact]
    reading_notes: list[str]
    footer: str


@dataclass(frozen=True)
class Sheet:
    columns: Sequence[Column]
    rows: Iterable[Row]
    """Read once, so that a long table is never in memory as a whole."""
    about: About
    frozen_columns: int = 0
    is_short: bool = False
    added_columns: int = 0
    """The last ones. CSV has them after its description, which stays where programs expect it."""
