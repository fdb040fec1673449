"""Marks the years of ratings that a new filing touches, and has them computed again."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from django.conf import settings

from enterprises.models import EuroRate, Origin
from enterprises.statements.reference import sector_prefixes
from enterprises.statements.register.territories import region_of
from enterprises.statements.sizes import euro_rate
from enterprises.statements.statement import Statement
from rating_site.jobs.queue import enqueue_once

from .engine.cohort import Cohort
from .models import Rating, StaleYear
from .results.inputs import years_read
from .years import years_filed

_MOST_LOOKED_UP = 5000


def mark_stale(
    *, changed: Sequence[Statement], known: Sequence[Statement], invented: bool, **_: Any
) -> None:
    source = Origin.INVENTED if invented else Origin.FILED
    ratings = Rating.objects.filter(source=source).select_related("methodology")
    keys = {statement.key for statement in changed}
    marks = [
        StaleYear(rating=rating, year=year)
        for rating in ratings.order_by("pk")
        for year in sorted(_touched_years(rating, keys, known))
    ]
    _save(marks)


def mark_resized(**_: Any) -> None:
    """Size classes follow the euro rate, which an administrator can change."""
    rates = EuroRate.by_year()
    computed = Rating.objects.filter(run__results__euro_rate__isnull=False).order_by("pk")
    used = computed.values_list("pk", "run__results__year", "run__results__euro_rate")
    _save([StaleYear(rating_id=pk, year=y) for pk, y, rate in used if rate != euro_rate(rates, y)])


def mark_regrouped(*, codes: Collection[str], **_: Any) -> None:
    """A new territory or type may take an enterprise into a cohort, or out of it."""
    marks = []
    for rating in Rating.objects.exclude(source=Origin.PUBLISHED).order_by("pk"):
        if rating.cohort.reads_register:
            listed = tuple(codes) if len(codes) <= _MOST_LOOKED_UP else ()
            years = years_filed(replace(rating.cohort, enterprises=listed), rating.source)
            wanted = (year for year in years if not rating.years or year in rating.years)
            marks += [StaleYear(rating=rating, year=year) for year in wanted]
    _save(marks)


def _save(marks: Sequence[StaleYear]) -> None:
    if marks:
        StaleYear.objects.bulk_create(
            marks, update_conflicts=True, unique_fields=["rating", "year"], update_fields=["mark"]
        )
        refresh_soon()


def refresh_soon() -> None:
    """A burst of uploads keeps putting off the one job that follows it."""
    enqueue_once("refresh", {}, key="refresh", delay=settings.RECOMPUTE_DELAY_SECONDS)


def _touched_years(
    rating: Rating, changed: Collection[tuple[str, int]], known: Sequence[Statement]
) -> set[int]:
    touched = set()
    for year, codes in _possible_members(rating.cohort, known).items():
        if not rating.years or year in rating.years:
            read = years_read(rating.methodology.method, year)
            if any((code, filed_for) in changed for code in codes for filed_for in read):
                touched.add(year)
    return touched


def _possible_members(cohort: Cohort, statements: Sequence[Statement]) -> dict[int, list[str]]:
    """By year. Size and type are left out: a needless mark costs only a look at a fingerprint."""
    prefixes = tuple(prefix for sector in cohort.sectors for prefix in sector_prefixes(sector))
    chosen = set(cohort.enterprises)
    regions = {"", *map(region_of, cohort.territories)}
    members: dict[int, list[str]] = {}
    for s in statements:
        if (
            (not cohort.regions or s.region in cohort.regions)
            and (not cohort.territories or s.region in regions)
            and (not prefixes or s.kved.startswith(prefixes))
            and (not chosen or s.edrpou in chosen)
        ):
            members.setdefault(s.year, []).append(s.edrpou)
    return members
