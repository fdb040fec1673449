"""Chooses each item's bands and their points, by a logistic regression on steps.

A step says whether a value has reached a breakpoint. The regression starts with many, and drops
those that point the wrong way or that the events do not bear out. So a better band never adds
more risk points.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from enterprises.statements.packing import Flags, Floats
from rating_site.messages import UserError
from rating_site.messages import gettext_noop as _

from ..engine.declaration import CERTAIN_POINTS, Item, Odds
from ..engine.evaluation import above
from ..engine.normalising import directed

DOUBLING = 10
MOST_BREAKPOINTS = 7
_MOST_CANDIDATES = 20
_EVENTS_PER_CANDIDATE = 15
_LEAST_Z = 2.0
_PENALTY = 4.0  # A ridge: before any event is seen, a step is expected within ±0.5 of log-odds.
_POINTS_PER_LOG_ODDS = DOUBLING / math.log(2)


class Card(NamedTuple):
    items: list[Item | None]
    """None for an item that foresees nothing in these filings."""
    odds: Odds


@dataclass
class _Term:
    """An item's values and edges, with their signs turned so that more is better."""

    item: Item
    rising: Floats
    edges: list[float]
    fits_unknown: bool
    """Whether unknown values are so many as to get points of their own, and not the mean."""

    @classmethod
    def of(cls, item: Item, values: Floats, events: Flags) -> "_Term":
        rising = directed(values, item) * (-1 if item.lower_is_better else 1)
        fits_unknown = events[np.isnan(rising)].sum() >= _EVENTS_PER_CANDIDATE
        return cls(item, rising, _candidates(rising, events), bool(fits_unknown))

    def steps(self) -> Floats:
        """A row for each edge, and then one for being unknown."""
        if not self.edges:
            return np.empty((0, len(self.rising)))
        unknown = np.isnan(self.rising)
        steps = np.array([~above(edge, self.rising) for edge in self.edges], float)
        steps[:, unknown] = steps[:, ~unknown].mean(axis=1, keepdims=True)
        return np.vstack([steps, unknown]) if self.fits_unknown else steps

    def drop_weakest(self, gains: Floats, errors: Floats) -> bool:
        """Whether there was an edge to drop."""
        count = len(self.edges)
        # An item that can make the score 1 must stay on the card.
        if count <= (self.item.certain_at is not None):
            return False
        strength = gains[:count] / errors[:count]
        if strength.min() >= _LEAST_Z and count <= MOST_BREAKPOINTS:
            return False
        del self.edges[int(strength.argmin())]
        return True

    def fitted(self, gains: Floats) -> Item | None:
        if not self.edges:
            return None
        steps = np.maximum(gains[: len(self.edges)], 0)
        points = np.round(np.cumsum([0, *steps[::-1]])[::-1] * _POINTS_PER_LOG_ODDS)
        points = np.minimum(points, CERTAIN_POINTS - 1)
        usual = self.earned(points)[~np.isnan(self.rising)].mean()
        usual -= gains[-1] * _POINTS_PER_LOG_ODDS if self.fits_unknown else 0
        sign = -1 if self.item.lower_is_better else 1
        fitted = {
            "weight": 1,
            "breakpoints": tuple(sign * edge + 0.0 for edge in self.edges),
            "points": tuple(points.tolist()),
            "usual_points": float(np.clip(np.round(usual), 0, points[0])),
        }
        return self.item.model_copy(update=fitted)

    def earned(self, points: Sequence[float] | Floats, unknown: float | None = None) -> Floats:
        bands = sum(~above(edge, self.rising) for edge in self.edges)
        return np.where(np.isnan(self.rising), unknown or 0, np.array(points)[bands])


def require_library() -> Any:
    try:
        from sklearn.linear_model import LogisticRegression  # noqa: PLC0415 (an optional extra)
    except ImportError as error:
        template = _("Fitting needs scikit-learn. Install it with: {command}")
        raise UserError(template, command="pip install 'enterprise-rating[fit]'") from error
    return LogisticRegression


def fit_points(items: Sequence[Item], values: Floats, events: Flags) -> Card:
    """`values` has a row for each item. Raises UserError if no item foresees the events."""
    terms = [_Term.of(item, row, events) for item, row in zip(items, values, strict=True)]
    while True:
        estimates = _estimate(terms, events)
        dropped = [t.drop_weakest(*each) for t, each in zip(terms, estimates, strict=True)]
        if not any(dropped):
            break
    fitted = [term.fitted(gains) for term, (gains, _errors) in zip(terms, estimates, strict=True)]
    totals = np.zeros(len(events))
    for term, item in zip(terms, fitted, strict=True):
        if item:
            totals += term.earned(item.points, item.usual_points)
        elif term.item.certain_at is not None:
            raise _nothing_foresees()
    if totals.min() == totals.max():
        raise _nothing_foresees()
    return Card(fitted, Odds(even=_even_total(totals, float(events.mean())), doubling=DOUBLING))


def _nothing_foresees() -> UserError:
    return UserError(_("In these filings the card’s indicators do not foresee negative equity."))


def _candidates(rising: Floats, events: Flags) -> list[float]:
    """Round numbers, closer together where the events are."""
    is_number = np.isfinite(rising)
    count = min(_MOST_CANDIDATES, int(events[is_number].sum()) // _EVENTS_PER_CANDIDATE)
    if not count or events[is_number].all():
        return []
    numbers, troubled = rising[is_number], events[is_number]
    weights = np.where(troubled, 1 / troubled.sum(), 1 / (~troubled).sum())
    shares = np.arange(1, count + 1) / (count + 1)
    cuts = np.quantile(numbers, shares, weights=weights, method="inverted_cdf")
    edges = sorted({round(float(f"{cut:.2g}"), 4) + 0.0 for cut in cuts})
    return [edge for edge in edges if above(edge, np.nanmin(rising))]


def _estimate(terms: Sequence[_Term], events: Flags) -> list[tuple[Floats, Floats]]:
    """For each term: how far each step lowers the log-odds, and the standard errors."""
    blocks = [term.steps() for term in terms]
    steps = np.vstack(blocks).T
    if not steps.size:
        raise _nothing_foresees()
    model = require_library()(C=1 / _PENALTY, solver="newton-cholesky", tol=1e-8)
    predicted = model.fit(steps, events).predict_proba(steps)[:, 1]
    weights = predicted * (1 - predicted)
    steps -= np.average(steps, axis=0, weights=weights)  # This takes the intercept out.
    information = (steps.T * weights) @ steps + _PENALTY * np.eye(steps.shape[1])
    errors = np.sqrt(np.diag(np.linalg.inv(information)))
    ends = np.cumsum([len(block) for block in blocks])[:-1]
    return list(zip(np.split(-model.coef_[0], ends), np.split(errors, ends), strict=True))


def _even_total(totals: Floats, rate: float) -> float:
    """The one with which the rounded points predict the observed rate, to a tenth of a point."""
    seen, counts = np.unique(totals, return_counts=True)
    tried = np.arange(seen[0] - 20 * DOUBLING, seen[-1] + 20 * DOUBLING, 0.1)
    predicted = 1 / (1 + np.exp2((tried[:, None] - seen) / DOUBLING))
    return round(float(tried[np.abs(predicted @ counts / len(totals) - rate).argmin()]), 1)
