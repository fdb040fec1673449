"""Where the pages' bars go, and how their cells are shaded. Positions are ready for SVG."""

from collections.abc import Sequence
from itertools import accumulate, count

from django.utils.translation import gettext

from reports.charts.figure import SERIES_COLOURS, Figure, figure

from ..defence.plain import Data

_THINNEST = 0.4  # Per cent of the width, so that a nil step still shows where it stands.


class Axis:
    def __init__(self, *points: float) -> None:
        self.low = min(points)
        self.span = max(points) - self.low or 1

    def at(self, point: float) -> str:
        return f"{self._percent(point):.2f}%"

    def bar(self, start: float, end: float) -> Data:
        left, right = sorted(map(self._percent, (start, end)))
        return {"x": f"{left:.2f}%", "width": f"{max(right - left, _THINNEST):.2f}%"}

    def _percent(self, point: float) -> float:
        return 1 + 98 * (point - self.low) / self.span


def waterfall(explanation: Data, lower_is_better: bool) -> Data:
    """Each indicator's bar starts where the one before it ended."""
    indicators, start = explanation["indicators"], explanation["start"] or 0
    steps = [indicator["contribution"] or 0 for indicator in indicators]
    levels = list(accumulate(steps, initial=start))
    axis = Axis(0, *levels)
    # Where every indicator adds something, the direction of a bar says neither good nor bad.
    is_signed = bool(start) or min(steps, default=0) < 0
    rows = [
        indicator
        | {
            "bar": axis.bar(level, level + step),
            "tone": _step_tone(indicator, lower_is_better) if is_signed else "",
            "anchor": f"indicator-{number}",
        }
        for number, indicator, level, step in zip(count(1), indicators, levels, steps)
    ]
    return {
        "zero": axis.at(0),
        "start": axis.bar(0, start),
        "total": axis.bar(0, levels[-1]),
        "groups": [
            group | {"rows": [row for row in rows if row["group"] == group["id"]]}
            for group in explanation["groups"]
        ],
    }


def _step_tone(indicator: Data, lower_is_better: bool) -> str:
    """A missed norm still adds something, but is not shown as good."""
    found = tone(indicator["contribution"], lower_is_better)
    return "" if found == "good" and indicator["meets_norm"] is False else found


def tone(change: float | None, lower_is_better: bool) -> str:
    if not change or not round(change, 9):
        return ""
    return "good" if (change < 0) == lower_is_better else "bad"


def interval_bar(explanation: Data) -> Data | None:
    if not explanation["rank_interval"]:
        return None
    axis = Axis(1, explanation["rated"])
    return axis.bar(*explanation["rank_interval"]) | {"place": axis.at(explanation["rank"])}


def rate_bars(rates: Sequence[Data]) -> list[Data]:
    axis = Axis(0, *(row["rate"] or 0 for row in rates))
    return [row | {"bar": axis.bar(0, row["rate"] or 0)} for row in rates]


def shaded_matrix(labels: Sequence[Data], matrix: Sequence[Sequence[float | None]]) -> list[Data]:
    """Without the rows and columns that have no correlation at all."""
    kept = [at for at, row in enumerate(matrix) if any(r is not None for r in row)]
    return [
        labels[a]
        | {"cells": [{"r": matrix[a][b], "shade": _shade(matrix[a][b], a == b)} for b in kept]}
        for a in kept
    ]


def _shade(r: float | None, is_diagonal: bool) -> str:
    if r is None or is_diagonal:
        return "muted"
    strength = sum(round(abs(r), 2) >= edge for edge in (0.3, 0.6, 0.9))
    return f"{'with' if r > 0 else 'against'}-{strength}"


def roc_figure(curve: Sequence[Sequence[float]]) -> Figure:
    others, troubled = zip(*curve, strict=True)
    line = {"type": "scatter", "mode": "lines", "hoverinfo": "x+y"}
    chance = {"x": [0, 1], "y": [0, 1], "line": {"dash": "dot", "color": SERIES_COLOURS[-1]}}
    axis = {"range": [0, 1.04], "tickformat": ".0%"}
    return figure(
        [
            line | {"x": others, "y": troubled, "name": gettext("This rating")},
            line | chance | {"name": gettext("Pure chance")},
        ],
        xaxis=axis | {"title": {"text": gettext("Flagged needlessly")}},
        yaxis=axis | {"title": {"text": gettext("Trouble foreseen")}},
        legend={"x": 1, "xanchor": "right", "y": 0.03, "yanchor": "bottom", "orientation": "v"},
    )
