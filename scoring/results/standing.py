"""One enterprise's score, place and grade in one result: the only decoder of a stored row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from enterprises.models import SIZE_NAMES

from ..engine.analysis.alerts import Alert, alerts_in
from ..engine.filings import code_of
from ..engine.peers import WHOLE
from ..engine.rating import NOTES
from ..labels import NOTE_NAMES, ShownGrade

GOOD_COVERAGE = 0.8
"""A score that rests on less of the method's weight is marked."""

_DECODED = ("key", "grade", "note", "size", "division")


@dataclass(frozen=True)
class Standing:
    """The score, and amounts that are unknown, are NaN when it has none; the place is 0."""

    key: int
    grade: ShownGrade | None
    note: str
    size: str
    coverage: float
    score: float
    place: int
    best: int = 0
    worst: int = 0
    stay: float = float("nan")
    alerts: int = 0
    filing: int = 0
    region: str = ""
    kved: str = ""
    revenue: float = float("nan")
    assets: float = float("nan")
    equity: float = float("nan")
    employees: float = float("nan")
    net_profit: float = float("nan")
    revenue_before: float = float("nan")
    net_profit_before: float = float("nan")
    equity_before: float = float("nan")
    employees_before: float = float("nan")
    risk: float = float("nan")
    peers: str = ""
    """The group that scored it: a КВЕД division or section, or `all`. Empty when unrated."""
    peer_place: int = 0
    peer_count: int = 0

    @classmethod
    def decode(cls, row: Mapping[Any, Any], grades: Sequence[ShownGrade], **more: Any) -> Self:
        """From a row of `scores_of` or `rows_in`. A subclass's own fields are `more`."""
        return cls(
            key=row["key"],
            grade=grades[row["grade"]] if row["grade"] >= 0 else None,
            note=NOTES[row["note"]],
            size=row["size"] if row.get("size") in SIZE_NAMES else "",
            **{name: value for name, value in row.items() if name not in _DECODED},
            **more,
        )

    @property
    def edrpou(self) -> str:
        return code_of(self.key)

    @property
    def is_rated(self) -> bool:
        return self.place > 0

    @property
    def has_sector_peers(self) -> bool:
        return self.peers not in ("", WHOLE)

    @property
    def grade_position(self) -> int:
        return self.grade.position if self.grade else -1

    @property
    def reason(self) -> str:
        """Why it is not rated, in words."""
        return str(NOTE_NAMES.get(self.note, ""))

    @property
    def size_name(self) -> str:
        return str(SIZE_NAMES.get(self.size, ""))

    @property
    def has_full_coverage(self) -> bool:
        return round(self.coverage, 9) >= 1

    @property
    def has_low_coverage(self) -> bool:
        return self.is_rated and round(self.coverage, 9) < GOOD_COVERAGE

    @property
    def has_negative_equity(self) -> bool:
        return bool(self.equity < 0)

    @property
    def has_interval(self) -> bool:
        return self.best < self.worst

    @property
    def raised_alerts(self) -> list[Alert]:
        return alerts_in(self.alerts) if self.alerts else []
