"""A scope's scores at a glance. Every figure has the address of its enterprises."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from enterprises.statements.packing import Integers
from scoring.labels import ShownGrade

from .roster import kept, members, places_in
from .rows import Row, rows_of
from .selection import Selection
from .statuses import main_statuses

LISTED = 5


@dataclass(frozen=True)
class Count:
    number: int
    url: str


@dataclass(frozen=True)
class Level:
    """Of the rated enterprises in one year."""

    rated: int
    median: float


@dataclass(frozen=True)
class ClassShare:
    grade: ShownGrade
    count: int
    share: float
    points_gained: float | None
    """The change of its share since the year before, in percentage points."""
    url: str


@dataclass(frozen=True)
class Overview:
    selection: Selection
    now: Level
    before: Level | None
    counts: dict[str, Count]
    """By status."""
    classes: list[ClassShare]
    leaders: list[Row]
    rises: list[Row]
    falls: list[Row]
    """In places."""
    gainers: list[Row]
    losers: list[Row]
    """In hryvnias of net result."""
    not_filed: list[Row]
    """The largest employers."""


def overview_of(selection: Selection) -> Overview:
    scope, before = selection.scope, selection.year_before
    lists = [
        scope.but(status="rated").keys()[:LISTED],
        _movers(scope, "change"),
        _movers(scope, "-change"),
        *_movers_of_money(scope),
        scope.but(status="not_filed", sort="employees").keys()[:LISTED],
    ]
    rows = {row.key: row for row in rows_of(scope, np.unique(np.concatenate(lists)))}
    return Overview(
        scope,
        level_of(scope),
        level_of(scope.but(year=before)) if before else None,
        {status: _count(scope, status) for status in main_statuses(scope.shown)},
        _classes(scope),
        *([rows[key] for key in keys.tolist()] for keys in lists),
    )


def level_of(scope: Selection) -> Level:
    def measure() -> Level:
        table = members(scope.shown, scope.year)
        scores = table["score"].to_numpy()[scope.within(table) & (table["place"].to_numpy() > 0)]
        return Level(len(scores), float(np.median(scores)) if len(scores) else np.nan)

    return kept(scope.shown, ("level", scope.year, scope.limits), measure)


def _count(scope: Selection, status: str) -> Count:
    listed = scope.but(status=status, sort="employees" if status == "not_filed" else "place")
    return Count(listed.count(), listed.url())


def _movers(scope: Selection, sort: str) -> Integers:
    keys = scope.but(sort=sort).keys()[:LISTED]
    before, now = (
        places_in(scope.shown, year, pd.Index(keys), scope.ranked_sector)
        for year in (scope.year_before, scope.year)
    )
    changes = before - now
    return np.asarray(keys[changes < 0 if sort.startswith("-") else changes > 0])


def _movers_of_money(scope: Selection) -> tuple[Integers, Integers]:
    table = members(scope.shown, scope.year)
    gains = (table["net_profit"] - table["net_profit_before"])[
        scope.within(table) & table["counted"]
    ]
    rises, falls = gains[gains > 0].nlargest(LISTED), gains[gains < 0].nsmallest(LISTED)
    return rises.index.to_numpy(), falls.index.to_numpy()


def _classes(scope: Selection) -> list[ClassShare]:
    counts = class_counts(scope)
    now, before = counts[scope.year], counts.get(scope.year_before or 0, [])

    def share_of(grade: ShownGrade) -> ClassShare:
        share = now[grade.position] / sum(now)
        gained = 100 * (share - before[grade.position] / sum(before)) if sum(before) else None
        return ClassShare(
            grade, now[grade.position], share, gained, scope.but(grade=grade.id).url()
        )

    return list(map(share_of, scope.shown.grades)) if sum(now) else []


def class_counts(selection: Selection) -> dict[int, list[int]]:
    """By year: how many within its limits are in each class."""
    shown = selection.shown

    def count(year: int) -> list[int]:
        table = members(shown, year)
        grades = table["grade"].to_numpy()[selection.within(table)]
        return list(np.bincount(grades[grades >= 0], minlength=len(shown.grades)).tolist())

    key = ("classes", selection.limits)
    return kept(shown, key, lambda: {year: count(year) for year in shown.years})
