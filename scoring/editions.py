"""`compare_runs` as programs know it: a place or score that does not exist is None."""

from dataclasses import dataclass, replace
from typing import Any

from .models import Run
from .results import moves
from .results.moves import Move, Reason, previous_edition
from .results.standing import Standing

__all__ = ["Move", "Reason", "Standing", "YearChange", "compare_runs", "previous_edition"]

_UNRATED: dict[str, Any] = {"score": None, "place": None, "coverage": None}


@dataclass(frozen=True)
class YearChange(moves.YearChange):
    def __getitem__(self, part: slice) -> list[Move]:
        return [
            replace(move, before=_with_nones(move.before), after=_with_nones(move.after))
            for move in super().__getitem__(part)
        ]


def compare_runs(before: Run, after: Run) -> dict[int, YearChange]:
    changes = moves.compare_runs(before, after)
    return {year: YearChange(year, each.before, each.after) for year, each in changes.items()}


def _with_nones(standing: Standing | None) -> Standing | None:
    return replace(standing, **_UNRATED) if standing and not standing.is_rated else standing
