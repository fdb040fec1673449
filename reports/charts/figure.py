"""What all charts share. A figure is the plain JSON that Plotly draws."""

from html import escape
from typing import Any

from rating_site.language import language
from rating_site.messages import NO_BREAK_SPACE

Figure = dict[str, Any]

SERIES_COLOURS = ["#1859a9", "#d1600a", "#7a3e9d", "#00808a", "#b0286b", "#4d5866"]
TONE_COLOURS = ["#146c3a", "#9bd3a0", "#ffe08a", "#f6ab6c", "#b3261e"]
MUTED_COLOUR = "#535f70"
GRID_COLOUR = "#e6eaf0"


def label(text: object) -> str:
    """Plotly reads tags and `%{…}` in its labels, so users' text goes through this."""
    return escape(str(text), quote=False).replace("%{", "%\u200b{")


def figure(traces: list[dict[str, Any]], **layout: Any) -> Figure:
    axis = {"automargin": True, "fixedrange": True, "gridcolor": GRID_COLOUR, "zeroline": False}
    shared = {
        "height": 340,
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "font": {"family": "system-ui, Segoe UI, Noto Sans, Arial, sans-serif", "size": 13},
        "colorway": SERIES_COLOURS,
        "separators": f",{NO_BREAK_SPACE}" if language() == "uk" else ".,",
        "legend": {"orientation": "h", "y": -0.12, "yanchor": "top"},
        "xaxis": axis,
        "yaxis": axis,
    }
    return {"data": traces, "layout": {"template": {"layout": shared}, **layout}}
