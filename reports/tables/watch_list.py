"""The watch list: the largest employers first, each with the figures that put it there."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from django.utils.text import capfirst
from django.utils.translation import gettext

from enterprises.statements.packing import Integers
from rating_site.templatetags.formats import hryvnias, percent
from scoring.results.scores import rows_in

from .rows import Row, rows_of
from .selection import Selection
from .statuses import NEW, SIGNALS, WATCH
from .trouble import FIGURES, REASON_NAMES, newly_troubled, reasons_in, troubled

REASONS = (WATCH, NEW, *REASON_NAMES, *SIGNALS)
"""The statuses that the watch list's page can show."""


@dataclass(frozen=True)
class Entry:
    row: Row
    figures: dict[str, float]
    """The FIGURES of the list's year."""
    reasons: list[str]
    is_new: bool | None
    """Whether it was not on last year's list. None when the rating has no such year."""
    is_implausible: bool

    @property
    def employees(self) -> float:
        return self.figures["employees"]

    @property
    def is_member(self) -> bool:
        """False for one that was in the rating only the year before."""
        return self.row.now is not None

    @property
    def reason_names(self) -> list[str]:
        return [str(REASON_NAMES[reason]) for reason in self.reasons]

    @property
    def sentence(self) -> str:
        return trouble_sentence(self.figures)


@dataclass(frozen=True)
class WatchList:
    selection: Selection
    """With the status and order that give these enterprises in the rating's table."""

    @cached_property
    def _table(self) -> pd.DataFrame:
        everyone = troubled(self.selection.shown, self.selection.year)
        table = everyone[everyone.index.isin(self.selection.keys())]
        return table.iloc[np.lexsort((-table["revenue"], -table["employees"]))]

    @cached_property
    def _new(self) -> pd.Index | None:
        return newly_troubled(self.selection.shown, self.selection.year)

    @property
    def keys(self) -> Integers:
        return self._table.index.to_numpy()

    @property
    def count(self) -> int:
        return len(self._table)

    @property
    def jobs(self) -> float:
        """At stake: the known headcounts. NaN if there are members, but none is known."""
        return float(self._table["employees"].sum(min_count=min(self.count, 1)))

    @property
    def without_headcount(self) -> int:
        return int(self._table["employees"].isna().sum())

    @property
    def former_members(self) -> int:
        """How many of them are in the rating only the year before."""
        return len(
            self._table.index.difference(self.selection.shown.table(self.selection.year).index)
        )

    @cached_property
    def new(self) -> "WatchList | None":
        """Those who were not on last year's list. None when the rating has no such year."""
        return None if self._new is None else self.narrowed(NEW)

    def narrowed(self, status: str) -> "WatchList":
        return WatchList(self.selection.but(status=status))

    def entries(self, keys: Integers | None = None) -> list[Entry]:
        """For some of its `keys`, else for all."""
        table = self._table if keys is None else self._table.loc[keys]
        rows = rows_of(self.selection, table.index)
        return [
            Entry(
                row,
                {name: found[name] for name in FIGURES},
                [reason for reason in REASON_NAMES if found[reason]],
                None if self._new is None else row.key in self._new,
                found["implausible"],
            )
            for row, found in zip(rows, rows_in(table), strict=True)
        ]

    def url(self) -> str:
        status = self.selection.status
        return self.selection.scope.but(status="" if status == WATCH else status).url(
            "rating-watch"
        )


def watch_list(selection: Selection) -> WatchList:
    """Of its scope and year; narrowed, if its status is a reason or `watch_new`."""
    status = selection.status if selection.status in (NEW, *REASON_NAMES) else WATCH
    return WatchList(selection.scope.but(status=status, sort="employees"))


def entry_of(selection: Selection, key: int) -> Entry | None:
    """One enterprise's, if it is on the list of the selection's year."""
    whole = watch_list(Selection(selection.shown, selection.year, names=selection.names))
    return whole.entries(np.array([key]))[0] if key in whole.keys else None


def trouble_sentence(figures: Mapping[str, Any]) -> str:
    """From one enterprise's FIGURES. Empty when they give no reason."""
    reasons = {reason for reason, holds in reasons_in(figures).items() if holds}
    if not reasons:
        return ""
    parts = (_revenue(figures, reasons), _result(figures), _equity(figures, reasons))
    return f"{capfirst('; '.join(filter(None, parts)))}."


def _revenue(figures: Mapping[str, Any], reasons: set[str]) -> str:
    amounts = {"now": hryvnias(figures["revenue"]), "before": hryvnias(figures["revenue_before"])}
    if "stopped_trading" in reasons:
        return gettext("no revenue, after {before} a year earlier").format(**amounts)
    if "revenue_collapse" in reasons:
        return gettext("revenue fell from {before} to {now}").format(**amounts)
    return ""


def _result(figures: Mapping[str, Any]) -> str:
    now, before = figures["net_profit"], figures["net_profit_before"]
    if now < 0 < before:
        words = gettext("a loss of {now}, after a profit of {before}")
    elif now < 0 and before < 0:
        words = gettext("a loss of {now}, after one of {before} a year earlier")
    elif now < 0:
        words = gettext("a loss of {now}")
    else:
        words = gettext("a profit of {now}") if now > 0 else ""
    return words.format(now=hryvnias(abs(now)), before=hryvnias(abs(before)))


def _equity(figures: Mapping[str, Any], reasons: set[str]) -> str:
    equity, loss = figures["equity"], -figures["net_profit"]
    if equity < 0:
        return gettext("debts exceed assets by {amount}").format(amount=hryvnias(-equity))
    if "equity_burn" in reasons:
        words = gettext("it took {share} of equity, leaving {equity}")
        return words.format(share=percent(loss / (equity + loss)), equity=hryvnias(equity))
    if "high_risk" in reasons:
        words = gettext(
            "equity is only {equity} against assets of {assets}, with a {risk} risk of losing it "
            "within a year"
        )
        assets, risk = hryvnias(figures["assets"]), percent(figures["risk"])
        return words.format(equity=hryvnias(equity), assets=assets, risk=risk)
    return ""
