"""Everyone who is in any year of a rating, as of one year and beside the year before."""

from collections.abc import Callable, Hashable
from typing import TypeVar

import numpy as np
import pandas as pd

from enterprises.register.facts import facts_of
from enterprises.statements.packing import Floats, Integers
from enterprises.statements.plausibility import implausible
from scoring.engine.filings import find, gather
from scoring.engine.rating import NOTES
from scoring.results.scores import remembered, year_table
from scoring.visibility import VisibleRun

from .predicates import within

T = TypeVar("T")

_DESCRIPTION = ["region", "kved", "size", "employees", "territory", "type"]
_CATEGORIES = dict.fromkeys(["region", "kved", "territory", "type"], "category")
_WHEN_ABSENT = {
    "place": 0,
    "grade": -1,
    "note": 0,
    "alerts": 0,
    "revenue": np.nan,
    "net_profit": np.nan,
    "counted": False,
    "implausible": False,
}


def kept(shown: VisibleRun, key: Hashable, make: Callable[[], T]) -> T:
    """Cache what follows from what a visitor sees of a run. It must not be in any one language."""
    return remembered((shown.cache_key, key), make)


def members(shown: VisibleRun, year: int) -> pd.DataFrame:
    """The visitor's table of a year, with the register's `territory`, `type` and `hidden`.

    `counted` marks the filings that have no error, and `implausible` those of doubtful amounts.
    """

    def join() -> pd.DataFrame:
        table = shown.table(year)
        facts = facts_of(table.index.to_numpy(), year)
        return table.assign(
            territory=pd.Categorical(facts["territory"]),
            type=pd.Categorical(facts["type"]),
            hidden=facts["hidden"].to_numpy(),
            counted=table["note"] != NOTES.index("invalid"),
            implausible=implausible(
                *(table[c] for c in ("kved", "employees", "revenue", "assets"))
            ),
        )

    return kept(shown, ("members", year), join)


def usual_year(shown: VisibleRun) -> int:
    """The last year in which anyone is rated: one early filing must not empty every page."""
    return max((year for year, r in shown.results.items() if r.rated), default=shown.years[-1])


def year_before(shown: VisibleRun, year: int) -> int | None:
    return max((each for each in shown.years if each < year), default=None)


def score_decimals(shown: VisibleRun) -> int:
    """The method's; but a publication's scores get no more digits than it printed."""

    def printed() -> int:
        scores = np.concatenate([year_table(result)["score"] for result in shown.results.values()])
        usual = shown.method.decimals
        fits = (n for n in range(usual) if np.allclose(scores, scores.round(n), 0, equal_nan=True))
        return next(fits, usual)

    return shown.method.decimals if shown.has_statements else kept(shown, "decimals", printed)


def roster(shown: VisibleRun, year: int) -> pd.DataFrame:
    """Indexed by key, in rising order. Those absent that year are described by the nearest one."""
    return kept(shown, ("roster", year), lambda: _roster(shown, year))


def column_in(
    shown: VisibleRun, year: int | None, keys: pd.Index, name: str, absent: float
) -> np.ndarray:
    """A column of a year's table, for any enterprises."""
    if year is None:
        return np.full(len(keys), absent)
    table = members(shown, year)
    return gather(table[name].to_numpy(), *find(table.index.to_numpy(), keys.to_numpy()), absent)


def sector_places(shown: VisibleRun, year: int, sector: str) -> Integers:
    """The rising places of a sector's rated members. Hidden ones keep theirs, as everywhere."""

    def look() -> Integers:
        table = year_table(shown.results[year])
        places = table["place"].to_numpy()[within(table, sectors=[sector])]
        return np.sort(places[places > 0])

    return remembered(("sector places", shown.results[year].pk, sector), look)


def places_in(shown: VisibleRun, year: int | None, keys: pd.Index, sector: str = "") -> Floats:
    """In the rating, or else within a sector. NaN for those who have no place there."""
    places = column_in(shown, year, keys, "place", 0)
    if sector and year:
        table = members(shown, year)
        is_in = keys.isin(table.index[within(table, sectors=[sector])]) & (places > 0)
        places = np.where(is_in, np.searchsorted(sector_places(shown, year, sector), places) + 1, 0)
    return np.where(places > 0, places, np.nan)


def _roster(shown: VisibleRun, year: int) -> pd.DataFrame:
    frame, before = _described(shown, year), year_before(shown, year)
    for name, absent in _WHEN_ABSENT.items():
        frame[name] = column_in(shown, year, frame.index, name, absent)
    frame["negative_equity"] = column_in(shown, year, frame.index, "equity", np.nan) < 0
    frame["member"] = column_in(shown, year, frame.index, "place", -1) >= 0
    place_before = column_in(shown, before, frame.index, "place", -1)
    grade_before = column_in(shown, before, frame.index, "grade", -1)
    frame["gone"] = (place_before >= 0) & ~frame["member"]
    classed_twice = (grade_before >= 0) & (frame["grade"] >= 0)
    frame["class_change"] = np.where(classed_twice, grade_before - frame["grade"], 0).astype("i1")
    return frame


def _described(shown: VisibleRun, year: int) -> pd.DataFrame:
    parts: list[pd.DataFrame] = []
    seen = np.zeros(0, np.int64)
    for nearest in sorted(shown.years, key=lambda each: (each > year, abs(each - year))):
        table = members(shown, nearest)
        parts.append(table.loc[~table.index.isin(seen), _DESCRIPTION])
        seen = np.concatenate([seen, parts[-1].index])
    return pd.concat(parts).sort_index().astype(_CATEGORIES)
