"""Brings an indicator's values to the method's common scale."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from enterprises.statements.packing import Floats

from .declaration import CERTAIN_POINTS, PEER_NORMALISERS, Item, Method
from .evaluation import above
from .statistics import Spread, core_of, numbers_of, spread_of, total_of, typical_value


@dataclass(frozen=True)
class Gauge:
    """All that is needed to scale one item's values."""

    method: Method
    item: Item
    spread: Spread
    norm: Floats | float | None = None
    ordered: Floats | None = None
    """The cohort's values from the best down, as `place_keys` gives them."""


def measure(method: Method, item: Item, values: Floats) -> Spread:
    spread = spread_of(values, method.trim)
    if not spread.count:
        return spread
    if method.normalise == "typical":
        typical, homogeneous = typical_value(core_of(values, method.trim))
        return replace(spread, typical=typical, homogeneous=homogeneous)
    if method.normalise in ("vector", "share"):
        is_whole = not method.trim and spread.count == len(values)  # Nothing to trim or leave out.
        kept = values if is_whole else numbers_of(trimmed(values, item, spread))
        if method.normalise == "vector":
            return replace(spread, divisor=total_of(kept * kept) ** 0.5)
        inverted = item.lower_is_better and above(spread.low)
        return replace(spread, divisor=total_of(1 / kept if inverted else kept))
    return spread


def normalise(values: Floats, gauge: Gauge) -> Floats:
    """Higher is better, except for places. Unknown stays unknown."""
    method = gauge.method
    needs_numbers = method.normalise != "place" or method.trim
    if method.normalise in PEER_NORMALISERS and needs_numbers and not gauge.spread.count:
        return np.full(len(values), np.nan)
    scaled = _NORMALISERS[method.normalise](values, gauge)
    if method.normalise != "terms" and (method.floor is not None or method.cap is not None):
        return np.clip(scaled, method.floor, method.cap)
    return scaled


def trimmed(values: Floats, item: Item, spread: Spread) -> Floats:
    return np.clip(directed(values, item), spread.low, spread.high)


def place_keys(values: Floats, item: Item, spread: Spread, trim: float = 0) -> Floats:
    """Numbers that sort from the best to the worst, equal where the values tie.

    Untrimmed, best stands ahead of every number and worst behind.
    """
    kept = trimmed(values, item, spread) if trim else directed(values, item)
    return np.round(-_sign(item) * kept, 9)


def _sign(item: Item) -> int:
    return -1 if item.lower_is_better else 1


def directed(values: Floats, item: Item) -> Floats:
    """With best and worst as the infinity that lies on their side; or back again."""
    if item.lower_is_better and (marked := np.isinf(values)).any():
        return np.where(marked, -values, values)
    return values


def _same(values: Floats, constant: float) -> Floats:
    return np.where(np.isnan(values), np.nan, constant)


def _typical(values: Floats, g: Gauge) -> Floats:
    if not g.spread.range:
        return _same(values, 0)
    deviation = trimmed(values, g.item, g.spread) - (g.spread.typical or 0)
    return _sign(g.item) * deviation / g.spread.range


def _fraction(values: Floats, item: Item, low: float, high: float) -> Floats:
    fraction = high - values if item.lower_is_better else values - low
    fraction /= high - low
    return fraction


def _minmax(values: Floats, g: Gauge) -> Floats:
    if not g.spread.range:
        return _same(values, 0.5)
    return _fraction(trimmed(values, g.item, g.spread), g.item, g.spread.low, g.spread.high)


def _bounds(values: Floats, g: Gauge) -> Floats:
    return _fraction(directed(values, g.item), g.item, *(g.item.bounds or (0, 1)))


def _ratio_to_best(values: Floats, g: Gauge) -> Floats:
    best = g.spread.low if g.item.lower_is_better else g.spread.high
    if not above(best):
        return _same(values, np.nan)
    kept = trimmed(values, g.item, g.spread)
    return best / kept if g.item.lower_is_better else kept / best


def _attainment(values: Floats, g: Gauge) -> Floats:
    ratio = directed(values, g.item) / (1 if g.norm is None else g.norm)
    return 2 - ratio if g.item.lower_is_better else ratio


def _place(values: Floats, g: Gauge) -> Floats:
    ordered = np.empty(0) if g.ordered is None else g.ordered
    keys = place_keys(values, g.item, g.spread, g.method.trim)
    ahead, level = np.searchsorted(ordered, keys), np.searchsorted(ordered, keys, "right")
    return np.where(np.isnan(values), np.nan, (ahead + 1 + np.maximum(level, ahead + 1)) / 2)


def _bands(values: Floats, g: Gauge) -> Floats:
    rising = _sign(g.item) * directed(values, g.item)
    band = sum(~above(_sign(g.item) * edge, rising) for edge in g.item.breakpoints)
    points = np.array(g.item.points)[band]
    if g.method.gives_probability and g.item.certain_at is not None:
        points = np.where(above(rising, _sign(g.item) * g.item.certain_at), points, CERTAIN_POINTS)
    return np.where(np.isnan(values), np.nan, points)


def _terms(values: Floats, g: Gauge) -> Floats:
    """0 is wholly low, 1 wholly medium and 2 wholly high; between them, partly each."""
    rising = _sign(g.item) * directed(values, g.item)
    edges = [_sign(g.item) * edge for edge in g.item.breakpoints]
    if len(edges) == 2:
        return _same(values, 0) + above(rising, edges[0]) + above(rising, edges[1])
    return np.asarray(np.interp(rising, edges, [0, 1, 2]))


def _vector(values: Floats, g: Gauge) -> Floats:
    length = g.spread.divisor or 0
    ratio = trimmed(values, g.item, g.spread) / length if above(length) else _same(values, 0)
    return 1 - ratio if g.item.lower_is_better else ratio


def _share(values: Floats, g: Gauge) -> Floats:
    total = g.spread.divisor or 0
    if total < 1e-30 or (g.item.lower_is_better and not above(g.spread.low)):
        return _same(values, np.nan)
    kept = trimmed(values, g.item, g.spread)
    return (1 / kept if g.item.lower_is_better else kept) / total


_NORMALISERS: dict[str, Callable[[Floats, Gauge], Floats]] = {
    "typical": _typical,
    "minmax": _minmax,
    "bounds": _bounds,
    "best": _ratio_to_best,
    "norm": _attainment,
    "place": _place,
    "bands": _bands,
    "value": lambda values, g: _sign(g.item) * directed(values, g.item),
    "trimmed": lambda values, g: _sign(g.item) * trimmed(values, g.item, g.spread),
    "vector": _vector,
    "share": _share,
    "terms": _terms,
}
