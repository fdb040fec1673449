"""Whether methods put the same enterprises in the same order."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd

from enterprises.statements.packing import Floats, Integers
from rating_site.messages import UserError
from rating_site.messages import gettext_noop as _

from ..rating import LEAST_PEERS, YearScores
from .ranks import mean_ranks

LEAST_SHARE = 0.5
"""A method that rates less of the cohort would shrink the comparison for all the others."""


class Order(NamedTuple):
    """The enterprises that a method rated, by key, and their places."""

    keys: Integers
    places: Integers

    @classmethod
    def of(cls, rating: YearScores) -> "Order":
        rated = rating.result.rated
        return cls(rating.keys[rated], rating.result.places[rated])


@dataclass(frozen=True)
class Agreement:
    """Over the enterprises that every compared method rates, in the order of the consensus."""

    methods: tuple[str, ...]
    keys: Integers
    places: Integers
    """A row for each method, counted among these enterprises."""
    consensus: Integers
    """The place by the mean of the methods' ranks."""
    correlations: Floats
    """Spearman's; NaN for a method that ties everyone."""
    with_consensus: Floats
    left_out: tuple[str, ...]

    @property
    def gaps(self) -> Integers:
        """From each enterprise's best place to its worst."""
        return np.asarray(np.ptp(self.places, axis=0))


def compare(orders: Mapping[str, Order]) -> Agreement:
    most = max((len(order.keys) for order in orders.values()), default=0)
    least = max(LEAST_PEERS, LEAST_SHARE * most)
    kept = {name: order for name, order in orders.items() if len(order.keys) >= least}
    if len(kept) < 2:
        raise UserError(_("Fewer than two of these methods can rate this cohort."))
    keys = reduce(np.intersect1d, (order.keys for order in kept.values()))
    if len(keys) < LEAST_PEERS:
        raise UserError(_("Fewer than three enterprises are rated by all these methods."))

    own = [order.places[np.isin(order.keys, keys)] for order in kept.values()]
    ranks = [mean_ranks(places.astype(float)) for places in own]
    total = np.sum(ranks, axis=0)
    correlations = pd.DataFrame(dict(enumerate([*ranks, mean_ranks(total)]))).corr().to_numpy()
    shown = np.argsort(total, kind="stable")
    return Agreement(
        methods=tuple(kept),
        keys=keys[shown],
        places=np.array([_places(places)[shown] for places in own]),
        consensus=_places(total)[shown],
        correlations=correlations[:-1, :-1],
        with_consensus=correlations[-1, :-1],
        left_out=tuple(name for name in orders if name not in kept),
    )


def _places(keys: np.ndarray) -> Integers:
    return np.searchsorted(np.sort(keys), keys) + 1
