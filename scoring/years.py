"""Which years a rating has."""

import numpy as np

from enterprises.models import EuroRate, Origin
from enterprises.register.facts import facts_of
from enterprises.statements.packing import Integers
from enterprises.statements.sizes import euro_rate

from .engine.cohort import Cohort
from .engine.filings import keys_of
from .models import Rating
from .results.inputs import current_filings, load_inputs


def years_filed(cohort: Cohort, source: str) -> list[int]:
    filings = current_filings(cohort, invented=source == Origin.INVENTED)
    in_order, years = filings.order_by("year").values_list("year", flat=True), [0]
    while year := in_order.filter(year__gt=years[-1]).first():  # DISTINCT would read every row.
        years.append(year)
    return years[1:]


def years_to_rate(rating: Rating) -> list[int]:
    filed = years_filed(rating.cohort, rating.source)
    if rating.is_regional and filed:
        return _filed_by_most(rating.cohort, filed, invented=rating.source == Origin.INVENTED)
    return [year for year in filed if not rating.years or year in rating.years]


def _filed_by_most(cohort: Cohort, years: list[int], *, invented: bool) -> list[int]:
    """The fullest year; then, outwards, each that most members of the nearest such year filed.

    Comparing with a neighbour, and not with all who ever belonged, lets enterprises come and go.
    """
    members = {year: _members(cohort, year, invented=invented) for year in years}
    fullest = max(years, key=lambda year: (len(members[year]), year))
    taken, at = [fullest], years.index(fullest)
    for outwards in (years[at + 1 :], years[:at][::-1]):
        nearest = members[fullest]
        for year in outwards:
            closed = facts_of(nearest, year)["closed"].to_numpy()
            expected = nearest[(closed == 0) | (closed > year)]
            filings = current_filings(cohort, invented=invented).filter(year=year)
            filed = np.isin(expected, keys_of(filings.values_list("enterprise_id", flat=True)))
            if len(members[year]) and 2 * filed.sum() > len(expected):
                taken.append(year)
                nearest = members[year]
    return sorted(taken)


def _members(cohort: Cohort, year: int, *, invented: bool) -> Integers:
    rate = euro_rate(EuroRate.by_year(), year)
    filings = load_inputs(range(year, year + 1), cohort, rate, invented=invented).history.get(year)
    return filings.keys if filings else np.zeros(0, np.int64)
