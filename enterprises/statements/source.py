"""What a reader is given, and what it gives back."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rating_site.messages import Message, UserError

from .problems import Problem
from .register.entry import Entry
from .statement import Statement
from .understanding import Correction, Layout


class UnreadableError(UserError):
    """Nothing in the file can be trusted, so nothing of it is stored."""

    layouts: Sequence[Layout] = ()
    """The tables that were met on the way. Correcting one may make the file readable."""


class AttachmentError(UnreadableError):
    """A PDF, a picture, a text or a signature: what people put in an archive beside a filing."""


class QuestionError(UnreadableError):
    """The file can be read once the user gives the `Options` field named by `asks`.

    That is "year", "edrpou" or "decimal".
    """

    def __init__(self, asks: str, template: str, /, **params: Any) -> None:
        super().__init__(template, **params)
        self.asks = asks


@dataclass(frozen=True)
class Options:
    decimal: str | None = None
    """The decimal mark, for files whose own numbers do not show it."""
    figures: Collection[str] = ()
    """Ids of the indicators and supplementary figures that a table may supply."""
    year: int | None = None
    """The year, for files that name none. It never overrides one that a file names."""
    edrpou: str | None = None
    """The code, for files that name none. It never overrides one that a file names."""
    share: tuple[int, int] | None = None
    """(k, n): keep only part k, from 0, of n. An enterprise is wholly in one part; part 0 also
    has the notices and the rows with no usable code."""
    tables: Mapping[str, Correction] = field(default_factory=dict)
    """By `Layout.key`."""


@dataclass(frozen=True, slots=True)
class Refusal:
    file: str
    row: int | None
    name: str
    problem: Problem


@dataclass
class Reading:
    """Everything that one file holds."""

    file: str
    statements: list[Statement] = field(default_factory=list)
    refusals: list[Refusal] = field(default_factory=list)
    notices: list[Message] = field(default_factory=list)
    sector_names: dict[str, str] = field(default_factory=dict)
    error: UnreadableError | None = None
    layouts: list[Layout] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    """What the file says for the register."""

    def __post_init__(self) -> None:
        if self.error:
            self.layouts += self.error.layouts

    def notify(self, notice: Message) -> None:
        """Add a notice, once."""
        if notice not in self.notices:
            self.notices.append(notice)


Progress = Callable[[float], None]
"""Told what share of the work is done, from 0 to 1."""


def no_progress(share: float) -> None:
    """For callers that show none."""
