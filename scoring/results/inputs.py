"""Loads the filings that one year of a rating reads, and fingerprints them."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from django.db import connection
from django.db.models import F, Q, QuerySet

from enterprises.models import Filing
from enterprises.register.facts import facts_of
from enterprises.statements.packing import Integers
from enterprises.statements.reference import sector_prefixes
from enterprises.statements.register.territories import region_of
from enterprises.statements.source import Progress, no_progress

from ..engine.analysis.alerts import YEARS_BACK
from ..engine.cohort import Cohort, sizes_of
from ..engine.declaration import Method
from ..engine.filings import FilingArrays, code_of
from ..engine.references import years_back
from ..models import YearResult
from .fetching import Fetched
from .fingerprints import Digest, fingerprint_of

_IDS_PER_QUERY = 10_000


@dataclass
class Inputs:
    """Only the cohort's members are in it."""

    year: int
    history: dict[int, FilingArrays]
    digests: dict[int, Digest]

    @classmethod
    def of(cls, year: int, by_year: Mapping[int, Fetched]) -> "Inputs":
        by_year = {each: filed for each, filed in by_year.items() if len(filed.keys)}
        history, digests = {}, {}
        with ThreadPoolExecutor(1) as hashing:  # SHA-256 leaves the interpreter free.
            for each, filed in by_year.items():
                history[each] = replace(filed.arrays(), facts=partial(facts_of, year=each))
                digests[each] = hashing.submit(filed.digest, history[each])
        return cls(year, history, {each: digest.result() for each, digest in digests.items()})

    def fingerprint(self, result: YearResult) -> str:
        return fingerprint_of(result, self.digests)


def years_read(method: Method, year: int) -> range:
    """Early warnings are stored with the scores, and may look further back than the method."""
    return range(year - max(years_back(method, year), YEARS_BACK), year + 1)


def current_filings(cohort: Cohort, *, invented: bool = False) -> QuerySet[Filing]:
    """Those that may belong: size and `top` need the figures, and the rest the register."""
    # `invented=False` would become `NOT invented`, for which SQLite uses no index.
    filings = Filing.objects.filter(is_current=True, invented__in=[invented])
    if cohort.regions:
        filings = filings.filter(region__in=cohort.regions)
    if cohort.territories:
        # A filing may name no region, though the register places its enterprise.
        filings = filings.filter(region__in={"", *map(region_of, cohort.territories)})
    if cohort.sectors:
        prefixes = {prefix for sector in cohort.sectors for prefix in sector_prefixes(sector)}
        filings = filings.filter(Q(*(("kved__startswith", p) for p in prefixes), _connector=Q.OR))
    if 0 < len(cohort.enterprises) <= _IDS_PER_QUERY:
        filings = filings.filter(enterprise_id__in=cohort.enterprises)
    return filings


def load_inputs(
    years: range,
    cohort: Cohort,
    euro_rate: float,
    *,
    invented: bool = False,
    progress: Progress = no_progress,
) -> Inputs:
    """The cohort's members in the last of `years`, with their filings of all of them."""
    year, earlier = years[-1], years[:-1]
    candidates = current_filings(cohort, invented=invented).filter(year=year)
    at_once = bool(earlier) and not _narrows(cohort) and connection.vendor == "sqlite"
    fetched = Fetched.of([_in_one_pass(years, invented) if at_once else candidates])
    members = _admitted(fetched.of_year(year), cohort, year, euro_rate)
    progress(0.7 if at_once else 0.3)
    if not at_once:
        theirs = current_filings(Cohort(), invented=invented)
        if len(members.keys) <= _IDS_PER_QUERY:
            theirs = theirs.filter(enterprise_id__in=list(map(code_of, members.keys.tolist())))
        elif _narrows(cohort):
            theirs = theirs.filter(enterprise_id__in=candidates.values("enterprise_id"))
        fetched = Fetched.of(theirs.filter(year=each) for each in earlier)
    by_year = {year: members} | {each: fetched.of_year(each, members.keys) for each in earlier}
    del fetched
    return Inputs.of(year, by_year)


def _narrows(cohort: Cohort) -> bool:
    return bool(cohort.regions or cohort.territories or cohort.sectors or cohort.enterprises)


def _in_one_pass(years: range, invented: bool) -> QuerySet[Filing]:
    """An enterprise's years lie together, so by the index each year would read the whole file."""
    filings = Filing.objects.alias(unindexed=F("year") + 0).order_by("pk")
    return filings.filter(is_current=True, invented=invented, unindexed__in=years)


def _admitted(candidates: Fetched, cohort: Cohort, year: int, euro_rate: float) -> Fetched:
    if cohort == Cohort(peers=cohort.peers):
        return candidates
    filings = replace(candidates.arrays(), facts=partial(facts_of, year=year))
    return candidates.take(cohort.admits(filings, sizes_of(filings, euro_rate)))


def recorded_inputs(year: int, ids: Integers, codes: Sequence[str] = ()) -> Inputs:
    """The very revisions that a result read; of some enterprises only, if `codes` are given."""
    filings = Filing.objects.filter(enterprise_id__in=codes) if codes else Filing.objects.all()
    batches = np.array_split(np.sort(ids), len(ids) // _IDS_PER_QUERY + 1)
    fetched = Fetched.of(filings.filter(pk__in=batch.tolist()) for batch in batches)
    return Inputs.of(year, {each: fetched.of_year(each) for each in fetched.years()})
