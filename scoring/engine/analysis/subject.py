"""One enterprise in one year, measured against a stored yardstick instead of its cohort."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from enterprises.statements.packing import Floats

from .. import ranking
from ..aggregating import AGGREGATORS, Mean
from ..declaration import Item, Method
from ..evaluation import Evaluator, item_values
from ..filings import FilingArrays, History, Record, key_of
from ..normalising import place_keys
from ..yardstick import Norms, Yardstick, norms_of


@dataclass(frozen=True)
class Subject:
    """A rated member of the cohort from which `yardstick` was measured."""

    yardstick: Yardstick
    records: Mapping[int, Record]
    """Its filings by year: the rated one and those before it that the method reads."""
    year: int

    @property
    def method(self) -> Method:
        return self.yardstick.method

    @property
    def record(self) -> Record:
        return self.records[self.year]

    @property
    def key(self) -> int:
        return key_of(self.record.edrpou)

    @cached_property
    def history(self) -> History:
        return {year: FilingArrays.of([record]) for year, record in self.records.items()}

    @cached_property
    def evaluator(self) -> Evaluator:
        return Evaluator.of(self.method, self.history, np.array([self.key]), self.year)

    @cached_property
    def values(self) -> Floats:
        return item_values(self.method, self.evaluator)

    @cached_property
    def norms(self) -> Norms:
        filings = self.history[self.year]
        return norms_of(self.method, filings.keys, filings.kveds)

    @cached_property
    def aggregator(self) -> Mean:
        return self.yardstick.apply(self.values, self.norms)

    @cached_property
    def score(self) -> float:
        return float(self.scores(self.aggregator)[0])

    def term(self, item: Item) -> str:
        """`low`, `medium` or `high`, where the item was given as a word and the method takes it."""
        given = (self.record.supplied or {}).get(item.indicator)
        return given if isinstance(given, str) and self.method.normalise == "terms" else ""

    def is_supplied(self, item: Item) -> bool:
        given = (self.record.supplied or {}).get(item.indicator)
        return bool(self.term(item)) if isinstance(given, str) else given is not None

    def scores(self, aggregator: Mean) -> Floats:
        return ranking.settled(aggregator.scores(self.yardstick.weights))

    def instead(self, values: Floats, norms: Norms | None = None) -> Mean:
        """As if the enterprise had each column of `values`, and nobody else had moved."""
        if self.method.normalise != "place":
            return self.yardstick.apply(values, norms or self.norms)
        places = np.array([self._places(row, tried) for row, tried in enumerate(values)])
        scaled = np.clip(places, self.method.floor, self.method.cap)
        ends = self.aggregator.ends
        return AGGREGATORS[self.method.aggregate](self.method, scaled, ends)

    def _places(self, row: int, values: Floats) -> Floats:
        """Among the others: the stored order holds the enterprise's real value too."""
        item, spread = self.method.items[row], self.yardstick.spreads[row]
        trim = self.method.trim
        own, keys = (place_keys(v, item, spread, trim) for v in (self.values[row], values))
        ordered = self.yardstick.ordered[row]
        ahead = np.searchsorted(ordered, keys) - (own < keys)
        not_behind = np.searchsorted(ordered, keys, "right") - (own <= keys)
        unknown = np.isnan(values) | bool(trim and not spread.count)
        return np.where(unknown, np.nan, 1 + (ahead + not_behind) / 2)
