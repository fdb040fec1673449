"""The state of the workers and the queue, for the people who look after the site."""

import shutil
from typing import Any

from django.conf import settings
from django.db import connection
from django.db.models import Avg, Count, Min, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from rating_site.accounts.access import requires
from rating_site.accounts.models import Role
from rating_site.parameters import page_of

from . import broker
from .attempt import title_of
from .models import UNFINISHED, Job, Status, Worker

PAGE_SIZE = 25
LOW_DISK_BYTES = 1024**3
_SHOWN = {"unfinished": Q(status__in=UNFINISHED), "failed": Q(status=Status.FAILED)}


@requires(Role.ANALYST)
@require_safe
@never_cache
def status(request: HttpRequest) -> HttpResponse:
    shown = request.GET.get("show", "")
    jobs = Job.objects.filter(_SHOWN.get(shown, Q()), parent=None).select_related("created_by")
    jobs = jobs.defer("payload", "result").order_by("-pk")
    page = page_of(request, jobs, PAGE_SIZE)
    workers = list(Worker.alive().order_by("name"))
    free = shutil.disk_usage(settings.DATA_DIR).free
    context = {
        "workers": workers,
        "queue": _queue(),
        "troubles": _troubles(has_workers=bool(workers), free=free),
        "database": connection.display_name,
        "uses_redis": bool(settings.REDIS_URL),
        "free_gigabytes": free / 1024**3,
        "shown": shown if shown in _SHOWN else "",
        "page": page,
        "rows": _rows(list(page)),
    }
    return render(request, "jobs/status.html", context)


def _queue() -> dict[str, Any]:
    due = Q(status=Status.QUEUED, not_before__lte=timezone.now())
    return Job.objects.exclude(status=Status.DONE).aggregate(
        queued=Count("pk", filter=Q(status=Status.QUEUED)),
        running=Count("pk", filter=Q(status=Status.RUNNING)),
        failed=Count("pk", filter=Q(status=Status.FAILED, parent=None)),
        oldest=Min("not_before", filter=due),
    )


def _troubles(*, has_workers: bool, free: int) -> list[str]:
    troubles = []
    if not has_workers:
        troubles.append(gettext("No worker is running. Jobs wait until one starts."))
    if not broker.is_reachable():
        troubles.append(gettext("Redis does not answer. Jobs are kept, and start when it is back."))
    if free < LOW_DISK_BYTES:
        troubles.append(gettext("The disk is nearly full. Uploads may be refused."))
    return troubles


def _rows(jobs: list[Job]) -> list[dict[str, Any]]:
    parts = Job.objects.filter(parent__in=jobs, parent__status=Status.WAITING)
    shares = dict(parts.values_list("parent").annotate(Avg("progress")))
    return [
        {"job": job, "title": title_of(job), "share": shares.get(job.pk, job.progress)}
        for job in jobs
    ]
