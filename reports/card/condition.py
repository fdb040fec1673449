"""What an enterprise's own statements say of it, whatever the rating: money, trouble and risk."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from django.utils.translation import gettext

from enterprises.models import Filing
from enterprises.statements.plausibility import SCALE_WARNINGS
from rating_site.language import say
from rating_site.templatetags.formats import hryvnias, number, signed_percent, text
from scoring.engine.filings import key_of
from scoring.engine.risk import risk_method, risk_sentence
from scoring.results.figures import figures_of

from ..defence.figures import YearFigures, history_of, net_result_text
from ..tables.trouble import REASON_NAMES, reasons_in
from ..tables.watch_list import trouble_sentence


@dataclass(frozen=True)
class Headline:
    label: str
    text: str
    note: str = ""
    is_bad: bool = False


@dataclass
class Condition:
    filings: Mapping[int, Filing]
    """By year. It has the one for `year`."""
    year: int

    @property
    def filing(self) -> Filing:
        return self.filings[self.year]

    @cached_property
    def money(self) -> YearFigures:
        return YearFigures.of(self.filings.values(), self.year)

    @cached_property
    def cautions(self) -> list[str]:
        """The findings that can make the amounts wrong."""
        found = self.filing.problems_after(self.filings.get(self.year - 1))
        grave = [say(p.message) for p in found if p.level == "error" or p.code in SCALE_WARNINGS]
        return list(filter(None, [*grave, self.money.doubt]))

    @property
    def headlines(self) -> list[Headline]:
        """Empty for a filing that gives indicators alone."""
        if not self.filing.forms:
            return []
        staff = Headline(gettext("Employees"), number(self.filing.employees, 0))
        return [self._revenue(), self._net_result(), self._equity(), staff]

    @property
    def reasons(self) -> list[str]:
        """The watch list's."""
        found = {} if self.filing.has_errors else reasons_in(self._figures)
        return [str(REASON_NAMES[reason]) for reason, holds in found.items() if holds]

    @property
    def trouble(self) -> str:
        return trouble_sentence(self._figures) if self.reasons else ""

    @property
    def risk(self) -> str:
        if math.isnan(risk := self._figures["risk"]):
            return gettext("The risk of losing its equity cannot be told from this statement.")
        return say(risk_sentence(risk))

    @property
    def risk_caveat(self) -> str:
        return "" if math.isnan(self._figures["risk"]) else text(risk_method().caution)

    def in_short(self) -> str:
        money = self.money
        return gettext(
            "Its statement for {year} shows revenue of {revenue}, {result} and equity of {equity}."
        ).format(
            year=self.year,
            revenue=hryvnias(money.revenue.now),
            result=net_result_text(money.net_profit.now),
            equity=hryvnias(money.equity.now),
        )

    @cached_property
    def _figures(self) -> dict[str, float]:
        keys = np.array([key_of(self.filing.enterprise_id)])
        found = figures_of(history_of(self.filings.values()), keys, self.year)
        return {name: float(values[0]) for name, values in found.items()}

    def _revenue(self) -> Headline:
        revenue = self.money.revenue
        note = self._earlier(revenue.before, hryvnias(revenue.before))
        if abs(revenue.growth) < 10:
            note = gettext("{share} on {year}").format(
                share=signed_percent(revenue.growth), year=self.year - 1
            )
        label = gettext("Revenue for {year}").format(year=self.year)
        return Headline(label, hryvnias(revenue.now), note)

    def _net_result(self) -> Headline:
        before, now = self.money.net_profit.before, self.money.net_profit.now
        label = gettext("Net loss") if now < 0 else gettext("Net profit")
        note = self._earlier(before, net_result_text(before))
        return Headline(label, hryvnias(abs(now)), note, now < 0)

    def _equity(self) -> Headline:
        before, now = self.money.equity.before, self.money.equity.now
        note = self._earlier(before, hryvnias(before))
        if now < 0:
            note = gettext("Its liabilities exceed its assets")
        return Headline(gettext("Equity"), hryvnias(now), note, now < 0)

    def _earlier(self, amount: float, words: str) -> str:
        return "" if math.isnan(amount) else f"{self.year - 1}: {words}"
