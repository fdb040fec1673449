"""Loads the filings that one year of a rating reads, and fingerprints them."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import compress, groupby
from operator import itemgetter
from typing import Any

import numpy as np
from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import Q, QuerySet

from enterprises.models import Filing
from enterprises.register.facts import facts_of
from enterprises.statements.packing import Integers
from enterprises.statements.reference import sector_prefixes
from enterprises.statements.register.territories import region_of
from enterprises.statements.source import Progress, no_progress

from ..engine.analysis.alerts import YEARS_BACK
from ..engine.cohort import Cohort, sizes_of
from ..engine.declaration import Method
from ..engine.filings import FilingArrays, Record
from ..engine.references import years_back
from ..models import YearResult
from .fingerprints import Digest, fingerprint_of

Row = tuple[Any, ...]
"""Laid out like `Record`, with the year after it."""

_COLUMNS = ("enterprise_id", *Record._fields[1:], "year")
_CURRENT, _PREVIOUS, _SUPPLIED = map(Record._fields.index, ("current", "previous", "supplied"))
_IDS_PER_QUERY = 10_000


@dataclass
class Inputs:
    """Only the cohort's members are in it."""

    year: int
    history: dict[int, FilingArrays] = field(default_factory=dict)
    digests: dict[int, Digest] = field(default_factory=dict)

    def add(self, year: int, rows: list[Row], filings: FilingArrays | None = None) -> None:
        if rows:
            rows.sort(key=itemgetter(0))
            self.history[year] = filings or FilingArrays.of(rows)
            self.digests[year] = _digest(rows, self.history[year])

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
    inputs = Inputs(years[-1])
    candidates = current_filings(cohort, invented=invented).filter(year=inputs.year)
    rows = sorted(_fetch(candidates), key=lambda row: (len(row[0]), row[0]))
    filings = FilingArrays.of(rows)
    filings.facts = partial(facts_of, year=inputs.year)
    admitted = cohort.admits(filings, sizes_of(filings, euro_rate))
    rows = list(compress(rows, admitted))
    inputs.add(inputs.year, rows, filings if admitted.all() else None)
    members = {row[0] for row in rows}
    del rows, filings

    earlier = current_filings(Cohort(), invented=invented)
    if len(members) <= _IDS_PER_QUERY:
        earlier = earlier.filter(enterprise_id__in=members)
    elif cohort.regions or cohort.sectors or cohort.territories:
        earlier = earlier.filter(enterprise_id__in=candidates.values("enterprise_id"))
    for done, year in enumerate(years[:-1], 1):
        progress(done / len(years))
        inputs.add(year, [row for row in _fetch(earlier.filter(year=year)) if row[0] in members])
    return inputs


def recorded_inputs(year: int, ids: Integers, codes: Sequence[str] = ()) -> Inputs:
    """The very revisions that a result read; of some enterprises only, if `codes` are given."""
    filings = Filing.objects.filter(enterprise_id__in=codes) if codes else Filing.objects.all()
    batches = np.array_split(np.sort(ids), len(ids) // _IDS_PER_QUERY + 1)
    rows = [row for batch in batches for row in _fetch(filings.filter(pk__in=batch.tolist()))]
    rows.sort(key=itemgetter(-1))
    inputs = Inputs(year)
    for filed_for, of_year in groupby(rows, itemgetter(-1)):
        inputs.add(filed_for, list(of_year))
    return inputs


def _fetch(filings: QuerySet[Filing]) -> list[Row]:
    """Past the ORM's converters, which would take longer than the rating."""
    try:
        query, parameters = filings.values_list(*_COLUMNS).query.sql_with_params()
    except EmptyResultSet:
        return []
    with connection.cursor() as cursor:
        cursor.execute(query, parameters)
        rows = cursor.fetchall()
    return [_with_supplied(row) if row[_SUPPLIED] else row for row in rows]


def _with_supplied(row: Row) -> Row:
    supplied: Mapping[str, Any] = json.loads(row[_SUPPLIED])
    figures = {k: v if isinstance(v, str) else float(v) for k, v in supplied.items()}
    return (*row[:_SUPPLIED], figures, *row[_SUPPLIED + 1 :])


def _digest(rows: Sequence[Row], filings: FilingArrays) -> Digest:
    current, previous = ([row[column] for row in rows] for column in (_CURRENT, _PREVIOUS))
    supplied = {row[0]: row[_SUPPLIED] for row in rows if row[_SUPPLIED]}
    return Digest.of(filings, current, previous, supplied)
