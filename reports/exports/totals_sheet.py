"""The overview's totals as one sheet: every year, and every breakdown of the chosen one."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext

from ..tables.coverage import coverage_notes
from ..tables.selection import Selection
from ..tables.totals import Change, Totals, totals_by, totals_by_year
from .about import about
from .sheet import Column, Row, Sheet

Field = tuple[Column, Callable[[Totals], Any]]


def totals_sheet(selection: Selection) -> Sheet:
    scope, fields = selection.scope, [*_sums(), *_changes()]
    heads = [
        Column(gettext("Year"), "code", 8),
        Column(gettext("Breakdown"), width=14),
        Column(gettext("Name"), width=44),
        Column(gettext("КАТОТТГ"), "code"),
    ]
    rows: list[Row] = [
        [str(totals.year), *names, *(_cell(read(totals)) for _, read in fields)]
        for names, totals in _parts(scope)
    ]
    described, notes = about(scope), [note.text for note in coverage_notes(scope)]
    described = replace(described, cautions=described.cautions + notes, method=[], reading_notes=[])
    return Sheet([*heads, *(column for column, _ in fields)], rows, described, 3)


def _parts(scope: Selection) -> Iterator[tuple[list[str | None], Totals]]:
    whole = " · ".join(scope.description()) or gettext("The whole rating")
    for totals in reversed(totals_by_year(scope).values()):
        yield [gettext("Total"), whole, None], totals
    groupings = {
        "region": gettext("Region"),
        "raion": gettext("Raion"),
        "hromada": gettext("Hromada"),
        "section": gettext("КВЕД section"),
        "division": gettext("КВЕД division"),
        "type": gettext("Type"),
        "size": gettext("Size"),
    }
    for grouping, title in groupings.items():
        for code, totals in totals_by(scope, grouping).items():
            territory = code if code.startswith("UA") else None
            yield [title, scope.names.group(grouping, code), territory], totals


def _cell(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


def _amount(title: str) -> Column:
    return Column(title, "number", 16, 1)


def _sums() -> list[Field]:
    return [
        (Column(gettext("Enterprises"), "number", 14), lambda t: t.enterprises),
        (_amount(gettext("Revenue, thousand UAH")), lambda t: t.revenue),
        (_amount(gettext("Net result, thousand UAH")), lambda t: t.net_profit),
        (_amount(gettext("Profits, thousand UAH")), lambda t: t.profits),
        (_amount(gettext("Losses, thousand UAH")), lambda t: t.losses),
        (_amount(gettext("Assets, thousand UAH")), lambda t: t.assets),
        (_amount(gettext("Equity, thousand UAH")), lambda t: t.equity),
        (Column(gettext("Employees"), "number", 14), lambda t: t.employees),
        (Column(gettext("Loss-makers"), "number"), lambda t: t.loss_making),
        (Column(gettext("Share of loss-makers"), "share"), lambda t: t.loss_share),
        (Column(gettext("Headcount not known"), "number", 14), lambda t: t.without_headcount),
        (Column(gettext("Implausible amounts"), "number", 17), lambda t: t.implausible),
    ]


def _changes() -> list[Field]:
    def field(column: Column, read: Callable[[Change], float]) -> Field:
        return column, lambda totals: totals.change and read(totals.change)

    def growth(title: str) -> Column:
        return Column(title, "share", 16)

    return [
        field(Column(gettext("Reported both years"), "number"), lambda c: c.enterprises),
        field(growth(gettext("Their revenue: change")), lambda c: c.revenue_growth),
        field(
            growth(gettext("Their revenue: change in constant prices")),
            lambda c: c.real_revenue_growth,
        ),
        field(
            _amount(gettext("Their net result: change, thousand UAH")), lambda c: c.net_profit_gain
        ),
        field(growth(gettext("Their jobs: change")), lambda c: c.employees_growth),
        field(
            Column(gettext("Their share of loss-makers: change, p.p."), "number", 16, 1),
            lambda c: c.loss_points_gained,
        ),
    ]
