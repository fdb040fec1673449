"""Every year's filings, for the commands that follow enterprises from one year to the next."""

from collections.abc import Mapping
from typing import Any

from enterprises.management.files import read_with_entries
from enterprises.models import EuroRate
from enterprises.statements.collection import fill_gaps
from enterprises.statements.register.record import apply_entries
from enterprises.statements.sizes import euro_rate
from rating_site.commands import Command
from scoring.engine.cohort import Cohort
from scoring.engine.declaration import Method
from scoring.engine.filings import History, history_of
from scoring.engine.library import suppliable_ids
from scoring.results.inputs import current_filings, load_inputs


def read_history(command: Command, options: Mapping[str, Any], method: Method) -> History:
    statements, entries = read_with_entries(command, options, suppliable_ids(method))
    statements = apply_entries(statements, entries)
    fill_gaps(statements)
    return history_of(statements, entries)


def stored_history() -> History:
    """Everyone's: an enterprise is followed even if it leaves the cohort."""
    years = current_filings(Cohort()).order_by("year").values_list("year", flat=True).distinct()
    rates = EuroRate.by_year()
    return {
        year: load_inputs(range(year, year + 1), Cohort(), euro_rate(rates, year)).history[year]
        for year in years
    }
