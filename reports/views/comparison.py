"""A few enterprises side by side in one year."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext

from enterprises.statements.packing import Floats, Integers
from rating_site.templatetags.formats import NOTHING, number, text
from scoring.results.scores import values_of

from ..card.indicators import indicator_name, shown_value
from ..charts.figure import Figure
from ..charts.radar import radar_chart, spoke_positions
from ..charts.trend import trend_chart
from ..tables.groups import (
    columns_of,
    group_levels,
    group_merits,
    has_groups,
    level_decimals,
    merit_of,
)
from ..tables.roster import roster
from ..tables.rows import Row, rows_of
from ..tables.search import search
from ..tables.selection import MOST_PICKS, Selection
from .common import rating_page
from .filters import scope_filters

OFFERED = 8


@rating_page
def comparison(request: HttpRequest, selection: Selection) -> HttpResponse:
    rows = rows_of(selection, selection.picks)
    context = {
        "tab": "comparison",
        "shown": selection.shown,
        "selection": selection,
        "filters": scope_filters(selection)[:1],
        "rows": rows,
        "most_picks": MOST_PICKS,
        "offered": _offered(selection),
    }
    if rows:
        context["measures"] = measures_of(selection, rows)
        context["trend"] = trend_chart(selection.shown, rows)
        context["radar"] = radar_of(selection, rows)
    return render(request, "reports/ratings/comparison.html", context)


def _offered(selection: Selection) -> list[Row]:
    if not selection.q or len(selection.picks) >= MOST_PICKS:
        return []
    found = search(selection.q, roster(selection.shown, selection.year).index.to_numpy())
    return rows_of(selection, found[~np.isin(found, selection.picks)][:OFFERED])


@dataclass(frozen=True)
class Measure:
    group: str
    name: str
    cells: list[tuple[str, bool]]
    """Each enterprise's value, and whether it is the best of them."""
    lower_is_better: bool = False


def measures_of(selection: Selection, rows: Sequence[Row]) -> list[Measure]:
    if not selection.shown.has_statements:
        return []
    keys = _keys(rows)
    measures = [*_sizes(rows), *_levels(selection, keys), *_indicators(selection, rows)]
    return [each for each in measures if any(value != NOTHING for value, _ in each.cells)]


def radar_of(selection: Selection, rows: Sequence[Row]) -> Figure | None:
    if not selection.shown.has_statements:
        return None
    positions = columns_of(selection.result, spoke_positions(selection.result), _keys(rows)).T
    names = [str(row.enterprise) for row in rows]
    return radar_chart(selection.shown.method, list(zip(names, positions, strict=True)))


def _keys(rows: Sequence[Row]) -> Integers:
    return np.array([row.key for row in rows], np.int64)


def _cells(values: Floats, merits: Floats, write: Callable[[float], str]) -> list[tuple[str, bool]]:
    """Values that read the same are equally good, and if all do, none is the best."""
    known = merits[~np.isnan(merits)]
    texts = list(map(write, values))
    best = texts[np.nanargmax(merits)] if len(known) else ""
    is_outright = texts.count(best) < len(known)
    return [(each, is_outright and each == best) for each in texts]


def _sizes(rows: Sequence[Row]) -> list[Measure]:
    names = {
        "revenue": gettext("Revenue, thousand UAH"),
        "net_profit": gettext("Net result, thousand UAH"),
        "assets": gettext("Assets, thousand UAH"),
        "equity": gettext("Equity, thousand UAH"),
        "employees": gettext("Employees"),
    }
    return [
        Measure(gettext("Size"), name, [(number(getattr(r.now, of, None), 0), False) for r in rows])
        for of, name in names.items()
    ]


def _levels(selection: Selection, keys: Integers) -> list[Measure]:
    if not has_groups(selection.shown):
        return []
    result, method = selection.result, selection.shown.method
    levels, merits = (columns_of(result, of(result), keys) for of in (group_levels, group_merits))
    heading, write = gettext("Groups’ sub-scores"), partial(number, decimals=level_decimals(method))
    return [
        Measure(heading, text(group.name), _cells(level, merit, write), method.lower_is_better)
        for group, level, merit in zip(method.groups, levels, merits, strict=True)
    ]


def _indicators(selection: Selection, rows: Sequence[Row]) -> list[Measure]:
    method, values = selection.shown.method, values_of(selection.result, _keys(rows))
    values[:, [row.nearest.note == "invalid" for row in rows]] = np.nan
    groups = [text(group.name) for group in method.groups for _ in group.items]
    return [
        Measure(
            group,
            indicator_name(method, item),
            _cells(row, merit_of(row, item), partial(shown_value, method, item)),
            item.lower_is_better,
        )
        for group, item, row in zip(groups, method.items, values, strict=True)
    ]
