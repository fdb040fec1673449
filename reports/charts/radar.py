"""A radar of a method's groups, or of its indicators when it has fewer than three groups.

Methods scale their groups differently, so each spoke shows a position among the rated.
"""

import textwrap
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from django.utils.translation import gettext

from enterprises.statements.packing import Floats
from rating_site.messages import excerpt
from rating_site.templatetags.formats import percent, text
from scoring.engine.declaration import Method
from scoring.models import YearResult
from scoring.results.scores import remembered, year_table

from ..tables.groups import group_merits, indicator_values, merit_of
from .figure import GRID_COLOUR, SERIES_COLOURS, Figure, figure, label
from .trend import NAME_LENGTH, plotted

LEAST_SPOKES = 3


def has_group_spokes(method: Method) -> bool:
    return len(method.groups) >= LEAST_SPOKES


def spoke_names(method: Method) -> list[str]:
    if has_group_spokes(method):
        return [text(group.name) for group in method.groups]
    return [text(method.indicators[item.indicator].name) for item in method.items]


def spoke_positions(result: YearResult) -> Floats:
    """A row for each spoke: from 0 for the worst of the rated to 1 for the best."""

    def rank() -> Floats:
        rated = year_table(result)["place"].to_numpy() > 0
        merits = pd.DataFrame(np.where(rated, _merits(result), np.nan).T).round(9)
        others = merits.count() - 1
        return np.asarray(((merits.rank() - 1) / others.where(others > 0)).to_numpy().T)

    return remembered(("spokes", result.pk), rank)


def _merits(result: YearResult) -> Floats:
    if has_group_spokes(result.method):
        return group_merits(result)
    rows = zip(result.method.items, indicator_values(result), strict=True)
    return np.array([merit_of(row, item) for item, row in rows])


def radar_chart(
    method: Method, shapes: Sequence[tuple[str, Floats]], median: Floats | None = None
) -> Figure | None:
    """`shapes` pairs each name with its positions. Spokes that nobody has are left out."""
    known = np.flatnonzero(np.isfinite([positions for _, positions in shapes]).any(axis=0))
    if len(known) < LEAST_SPOKES:
        return None
    names = spoke_names(method)
    spokes = {360 * at / len(known): names[row] for at, row in enumerate(known)}
    traces = [_shape(excerpt(name, NAME_LENGTH), spokes, each[known]) for name, each in shapes]
    if len(traces) == 1:
        traces[0] |= {"fill": "toself", "fillcolor": SERIES_COLOURS[0] + "26"}
    if median is not None:
        dashes = {"mode": "lines", "line": {"dash": "dash", "color": SERIES_COLOURS[-1]}}
        traces.append(_shape(gettext("Sector’s median"), spokes, median[known]) | dashes)
    return figure(
        traces,
        height=350 + 20 * len(traces),
        margin={"l": 92, "r": 92, "t": 36, "b": 36},
        showlegend=True,
        dragmode=False,
        legend={"y": -0.14, "x": 0.5, "xanchor": "center"},
        polar=_axes(spokes),
    )


def _shape(name: str, spokes: Mapping[float, str], positions: Floats) -> Figure:
    around = [*range(len(spokes)), 0]
    angles, names = list(spokes), list(spokes.values())
    return {
        "type": "scatterpolar",
        "mode": "lines+markers",
        "name": label(name),
        "theta": [angles[at] for at in around],
        "r": plotted(positions[around].tolist()),
        "text": [label(f"{names[at]}: {percent(positions[at])}") for at in around],
        "hovertemplate": "%{text}<extra></extra>",
        "cliponaxis": False,
    }


def _axes(spokes: Mapping[float, str]) -> Figure:
    lines = {"gridcolor": GRID_COLOUR, "linecolor": GRID_COLOUR, "ticks": ""}
    wrapped = [
        textwrap.wrap(name, 14, break_long_words=False, max_lines=3, placeholder="…")
        for name in spokes.values()
    ]
    return {
        "radialaxis": {
            **lines,
            "range": [0, 1],
            "tickvals": [0.25, 0.5, 0.75, 1],
            "showticklabels": False,
            "showline": False,
        },
        "angularaxis": {
            **lines,
            "rotation": 90 - (45 if len(spokes) == 4 else 0),
            "direction": "clockwise",
            "tickvals": list(spokes),
            "ticktext": ["<br>".join(map(label, parts)) for parts in wrapped],
            "tickfont": {"size": 11},
        },
    }
