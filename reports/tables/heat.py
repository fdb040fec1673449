"""Sectors or regions side by side: each one's median score, coloured by what it means."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from enterprises.statements.reference import SECTION_OF_DIVISION
from rating_site.templatetags.formats import number
from scoring.engine import ranking
from scoring.labels import ShownGrade

from .names import UNSTATED
from .roster import kept, members
from .selection import Selection

LEAST_FOR_COLOUR = 3
"""The median of fewer enterprises says little about their sector."""

_SECTOR_LEVELS: tuple[Callable[[str], str], ...] = (
    lambda kved: SECTION_OF_DIVISION.get(kved[:2], ""),
    lambda kved: kved[:2],
    str,
)


class Tally(NamedTuple):
    rated: int
    score: float
    place: float
    """The medians."""
    classes: list[int]


@dataclass(frozen=True)
class Cell:
    count: int
    median: str
    grade: ShownGrade | None
    tone: int | None
    """That of the median's class; with no classes, the fifth in which the median place falls."""
    mix: list[tuple[ShownGrade, int]]
    url: str


@dataclass(frozen=True)
class SectorRow:
    name: str
    url: str
    cells: dict[int, Cell | None]
    now: Cell | None


def sector_rows(selection: Selection) -> list[SectorRow]:
    """By section, or by division or class when only that tells the enterprises apart."""
    scope = selection.scope
    key = ("sectors", scope.limits)
    tallies = kept(scope.shown, key, lambda: _sector_tallies(scope))
    codes = sorted(
        {code for of_year in tallies.values() for code in of_year}, key=lambda c: (not c, c)
    )

    def row_of(code: str) -> SectorRow:
        sector = scope.but(sector=code or UNSTATED)
        # A bare division among its classes: no filter picks out those enterprises alone.
        is_exact = not code or sum(other.startswith(code) for other in codes) == 1
        cells = {
            year: cell_of(sector.but(year=year), of_year.get(code), is_linked=is_exact)
            for year, of_year in tallies.items()
        }
        url = sector.url("rating-overview") if is_exact else ""
        return SectorRow(scope.names.sector(code), url, cells, cells[scope.year])

    return list(map(row_of, codes)) if len(codes) > 1 else []


def cell_of(scope: Selection, tally: Tally | None, *, is_linked: bool = True) -> Cell | None:
    if not tally:
        return None
    shown, grade = scope.shown, None
    if shown.grades:
        grade = shown.grades[ranking.classes(shown.method, np.array([tally.score]))[0]]
    tone = grade.tone if grade else int(5 * (tally.place - 0.5) / scope.result.rated)
    return Cell(
        tally.rated,
        number(tally.score, shown.method.decimals),
        grade,
        tone if tally.rated >= LEAST_FOR_COLOUR else None,
        list(zip(shown.grades, tally.classes, strict=True)),
        scope.but(status="rated").url() if is_linked else "",
    )


def rated_in(scope: Selection) -> pd.DataFrame:
    table = members(scope.shown, scope.year)
    wanted = scope.within(table) & (table["place"].to_numpy() > 0)
    return table.loc[wanted, ["region", "kved", "score", "place", "grade"]]


def tally_by(rated: pd.DataFrame, codes: "pd.Series[str]", classes: int) -> dict[str, Tally]:
    def tally(part: pd.DataFrame) -> Tally:
        counts = np.bincount(part["grade"], minlength=classes).tolist() if classes else []
        return Tally(len(part), part["score"].median(), part["place"].median(), counts)

    return {str(code): tally(part) for code, part in rated.groupby(codes, observed=True)}


def _sector_tallies(scope: Selection) -> Mapping[int, dict[str, Tally]]:
    rated = {year: rated_in(scope.but(year=year)) for year in scope.shown.years}
    kveds = {kved for table in rated.values() for kved in table["kved"].unique()}
    levels = (level for level in _SECTOR_LEVELS if len(set(map(level, kveds)) - {""}) > 1)
    level, classes = next(levels, _SECTOR_LEVELS[-1]), len(scope.shown.grades)
    return {year: tally_by(t, t["kved"].map(level), classes) for year, t in rated.items()}
