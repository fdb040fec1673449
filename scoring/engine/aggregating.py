"""Combines scaled values into a score, and splits a score back among its items.

Matrices have a row for each item and a column for each enterprise. `weights` is one weight for
each item, or a matrix with a row for each set of weights to try.
"""

from functools import cached_property

import numpy as np

from enterprises.statements.packing import Floats

from . import fuzzy
from .declaration import CERTAIN_POINTS, Method, Odds

_CACHED_COLUMNS = 16_384  # So few that their sums stay in the processor's cache.
_LOG_OF_ZERO = -1e9  # Finite, so that an item with no weight adds nothing.
_MOST_DOUBLINGS = 20  # So that no total gives 1, which means that it has already happened.


def weigh(weights: Floats, matrix: Floats) -> Floats:
    if weights.ndim > 1:
        return weights @ matrix
    # BLAS may round two equal columns differently, which would break a tie.
    total = np.zeros(matrix.shape[1])
    for weight, row in zip(weights, matrix, strict=True):
        total += weight * row
    return total


def ratio(top: Floats, bottom: Floats, otherwise: float = 0) -> Floats:
    out = np.full(np.broadcast_shapes(top.shape, bottom.shape), float(otherwise))
    np.divide(top, bottom, out=out, where=bottom != 0)
    return out


class Mean:
    """The weighted mean of the known items. The other aggregators build on it."""

    def __init__(self, method: Method, scaled: Floats, ends: Floats | None = None) -> None:
        self.method, self.scaled, self.ends = method, scaled, ends
        self.known = ~np.isnan(scaled)
        self.complete = bool(self.known.all())

    def filled(self, matrix: Floats) -> Floats:
        return matrix if self.complete else np.where(self.known, matrix, 0)

    @cached_property
    def terms(self) -> Floats:
        return self.filled(self.scaled)

    def known_weight(self, weights: Floats, rows: slice = slice(None)) -> Floats:
        known = self.known[rows, :1] if self.complete else self.known[rows]
        return weigh(weights[..., rows], known)

    def coverage(self, weights: Floats) -> Floats:
        return np.broadcast_to(self.known_weight(weights) / weights.sum(), self.scaled.shape[1:])

    def shares(self, weights: Floats) -> Floats:
        """Each item's weight in each enterprise's score; a column adds up to 1."""
        shares = weights[:, None] * self.known
        if self.method.by_group:
            for rows in self.method.group_rows:
                shares[rows] = ratio(shares[rows], shares[rows].sum(axis=0)) * weights[rows].sum()
        return ratio(shares, shares.sum(axis=0))

    def levels(self, weights: Floats) -> list[Floats]:
        """Each group's mean; NaN where none of its items is known."""
        return [
            ratio(weigh(weights[..., r], self.terms[r]), self.known_weight(weights, r), np.nan)
            for r in self.method.group_rows
        ]

    def mean(self, weights: Floats) -> Floats:
        if not self.method.by_group:
            return ratio(weigh(weights, self.terms), self.known_weight(weights))
        return self.mean_of_groups(weights, self.levels(weights))

    def mean_of_groups(self, weights: Floats, levels: list[Floats]) -> Floats:
        total = known = np.zeros(1)
        for rows, level in zip(self.method.group_rows, levels, strict=True):
            weight = weights[..., rows].sum(axis=-1, keepdims=True) * ~np.isnan(level)
            total, known = total + weight * np.nan_to_num(level), known + weight
        return ratio(total, known)

    def scores(self, weights: Floats) -> Floats:
        return self.method.scale * self.mean(weights)

    def breakdown(self, weights: Floats) -> tuple[float, Floats]:
        """A starting score and each item's contribution; together they make the score."""
        return 0, self.method.scale * self.shares(weights) * self.terms

    def effects(self, before: "Mean", weights: Floats) -> Floats:
        """What each item adds to the change of score from `before`."""
        return self.breakdown(weights)[1] - before.breakdown(weights)[1]

    def split(self, amount: Floats, parts: Floats) -> Floats:
        return ratio(parts, parts.sum(axis=0)) * amount


