"""Rates one real cohort by a draft and by its original, and stores nothing."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from django.utils.translation import gettext_noop as _

from enterprises.models import Enterprise, EuroRate
from enterprises.statements.packing import Flags, Integers
from enterprises.statements.sizes import euro_rate
from rating_site.messages import UserError

from ..engine.analysis.ranks import mean_ranks
from ..engine.cohort import Cohort
from ..engine.declaration import Method
from ..engine.filings import code_of
from ..engine.rating import YearScores, rate_year
from ..labels import grades_of
from ..ratings import nothing_to_rate
from ..results.inputs import current_filings, load_inputs, years_read
from ..results.standing import Standing

MAX_FILINGS = 30_000
"""A preview runs inside the request. This is more than most regions file in a year."""
LISTED = 10


@dataclass
class Side:
    method: Method
    rating: YearScores

    @property
    def rated(self) -> int:
        return int(self.rating.result.rated.sum())

    @property
    def classes(self) -> list[tuple[Any, int]]:
        classes = self.rating.result.classes
        return [(grade, int((classes == grade.position).sum())) for grade in grades_of(self.method)]

    @property
    def score_range(self) -> list[float]:
        """The lowest, the median and the highest."""
        scores = self.rating.result.scores[self.rating.result.rated]
        return np.quantile(scores, [0, 0.5, 1]).tolist() if len(scores) else []

    def standing(self, at: int) -> Standing:
        result = self.rating.result
        columns = {
            "key": self.rating.keys,
            "score": result.scores,
            "place": result.places,
            "grade": result.classes,
            "note": result.notes,
            "coverage": result.coverage,
            "equity": self.rating.line(1495),
        }
        row = {name: column[at].item() for name, column in columns.items()}
        return Standing.decode(row, grades_of(self.method))


@dataclass
class Preview:
    before: Side
    after: Side

    @property
    def sides(self) -> tuple[Side, Side]:
        return self.before, self.after

    @cached_property
    def both(self) -> Flags:
        return self.before.rating.result.rated & self.after.rating.result.rated

    @cached_property
    def gains(self) -> Integers:
        return (self.before.rating.result.places - self.after.rating.result.places) * self.both

    @property
    def moved(self) -> int:
        return int(np.count_nonzero(self.gains))

    @property
    def reclassed(self) -> int | None:
        """None when the two have different classes."""
        old, new = ([grade.id for grade in side.method.classes] for side in self.sides)
        was, now = (side.rating.result.classes[self.both] for side in self.sides)
        return int((was != now).sum()) if old and old == new else None

    @property
    def agreement(self) -> float | None:
        """Spearman's correlation of the places."""
        was, now = (side.rating.result.places[self.both].astype(float) for side in self.sides)
        if len(set(was)) < 2 or len(set(now)) < 2:
            return None
        return float(np.corrcoef(mean_ranks(was), mean_ranks(now))[0, 1])

    @property
    def is_flat(self) -> bool:
        """Everybody has one score, or one class of several."""
        result = self.after.rating.result
        marks = result.classes if len(self.after.method.classes) > 1 else result.scores
        return self.after.rated > 2 and len(set(marks[result.rated])) == 1

    def leaders(self) -> list[dict[str, Any]]:
        result = self.after.rating.result
        return self._listed(result.rated, result.places)

    def movers(self) -> list[dict[str, Any]]:
        return self._listed(self.gains != 0, -np.abs(self.gains))

    def rated_by_one(self) -> list[dict[str, Any]]:
        was, now = self.before.rating.result, self.after.rating.result
        return self._listed(was.rated != now.rated, was.places + now.places)

    def indicators(self) -> Iterator[dict[str, Any]]:
        """Shows at a glance a formula that gives nothing, or nonsense."""
        method, result = self.after.method, self.after.rating.result
        weights = result.yardstick.weights / result.yardstick.weights.sum()
        all_values = self.after.rating.values[:, result.takes_part]
        for item, weight, values in zip(method.items, weights, all_values, strict=True):
            numbers = values[np.isfinite(values)]
            yield {
                "name": method.indicators[item.indicator].name,
                "weight": float(weight),
                "known": float(np.mean(~np.isnan(values))) if len(values) else 0,
                "range": np.quantile(numbers, [0, 0.5, 1]).tolist() if len(numbers) else [None] * 3,
            }

    def _listed(self, chosen: Flags, order: Integers) -> list[dict[str, Any]]:
        found = np.flatnonzero(chosen)
        positions = found[np.argsort(order[found], kind="stable")[:LISTED]].tolist()
        codes = list(map(code_of, self.after.rating.keys[positions]))
        enterprises = Enterprise.objects.in_bulk(codes)
        return [
            {
                "enterprise": enterprises[code],
                "before": self.before.standing(at),
                "after": self.after.standing(at),
                "gain": int(self.gains[at]),
            }
            for at, code in zip(positions, codes, strict=True)
        ]


def preview(
    original: Method, changed: Method, cohort: Cohort, year: int, *, invented: bool = False
) -> Preview:
    if current_filings(cohort, invented=invented).filter(year=year)[MAX_FILINGS:].exists():
        template = _("A preview takes at most {limit} filings. Choose a region or a sector.")
        raise UserError(template, limit=float(MAX_FILINGS))
    rates = {year: euro_rate(EuroRate.by_year(), year)}
    years = max(years_read(original, year), years_read(changed, year), key=len)
    history = load_inputs(years, cohort, rates[year], invented=invented).history
    if year not in history:
        raise nothing_to_rate()
    before, after = (
        Side(method, rate_year(method, history, year, euro_rates=rates))
        for method in (original, changed)
    )
    return Preview(before, after)
