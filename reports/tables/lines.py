"""What the multi-year table adds to a row: its trend line, sub-scores and reason for absence."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext

from scoring.results.scores import year_table

from .enterprises import filed_among
from .groups import columns_of, group_levels
from .roster import kept
from .rows import Row
from .selection import Selection

WIDTH, HEIGHT, INSET = 72, 26, 3


@dataclass(frozen=True)
class Line:
    row: Row
    trend: str
    """An SVG path."""
    dots: str
    levels: list[float]
    """The groups' sub-scores, when they are shown."""
    absence: str
    is_picked: bool


def lines_of(selection: Selection, rows: Sequence[Row]) -> list[Line]:
    absent = [row.enterprise.pk for row in rows if not row.now]
    filed = filed_among(absent, selection.year)
    least_span = kept(selection.shown, ("spread", selection.year), lambda: _spread(selection))
    return [
        Line(
            row,
            *_trend(row, least_span),
            levels,
            "" if row.now else _absence(selection, row.enterprise.pk in filed),
            row.key in selection.picks,
        )
        for row, levels in zip(rows, _levels(selection, rows), strict=True)
    ]


def _levels(selection: Selection, rows: Sequence[Row]) -> list[list[float]]:
    if selection.show != "groups":
        return [[] for _ in rows]
    keys = np.array([row.key for row in rows], np.int64)
    return list(columns_of(selection.result, group_levels(selection.result), keys).T.tolist())


def _absence(selection: Selection, has_filed: bool) -> str:
    if has_filed or not selection.shown.has_statements:
        return gettext("Not among the rating’s enterprises in {year}").format(year=selection.year)
    return gettext("No filing for {year}").format(year=selection.year)


def _spread(selection: Selection) -> float:
    """A line is scaled to at least this, so that a trifling move does not look like a plunge."""
    scores = year_table(selection.result)["score"].dropna()
    return float(scores.quantile(0.75) - scores.quantile(0.25)) if len(scores) else 0


def _trend(row: Row, least_span: float) -> tuple[str, str]:
    """The line and its dots. It breaks at a year with no score, and up is always better."""
    sign = -1 if row.selection.shown.method.lower_is_better else 1
    standings = enumerate(row.standings.values())
    scores = {at: sign * each.score for at, each in standings if each and each.is_rated}
    if len(scores) < 2:
        return "", ""
    low, high = min(scores.values()), max(scores.values())
    step = (WIDTH - 2 * INSET) / (len(row.standings) - 1)
    rise = (HEIGHT - 2 * INSET) / (max(high - low, least_span) or 1)
    points = {
        at: f"{INSET + at * step:.1f} {HEIGHT / 2 - (score - (low + high) / 2) * rise:.1f}"
        for at, score in scores.items()
    }
    line = "".join(("L" if at - 1 in points else "M") + point for at, point in points.items())
    return line, "".join(f"M{point}h0" for point in points.values())
