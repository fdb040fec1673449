"""A selection's totals as sentences and tables, for the PDF report and the Word brief alike."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext

from rating_site.templatetags.formats import NOTHING, hryvnias, number, percent, signed_percent

from ..defence.figures import Amount, net_result_change, net_result_text
from ..tables.breakdown import Part, breakdown
from ..tables.prices import inflation
from ..tables.selection import Selection
from ..tables.totals import Change, Totals, totals_of

MOST_GROUPS = 8
_IN_MILLIONS_FROM = 100_000
_MOST_GROWTH = 10


@dataclass(frozen=True)
class TotalsTable:
    """The largest parts of a breakdown, with rows for the rest and for the whole."""

    selection: Selection
    parts: list[Part]

    @classmethod
    def of(cls, selection: Selection, dimension: str) -> "TotalsTable | None":
        parts = breakdown(selection, dimension).rows
        return cls(selection, parts) if len(parts) > 1 else None

    @property
    def largest(self) -> dict[str, Totals]:
        """By name. A single part is not worth hiding behind “others”."""
        known = [part for part in self.parts if part.code]
        shown = known if len(known) <= MOST_GROUPS + 1 else known[:MOST_GROUPS]
        return {part.name.partition(";")[0]: part.totals for part in shown}

    def headings(self) -> list[str]:
        """Of all the columns but the first."""
        unit = self._unit()[1]
        return [
            gettext("Number of enterprises"),
            gettext("Employees"),
            gettext("Revenue, {unit}").format(unit=unit),
            gettext("Change of revenue*"),
            gettext("Profit or loss (−), {unit}").format(unit=unit),
            gettext("Share of loss-makers"),
        ]

    def rows(self) -> Iterator[list[str]]:
        """They add up to the last one."""
        largest = self.largest
        yield from (self._row(name, [totals]) for name, totals in largest.items())
        if rest := [part.totals for part in self.parts if part.code][len(largest) :]:
            yield self._row(gettext("Others ({count})").format(count=len(rest)), rest)
        yield from (self._row(part.name, [part.totals]) for part in self.parts if not part.code)
        yield self._row(gettext("In all"), [totals_of(self.selection)])

    def note(self) -> str:
        in_constant_prices = gettext(
            "* On {year}, in constant prices, for the enterprises whose results are known for "
            "both years."
        )
        in_current_prices = gettext(
            "* On {year}, in current prices, for the enterprises whose results are known for "
            "both years."
        )
        words = in_current_prices if math.isnan(self._inflation) else in_constant_prices
        return words.format(year=self.selection.year - 1)

    @property
    def _inflation(self) -> float:
        return inflation(self.selection.year)

    def _unit(self) -> tuple[int, str]:
        if totals_of(self.selection).revenue >= _IN_MILLIONS_FROM:
            return 1000, gettext("million UAH")
        return 1, gettext("thousand UAH")

    def _row(self, name: str, parts: Sequence[Totals]) -> list[str]:
        size, changes = self._unit()[0], [part.change for part in parts if part.change]
        before = _sum(changes, "revenue_before") * (1 + np.nan_to_num(self._inflation))
        growth = Amount(before, _sum(changes, "revenue")).growth
        with_results = _sum(parts, "with_results")
        return [
            name,
            number(_sum(parts, "enterprises")),
            number(_sum(parts, "employees"), 0),
            number(_sum(parts, "revenue") / size, 1),
            signed_percent(growth) if growth < _MOST_GROWTH else NOTHING,
            number(_sum(parts, "net_profit") / size, 1),
            percent(_sum(parts, "loss_making") / with_results) if with_results else NOTHING,
        ]


def _sum(parts: Sequence[Totals | Change], name: str) -> float:
    values = np.array([getattr(part, name) for part in parts], float)
    return math.nan if np.isnan(values).all() else float(np.nansum(values))


def year_in_words(totals: Totals) -> str:
    words = gettext(
        "Enterprises counted: {count}. Together they had revenue of {revenue} and {result}."
    ).format(
        count=number(totals.enterprises),
        revenue=hryvnias(totals.revenue),
        result=net_result_text(totals.net_profit),
    )
    if not totals.loss_making:
        return words
    losses = gettext(
        "That is after the losses of the loss-makers: {count} of them ({share}) lost {losses}."
    ).format(
        count=number(totals.loss_making),
        share=percent(totals.loss_share),
        losses=hryvnias(totals.losses),
    )
    return f"{words} {losses}"


def change_in_words(change: Change) -> str:
    whom = gettext(
        "Against {year}, for the enterprises whose results are known for both years ({count}):"
    ).format(year=change.year - 1, count=number(change.enterprises))
    result = net_result_change(Amount(change.net_profit_before, change.net_profit))
    shares = gettext("The share of loss-makers was {before}, and is now {now}.").format(
        before=percent(change.loss_share_before), now=percent(change.loss_share)
    )
    return " ".join(filter(None, [whom, result[:1].lower() + result[1:], shares, _growth(change)]))


def _growth(change: Change) -> str:
    if math.isnan(change.revenue_growth):
        return ""
    if not change.has_prices:
        words = gettext("Revenue changed by {share} in current prices.")
    else:
        words = gettext("Revenue changed by {share}, or by {real} in constant prices.")
    real = signed_percent(change.real_revenue_growth)
    return words.format(share=signed_percent(change.revenue_growth), real=real)
