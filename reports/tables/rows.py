"""Enterprises with their results in every year. Every list of enterprises is made of these."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from enterprises.models import Enterprise
from enterprises.statements.packing import Integers
from scoring.engine.filings import code_of, find
from scoring.results.scores import rows_in
from scoring.visibility import VisibleRun

from .predicates import within
from .roster import sector_places, year_before
from .selection import Selection
from .standing import LinkedStanding, card_url


@dataclass(frozen=True)
class Row:
    selection: Selection
    key: int
    enterprise: Enterprise
    standings: dict[int, LinkedStanding | None]
    """For each year of the rating; None when it was not a member."""

    @property
    def now(self) -> LinkedStanding | None:
        return self.standings[self.selection.year]

    @property
    def before(self) -> LinkedStanding | None:
        return self.standings.get(year_before(self.selection.shown, self.selection.year) or 0)

    @property
    def nearest(self) -> LinkedStanding:
        """The chosen year's, else the last before it, else the first after it."""
        year = self.selection.year
        known = filter(None, self.standings.values())
        return min(known, key=lambda each: (each.year > year, abs(each.year - year)))

    @property
    def change(self) -> int | None:
        """Places gained since the year before."""
        now, before = self.now, self.before
        return before.place - now.place if now and before and now.place and before.place else None

    @property
    def class_change(self) -> int:
        now, before = self.now and self.now.grade, self.before and self.before.grade
        return before.position - now.position if now and before else 0

    @property
    def sector(self) -> str:
        return self.selection.names.sector(self.nearest.kved) if self.nearest.kved else ""

    @property
    def url(self) -> str:
        return card_url(self.selection.shown, self.enterprise.pk, self.nearest.year)


def rows_of(selection: Selection, keys: Iterable[int]) -> list[Row]:
    """For keys of the roster. One query, so give it a page or a batch at a time."""
    shown, wanted = selection.shown, np.fromiter(keys, np.int64)
    enterprises = Enterprise.objects.in_bulk(list(map(code_of, wanted)))
    sector = selection.ranked_sector
    by_year = {year: standings_in(shown, year, wanted, sector) for year in shown.years}
    return [
        Row(selection, key, enterprises[code_of(key)], {y: s.get(key) for y, s in by_year.items()})
        for key in wanted.tolist()
    ]


def standings_in(
    shown: VisibleRun, year: int, keys: Integers, sector: str = ""
) -> dict[int, LinkedStanding]:
    """With a `sector`, places are within it, and a year spent in another sector is left out."""
    table = shown.table(year)
    positions, present = find(table.index.to_numpy(), keys)
    table = table.iloc[positions[present]]
    if sector:
        table = _placed_among(
            table[within(table, sectors=[sector])], sector_places(shown, year, sector)
        )
    return {row["key"]: LinkedStanding.of(shown, year, row) for row in rows_in(table)}


def _placed_among(table: pd.DataFrame, places: Integers) -> pd.DataFrame:
    overall = table["place"].to_numpy()
    place = np.where(overall > 0, np.searchsorted(places, overall) + 1, 0)
    return table.assign(
        place=place, overall_place=overall, sector_size=len(places), best=0, worst=0
    )
