"""An enterprise's indicators by year, and against its sector's median and quartiles."""

import math
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext, pgettext

from rating_site.templatetags.formats import NOTHING, text
from scoring.engine.declaration import Item, Method
from scoring.results.scores import values_of

from ..defence.plain import value_text
from ..tables.rows import Row
from .sector import Sector, quartiles, standing_among


@dataclass(frozen=True)
class IndicatorRow:
    group: str
    name: str
    lower_is_better: bool
    values: dict[int, str]
    """By year."""
    quartiles: list[str]
    """The sector's lower quartile, median and upper quartile."""
    position: float | None
    """In the sector, from 0 for the worst to 1."""
    verdict: str


def indicator_name(method: Method, item: Item) -> str:
    indicator = method.indicators[item.indicator]
    units = {
        "amount": gettext("thousand UAH"),
        "days": pgettext("unit", "days"),
        "hryvnias": gettext("UAH"),
    }
    return ", ".join(filter(None, [text(indicator.name), units.get(indicator.unit)]))


def shown_value(method: Method, item: Item, value: float) -> str:
    return NOTHING if math.isnan(value) else value_text(method, item, value)


def indicator_rows(row: Row, sector: Sector) -> list[IndicatorRow]:
    shown, method = row.selection.shown, row.selection.shown.method
    unknown = np.full(len(method.items), np.nan)
    # A statement with an error gives figures that nobody should rely on.
    values = {
        year: values_of(shown.results[year], [row.key])[:, 0] if each.note != "invalid" else unknown
        for year, each in row.standings.items()
        if each
    }
    groups = [text(group.name) for group in method.groups for _ in group.items]

    def row_of(at: int, item: Item) -> IndicatorRow:
        ordered = sector.numbers(at)
        position = standing_among(ordered, values[row.selection.year][at], item)
        return IndicatorRow(
            groups[at],
            indicator_name(method, item),
            item.lower_is_better,
            {year: shown_value(method, item, each[at]) for year, each in values.items()},
            [shown_value(method, item, each) for each in quartiles(ordered)],
            None if math.isnan(position) else position,
            _verdict(position),
        )

    return [row_of(at, item) for at, item in enumerate(method.items)]


def _verdict(position: float) -> str:
    if math.isnan(position):
        return ""
    if position > 0.75:
        return gettext("in the best quarter")
    return gettext("in the worst quarter") if position < 0.25 else gettext("in the middle half")
