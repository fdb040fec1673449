"""Who is on a year's watch list, and for what reasons."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from enterprises.filings import current_at
from enterprises.models import Origin
from enterprises.register.facts import register_version
from enterprises.statements.packing import Flags, Floats, Integers
from enterprises.statements.plausibility import implausible
from scoring.engine.analysis.alerts import YEARS_BACK
from scoring.engine.filings import NO_FILINGS, code_of
from scoring.engine.rating import NOTES
from scoring.results.figures import figures_of
from scoring.results.inputs import recorded_inputs
from scoring.results.scores import remembered, year_table
from scoring.visibility import VisibleRun

REASON_NAMES = {
    "loss_on_negative_equity": _("A loss, with debts above assets"),
    "equity_burn": _("The loss took a quarter of equity or more"),
    "revenue_collapse": _("A loss, and revenue has halved"),
    "stopped_trading": _("Stopped trading"),
    "high_risk": _("High risk of losing its equity"),
}
BURNT_SHARE = 0.25
HIGH_RISK = 0.1
FIGURES = (
    "revenue", "revenue_before", "net_profit", "net_profit_before", "assets", "equity",
    "employees", "risk",
)  # fmt: skip

_CODES_IN_A_QUERY = 10_000


def reasons_in(figures: pd.DataFrame | Mapping[str, Any]) -> dict[str, Flags]:
    """From FIGURES, as columns or as one enterprise's numbers. What is unknown raises nothing."""

    def figure(name: str) -> Floats:
        return np.round(np.asarray(figures[name], float), 9)

    loss, equity = -figure("net_profit"), figure("equity")
    revenue, before = figure("revenue"), figure("revenue_before")
    burns = np.round(loss - BURNT_SHARE * (equity + loss), 9) >= 0
    return {
        "loss_on_negative_equity": (loss > 0) & (equity < 0),
        "equity_burn": (loss > 0) & (equity >= 0) & burns,
        "revenue_collapse": (loss > 0) & (revenue > 0) & (2 * revenue <= before),
        "stopped_trading": (revenue <= 0) & (before > 0),
        "high_risk": (equity > 0) & (figure("risk") >= HIGH_RISK),
    }


def troubled(shown: VisibleRun, year: int) -> pd.DataFrame:
    """By key, hidden ones included: FIGURES, `implausible`, and a flag for each reason."""

    def look() -> pd.DataFrame:
        table = year_table(shown.results[year])
        sound = table.loc[table["note"] != NOTES.index("invalid"), [*FIGURES, "kved"]]
        parts = [sound, *_former_members(shown, year)]
        return pd.concat(map(_with_reasons, parts)).sort_index()

    results = tuple(result.pk for result in shown.results.values())
    moment = shown.edition.published_at if shown.edition else register_version()
    return remembered(("troubled", results, year, moment), look)


def newly_troubled(shown: VisibleRun, year: int) -> pd.Index | None:
    """The keys that were not on last year's list. None when the rating has no such year."""
    if year - 1 not in shown.results:
        return None
    return troubled(shown, year).index.difference(troubled(shown, year - 1).index)


def _with_reasons(table: pd.DataFrame) -> pd.DataFrame:
    reasons = pd.DataFrame(reasons_in(table), table.index)
    found = table.join(reasons)[reasons.any(axis=1)]
    marks = implausible(found["kved"], found["employees"], found["revenue"], found["assets"])
    return found.drop(columns="kved").assign(implausible=marks)


def _former_members(shown: VisibleRun, year: int) -> list[pd.DataFrame]:
    """The run did not read their filings, so an edition takes those of its day of publication."""
    if year - 1 not in shown.results or not shown.has_statements:
        return []
    before, now = (year_table(shown.results[each]).index for each in (year - 1, year))
    history = recorded_inputs(year, _filing_ids(shown, before.difference(now), year)).history
    filings = history.get(year, NO_FILINGS)
    keys, kveds = filings.keys[~filings.has_errors], filings.kveds[~filings.has_errors]
    figures = pd.DataFrame(figures_of(history, keys, year), pd.Index(keys, name="key"))
    return [figures[list(FIGURES)].assign(kved=kveds)] if len(keys) else []


def _filing_ids(shown: VisibleRun, keys: pd.Index, year: int) -> Integers:
    filings = current_at(shown.edition.published_at if shown.edition else timezone.now()).filter(
        year__range=(year - YEARS_BACK, year), invented=shown.rating.source == Origin.INVENTED
    )
    codes = list(map(code_of, keys))
    ids: list[int] = []
    for start in range(0, len(codes), _CODES_IN_A_QUERY):
        theirs = filings.filter(enterprise_id__in=codes[start : start + _CODES_IN_A_QUERY])
        ids += theirs.values_list("pk", flat=True)
    return np.array(ids, np.int64)
