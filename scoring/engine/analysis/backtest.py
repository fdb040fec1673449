"""Whether a score foresees trouble, with negative equity a year later standing for trouble."""

import math
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np

from enterprises.statements.catalogue import BALANCE
from enterprises.statements.packing import Flags, Floats, Integers
from rating_site.messages import UserError
from rating_site.messages import gettext_noop as _

from .. import ranking
from ..cohort import Cohort
from ..declaration import Method
from ..evaluation import above
from ..filings import NO_FILINGS, FilingArrays, History, find, gather
from ..rating import YearScores, rate_years
from .ranks import mean_ranks

FEW_EVENTS = 30
_CURVE_POINTS = 100


class Rated(NamedTuple):
    """A cohort in the year of its scores, which are NaN for the unrated."""

    year: int
    keys: Integers
    scores: Floats
    classes: Integers
    equity: Floats
    assets: Floats

    @classmethod
    def of(cls, rating: YearScores) -> "Rated":
        result, lines = rating.result, (rating.line(1495), rating.line(1300))
        return cls(rating.year, rating.keys, result.scores, result.classes, *lines)


class Followed(NamedTuple):
    """Which of a year's enterprises can be followed into the next, and what became of them."""

    among: Flags
    events: Flags
    """For each of those followed."""
    lost: int

    @classmethod
    def of(cls, rated: Rated, after: FilingArrays) -> "Followed":
        rows, present = find(after.keys, rated.keys)
        sound = gather(~after.has_errors & after.holds(BALANCE), rows, present, False)
        at_risk = ~np.isnan(rated.scores) & above(rated.equity)
        among = at_risk & sound
        return cls(among, above(0, after.current[1495][rows[among]]), int((at_risk & ~sound).sum()))


@dataclass(frozen=True)
class Rate:
    n: int
    events: int
    rate: float | None
    predicted: float | None = None
    """The mean score, where it is a probability."""


@dataclass(frozen=True)
class Backtest:
    n: int
    events: int
    auc: float | None
    """The chance that an enterprise that got into trouble had scored worse than one that did not.
    None unless there are some of each."""
    classes: dict[str, Rate]
    auc_interval: tuple[float, float] | None
    """95%, by DeLong's variance."""
    equity_ratio_auc: float | None
    """Of equity / assets alone on the same enterprises: what a method has to beat."""
    not_followed: int
    """Rated with positive equity, but without a sound balance sheet for the next year."""
    fifths: tuple[Rate, ...]
    """By score, from the best."""
    curve: tuple[tuple[float, float], ...]
    """Going up from the worst score: the shares passed of the untroubled and of the troubled."""
    rate: float
    predicted: float | None
    """The mean score, where it is a probability."""
    riskiest_tenth: float | None
    """The share of the events among the tenth that scored worst. None without events."""
    seen_in_fitting: bool
    """The method was fitted on this year, so it may look better here than it is."""

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    def summary(self) -> dict[str, Any]:
        return {name: value for name, value in self.to_json().items() if name != "curve"}


def backtest(method: Method, rated: Rated, after: FilingArrays) -> Backtest:
    """`after` are the next year's filings. Raises UserError if nobody can be followed."""
    followed, events, lost = Followed.of(rated, after)
    if not followed.any():
        template = _(
            "No enterprise that was rated with positive equity in {year} has a filing without "
            "errors for {next}."
        )
        raise UserError(template, year=rated.year, next=rated.year + 1)
    predicted = rated.scores[followed] if method.gives_probability else None
    badness = ranking.badness(method, rated.scores[followed])
    equity_ratio = rated.equity[followed] / rated.assets[followed]
    auc, interval = area_under_curve(badness, events)
    class_rates = _rates(rated.classes[followed], events, len(method.classes), predicted)
    fifths = ((mean_ranks(badness) - 0.5) * 5 // len(events)).astype(np.int64)
    return Backtest(
        n=len(events),
        events=int(events.sum()),
        auc=auc,
        classes=dict(zip((grade.id for grade in method.classes), class_rates, strict=True)),
        auc_interval=interval,
        equity_ratio_auc=area_under_curve(-ranking.settled(equity_ratio), events)[0],
        not_followed=lost,
        fifths=_rates(fifths, events, 5, predicted),
        curve=() if auc is None else _curve(badness, events),
        rate=float(events.mean()),
        predicted=None if predicted is None else float(predicted.mean()),
        riskiest_tenth=_riskiest_tenth(badness, events) if events.any() else None,
        seen_in_fitting=bool(method.odds and rated.year in method.odds.fitted_on),
    )


def rate_and_backtest(method: Method, history: History, cohort: Cohort, year: int) -> Backtest:
    rating = rate_as_then(method, history, cohort, year)
    return backtest(method, Rated.of(rating), history.get(year + 1, NO_FILINGS))


def rate_as_then(method: Method, history: History, cohort: Cohort, year: int) -> YearScores:
    """The largest are chosen in `year`: choosing them later would keep only the survivors."""
    known_then = {then: filings for then, filings in history.items() if then <= year}
    (rating,) = rate_years(method, known_then, cohort, [year])
    return rating


def area_under_curve(
    badness: Floats, events: Flags
) -> tuple[float | None, tuple[float, float] | None]:
    """With its 95% interval. Ties count half."""
    troubled, others = int(events.sum()), int((~events).sum())
    if not troubled or not others:
        return None, None
    ranks = mean_ranks(badness)
    # For each enterprise, the share of the other kind that scored better than it.
    of_troubled = (ranks[events] - mean_ranks(badness[events])) / others
    of_others = (ranks[~events] - mean_ranks(badness[~events])) / troubled
    auc = float(of_troubled.mean())
    if min(troubled, others) < 2:
        return auc, None
    margin = 1.96 * math.sqrt(of_troubled.var(ddof=1) / troubled + of_others.var(ddof=1) / others)
    return auc, (max(0.0, auc - margin), min(1.0, auc + margin))


def _rates(
    groups: Integers, events: Flags, count: int, predicted: Floats | None
) -> tuple[Rate, ...]:
    def rate(members: Flags) -> Rate:
        if not (n := int(members.sum())):
            return Rate(0, 0, None)
        hits = int(events[members].sum())
        mean = None if predicted is None else float(predicted[members].mean())
        return Rate(n, hits, hits / n, mean)

    return tuple(rate(groups == group) for group in range(count))


def _riskiest_tenth(badness: Floats, events: Flags) -> float:
    """Those that tie at the tenth's edge count in proportion, so row order decides nothing."""
    tenth = len(events) / 10
    edge = np.sort(badness)[-math.ceil(tenth)]
    worse, tied = badness > edge, badness == edge
    caught = events[worse].sum() + events[tied].mean() * (tenth - worse.sum())
    return float(caught / events.sum())


def _curve(badness: Floats, events: Flags) -> tuple[tuple[float, float], ...]:
    cuts = np.unique(np.quantile(-badness, np.linspace(0, 1, _CURVE_POINTS + 1), method="lower"))
    others, troubled = (
        (np.searchsorted(np.sort(-badness[kind]), cuts, "right") / kind.sum()).tolist()
        for kind in (~events, events)
    )
    return ((0.0, 0.0), *zip(others, troubled, strict=True))
