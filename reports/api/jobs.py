"""Following, cancelling and retrying background work."""

from collections.abc import Callable

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from rest_framework import serializers
from rest_framework.request import Request

from rating_site.accounts.access import signed_in
from rating_site.api.access import SIGNED_IN, check_scope
from rating_site.api.endpoint import Endpoint, operation
from rating_site.api.errors import ApiError
from rating_site.api.models import Scope
from rating_site.api.paging import PageQuery, page_of
from rating_site.jobs import queue
from rating_site.jobs.models import Job, Status
from rating_site.jobs.queue import jobs_of

from .answers import job_of
from .runs import Query
from .shapes import common as shapes


class JobQuery(PageQuery):
    status = serializers.ChoiceField(Status.values, required=False)


class Jobs(Endpoint):
    @operation("list_jobs", SIGNED_IN, shapes.JobPage, query=JobQuery)
    def get(self, request: Request, query: Query) -> shapes.JobPage:
        """Your own, from the latest. Analysts see everyone's."""
        rows = jobs_of(signed_in(request))
        if "status" in query:
            rows = rows.filter(status=query["status"])
        page, following = page_of(request, query, rows)
        return shapes.JobPage(results=[job_of(request, job) for job in page], next=following)


class OneJob(Endpoint):
    @operation("read_job", SIGNED_IN, shapes.Job)
    def get(self, request: Request, job_id: int) -> shapes.Job:
        """Ask again until `finished` is true."""
        return job_of(request, _find(request, job_id))


class Cancel(Endpoint):
    @operation("cancel_job", SIGNED_IN, shapes.Job)
    def post(self, request: Request, job_id: int) -> shapes.Job:
        """What it has already stored stays. A token needs the scope that starts such a job."""
        if job := _changed(request, job_id, queue.cancel):
            return job
        raise ApiError(409, "conflict", gettext("The job has already ended."))


class Retry(Endpoint):
    @operation("retry_job", SIGNED_IN, shapes.Job, status=202)
    def post(self, request: Request, job_id: int) -> shapes.Job:
        """A token needs the scope that starts such a job."""
        if job := _changed(request, job_id, queue.retry):
            return job
        raise ApiError(409, "conflict", gettext("Only a failed or cancelled job can be retried."))


def _find(request: Request, job_id: int) -> Job:
    return get_object_or_404(jobs_of(signed_in(request)), pk=job_id)


def _changed(request: Request, job_id: int, change: Callable[..., bool]) -> shapes.Job | None:
    job = _find(request, job_id)
    check_scope(request, Scope.FILINGS if "upload" in job.payload else Scope.RATINGS)
    if not change(job, user=signed_in(request)):
        return None
    return job_of(request, _find(request, job_id))
