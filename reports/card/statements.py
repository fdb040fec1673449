"""An enterprise's statements by year, and what the methods that need no peers make of them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext

from enterprises.models import Filing
from rating_site.templatetags.formats import number, text
from scoring.engine.evaluation import Evaluator
from scoring.engine.filings import key_of
from scoring.engine.library import builtin_methods, shared_indicators
from scoring.engine.rating import rate_year
from scoring.engine.risk import RISK
from scoring.labels import ShownGrade, grades_of
from scoring.results.standing import GOOD_COVERAGE

from ..defence.figures import history_of

EQUITY = 1495
KEY_FIGURES = ("revenue", "net_profit", "assets", "equity", "liabilities")


@dataclass(frozen=True)
class FigureRow:
    name: str
    values: list[float]
    """One for each filing; NaN when it does not say."""


@dataclass(frozen=True)
class Opinion:
    """A method applied just now to the current statements. It is in no rating."""

    method_id: str
    name: str
    caution: str
    year: int
    score_text: str
    grade: ShownGrade
    coverage: float
    has_negative_equity: bool
    is_rated = True

    @property
    def has_low_coverage(self) -> bool:
        return round(self.coverage, 9) < GOOD_COVERAGE


def filings_of(edrpou: str, only: Collection[int] | None = None) -> list[Filing]:
    """The current ones by year; or, of the revisions named in `only`, each year's latest."""
    filings = Filing.objects.filter(enterprise_id=edrpou).order_by("year", "revision")
    wanted = filings.filter(is_current=True) if only is None else filings.filter(pk__in=only)
    return list({filing.year: filing for filing in wanted}.values())


def key_figures(filings: Sequence[Filing]) -> list[FigureRow]:
    indicators = shared_indicators()
    evaluators = [
        Evaluator(indicators, history_of([each]), np.array([key_of(each.enterprise_id)]), each.year)
        for each in filings
    ]
    names = {name: text(indicators[name].name) for name in KEY_FIGURES}
    names["net_profit"] = gettext("Profit or loss (−)")
    amounts = [
        FigureRow(names[name], [float(e.value(name)[0]) for e in evaluators])
        for name in KEY_FIGURES
    ]
    staff = [np.nan if each.employees is None else each.employees for each in filings]
    return [*amounts, FigureRow(gettext("Employees"), staff)]


def opinions_of(filings: Sequence[Filing], year: int, skipped: Collection[str]) -> list[Opinion]:
    history, opinions = history_of(filings), []
    for method in builtin_methods().values():
        if method.compares_peers or not method.classes or method.id in (RISK, *skipped):
            continue
        rating = rate_year(method, history, year)
        if (result := rating.result).rated.any():
            named = (method.id, text(method.name), text(method.caution), year)
            score = number(result.scores[0], method.decimals)
            grade = grades_of(method)[result.classes[0]]
            doubts = (float(result.coverage[0]), bool(rating.line(EQUITY)[0] < 0))
            opinions.append(Opinion(*named, score, grade, *doubts))
    return opinions
