"""Computes one year of a rating from stored filings, and stores it."""

import hashlib
import json
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.db import connection, transaction
from django.utils import timezone

from enterprises.models import EuroRate
from enterprises.statements.packing import Floats
from enterprises.statements.sizes import SIZES, euro_rate
from enterprises.statements.source import Progress, no_progress
from rating_site.bulk import insert_rows

from ..engine.analysis.alerts import alert_bits
from ..engine.analysis.uncertainty import Intervals, place_intervals
from ..engine.cohort import Cohort
from ..engine.declaration import Method
from ..engine.filings import History
from ..engine.peers import WHOLE
from ..engine.rating import YearScores, rate_year
from ..models import Methodology, ScoreBlock, YearResult
from . import blocks
from .figures import figures_of
from .inputs import Inputs, load_inputs, years_read
from .negative_zeros import matches_with_lost_signs

_LOADED = 0.5
"""The share of a year's work that is done once its filings are in memory."""


@dataclass
class Computed:
    rating: YearScores
    intervals: Intervals
    rows: blocks.Rows

    def yardsticks(self) -> tuple[dict[str, Any], list[Floats]]:
        """The whole cohort's, with each sector's under `peers`; and their orders, in turn."""
        whole = self.rating.result.yardstick
        sectors = {g.name: scores.yardstick for g, scores in self.rating.groups if g.name != WHOLE}
        described = whole.to_json()
        if sectors:
            described["peers"] = {name: each.to_json() for name, each in sectors.items()}
        return described, [order for each in (whole, *sectors.values()) for order in each.ordered]


def rate_stored(method: Method, cohort: Cohort, year: int, *, invented: bool = False) -> YearScores:
    """Rate the current filings, and store nothing."""
    rate = euro_rate(EuroRate.by_year(), year)
    inputs = load_inputs(years_read(method, year), cohort, rate, invented=invented)
    return rate_year(method, inputs.history, year, Cohort(peers=cohort.peers), {year: rate})


def compute(result: YearResult, inputs: Inputs, progress: Progress = no_progress) -> Computed:
    """By the method, peers, euro rate and format that `result` names."""
    method, year, rates = result.method, result.year, {result.year: result.euro_rate or 0}
    rating = rate_year(method, inputs.history, year, Cohort(peers=result.peers), rates)

    def from_statements() -> dict[str, Any]:
        alerts = alert_bits(method, inputs.history, rating.keys, year, result.format)
        return figures_of(inputs.history, rating.keys, year) | {"alerts": alerts}

    with ThreadPoolExecutor(1) as beside:  # Both are numpy's work, so they can use two cores.
        figures = beside.submit(from_statements)
        intervals = place_intervals(rating.result, progress, rating.groups)
    rows = _rows(rating, intervals, figures.result())
    return Computed(rating, intervals, rows)


def year_result(
    methodology: Methodology,
    cohort: Cohort,
    year: int,
    *,
    invented: bool = False,
    earlier: Iterable[YearResult] = (),
    progress: Progress = no_progress,
    atomic: Callable[[], AbstractContextManager[object]] = transaction.atomic,
) -> YearResult | None:
    """None if the cohort is empty that year. The same inputs are never computed twice.

    The rating's `earlier` result in an old format stands for as long as its inputs do. So an
    upgrade alone makes no new draft, and a script that publishes changes publishes nothing.
    """
    method, rate = methodology.method, euro_rate(EuroRate.by_year(), year)
    inputs = load_inputs(
        years_read(method, year),
        cohort,
        rate,
        invented=invented,
        progress=lambda share: progress(share * _LOADED),
    )
    if year not in inputs.history:
        return None
    for held in earlier:
        if held.euro_rate == rate and read_by(held, inputs):
            return held
    result = YearResult(methodology=methodology, year=year, peers=cohort.peers, euro_rate=rate)
    result.fingerprint = inputs.fingerprint(result)
    same = YearResult.objects.filter(methodology=methodology, fingerprint=result.fingerprint)
    if same.update(used_at=timezone.now()):
        return same.first()

    done = compute(result, inputs, lambda share: progress(_LOADED + share * (1 - _LOADED)))
    yardsticks, ordered = done.yardsticks()
    result.yardstick, result.ordered = json.dumps(yardsticks), blocks.pack_arrays(ordered)
    result.interval_kind, result.draws = done.intervals.kind, done.intervals.draws
    with atomic():
        store(result, done.rows, done.rating.values, inputs.history)
    return result


def read_by(result: YearResult, inputs: Inputs) -> bool:
    """Whether these are the inputs that the result's fingerprint was made of."""
    matches = inputs.fingerprint(result) == result.fingerprint
    return matches or matches_with_lost_signs(result, inputs.digests)


def store(result: YearResult, rows: blocks.Rows, values: Floats, history: History) -> None:
    grades = rows["grade"][rows["grade"] >= 0]
    result.members, result.rated = len(rows), int(np.count_nonzero(rows["place"]))
    result.class_counts = np.bincount(grades, minlength=len(result.method.classes)).tolist()
    result.save(force_insert=True)
    owner = YearResult._meta.pk.get_db_prep_value(result.pk, connection)
    packed = ((owner, *block) for block in blocks.pack_blocks(rows, values, history))
    insert_rows(ScoreBlock, ("result_id", *blocks.COLUMNS), packed)


def _rows(rating: YearScores, intervals: Intervals, figures: dict[str, Any]) -> blocks.Rows:
    filings, members, result = rating.filings, rating.rows, rating.result

    peers, peer_places, peer_counts = rating.among_peers()
    columns = {
        "key": rating.keys,
        "filing": filings.ids[members],
        "score": result.scores,
        "place": result.places,
        "grade": result.classes,
        "note": result.notes,
        "coverage": result.coverage,
        "best": intervals.best,
        "worst": intervals.worst,
        "stay": intervals.stay,
        "region": filings.regions[members],
        "kved": filings.kveds[members],
        "size": np.select([rating.sizes == size for size in SIZES], range(len(SIZES)), -1),
        "peers": peers,
        "peer_place": peer_places,
        "peer_count": peer_counts,
    }
    rows = blocks.blank_rows(len(members))
    for name, column in (columns | figures).items():
        rows[name] = column
    return rows


def run_fingerprint(results: Iterable[YearResult]) -> str:
    parts = [result.fingerprint for result in sorted(results, key=lambda result: result.year)]
    return hashlib.sha256("".join(parts).encode()).hexdigest()
