"""A breakdown by territory as a map, shaded by the share of loss-makers."""

import re
import tomllib
from bisect import bisect_right
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from enterprises.statements.register.territories import parent_of, parts_of
from rating_site.templatetags.formats import percent

from ..tables.breakdown import Breakdown, Part
from ..tables.names import Names

LEAST_FOR_SHADE = 5
"""A share of fewer enterprises says little about their territory."""
SHADE_BOUNDS = (0.1, 0.2, 0.3, 0.4)
_CITIES = ("80", "85")
_KIND = re.compile(" (область|oblast|район|raion|громада|hromada)$")


class Outline(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int
    x: int
    y: int
    """Where its label goes."""
    path: str


@dataclass(frozen=True)
class Area:
    name: str
    outline: Outline
    part: Part | None
    row: int | None
    is_chosen: bool
    is_city: bool
    """Too small to see, so it is marked with a dot."""

    @property
    def short_name(self) -> str:
        return _KIND.sub("", self.name)

    @property
    def shade(self) -> int | None:
        if not self.part or self.part.totals.with_results < LEAST_FOR_SHADE:
            return None
        return bisect_right(SHADE_BOUNDS, round(self.part.totals.loss_share, 2))


@dataclass(frozen=True)
class Map:
    areas: list[Area]
    is_of_country: bool
    is_numbered: bool
    """Hromadas are too small for their names, so each has the number of its row in the table."""

    @property
    def _box(self) -> tuple[int, int, int, int]:
        lefts, tops, rights, bottoms = zip(*(area.outline[:4] for area in self.areas), strict=True)
        return min(lefts), min(tops), max(rights) - min(lefts), max(bottoms) - min(tops)

    @property
    def view_box(self) -> str:
        return " ".join(map(str, self._box))

    @property
    def text_size(self) -> int:
        return max(self._box[2:]) // (42 if self.is_of_country else 28)

    @property
    def shades(self) -> list[str]:
        return [
            f"<\u00a0{percent(SHADE_BOUNDS[0])}",
            *(f"≥\u00a0{percent(b)}" for b in SHADE_BOUNDS),
        ]


@cache
def outlines() -> dict[str, Outline]:
    """By a region's code, or a raion's or hromada's. The two kinds are on different canvases."""
    folder = files(__package__)
    regions = tomllib.loads((folder / "outlines.toml").read_text(encoding="utf-8"))
    found = {code: Outline(-5, -5, 1005, 675, **region) for code, region in regions.items()}
    for line in (folder / "territories.txt").read_text(encoding="utf-8").splitlines():
        if not line.startswith("#"):
            code, *numbers, path = line.split()
            found[code] = Outline._make([*map(int, numbers), path])
    return found


def map_of(territories: Breakdown, names: Names, chosen: str = "") -> Map | None:
    """It holds the outlines of one country, oblast or raion: those of no others are sent."""
    parts = {part.code: part for part in territories.rows if part.code}
    if not parts:
        return None
    is_of_country = territories.grouping == "region"
    if is_of_country:
        codes = [code for code in outlines() if code.isdecimal()]
    else:
        codes = [code for code in parts_of(parent_of(next(iter(parts)))) if code in outlines()]
    rows = {code: row for row, code in enumerate(parts, 1)}
    areas = [
        Area(
            names.group(territories.grouping, code),
            outlines()[code],
            parts.get(code),
            rows.get(code),
            code == chosen,
            code in _CITIES,
        )
        for code in sorted(codes, key=lambda code: (code in _CITIES, code == chosen))
    ]
    return Map(areas, is_of_country, territories.grouping == "hromada") if areas else None
