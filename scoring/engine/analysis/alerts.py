"""Early warnings. They come from the statements, so every method shows the same ones."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from enterprises.statements.packing import Flags, Floats, Integers
from rating_site.messages import Message
from rating_site.messages import gettext_noop as _

from ..declaration import Method
from ..evaluation import WORST, Evaluator, above
from ..filings import NO_FILINGS, History, find, gather
from ..library import builtin_methods, shared_indicators
from ..references import VOLATILITY_YEARS
from ..yardstick import norms_of

YEARS_BACK = VOLATILITY_YEARS - 1
"""How many years before the rated one the warnings read."""

# What is too small to be worth a warning.
_OF_NORM = 0.1
_OF_ITSELF = 0.2
_OF_REVENUE = 0.01
_OF_ASSETS = 0.02
_REVENUE_GROWTH = 0.05
_OF_RATIO = 0.1


@dataclass(frozen=True)
class Alert:
    id: str
    title: str
    """English text, to be translated when it is shown."""


# An alert's position is its bit, which is stored. New ones go last.
ALERTS = (
    Alert("solvency_falling", _("Solvency may be lost within three months")),
    Alert("working_capital_lost", _("Own working capital has turned negative")),
    Alert("manoeuvrability_falling", _("Manoeuvrability of equity is below its norm and falling")),
    Alert("profit_volatile", _("Profit is more volatile than its norm")),
    Alert("cash_flow_volatile", _("Net cash flow is more volatile than its norm")),
    Alert("profit_lags", _("Profit is not keeping up with growing revenue")),
    Alert("cash_flow_falling", _("Net cash flow is falling while revenue grows")),
    Alert("no_average_profit", _("No profit on average over recent years")),
    Alert("no_average_inflow", _("No net cash inflow on average over recent years")),
    Alert("equity_lost", _("Equity is no longer positive")),
)


class _Finding(NamedTuple):
    raised: Flags
    template: str
    figures: dict[str, Floats]
    matters: Flags | bool = True
    """Whether it is past the margins."""

    def shown(self, stored_format: int) -> Flags:
        """Format 1 had no margins."""
        return self.raised & (self.matters if stored_format > 1 else True)


class _Figures:
    """Some enterprises' shared indicators, with the norms that apply to them."""

    def __init__(self, method: Method, history: History, keys: Integers, year: int) -> None:
        self._method = method
        self._evaluator = Evaluator(shared_indicators(), history, keys, year)
        filings = history.get(year, NO_FILINGS)
        self.sound = ~gather(filings.has_errors, *find(filings.keys, keys), True)

    def value(self, indicator: str) -> Floats:
        return self._evaluator.value(indicator)

    def both_years(self, indicator: str) -> tuple[Floats, Floats]:
        """Last year's and this year's numbers; best and worst are not numbers."""
        before, now = (self._evaluator.value(indicator, lag) for lag in (1, 0))
        return _numbers(before), _numbers(now)

    def recent(self, indicator: str) -> np.ma.MaskedArray:
        """A row for each year that its volatility reads, back to the first gap."""
        series = np.array([self._evaluator.value(indicator, lag) for lag in range(YEARS_BACK + 1)])
        return np.ma.array(series, mask=np.logical_or.accumulate(~np.isfinite(series)))

    def is_material(self, amount: Floats) -> Flags:
        return above(amount, _OF_REVENUE * np.maximum(np.nan_to_num(self.value("revenue")), 0))

    def norm(self, indicator: str) -> Floats:
        keys, kveds = self._evaluator.keys, self._evaluator.period().kveds()
        formula = shared_indicators()[indicator].formula
        norm = next(
            norm
            for method in (self._method, builtin_methods()["comprehensive"])
            for item, norm in zip(method.items, norms_of(method, keys, kveds), strict=True)
            if item.indicator == indicator
            and norm is not None
            and method.indicators[indicator].formula == formula
        )
        return np.broadcast_to(norm, keys.shape)


def _numbers(values: Floats) -> Floats:
    return np.where(np.isinf(values), np.nan, values)


def _solvency_falling(f: _Figures) -> _Finding:
    before, now = f.both_years("current_ratio")
    outlook, norm = _numbers(f.value("solvency_outlook")), f.norm("solvency_outlook")
    return _Finding(
        above(norm, outlook) & above(before, now),
        _(
            "The current ratio fell from {before} to {now}, and the three-month solvency outlook "
            "is {outlook} against a norm of {norm}."
        ),
        {"before": before, "now": now, "outlook": outlook, "norm": norm},
        above(norm * (1 - _OF_NORM), outlook) & above(before * (1 - _OF_RATIO), now),
    )


def _working_capital_lost(f: _Figures) -> _Finding:
    before, now = np.subtract(f.both_years("equity"), f.both_years("noncurrent"))
    return _Finding(
        above(0, now) & (above(before) | (np.round(before, 9) == 0)),
        _("Own working capital fell from {before} to {now} thousand UAH."),
        {"before": before, "now": now},
        above(-now, _OF_ASSETS * f.value("assets")),
    )


def _manoeuvrability_falling(f: _Figures) -> _Finding:
    (before, now), norm = f.both_years("manoeuvrability"), f.norm("manoeuvrability")
    return _Finding(
        above(norm, now) & above(before, now),
        _("Manoeuvrability of equity fell from {before} to {now}; its norm is {norm}."),
        {"before": before, "now": now, "norm": norm},
        above(norm * (1 - _OF_NORM), now)
        & above(before - now, _OF_RATIO * np.maximum(abs(before), 1)),
    )


