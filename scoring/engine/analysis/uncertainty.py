"""How sure a place is: the cohort is ranked again under other weights, or with an item left out."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import islice
from typing import Literal

import numpy as np
from pandas.util import hash_array

from enterprises.statements.packing import Flags, Floats, Integers
from enterprises.statements.source import Progress, no_progress

from .. import ranking
from ..aggregating import Mean
from ..declaration import Method
from ..peers import PeerGroup
from ..rating import Scores

SEED = 2009
WOBBLE = 0.25
"""Each group's weight, and each item's, is multiplied by a uniform draw from 1 ± this."""
TAIL = 0.05
MOST_DRAWS, LEAST_DRAWS = 1000, 200
LARGE_COHORT = 50_000

_BATCH = 20  # Draws whose scores are held at once.
_CHUNK = 8192  # Enterprises sorted at once, which keeps the temporary arrays small.
# Values scored at once. On more, BLAS starts threads, which on a busy machine only slow it.
_CELLS = 24_000
_THREADS = 2

Kind = Literal["weights", "leave_one_out"]


@dataclass(frozen=True)
class Intervals:
    """Arrays over all the columns of the result."""

    best: Integers
    worst: Integers
    """The ends of the interval, which includes the place itself; 0 when unrated."""
    stay: Floats
    """The share of the draws that keep the class; NaN when unrated or there are no classes."""
    draws: int
    kind: Kind


@dataclass(frozen=True)
class _Pool:
    """Rated enterprises whose scaled values combine in the same way."""

    aggregator: Mean
    weights: Floats
    columns: Integers
    """Where they stand in the aggregator."""
    members: Integers
    """Where they stand in the cohort."""


Chunks = Sequence[tuple[Mean, Floats]]
"""A few thousand columns at a time, with their weights."""


def interval_kind(method: Method) -> Kind:
    """Fuzzy rules, and a sum or distance in which every item counts once, have no weights."""
    alike = len({group.weight * item.weight for group in method.groups for item in group.items})
    unweighted = method.weighting == "equal" or (method.weighting == "manual" and alike == 1)
    if method.aggregate == "fuzzy" or (unweighted and method.aggregate in ("sum", "distance")):
        return "leave_one_out"
    return "weights"


def draws_for(size: int) -> int:
    """Fewer for a large cohort, falling with the square of its size."""
    if size <= LARGE_COHORT:
        return MOST_DRAWS
    return max(LEAST_DRAWS, int(MOST_DRAWS * (LARGE_COHORT / size) ** 2) // _BATCH * _BATCH)


def place_intervals(
    result: Scores,
    progress: Progress = no_progress,
    groups: Sequence[tuple[PeerGroup, Scores]] = (),
) -> Intervals:
    """5–95% of the places under drawn weights, or all the places with one item left out.

    With sector `groups`, a draw changes every group's weights alike, and all are ranked together.
    """
    method, rated = result.yardstick.method, result.rated
    kind = interval_kind(method)
    best, worst = result.places.copy(), result.places.copy()
    stay = np.where(rated & bool(method.classes), 1.0, np.nan)
    if not rated.any():
        return Intervals(best, worst, stay, 0, kind)

    pools = _pools(result, groups)
    chunks, first, twin = _distinct(pools, result.places)
    if kind == "weights":
        draws = draws_for(int(rated.sum()))
        trials, tail = _reweighted(chunks, draws), math.ceil(round(TAIL * draws, 9))
    else:
        counted = [(pool.weights > 0) & pool.aggregator.known.any(axis=1) for pool in pools]
        rows = np.flatnonzero(np.any(counted, axis=0)).tolist()
        draws = len(rows) if len(rows) > 1 else 0
        trials, tail = _left_out(chunks, rows), 1
    if not draws:
        return Intervals(best, worst, stay, 0, kind)

    counts, classes = np.bincount(twin).astype(np.int32), result.classes[first]
    tails, stayed = _Tails(len(first), tail), np.zeros(len(first), np.int64)

    def ranked(scores: Floats) -> tuple[Integers, Flags]:
        places = _places(ranking.badness(method, scores), counts)
        return places, ranking.classes(method, scores) == classes

    with ThreadPoolExecutor(_THREADS) as threads:
        # In a small cohort, threads would only wait for the interpreter.
        each = threads.map if len(first) > LARGE_COHORT else map
        for done in range(0, draws, _BATCH):
            for places, stays in each(ranked, islice(trials, _BATCH)):
                tails.add(places)
                stayed += stays
            progress(min(done + _BATCH, draws) / draws)
    lowest, highest = tails.ends()
    best[rated] = np.minimum(best[rated], lowest[twin])
    worst[rated] = np.maximum(worst[rated], highest[twin])
    stay[rated] *= stayed[twin] / draws
    return Intervals(best, worst, stay, draws, kind)


def _pools(result: Scores, groups: Sequence[tuple[PeerGroup, Scores]]) -> list[_Pool]:
    """Most methods weigh every sector alike, and then one pool holds them all."""
    if not groups:
        columns, members = map(np.flatnonzero, (result.rated[result.takes_part], result.rated))
        return [_Pool(result.aggregator, result.yardstick.weights, columns, members)]
    alike = defaultdict(list)
    for group, scores in groups:
        if (own := group.own & scores.rated).any():
            ends = np.zeros(0) if scores.aggregator.ends is None else scores.aggregator.ends
            scaled = scores.aggregator.scaled[:, own[scores.takes_part]]
            key = scores.yardstick.weights.tobytes(), ends.tobytes()
            alike[key].append((scores, scaled, group.members[own]))
    pools = []
    for parts in alike.values():
        (scores, *_), matrices, positions = zip(*parts, strict=True)
        joined, members = _with(scores.aggregator, np.hstack(matrices)), np.concatenate(positions)
        pools.append(_Pool(joined, scores.yardstick.weights, np.arange(len(members)), members))
    return pools


def _with(aggregator: Mean, scaled: Floats) -> Mean:
    return type(aggregator)(aggregator.method, scaled, aggregator.ends)


def _distinct(pools: Sequence[_Pool], places: Integers) -> tuple[Chunks, Integers, Integers]:
    """The rated enterprises' distinct columns, in an order that depends on their values alone.

    A matrix product may round equal columns differently, by where they stand. This way twins
    always tie, and row order changes nothing. Also returns one holder of each distinct column,
    and each rated enterprise's distinct column.
    """
    holders: list[Integers] = []
    chunks, twins = [], np.zeros(len(places), np.int64)
    for pool in pools:
        whole, digests = pool.aggregator, np.zeros(len(pool.columns), np.uint64)
        for row in whole.scaled:
            bits = np.nan_to_num(row[pool.columns] + 0.0, nan=np.inf).view(np.uint64)
            digests = hash_array(digests ^ bits)
        first, twin = np.unique(digests, return_index=True, return_inverse=True)[1:]
        # In the order of places, each draw's sorting reads memory almost in sequence.
        order = np.argsort(places[pool.members[first]], kind="stable")
        first, width = first[order], _CELLS // len(whole.scaled)
        twins[pool.members] = np.argsort(order)[twin] + sum(map(len, holders))
        holders.append(pool.members[first])
        chunks += [
            (_with(whole, whole.scaled.take(pool.columns[part], axis=1)), pool.weights)
            for part in np.split(first, range(width, len(first), width))
        ]
    return chunks, np.concatenate(holders), twins[places > 0]


def _reweighted(chunks: Chunks, draws: int) -> Iterator[Floats]:
    method = chunks[0][0].method
    random = np.random.default_rng(SEED)
    of_groups = random.uniform(1 - WOBBLE, 1 + WOBBLE, (draws, len(method.groups)))
    of_groups = np.repeat(of_groups, [len(group.items) for group in method.groups], axis=1)
    of_items = random.uniform(1 - WOBBLE, 1 + WOBBLE, (draws, len(method.items)))

    def drawn(weights: Floats) -> Floats:
        tried = weights * of_items * of_groups
        # The total stays, so that a sum is still on the scale of its classes.
        return np.asarray(tried * (weights.sum() / tried.sum(axis=1, keepdims=True)))

    tried = [(chunk, drawn(weights)) for chunk, weights in chunks]
    for start in range(0, draws, _BATCH):
        yield from np.hstack([chunk.scores(sets[start : start + _BATCH]) for chunk, sets in tried])


def _left_out(chunks: Chunks, rows: Sequence[int]) -> Iterator[Floats]:
    def without(chunk: Mean, weights: Floats, row: int) -> Floats:
        scaled = chunk.scaled.copy()
        has_others = np.delete(chunk.known & (weights > 0)[:, None], row, axis=0).any(axis=0)
        scaled[row, has_others] = np.nan
        return _with(chunk, scaled).scores(weights)

    for row in rows:
        yield np.hstack([without(*chunk, row) for chunk in chunks])


def _places(badness: Floats, counts: np.ndarray) -> np.ndarray:
    """Like `ranking.places`, where each column stands for `counts` enterprises."""
    order = ranking.order_of(badness)
    ordered, standing = badness[order], counts[order]
    starts = np.cumsum(standing, dtype=np.int32) - standing + 1
    starts[1:][ordered[1:] == ordered[:-1]] = 0
    places = np.empty(len(order), np.int32)
    places[order] = np.maximum.accumulate(starts)
    return places


class _Tails:
    """Each enterprise's few best and few worst places so far. The rest are dropped on the way."""

    def __init__(self, size: int, kept: int) -> None:
        self._kept, self._filled = kept, 0
        self._places = np.empty((2 * kept + max(2 * kept, 44), size), np.int32)

    def add(self, places: np.ndarray) -> None:
        if self._filled == len(self._places):
            self._drop_middle()
        self._places[self._filled] = places
        self._filled += 1

    def ends(self) -> tuple[np.ndarray, np.ndarray]:
        """The innermost place of each tail."""
        self._drop_middle()
        return self._places[self._kept - 1], self._places[self._kept]

    def _drop_middle(self) -> None:
        kept = self._kept
        for start in range(0, self._places.shape[1], _CHUNK):
            block = self._places[: self._filled, start : start + _CHUNK]
            ordered = block.T.copy()
            ordered.sort()
            block[:kept], block[kept : 2 * kept] = ordered[:, :kept].T, ordered[:, -kept:].T
        self._filled = 2 * kept
