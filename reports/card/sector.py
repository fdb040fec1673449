"""An enterprise beside the rated enterprises of its sector."""

from dataclasses import dataclass

import numpy as np

from enterprises.statements.packing import Flags, Floats, Integers
from enterprises.statements.reference import SECTION_OF_DIVISION, sector_prefixes
from scoring.engine.declaration import Item
from scoring.engine.normalising import directed
from scoring.models import YearResult
from scoring.results.scores import remembered, year_table

from ..tables.groups import indicator_values
from ..tables.predicates import starting
from ..tables.standing import LinkedStanding

LEAST_IN_SECTOR = 5
NEAREST = 5
_OTHER_CLASS = np.log(3)
"""A peer in another КВЕД class counts as far as one that is three times larger or smaller."""


@dataclass(frozen=True)
class Sector:
    result: YearResult
    code: str
    """Empty for the whole rating."""

    @classmethod
    def around(cls, result: YearResult, standing: LinkedStanding) -> "Sector":
        """Its sector peers; else its division or, when that is too small, its section or all."""
        if standing.is_rated and standing.shown.has_sector_peers:
            return cls(result, standing.peers if standing.has_sector_peers else "")
        kved = standing.kved
        wider = [cls(result, code) for code in (kved[:2], SECTION_OF_DIVISION.get(kved[:2], ""))]
        return next((each for each in wider if each.count >= LEAST_IN_SECTOR), cls(result, ""))

    @property
    def members(self) -> Flags:
        def look() -> Flags:
            table = year_table(self.result)
            rated = table["place"].to_numpy() > 0
            return np.asarray(rated & starting(table["kved"], sector_prefixes(self.code)))

        return remembered(("sector", self.result.pk, self.code), look)

    @property
    def count(self) -> int:
        return int(np.count_nonzero(self.members))

    def numbers(self, row: int) -> Floats:
        """An item's values in rising order, without those that are best, worst or unknown."""

        def look() -> Floats:
            values = indicator_values(self.result)[row][self.members]
            return np.sort(values[np.isfinite(values)])

        return remembered(("sector values", self.result.pk, self.code, row), look)

    def nearest(self, standing: LinkedStanding, key: int) -> Integers:
        table = year_table(self.result)
        others = np.flatnonzero(self.members & ~table.index.isin([key, *standing.shown.hidden]))
        measure = "revenue" if standing.revenue > 0 else "assets"
        own, theirs = getattr(standing, measure), table[measure].to_numpy()[others]
        gaps = np.abs(np.log(np.fmax(theirs, 1) / np.fmax(own, 1)))
        gaps += _OTHER_CLASS * (table["kved"] != standing.kved).to_numpy()[others]
        closest = np.argpartition(gaps, NEAREST)[:NEAREST] if len(gaps) > NEAREST else slice(None)
        return np.asarray(table.index.to_numpy()[others[closest]])


def quartiles(ordered: Floats) -> list[float]:
    """NaN when there are too few numbers."""
    if len(ordered) < LEAST_IN_SECTOR:
        return [np.nan] * 3
    lows, shares = np.divmod(np.array([0.25, 0.5, 0.75]) * (len(ordered) - 1), 1)
    below, above = ordered[lows.astype(int)], ordered[lows.astype(int) + 1]
    return list((below + (above - below) * shares).tolist())


def standing_among(ordered: Floats, value: float, item: Item) -> float:
    """From 0, the worst, to 1. Equal values share the middle of their range.

    It is between 0.25 and 0.75 exactly when the value is between the quartiles.
    """
    if np.isnan(value) or len(ordered) < LEAST_IN_SECTOR:
        return np.nan
    number = directed(np.array([value]), item)[0]
    ends = np.searchsorted(ordered, number), np.searchsorted(ordered, number, "right")
    share = float(sum(ends) / 2 / len(ordered))
    lower, _, upper = quartiles(ordered)
    side = int(number >= lower) + int(number > upper)
    share = float(np.clip(share, *((0, 0.24), (0.25, 0.75), (0.76, 1))[side]))
    return 1 - share if item.lower_is_better else share