def _volatile(f: _Figures, indicator: str, amount: str, template: str) -> _Finding:
    value, norm = _numbers(f.value(indicator)), f.norm(indicator)
    in_percent = {"value": np.round(100 * value), "norm": 100 * norm}
    swing = f.recent(amount).std(axis=0).filled(np.nan)
    matters = above(value, norm * (1 + _OF_ITSELF)) & f.is_material(swing)
    return _Finding(above(value, norm), template, in_percent, matters)


def _none_on_average(f: _Figures, indicator: str, amount: str, template: str) -> _Finding:
    """Volatility is "worst" when the mean is not positive, which a steady loss is too."""
    mean = f.recent(amount).mean(axis=0).filled(np.nan)
    return _Finding(f.value(indicator) == WORST, template, {}, f.is_material(-mean))


def _falls_behind(f: _Figures, expected: Floats, now: Floats) -> Flags:
    """Revenue has really grown, and the shortfall is large beside both the figure and revenue."""
    (sold_before, sold), shortfall = f.both_years("revenue"), expected - now
    has_grown = above(sold, sold_before * (1 + _REVENUE_GROWTH))
    return has_grown & above(shortfall, _OF_ITSELF * abs(expected)) & f.is_material(shortfall)


def _profit_lags(f: _Figures) -> _Finding:
    (before, now), (sold_before, sold) = f.both_years("net_profit"), f.both_years("revenue")
    growth = sold / np.where(above(sold_before), sold_before, np.nan)
    # A loss has no rate of growth: it lags only when it deepens.
    keeping_up = np.where(above(before), before * growth, before)
    return _Finding(
        above(growth, 1) & above(keeping_up, now),
        _(
            "Revenue grew from {sold_before} to {sold} thousand UAH, while the net result went "
            "from {before} to {now} thousand UAH."
        ),
        {"sold_before": sold_before, "sold": sold, "before": before, "now": now},
        _falls_behind(f, keeping_up, now),
    )


def _cash_flow_falling(f: _Figures) -> _Finding:
    (before, now), (sold_before, sold) = f.both_years("net_cash_flow"), f.both_years("revenue")
    return _Finding(
        above(sold, sold_before) & above(before, now),
        _(
            "Revenue grew from {sold_before} to {sold} thousand UAH, while net cash flow fell "
            "from {before} to {now} thousand UAH."
        ),
        {"sold_before": sold_before, "sold": sold, "before": before, "now": now},
        _falls_behind(f, before, now),
    )


def _equity_lost(f: _Figures) -> _Finding:
    before, now = f.both_years("equity")
    return _Finding(
        above(before) & (np.round(now, 9) <= 0),
        _("Equity fell from {before} to {now} thousand UAH."),
        {"before": before, "now": now},
    )


_CHECKS: dict[str, Callable[[_Figures], _Finding]] = {
    "solvency_falling": _solvency_falling,
    "working_capital_lost": _working_capital_lost,
    "manoeuvrability_falling": _manoeuvrability_falling,
    "profit_volatile": lambda f: _volatile(
        f,
        "profit_volatility",
        "net_profit",
        _("Profit swings by {value} per cent around its average. The norm is up to {norm}."),
    ),
    "cash_flow_volatile": lambda f: _volatile(
        f,
        "cash_flow_volatility",
        "net_cash_flow",
        _("Net cash flow swings by {value} per cent around its average. The norm is up to {norm}."),
    ),
    "profit_lags": _profit_lags,
    "cash_flow_falling": _cash_flow_falling,
    "no_average_profit": lambda f: _none_on_average(
        f,
        "profit_volatility",
        "net_profit",
        _("Over the last three to five years, the net result averages zero or a loss."),
    ),
    "no_average_inflow": lambda f: _none_on_average(
        f,
        "cash_flow_volatility",
        "net_cash_flow",
        _("Over the last three to five years, net cash flow averages zero or less."),
    ),
    "equity_lost": _equity_lost,
}


def alert_bits(
    method: Method, history: History, keys: Integers, year: int, stored_format: int = 2
) -> Integers:
    """Each enterprise's warnings as bits. A filing with an error raises none."""
    figures = _Figures(method, history, keys, year)
    bits = np.zeros(len(keys), np.int64)
    for position, alert in enumerate(ALERTS):
        bits[_CHECKS[alert.id](figures).shown(stored_format) & figures.sound] |= 1 << position
    return bits


def alerts_in(bits: int) -> list[Alert]:
    return [alert for position, alert in enumerate(ALERTS) if bits >> position & 1]


def alert_details(
    method: Method, history: History, key: int, year: int, stored_format: int = 2
) -> list[tuple[Alert, Message]]:
    """One enterprise's warnings, each with the figures that raised it."""
    figures = _Figures(method, history, np.array([key]), year)
    details = []
    for alert in ALERTS:
        found = _CHECKS[alert.id](figures)
        if found.shown(stored_format)[0] and figures.sound[0]:
            params = {name: round(float(values[0]), 2) for name, values in found.figures.items()}
            details.append((alert, Message(found.template, params)))
    return details
