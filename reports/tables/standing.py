"""One enterprise's result in one year of a rating."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse

from enterprises.models import SIZE_NAMES
from rating_site.templatetags.formats import number
from scoring.engine.analysis.alerts import Alert, alerts_in
from scoring.engine.rating import NOTES
from scoring.labels import NOTE_NAMES, ShownGrade
from scoring.visibility import VisibleRun

from .roster import score_decimals

GOOD_COVERAGE = 0.8
"""A score that rests on less of the method's weight is marked."""


@dataclass(frozen=True)
class LinkedStanding:
    """Unknown amounts are NaN."""

    shown: VisibleRun
    edrpou: str
    year: int
    grade: ShownGrade | None
    note: str
    size: str
    score: float
    place: int
    coverage: float
    best: int
    worst: int
    stay: float
    alerts: int
    filing: int
    region: str
    kved: str
    revenue: float
    assets: float
    equity: float
    employees: float

    @classmethod
    def of(
        cls, shown: VisibleRun, edrpou: str, year: int, row: Mapping[Any, Any]
    ) -> "LinkedStanding":
        """From a row of `year_table` or `scores_of`."""
        return cls(
            shown,
            edrpou,
            year,
            shown.grades[row["grade"]] if row["grade"] >= 0 else None,
            NOTES[row["note"]],
            row["size"] if row["size"] in SIZE_NAMES else "",
            *(row[name] for name in _COPIED),
        )

    @property
    def is_rated(self) -> bool:
        return self.place > 0

    @property
    def among(self) -> int:
        return self.shown.results[self.year].rated

    @property
    def score_text(self) -> str:
        return number(self.score, score_decimals(self.shown))

    @property
    def reason(self) -> str:
        """Why it is not rated."""
        return str(NOTE_NAMES.get(self.note, ""))

    @property
    def size_name(self) -> str:
        return str(SIZE_NAMES.get(self.size, ""))

    @property
    def has_low_coverage(self) -> bool:
        return self.is_rated and round(self.coverage, 9) < GOOD_COVERAGE

    @property
    def has_negative_equity(self) -> bool:
        return self.equity < 0

    @property
    def has_interval(self) -> bool:
        return self.best < self.worst

    @property
    def raised_alerts(self) -> list[Alert]:
        return alerts_in(self.alerts)

    @property
    def explanation_url(self) -> str:
        if not (self.is_rated and self.shown.has_statements):
            return ""
        path = reverse("explanation", args=[self.shown.rating.pk, self.edrpou, self.year])
        return f"{path}?edition={self.shown.choice}" if self.shown.choice else path

    @property
    def card_url(self) -> str:
        return card_url(self.shown, self.edrpou, self.year)


_COPIED = [field.name for field in fields(LinkedStanding)][6:]


def card_url(shown: VisibleRun, edrpou: str, year: int | None = None) -> str:
    params = {"rating": shown.rating.pk, "edition": shown.choice, "year": year}
    query = urlencode({name: value for name, value in params.items() if value})
    return f"{reverse('enterprise', args=[edrpou])}?{query}"
