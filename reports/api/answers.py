"""Stored things as the shapes that several endpoints answer with."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.urls import reverse
from rest_framework.request import Request

from rating_site.accounts.access import Visitor, has_role
from rating_site.accounts.models import Role
from rating_site.jobs.models import Job
from rating_site.language import language, say
from rating_site.messages import Message
from reports.tables.notices import notices_of
from scoring.engine.cohort import Cohort
from scoring.engine.filings import code_of
from scoring.engine.peers import WHOLE
from scoring.labels import grades_of
from scoring.models import Methodology, Rating, StaleYear
from scoring.visibility import VisibleRun, show_all

from .shapes import common, ratings

Data = dict[str, Any]


def address(request: Request, name: str, *arguments: Any, edition: int | str = "") -> str:
    path = reverse(f"api-{name}", args=arguments)
    return request.build_absolute_uri(f"{path}?edition={edition}" if edition else path)


def job_of(request: Request, job: Job) -> common.Job:
    left = job.time_left()
    return common.Job(
        id=job.pk,
        url=address(request, "job", job.pk),
        kind=job.kind,
        status=job.status,
        finished=job.is_finished,
        progress=job.share_done(),
        seconds_left=None if left is None else round(left.total_seconds(), 1),
        error=say(Message.from_json(job.error)) if job.error else None,
        rating=job.payload.get("rating"),
        upload=job.payload.get("upload"),
        result=_in_words(job.result),
        created_at=job.created_at,
        finished_at=job.finished_at,
    )


def _in_words(result: Data | None) -> Data | None:
    if not result or "differences" not in result:
        return result
    return result | {"differences": [say(Message.from_json(d)) for d in result["differences"]]}


def method_brief(request: Request, stored: Methodology) -> Data:
    return {
        "id": stored.slug,
        "version": stored.version,
        "url": f"{address(request, 'method', stored.slug)}?version={stored.version}",
        "name": str(stored),
        "builtin": stored.builtin,
        "lower_is_better": stored.method.lower_is_better,
        "caution": stored.method.caution.in_language(language()),
        "classes": grades_of(stored.method),
    }


def show_listed(listed: Iterable[Rating], visitor: Visitor | None = None) -> list[VisibleRun]:
    """`show_all`, with the stale years of all of them fetched in one query."""
    runs, stale = show_all(listed, visitor), defaultdict(list)
    marks = StaleYear.objects.filter(rating__in=[shown.rating for shown in runs]).order_by("year")
    for rating_id, year in marks.values_list("rating_id", "year"):
        stale[rating_id].append(year)
    for shown in runs:
        shown.rating.outdated_years = stale[shown.rating.pk]
    return runs


def basis_of(request: Request, shown: VisibleRun) -> ratings.Basis:
    return ratings.Basis(**_basis(request, shown.rating, shown))


def rating_of(
    request: Request, rating: Rating, shown: VisibleRun | None, main_id: int
) -> ratings.Rating:
    """`shown` is None until the rating has been computed."""
    is_analyst = has_role(request.user, Role.ANALYST)
    return ratings.Rating(
        **_basis(request, rating, shown),
        method=method_brief(request, shown.run.methodology if shown else rating.methodology),
        cohort=_cohort(rating.cohort, shown),
        is_regional=rating.is_regional,
        is_main=rating.pk == main_id,
        archived_at=rating.archived_at,
        years=shown.years if shown else [],
        summary=_summary(shown) if shown else [],
        published_at=shown.edition.published_at if shown and shown.edition else None,
        created_at=rating.created_at,
        scores_url=address(request, "scores", rating.pk, edition=shown.choice if shown else ""),
        has_newer_draft=bool(shown and shown.has_newer_draft),
        job=job_of(request, rating.job) if is_analyst and rating.job else None,
    )


def _cohort(cohort: Cohort, shown: VisibleRun | None) -> Data:
    hidden = set(map(code_of, shown.hidden)) if shown and cohort.enterprises else set()
    listed = [code for code in cohort.enterprises if code not in hidden]
    return cohort.to_json() | {"enterprises": listed, "peers": cohort.peers or WHOLE}


def _basis(request: Request, rating: Rating, shown: VisibleRun | None) -> Data:
    return {
        "id": rating.pk,
        "url": address(request, "rating", rating.pk, edition=shown.choice if shown else ""),
        "name": str(rating),
        "source": rating.source,
        "state": _state(shown),
        "edition": shown.edition.number if shown and shown.edition else None,
        "fingerprint": shown.run.fingerprint if shown else None,
        "stale_years": shown.rating.outdated_years if shown else [],
        "notices": notices_of(shown) if shown else [],
    }


def _state(shown: VisibleRun | None) -> str:
    if not shown:
        return "not_computed"
    if not shown.edition:
        return "draft"
    return "superseded" if shown.is_superseded else "published"


def _summary(shown: VisibleRun) -> list[Data]:
    ids = [grade.id for grade in shown.method.classes]
    return [
        {
            "year": year,
            "members": result.members,
            "rated": result.rated,
            "classes": dict(zip(ids, result.class_counts, strict=False)),
        }
        for year, result in shown.results.items()
    ]
