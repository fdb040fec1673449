"""The orders that `?sort=` can name. A leading minus reverses one; unknowns always come last."""

import numpy as np

from enterprises.statements.packing import Floats, Integers
from scoring.engine.filings import find, gather
from scoring.results.scores import year_table
from scoring.visibility import VisibleRun

from .enterprises import name_order
from .groups import group_merits, has_groups
from .roster import column_in, kept, roster, year_before

_LARGEST_FIRST = ("change", "revenue", "employees")
GROUP = "group-"


def sorts(shown: VisibleRun) -> list[str]:
    groups = [GROUP + group.id for group in shown.method.groups] if has_groups(shown) else []
    return ["place", "name", *_LARGEST_FIRST, *map(str, shown.years), *groups]


def order(shown: VisibleRun, year: int, sort: str) -> Integers:
    """Positions in the roster. Ties keep the order of places."""

    def arrange() -> Integers:
        usual = kept(shown, ("by place", year), lambda: _by_place(shown, year))
        values = _values(shown, year, sort.removeprefix("-"))[usual]
        return usual[np.argsort(-values if sort.startswith("-") else values, kind="stable")]

    if sort in ("name", "-name"):
        by_name = name_order(shown, roster(shown, year).index.to_numpy())
        return by_name if sort == "name" else by_name[::-1]
    return kept(shown, ("order", year, sort), arrange)


def _by_place(shown: VisibleRun, year: int) -> Integers:
    """The rated; then the unrated, largest first; then the absent, by the year before."""
    frame = roster(shown, year)
    before = _places(shown, year, year_before(shown, year))
    revenue, member = frame["revenue"].to_numpy(), frame["member"].to_numpy()
    return np.lexsort((before, -revenue, ~member, _places(shown, year, year)))


def _places(shown: VisibleRun, year: int, placed_in: int | None) -> Floats:
    places = column_in(shown, placed_in, roster(shown, year).index, "place", 0)
    return np.where(places > 0, places, np.nan)


def _values(shown: VisibleRun, year: int, sort: str) -> Floats:
    frame = roster(shown, year)
    keys = frame.index.to_numpy()
    if sort in _LARGEST_FIRST:
        return -frame[sort].to_numpy(float)
    if sort.startswith(GROUP):
        result = shown.results[year]
        row = [GROUP + group.id for group in shown.method.groups].index(sort)
        members = year_table(result).index.to_numpy()
        return -gather(group_merits(result)[row], *find(members, keys), np.nan)
    return _places(shown, year, year if sort == "place" else int(sort))
