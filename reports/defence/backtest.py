"""Whether a stored year's scores foresaw the next year's trouble."""

import numpy as np
from django.db.models import Count, QuerySet, Sum
from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _

from enterprises.models import Filing
from enterprises.register.facts import hidden_keys
from enterprises.statements.source import Progress
from rating_site.messages import UserError
from scoring.engine.analysis.backtest import FEW_EVENTS, Followed, Rated, backtest
from scoring.engine.filings import NO_FILINGS, code_of, find, keys_of
from scoring.models import YearResult
from scoring.results.inputs import recorded_inputs
from scoring.results.scores import year_table

from .plain import Data
from .studies import Findings, StudyKind, StudyRequest

_CODES_PER_QUERY = 10_000


def ask_backtest(result: YearResult) -> StudyRequest:
    """It reads today's filings of the next year, so any change to them makes a new question."""
    # An undo makes an older revision current, which the highest id would not show.
    state = _next_filings(result).aggregate(count=Count("pk"), ids=Sum("pk"))
    hidden = np.intersect1d(hidden_keys(), year_table(result).index).tolist()
    options = {"count": state["count"], "ids": int(state["ids"] or 0), "hidden": hidden}
    question = StudyRequest(BACKTEST, result, options)
    if not state["count"]:
        template = _("There are no filings for {next} yet, so {year} cannot be checked.")
        raise UserError(template, year=result.year, next=result.year + 1)
    return question


def _next_filings(result: YearResult) -> QuerySet[Filing]:
    """Whatever their size or sector has become: the trouble itself may have changed those."""
    filings = Filing.objects.filter(is_current=True, year=result.year + 1)
    if result.members > _CODES_PER_QUERY:
        return filings
    return filings.filter(enterprise_id__in=list(map(code_of, year_table(result).index)))


def _work(result: YearResult, options: Data, progress: Progress) -> Findings:
    """With the public's own answer, since the public cannot start a job."""
    table = year_table(result)
    columns = (table[name].to_numpy() for name in ("score", "grade", "equity", "assets"))
    rated = Rated(result.year, table.index.to_numpy(), *columns)
    filed = dict(_next_filings(result).values_list("enterprise_id", "pk"))
    ids = np.array(list(filed.values()), np.int64)[find(rated.keys, keys_of(filed))[1]]
    progress(0.2)
    after = recorded_inputs(result.year + 1, ids).history.get(result.year + 1, NO_FILINGS)
    progress(0.9)
    found = backtest(result.method, rated, after).to_json()
    if hidden := options.get("hidden"):
        seen = rated._replace(scores=np.where(np.isin(rated.keys, hidden), np.nan, rated.scores))
        has_any = Followed.of(seen, after).among.any()
        found["public"] = backtest(result.method, seen, after).to_json() if has_any else None
    return Findings(found)


BACKTEST = StudyKind("backtest", _("Checking a rating against the next year"), _work, 10_000)


def backtest_data(findings: Findings, *, public: bool = False) -> Data:
    """The fields of the engine's `Backtest`, and whether there is too little to judge by."""
    found = dict(findings.data)
    without_hidden = found.pop("public", found)
    if public and not (found := without_hidden):
        raise UserError(_("No enterprise that is shown here can be followed into the next year."))
    return found | {"few_events": found["events"] < FEW_EVENTS}


def verdict_on(found: Data) -> str:
    """The AUC in words, claiming no more than its interval allows."""
    if found["few_events"] or not found["auc_interval"]:
        return gettext("There are too few cases of trouble to judge the method by.")
    low, high = found["auc_interval"]
    if high < 0.5:
        return gettext("The scores pointed the wrong way: better ones got into trouble more often.")
    if low <= 0.5:
        return gettext("The scores did no better than chance.")
    if found["auc"] < 0.7:
        return gettext("The scores foresaw trouble, but only weakly.")
    if found["auc"] < 0.8:
        return gettext("The scores foresaw trouble moderately well.")
    return gettext("The scores foresaw trouble well.")
