"""Finds a year whose figures merely repeat another year's: the mark of a mislabelled file."""

from collections import Counter
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import NamedTuple

from rating_site.messages import Message
from rating_site.messages import gettext_noop as _

from .statements.statement import Statement

LEAST_SHARE = 0.5
"""Dormant enterprises repeat themselves honestly, but they are a minority."""
_REPEATS = _(
    "The figures for {year} are the same as those for {other}, line for line (statements: {same} "
    "of {total}). Check that the year is right."
)


class Repeat(NamedTuple):
    year: int
    other: int
    same: int
    total: int

    @property
    def message(self) -> Message:
        return Message(_REPEATS, self._asdict())


class RepeatedYears:
    def __init__(self) -> None:
        self._counts: Counter[tuple[int, int]] = Counter()
        """New statements by their year and the year that they repeat; all of them, under 0."""

    def add(self, new: Sequence[Statement], stored: Iterable[Statement]) -> None:
        """Give each enterprise's years together."""
        years: dict[tuple[str, bytes], list[int]] = {}
        for s in stored:
            years.setdefault((s.edrpou, s.current), []).append(s.year)
        filled = sorted((s for s in new if s.current), key=attrgetter("year"))
        self._counts.update([(s.year, 0) for s in filled])
        for s in filled:
            if others := years.setdefault((s.edrpou, s.current), []):
                self._counts.update((s.year, other) for other in others if other != s.year)
            others.append(s.year)

    def found(self) -> list[Repeat]:
        """For each such year, the one that it repeats most."""
        repeats: dict[int, Repeat] = {}
        for (year, other), same in self._counts.most_common():
            if other and same >= LEAST_SHARE * (total := self._counts[year, 0]):
                repeats.setdefault(year, Repeat(year, other, same, total))
        return sorted(repeats.values())

    def to_json(self) -> list[list[int]]:
        return [[*years, count] for years, count in self._counts.items()]

    def add_json(self, counts: Iterable[Sequence[int]]) -> None:
        self._counts.update({(year, other): count for year, other, count in counts})