class Sum(Mean):
    """Scaled by all / known."""

    def scores(self, weights: Floats) -> Floats:
        return np.asarray(super().scores(weights) * weights.sum(axis=-1, keepdims=True))

    def breakdown(self, weights: Floats) -> tuple[float, Floats]:
        return 0, super().breakdown(weights)[1] * weights.sum()


class Distance(Mean):
    """From the reference enterprise, which has 1 on every item. Split by the squares' shares."""

    @cached_property
    def terms(self) -> Floats:
        return self.filled((1 - self.scaled) ** 2)

    def scores(self, weights: Floats) -> Floats:
        squares: Floats = self.mean(weights) * weights.sum(axis=-1, keepdims=True)
        return self.method.scale * np.sqrt(squares)

    def breakdown(self, weights: Floats) -> tuple[float, Floats]:
        return 0, self.split(self.scores(weights), weights[:, None] * self.terms)


def _log(values: Floats) -> Floats:
    """Zero and below count as zero, which makes the whole mean zero."""
    logs = np.where(np.isnan(values), np.nan, _LOG_OF_ZERO)
    return np.log(values, out=logs, where=np.round(values, 12) > 0)


class Geometric(Mean):
    @cached_property
    def logs(self) -> Floats:
        return self.filled(_log(self.scaled))

    def scores(self, weights: Floats) -> Floats:
        if self.method.by_group:
            mean = self.mean_of_groups(weights, [_log(level) for level in self.levels(weights)])
        else:
            mean = ratio(weigh(weights, self.logs), self.known_weight(weights))
        return self.method.scale * np.exp(mean)

    def breakdown(self, weights: Floats) -> tuple[float, Floats]:
        """From a score of 1, by each item's share of the logarithm."""
        shares = self.shares(weights)
        parts = shares * self.logs
        if self.method.by_group:
            for rows, level in zip(self.method.group_rows, self.levels(weights), strict=True):
                whole = shares[rows].sum(axis=0) * np.nan_to_num(_log(level))
                parts[rows] = self.split(whole, shares[rows] * (self.terms[rows] - 1))
        scale = self.method.scale
        return scale, ratio(self.scores(weights) - scale, parts.sum(axis=0), scale) * parts


class Topsis(Mean):
    """Closeness to the cohort's ideal; 0.5 when the ideal and its opposite are one point."""

    def squares_within(self, row: int, part: slice = slice(None)) -> Floats:
        """An item's squared gaps to its worst end, and below them to its best."""
        assert self.ends is not None
        ends = self.ends[:, row]
        # A value past the trimmed best must not count as far from it.
        gaps = np.clip(self.scaled[row, part], *ends) - ends[:, None]
        gaps *= gaps
        return gaps if self.complete else np.where(self.known[row, part], gaps, 0)

    @cached_property
    def squares(self) -> Floats:
        return np.stack([self.squares_within(row) for row in range(len(self.scaled))], axis=1)

    def distances(self, weights: Floats) -> Floats:
        """From the worst end, and from the best."""
        if weights.ndim > 1:
            return np.sqrt([weigh(weights**2, side) for side in self.squares])
        totals = np.zeros((2, self.scaled.shape[1]))
        for start in range(0, totals.shape[1], _CACHED_COLUMNS):
            part = slice(start, start + _CACHED_COLUMNS)
            for row, weight in enumerate(weights**2):
                totals[:, part] += weight * self.squares_within(row, part)
        return np.sqrt(totals)

    def scores(self, weights: Floats) -> Floats:
        from_worst, from_best = self.distances(weights)
        return self.method.scale * ratio(from_worst, from_worst + from_best, 0.5)

    def breakdown(self, weights: Floats) -> tuple[float, Floats]:
        """By each item's share of the squared distance from the worst."""
        parts = (weights**2)[:, None] * self.squares[0]
        parts = np.where(parts.any(axis=0), parts, self.shares(weights))
        return 0, self.split(self.scores(weights), parts)


