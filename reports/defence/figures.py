"""A year's net result, revenue and equity beside the year before, in hryvnias and in words."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext

from enterprises.models import Filing
from enterprises.statements.continuity import is_thousandfold
from enterprises.statements.plausibility import is_implausible
from rating_site.templatetags.formats import hryvnias, signed_percent
from scoring.engine.evaluation import Evaluator
from scoring.engine.filings import FilingArrays, History, Record, key_of
from scoring.engine.library import shared_indicators

from .plain import Data, finite


@dataclass(frozen=True)
class Amount:
    """In thousands of hryvnias; NaN when the statements do not say."""

    before: float
    now: float

    @property
    def is_comparable(self) -> bool:
        return math.isfinite(self.before) and math.isfinite(self.now)

    @property
    def growth(self) -> float:
        return self.now / self.before - 1 if self.before > 0 else math.nan


@dataclass(frozen=True)
class YearFigures:
    filing: Filing
    net_profit: Amount
    revenue: Amount
    equity: Amount
    assets: Amount

    @classmethod
    def of(cls, filings: Iterable[Filing], year: int) -> "YearFigures":
        """The year before is the one that the methods read: restated, where the filing does so."""
        by_year = {each.year: each for each in filings if year - 1 <= each.year <= year}
        keys = np.array([key_of(by_year[year].enterprise_id)])
        evaluator = Evaluator(shared_indicators(), history_of(by_year.values()), keys, year)
        amounts = (
            Amount(*(float(evaluator.value(name, lag)[0]) for lag in (1, 0)))
            for name in ("net_profit", "revenue", "equity", "assets")
        )
        return cls(by_year[year], *amounts)

    @property
    def year(self) -> int:
        return self.filing.year

    @property
    def doubt(self) -> str:
        """The year's own filing has its warnings; this is for the year before."""
        sector_and_staff = self.filing.kved, self.filing.employees
        was = is_implausible(*sector_and_staff, self.revenue.before, self.assets.before)
        still_is = is_implausible(*sector_and_staff, self.revenue.now, self.assets.now)
        if (was and not still_is) or is_thousandfold(self.assets.before, self.assets.now):
            return gettext(
                "The amounts for {year} may be in hryvnias instead of thousands, so the "
                "comparison with that year may be wrong."
            ).format(year=self.year - 1)
        return ""

    def changes(self) -> list[Data]:
        """The net result first. A figure that is unknown in either year is left out."""
        told = (
            ("net_profit", self.net_profit, net_result_change),
            ("revenue", self.revenue, _of_revenue),
            ("equity", self.equity, _of_equity),
        )
        return [
            {"id": name, "before": finite(each.before), "now": finite(each.now), "text": say(each)}
            for name, each, say in told
            if each.is_comparable
        ]


def history_of(filings: Iterable[Filing]) -> History:
    return {each.year: FilingArrays.of([Record.of(each.statement())]) for each in filings}


def net_result_text(amount: float) -> str:
    """Such as “a loss of 272 million UAH”."""
    if not amount or math.isnan(amount):
        return hryvnias(amount)
    words = gettext("a profit of {amount}") if amount > 0 else gettext("a loss of {amount}")
    return words.format(amount=hryvnias(abs(amount)))


def net_result_change(result: Amount) -> str:
    before, now = result.before, result.now
    if net_result_text(before) == net_result_text(now):
        return gettext("The net result hardly changed: {now}.").format(now=net_result_text(now))
    if not (before and now):
        template = gettext("The net result was {before}, and is now {now}.")
        return template.format(before=net_result_text(before), now=net_result_text(now))
    templates = {
        (True, False, False): gettext("A profit of {before} became a loss of {now}."),
        (False, True, True): gettext("A loss of {before} became a profit of {now}."),
        (True, True, True): gettext("The profit grew from {before} to {now}."),
        (True, True, False): gettext("The profit fell from {before} to {now}."),
        (False, False, True): gettext("The loss shrank from {before} to {now}."),
        (False, False, False): gettext("The loss grew from {before} to {now}."),
    }
    template = templates[before > 0, now > 0, now > before]
    return template.format(before=hryvnias(abs(before)), now=hryvnias(abs(now)))


def _of_revenue(revenue: Amount) -> str:
    sentence = _moved(
        revenue,
        grew=gettext("Revenue grew from {before} to {now}."),
        fell=gettext("Revenue fell from {before} to {now}."),
        stayed=gettext("Revenue hardly changed: {now}."),
    )
    has_share = 0.005 <= abs(revenue.growth) < 10 and revenue.now
    return f"{sentence[:-1]} ({signed_percent(revenue.growth)})." if has_share else sentence


def _of_equity(equity: Amount) -> str:
    return _moved(
        equity,
        grew=gettext("Equity grew from {before} to {now}."),
        fell=gettext("Equity fell from {before} to {now}."),
        stayed=gettext("Equity hardly changed: {now}."),
    )


def _moved(amount: Amount, grew: str, fell: str, stayed: str) -> str:
    before, now = hryvnias(amount.before), hryvnias(amount.now)
    template = stayed if before == now else grew if amount.now > amount.before else fell
    return template.format(before=before, now=now)
