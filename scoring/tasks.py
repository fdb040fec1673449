"""The jobs that compute ratings."""

from dataclasses import replace
from typing import Any

from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_noop as _

from enterprises.models import Origin
from enterprises.statements.source import Progress
from rating_site.jobs.attempt import Attempt, job_kind
from rating_site.jobs.models import UNFINISHED, Status, Worker
from rating_site.messages import UserError

from . import ratings
from .engine.cohort import Cohort
from .engine.rating import fix_members
from .models import FORMAT, Edition, Rating, YearResult
from .results.compute import rate_stored, year_result
from .results.verify import verify_edition
from .staleness import refresh_soon
from .years import years_to_rate

VERIFY = "verify-edition"


@job_kind("rating", _("Computing a rating"))
def compute_rating(attempt: Attempt) -> None:
    rating = _rating_of(attempt)
    if parts := attempt.part_results():
        _finish(attempt, attempt.payload["plan"], [part["result"] for part in parts])
        return
    plan = _plan(rating, only_stale=attempt.payload["only_stale"])
    years, cohort = plan["years"], Cohort.from_json(plan["cohort"])
    if len(years) > 1 and Worker.slots_alive() > 1:
        attempt.while_mine().update(payload=attempt.payload | {"plan": plan})
        common = {"rating": rating.pk, "cohort": plan["cohort"]}
        attempt.split("rating-year", [common | {"year": year} for year in reversed(years)])
        return
    stages = [attempt.stage(at / len(years), (at + 1) / len(years)) for at in range(len(years))]
    computed = [_year(attempt, rating, cohort, *step) for step in zip(years, stages, strict=True)]
    _finish(attempt, plan, computed)


@job_kind("rating-year", _("Computing a rating"))
def compute_year(attempt: Attempt) -> None:
    cohort, year = Cohort.from_json(attempt.payload["cohort"]), attempt.payload["year"]
    attempt.finish({"result": _year(attempt, _rating_of(attempt), cohort, year, attempt.progress)})


@job_kind("refresh", _("Bringing ratings up to date"))
def refresh(attempt: Attempt) -> None:
    """Computes drafts only. Publishing stays an analyst's decision."""
    stale = Rating.objects.filter(stale_years__isnull=False, archived_at=None).distinct()
    stale = stale.filter(Q(run__isnull=False) | Q(job__status=Status.DONE))
    with attempt.transaction():
        idle = list(stale.exclude(job__status__in=UNFINISHED).order_by("pk"))
        for rating in idle:
            ratings.start_computing(rating=rating, only_stale=True)
        attempt.finish({"ratings": [rating.pk for rating in idle]})


def _rating_of(attempt: Attempt) -> Rating:
    if rating := Rating.objects.filter(pk=attempt.payload["rating"]).first():
        return rating
    raise UserError(_("The rating has been deleted."))


def _plan(rating: Rating, *, only_stale: bool) -> dict[str, Any]:
    """Who is rated, which years to compute, and which results still hold."""
    marks = dict(rating.stale_years.values_list("year", "mark"))
    years = years_to_rate(rating)
    cohort = _members(rating, years) if rating.cohort.top else rating.cohort
    kept = {}
    if only_stale and rating.run and Cohort.from_json(rating.run.limits) == cohort:
        held = rating.run.results.filter(year__in=years).exclude(year__in=marks)
        kept = dict(held.values_list("year", "pk"))
    return {
        "cohort": cohort.to_json(),
        "years": [year for year in years if year not in kept],
        "kept": list(map(str, kept.values())),
        "marks": list(map(str, marks.values())),
    }


def _members(rating: Rating, years: list[int]) -> Cohort:
    whole, invented = replace(rating.cohort, top=None), rating.source == Origin.INVENTED
    for year in reversed(years):
        last = rate_stored(rating.methodology.method, whole, year, invented=invented)
        if len(last.rows):
            return fix_members(rating.cohort, last)
    return whole  # It is empty in every year.


def _year(
    attempt: Attempt, rating: Rating, cohort: Cohort, year: int, progress: Progress
) -> str | None:
    result = year_result(
        rating.methodology,
        cohort,
        year,
        invented=rating.source == Origin.INVENTED,
        earlier=YearResult.objects.filter(runs__rating=rating, year=year, format__lt=FORMAT),
        progress=progress,
        atomic=attempt.transaction,
    )
    return str(result.pk) if result else None


def _finish(attempt: Attempt, plan: dict[str, Any], computed: list[str | None]) -> None:
    """One transaction shows the whole run, publishes it if asked, and ends the job."""
    wanted = [*plan["kept"], *filter(None, computed)]
    results = list(YearResult.objects.filter(pk__in=wanted))
    if len(results) < len(wanted):  # A job retried days later: unused results are not kept.
        raise UserError(_("Some of the rating's years are no longer stored. Compute it again."))
    with attempt.transaction():
        rating = ratings.locked(attempt.payload["rating"])
        if rating.job_id != attempt.job.pk:
            raise UserError(_("A later job has taken over this rating."))
        if results:
            ratings.switch_to(rating, Cohort.from_json(plan["cohort"]), results)
        else:
            _empty(attempt, rating)
        rating.stale_years.filter(mark__in=plan["marks"]).delete()
        if attempt.payload["publish"] and results:
            ratings.publish_rating(rating=rating, user=attempt.job.created_by)
        if rating.stale_years.exists():
            refresh_soon()
        attempt.finish({"rating": rating.pk})


def _empty(attempt: Attempt, rating: Rating) -> None:
    """Scores must not outlive their filings. For a rating that never had any, it is a failure."""
    if not (rating.run or attempt.payload["only_stale"]):
        raise ratings.nothing_to_rate()
    rating.run = None
    rating.save(update_fields=["run"])
    attempt.while_mine().update(path=reverse("rating-manage", args=[rating.pk]))


@job_kind(VERIFY, _("Verifying an edition"))
def verify(attempt: Attempt) -> None:
    edition = Edition.objects.get(pk=attempt.payload["edition"])
    differences = verify_edition(edition, progress=attempt.progress)
    attempt.finish({"differences": [message.to_json() for message in differences]})