class Fuzzy(Mean):
    def memberships(self, weights: Floats) -> list[Floats]:
        """For each group, its membership in low, medium and high. With nothing known, medium."""
        found = []
        for rows in self.method.group_rows:
            known = self.known_weight(weights, rows)
            low, high = (ratio(weigh(weights[rows], side[rows]), known) for side in self.sides)
            found.append(np.array([low, 1 - low - high, high]))
        return found

    @cached_property
    def sides(self) -> tuple[Floats, Floats]:
        low, high = np.maximum(1 - self.scaled, 0), np.maximum(self.scaled - 1, 0)
        return self.filled(low), self.filled(high)

    def levels(self, weights: Floats) -> list[Floats]:
        return [level / 2 for level in super().levels(weights)]

    def scores(self, weights: Floats) -> Floats:
        table = fuzzy.score_table(self.method)
        return self.method.scale * fuzzy.expectation(table, self.memberships(weights))

    def breakdown(self, weights: Floats) -> tuple[float, Floats]:
        """From the score of an enterprise that is medium in everything."""
        table = self.method.scale * fuzzy.score_table(self.method)
        effects = fuzzy.term_effects(table, self.memberships(weights))
        parts = np.zeros(self.scaled.shape)
        for rows, (per_low, per_high) in zip(self.method.group_rows, effects, strict=True):
            shares = ratio(weights[rows, None] * self.known[rows], self.known_weight(weights, rows))
            parts[rows] = shares * (self.sides[0][rows] * per_low + self.sides[1][rows] * per_high)
        return float(table[(fuzzy.MEDIUM,) * table.ndim]), parts


def probability_of(odds: Odds, totals: Floats | float) -> Floats:
    doublings = np.clip((totals - odds.even) / odds.doubling, -_MOST_DOUBLINGS, _MOST_DOUBLINGS)
    return np.asarray(1 / (1 + np.exp2(-doublings)))


class Probability(Mean):
    """From the total of points. An unknown item earns its usual points: nothing is scaled up."""

    def __init__(self, method: Method, scaled: Floats, ends: Floats | None = None) -> None:
        super().__init__(method, scaled, ends)
        assert method.odds
        self.odds = method.odds
        self.usual = np.array([[item.usual_points] for item in method.items], float)
        can_settle = np.array([[item.certain_at is not None] for item in method.items])
        self.settling = can_settle & (scaled == CERTAIN_POINTS)
        self.certain = self.settling.any(axis=0)

    @cached_property
    def terms(self) -> Floats:
        return np.where(self.known, self.scaled, self.usual)

    def coverage(self, weights: Floats) -> Floats:
        """Where one item settles the score, nothing that it needs is missing."""
        return np.where(self.certain, 1, super().coverage(weights))

    def levels(self, weights: Floats) -> list[Floats]:
        """Each group's points."""
        return [weigh(weights[..., rows], self.terms[rows]) for rows in self.method.group_rows]

    def scores(self, weights: Floats) -> Floats:
        return np.where(self.certain, 1, probability_of(self.odds, weigh(weights, self.terms)))

    def breakdown(self, weights: Floats) -> tuple[float, Floats]:
        """From the usual points, by each item's distance from its own."""
        start = float(probability_of(self.odds, weigh(weights, self.usual))[0])
        gains = np.where(self.certain, self.settling, weights[:, None] * (self.terms - self.usual))
        return start, self._shared(start, gains, weights)

    def effects(self, before: Mean, weights: Floats) -> Floats:
        """By the change in points: contributions would move even where the points do not."""
        assert isinstance(before, Probability)
        settled = self.settling.astype(float) - before.settling
        moved = weights[:, None] * (self.terms - before.terms)
        gains = np.where(self.certain | before.certain, settled, moved)
        return self._shared(before.scores(weights), gains, weights)

    def _shared(self, start: Floats | float, gains: Floats, weights: Floats) -> Floats:
        # Where gains and losses cancel out, each still counts at the curve's slope.
        slope = start * (1 - start) * np.log(2) / self.odds.doubling
        net = np.round(gains.sum(axis=0), 9)
        return gains * np.where(net != 0, ratio(self.scores(weights) - start, net), slope)


AGGREGATORS: dict[str, type[Mean]] = {
    "mean": Mean,
    "sum": Sum,
    "geometric": Geometric,
    "distance": Distance,
    "topsis": Topsis,
    "fuzzy": Fuzzy,
    "probability": Probability,
}
