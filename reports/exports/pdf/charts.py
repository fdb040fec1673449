"""Charts as blocks. Positions are shares of the plot, from 0 to 1, which `charts.typ` draws."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import NamedTuple

from rating_site.templatetags.formats import number
from reports.charts.figure import SERIES_COLOURS
from scoring.labels import ShownGrade

from .document import Block, mark

LABEL_LENGTH = 52
_TICKS = 4
_LEAST_LABELLED_SHARE = 0.045


class Bar(NamedTuple):
    label: str
    value: float
    text: str
    colour: str = SERIES_COLOURS[0]


def bars(items: Sequence[Bar], full: float = 0) -> Block:
    """They start at zero, and the axis reaches at least `full`."""
    values = [bar.value for bar in items]
    low, high = min(0, *values), max(full, *values)
    span = (high - low) or 1
    rows = [
        bar._asdict() | {"start": (min(bar.value, 0) - low) / span, "size": abs(bar.value) / span}
        for bar in items
    ]
    return {"kind": "bars", "rows": rows, "zero": -low / span}


def class_shares(counts: Mapping[str, Sequence[int]], grades: Sequence[ShownGrade]) -> Block:
    """A bar for each label, divided among the classes."""

    def parts(row: Sequence[int]) -> list[Block]:
        return [
            mark(grade) | {"size": size, "text": number(count) * (size >= _LEAST_LABELLED_SHARE)}
            for grade, count in zip(grades, row, strict=True)
            if count and (size := count / sum(row))
        ]

    rows = [
        {"label": k, "parts": parts(row), "text": number(sum(row))} for k, row in counts.items()
    ]
    return {"kind": "shares", "rows": rows}


def lines(
    years: Sequence[int], series: Sequence[tuple[str, Sequence[float]]], falling: bool = False
) -> Block:
    """NaN leaves a gap, and one value must be known. With `falling`, less is drawn higher."""
    ticks, decimals = _ticks([v for _, values in series for v in values if math.isfinite(v)])

    def height(value: float) -> float | None:
        share = (value - ticks[0]) / (ticks[-1] - ticks[0])
        return (1 - share if falling else share) if math.isfinite(value) else None

    span = years[-1] - years[0] + 1
    return {
        "kind": "lines",
        "years": [{"text": str(year), "at": (year - years[0] + 0.5) / span} for year in years],
        "ticks": [{"text": number(tick, decimals), "at": height(tick)} for tick in ticks],
        "series": [
            {"name": name, "colour": colour, "points": list(map(height, values))}
            for (name, values), colour in zip(series, cycle(SERIES_COLOURS))
        ],
    }


def _ticks(values: Sequence[float]) -> tuple[list[float], int]:
    """Round numbers that enclose the values, and the decimals that they need."""
    low, high = min(values), max(values)
    rough = max((high - low) or abs(high) or 1, abs(high) * 1e-6, 1e-6) / _TICKS
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    first, last = math.floor(low / step), math.ceil(high / step)
    if first == last:
        first, last = first - 1, last + 1
    decimals = max(0, -math.floor(math.log10(step)))
    return [at * step for at in range(first, last + 1)], decimals
