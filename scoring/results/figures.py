"""The amounts that are kept beside every score, whatever the method, for totals and lists."""

import numpy as np

from enterprises.statements.catalogue import BALANCE, RESULTS
from enterprises.statements.packing import Floats, Integers

from ..engine.filings import NO_FILINGS, History, find, gather
from ..engine.periods import Period
from ..engine.risk import risk_of


def figures_of(history: History, keys: Integers, year: int) -> dict[str, Floats]:
    """In thousands of hryvnias, as filed; NaN where the form is missing or last year is unknown."""
    filings, before = history.get(year, NO_FILINGS), Period(history, keys, year, 1)
    rows, present = find(filings.keys, keys)
    filed = {form: gather(filings.holds(form), rows, present, False) for form in (BALANCE, RESULTS)}

    def line(form: int, code: int) -> Floats:
        return gather(filings.current[code], rows, filed[form], np.nan)

    return {
        "revenue": line(RESULTS, 2000),
        "net_profit": line(RESULTS, 2350) - line(RESULTS, 2355),
        "assets": line(BALANCE, 1300),
        "equity": line(BALANCE, 1495),
        "employees": gather(filings.employees, rows, present, np.nan),
        "revenue_before": before.line(2000),
        "net_profit_before": before.line(2350) - before.line(2355),
        "equity_before": before.line(1495),
        "employees_before": before.employees(),
        "risk": risk_of(history, keys, year),
    }
