"""A standing in the run that a visitor sees, with the links that lead on from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse

from enterprises.statements.plausibility import is_implausible
from rating_site.templatetags.formats import number
from scoring.results.standing import Standing
from scoring.visibility import VisibleRun

from .roster import score_decimals
from .trouble import reasons_in


@dataclass(frozen=True, kw_only=True)
class LinkedStanding(Standing):
    shown: VisibleRun
    year: int
    overall_place: int = 0
    sector_size: int = 0
    """These two are set when its `place` is one within a chosen sector."""

    @classmethod
    def of(cls, shown: VisibleRun, year: int, row: Mapping[Any, Any]) -> "LinkedStanding":
        return cls.decode(row, shown.grades, shown=shown, year=year)

    @property
    def among(self) -> int:
        return self.sector_size or self.shown.results[self.year].rated

    @property
    def is_in_trouble(self) -> bool:
        """Whether it is on the watch list, as even a leader may be."""
        return self.note != "invalid" and any(reasons_in(vars(self)).values())

    @property
    def has_implausible_amounts(self) -> bool:
        return is_implausible(self.kved, self.employees, self.revenue, self.assets)

    @property
    def score_text(self) -> str:
        return number(self.score, score_decimals(self.shown))

    @property
    def explanation_url(self) -> str:
        if not (self.is_rated and self.shown.has_statements):
            return ""
        path = reverse("explanation", args=[self.shown.rating.pk, self.edrpou, self.year])
        return f"{path}?edition={self.shown.choice}" if self.shown.choice else path

    @property
    def card_url(self) -> str:
        return card_url(self.shown, self.edrpou, self.year)


def card_url(shown: VisibleRun, edrpou: str, year: int | None = None) -> str:
    params = {"rating": shown.rating.pk, "edition": shown.choice, "year": year}
    query = urlencode({name: value for name, value in params.items() if value})
    return f"{reverse('enterprise', args=[edrpou])}?{query}"
