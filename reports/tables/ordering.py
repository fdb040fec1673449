"""The orders that `?sort=` can name. A leading minus reverses one; unknowns always come last."""

import numpy as np

from enterprises.statements.packing import Floats, Integers
from scoring.visibility import VisibleRun

from .enterprises import name_order
from .groups import columns_of, group_merits, has_groups
from .roster import kept, places_in, roster, year_before

_LARGEST_FIRST = ("revenue", "net_profit", "employees")
GROUP = "group-"


def sorts(shown: VisibleRun) -> list[str]:
    groups = [GROUP + group.id for group in shown.method.groups] if has_groups(shown) else []
    return ["place", "name", "change", *_LARGEST_FIRST, *map(str, shown.years), *groups]


def order(shown: VisibleRun, year: int, sort: str, sector: str = "") -> Integers:
    """Positions in the roster. Ties keep the order of places, which may be within a `sector`."""

    def arrange() -> Integers:
        usual = kept(shown, ("by place", year), lambda: _by_place(shown, year))
        values = _values(shown, year, sort.removeprefix("-"), sector)[usual]
        return usual[np.argsort(-values if sort.startswith("-") else values, kind="stable")]

    if sort in ("name", "-name"):
        by_name = name_order(shown, roster(shown, year).index.to_numpy())
        return by_name if sort == "name" else by_name[::-1]
    return kept(shown, ("order", year, sort, sector), arrange)


def _by_place(shown: VisibleRun, year: int) -> Integers:
    """The rated; then the unrated, largest first; then the absent, by the year before."""
    frame = roster(shown, year)
    now, before = (places_in(shown, each, frame.index) for each in (year, year_before(shown, year)))
    return np.lexsort((before, -frame["revenue"].to_numpy(), ~frame["member"].to_numpy(), now))


def _values(shown: VisibleRun, year: int, sort: str, sector: str) -> Floats:
    frame = roster(shown, year)

    def places(placed_in: int | None) -> Floats:
        return places_in(shown, placed_in, frame.index, sector)

    if sort in _LARGEST_FIRST:
        return -frame[sort].to_numpy(float)
    if sort == "change":
        return places(year) - places(year_before(shown, year))
    if sort.startswith(GROUP):
        result = shown.results[year]
        row = [GROUP + group.id for group in shown.method.groups].index(sort)
        return np.asarray(-columns_of(result, group_merits(result), frame.index.to_numpy())[row])
    return places(year if sort == "place" else int(sort))
