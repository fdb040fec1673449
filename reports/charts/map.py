"""The regions on a map, and beside it as tiles that also serve a phone and a keyboard."""

import re
import tomllib
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

from ..tables.heat import Cell, Tally, cell_of, rated_in, tally_by
from ..tables.roster import kept
from ..tables.selection import Selection

OUTLINES = tomllib.loads((files(__package__) / "outlines.toml").read_text(encoding="utf-8"))
_CITIES = ("80", "85")


@dataclass(frozen=True)
class Tile:
    name: str
    outline: dict[str, Any]
    is_city: bool
    """Too small to see, so it is marked with a dot."""
    cell: Cell | None
    url: str
    is_chosen: bool


def region_tiles(selection: Selection) -> list[Tile]:
    """Empty unless several regions are rated. A chosen region is shown among the others."""
    everywhere = selection.scope.but(region="")

    def count() -> dict[str, Tally]:
        rated = rated_in(everywhere)
        return tally_by(rated, rated["region"], len(selection.shown.grades))

    key = ("regions", selection.year, selection.sector, selection.size)
    tallies = kept(selection.shown, key, count)

    def tile_of(code: str) -> Tile:
        region = everywhere.but(region=code)
        name = re.sub(" (область|oblast)$", "", selection.names.region(code))
        cell, url = cell_of(region, tallies.get(code)), region.url("rating-overview")
        return Tile(name, OUTLINES[code], code in _CITIES, cell, url, code == selection.region)

    return list(map(tile_of, sorted(OUTLINES))) if len(tallies.keys() - {""}) > 1 else []
