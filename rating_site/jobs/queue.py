"""Asking for a job, and changing one's mind."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.db import IntegrityError, transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext, gettext_noop

from rating_site.accounts import audit
from rating_site.accounts.access import has_role
from rating_site.accounts.models import Role, User

from .broker import dispatch_on_commit
from .models import UNFINISHED, Job, Status, Worker


def enqueue(
    kind: str,
    payload: Mapping[str, Any],
    *,
    user: User | None = None,
    path: str = "",
    parent: Job | None = None,
) -> Job:
    """The job is sent to the workers once the surrounding transaction commits."""
    job = Job.objects.create(kind=kind, payload=payload, created_by=user, path=path, parent=parent)
    dispatch_on_commit(job.pk)
    return job


def enqueue_once(kind: str, payload: Mapping[str, Any], *, key: str, delay: float) -> None:
    """Run the job when `delay` seconds have passed with no further request for this key."""
    due = timezone.now() + timedelta(seconds=delay)
    while not Job.objects.filter(key=key).update(not_before=due):
        try:
            with transaction.atomic():
                Job.objects.create(kind=kind, payload=payload, key=key, not_before=due)
            return
        except IntegrityError:  # Another process made it first.
            continue


def family(job: Job) -> QuerySet[Job]:
    return Job.objects.filter(Q(pk=job.pk) | Q(parent=job))


@transaction.atomic
def cancel(job: Job, *, user: User | None = None) -> bool:
    """A running job stops at its next step. What it has already committed stays."""
    unfinished = Job.objects.filter(status__in=UNFINISHED)
    ending = {"status": Status.CANCELLED, "key": "", "finished_at": timezone.now()}
    cancelled = unfinished.filter(pk=job.pk).update(**ending)
    # A statement of its own, so it sees the parts of a split that the first one waited for.
    unfinished.filter(parent=job).update(**ending)
    if cancelled and user:
        _record(user, "job.cancel", gettext_noop("Cancelled job {job}"), job)
    return bool(cancelled)


@transaction.atomic
def retry(job: Job, *, user: User | None = None) -> bool:
    """Queue a failed or cancelled job again. Its finished parts are not repeated."""
    fresh: dict[str, Any] = dict.fromkeys(("error", "dispatched_at", "started_at", "finished_at"))
    fresh |= {"losses": 0, "progress": 0}
    stopped = Q(status__in=(Status.FAILED, Status.CANCELLED))
    if not Job.objects.filter(stopped, pk=job.pk).update(status=Status.QUEUED, **fresh):
        return False
    parts = list(job.parts.filter(stopped).values_list("pk", flat=True))
    if parts:
        Job.objects.filter(pk__in=parts).update(status=Status.QUEUED, **fresh)
        Job.objects.filter(pk=job.pk).update(status=Status.WAITING, started_at=timezone.now())
    for job_id in parts or [job.pk]:
        dispatch_on_commit(job_id)
    if user:
        _record(user, "job.retry", gettext_noop("Started job {job} again"), job)
    return True


def _record(user: User, action: str, template: str, job: Job) -> None:
    audit.record(user, action, template, job.get_absolute_url(), job=job.pk)


def jobs_of(user: User) -> QuerySet[Job]:
    jobs = Job.objects.filter(parent=None)
    return jobs if has_role(user, Role.ANALYST) else jobs.filter(created_by=user)


def progress_text(job: Job) -> str:
    if job.status == Status.QUEUED and not Worker.alive().exists():
        return gettext("No worker is running. Jobs wait until one starts.")
    if (left := job.time_left()) is None:
        return str(job.get_status_display())
    if (seconds := left.total_seconds()) < 90:
        return gettext("About {seconds} s left").format(seconds=round(seconds) + 1)
    return gettext("About {minutes} min left").format(minutes=round(seconds / 60))
