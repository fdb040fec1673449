"""The charts that several pages draw."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext

from rating_site.messages import excerpt
from rating_site.templatetags.formats import number, percent
from scoring.labels import ShownGrade
from scoring.visibility import VisibleRun

from ..tables.rows import Row
from ..tables.selection import Selection
from ..tables.standing import LinkedStanding
from ..tables.summary import class_counts
from .figure import MUTED_COLOUR, TONE_COLOURS, Figure, figure, label

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "star")
NAME_LENGTH = 38
CHARTED_UNASKED = 5
_NAMES_WIDTH, _LINES_IN_PLOT = 100, 20


def trend_chart(shown: VisibleRun, rows: Sequence[Row], extra: Sequence[Figure] = ()) -> Figure:
    """Scores by year over the class bands. Up is always better."""
    traces = [*(_trend(row, position) for position, row in enumerate(rows)), *extra]
    low, high = _span([y for trace in traces for y in trace["y"] if y is not None], shown.grades)
    bands = _bands(shown, low, high)
    return figure(
        traces,
        height=320 + 20 * len(traces),
        showlegend=True,
        xaxis={"tickvals": shown.years, "tickformat": "d", "showgrid": False},
        yaxis={
            "range": [high, low] if shown.method.lower_is_better else [low, high],
            "showgrid": not bands,
            "tickformat": ",~r",
            "ticksuffix": " ",
        },
        shapes=[_band_shape(*band) for band in bands],
        margin={"r": _NAMES_WIDTH if bands else 8},
        annotations=[
            _band_name(grade, bottom, top, room)
            for grade, bottom, top in bands
            if (room := int(_LINES_IN_PLOT * (top - bottom) / (high - low)))
        ],
    )


def _trend(row: Row, position: int) -> Figure:
    standings = [each if each and each.is_rated else None for each in row.standings.values()]
    return {
        "name": label(excerpt(str(row.enterprise), NAME_LENGTH)),
        "x": list(row.standings),
        "y": [each and each.score for each in standings],
        "text": [_point_text(each) if each else "" for each in standings],
        "customdata": [each and each.explanation_url for each in standings],
        "hovertemplate": "%{fullData.name}<br>%{text}<extra></extra>",
        "mode": "lines+markers",
        "marker": {"size": 8, "symbol": _SYMBOLS[position % len(_SYMBOLS)]},
    }


def _point_text(standing: LinkedStanding) -> str:
    place = gettext("Place {place} of {total}").format(
        place=number(standing.place), total=number(standing.among)
    )
    grade = standing.grade.name if standing.grade else ""
    return label(
        " · ".join(filter(None, [f"{standing.year}: {standing.score_text}", grade, place]))
    )


def _span(scores: Sequence[float], grades: Sequence[ShownGrade]) -> tuple[float, float]:
    ends = [*scores, *(grade.bound for grade in grades if grade.bound is not None)] or [0, 1]
    margin = (max(ends) - min(ends)) * 0.15 or abs(ends[0]) * 0.1 or 1
    return min(ends) - margin, max(ends) + margin


def _bands(shown: VisibleRun, low: float, high: float) -> list[tuple[ShownGrade, float, float]]:
    bounds = [grade.bound for grade in shown.grades if grade.bound is not None]
    edges = [low, *bounds, high] if shown.method.lower_is_better else [high, *bounds, low]
    return [
        (grade, min(edges[at : at + 2]), max(edges[at : at + 2]))
        for at, grade in enumerate(shown.grades)
    ]


def _band_shape(grade: ShownGrade, bottom: float, top: float) -> dict[str, Any]:
    across = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": bottom, "y1": top}
    opacity = 0.2 if grade.tone in (0, 4) else 0.25
    fill = {"fillcolor": TONE_COLOURS[grade.tone], "opacity": opacity, "line": {"width": 0}}
    return {**across, **fill, "layer": "below"}


def _band_name(grade: ShownGrade, bottom: float, top: float, room: int) -> dict[str, Any]:
    """In the margin, where no line can cross it."""
    where = {"xref": "paper", "x": 1, "xanchor": "left", "y": (bottom + top) / 2, "align": "left"}
    lines = textwrap.wrap(
        f"{grade.mark} {grade.name}", 15, break_long_words=False, max_lines=room, placeholder="…"
    )
    font = {"size": 11, "color": MUTED_COLOUR}
    return {**where, "text": "<br>".join(map(label, lines)), "font": font, "showarrow": False}


def shares_chart(selection: Selection) -> Figure | None:
    """The classes' shares by year. Each bar leads to its enterprises."""
    counts = {year: each for year, each in class_counts(selection).items() if sum(each)}
    if not counts:
        return None
    return figure(
        [_shares(selection.scope, grade, counts) for grade in reversed(selection.shown.grades)],
        barmode="stack",
        bargap=0.2,
        height=300,
        showlegend=False,
        uniformtext={"minsize": 10, "mode": "hide"},
        xaxis={"type": "category"},
        yaxis={"visible": False, "range": [0, 1]},
    )


def _shares(scope: Selection, grade: ShownGrade, counts: Mapping[int, list[int]]) -> Figure:
    shares = [each[grade.position] / sum(each) for each in counts.values()]
    return {
        "type": "bar",
        "name": label(f"{grade.mark} {grade.name}"),
        "x": list(map(str, counts)),
        "y": shares,
        "text": [f"{grade.mark} · {percent(share)}" for share in shares],
        "textposition": "inside",
        "textangle": 0,
        "insidetextanchor": "middle",
        "hovertext": [number(each[grade.position]) for each in counts.values()],
        "hovertemplate": "%{fullData.name}, %{x}: %{hovertext}<extra></extra>",
        "customdata": [scope.but(year=year, grade=grade.id).url() for year in counts],
        "marker": {"color": TONE_COLOURS[grade.tone], "line": {"color": "#fff", "width": 1}},
    }


def plotted(values: Sequence[float]) -> list[float | None]:
    """JSON has no NaN."""
    return [float(value) if math.isfinite(value) else None for value in values]
