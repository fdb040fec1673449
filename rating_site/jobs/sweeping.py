"""Removes what nobody can need again, once a day, so that the database does not grow for ever."""

import shutil
from collections import Counter
from datetime import timedelta

from django.conf import settings
from django.contrib.sessions.models import Session
from django.db import connection
from django.db.models import Exists, ForeignObjectRel, OuterRef
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext_noop as _

from .attempt import Attempt, job_kind
from .models import UNFINISHED, Job
from .queue import enqueue_once

KIND = "sweep"
GRACE = timedelta(hours=1)
"""Lets jobs and API cursors finish with the run that they began on."""
JOBS_KEPT = timedelta(days=30)
_KEPT_FOR_EVER = ("verify-edition",)
_WORTH_REWRITING = 0.05
"""The share of an SQLite file that is empty."""

sweeping = Signal()
"""A receiver removes what has been needless for `grace`, and returns its counts by name."""


def sweep(grace: timedelta = GRACE) -> dict[str, int]:
    removed: Counter[str] = Counter()
    for _receiver, counts in sweeping.send(Job, grace=grace):
        removed.update(counts)
    removed["jobs"] = _drop_old_jobs()
    removed["sign_ins"] = Session.objects.filter(expire_date__lt=timezone.now()).delete()[0]
    return dict(removed)


def sweep_if_due() -> None:
    yesterday = timezone.now() - timedelta(days=1)
    if not Job.objects.filter(kind=KIND, created_at__gt=yesterday).exists():
        enqueue_once(KIND, {}, key=KIND, delay=0)


def is_busy() -> bool:
    """Whether a job has begun and not ended."""
    begun = Job.objects.filter(status__in=UNFINISHED, started_at__isnull=False)
    return begun.exclude(kind=KIND).exists()


@job_kind(KIND, _("Clearing away what is no longer needed"))
def sweep_daily(attempt: Attempt) -> None:
    removed = sweep()
    if connection.vendor == "sqlite" and not is_busy():  # PostgreSQL reuses its space by itself.
        give_space_back()
    attempt.finish(removed)


def give_space_back() -> None:
    """Rewrites the tables, so writers wait meanwhile; on PostgreSQL, readers too."""
    if connection.in_atomic_block:
        return
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            for table in connection.introspection.django_table_names(only_existing=True):
                cursor.execute(f"VACUUM (FULL, ANALYZE) {connection.ops.quote_name(table)}")
            return
        cursor.execute("SELECT * FROM pragma_freelist_count, pragma_page_count, pragma_page_size")
        empty, pages, page_bytes = cursor.fetchone()
        has_room = shutil.disk_usage(settings.DATA_DIR).free > 2 * pages * page_bytes
        if empty > _WORTH_REWRITING * pages and has_room:
            cursor.execute("VACUUM")
        cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def _drop_old_jobs() -> int:
    """A job stays for as long as an upload, a rating or anything else shows its outcome."""
    old = Job.objects.filter(parent=None, finished_at__lt=timezone.now() - JOBS_KEPT)
    old = old.exclude(status__in=UNFINISHED).exclude(kind__in=_KEPT_FOR_EVER)
    for link in Job._meta.get_fields(include_hidden=True):
        if isinstance(link, ForeignObjectRel) and link.related_model is not Job:
            owners = link.field.model._base_manager.filter(**{link.field.name: OuterRef("pk")})
            old = old.exclude(Exists(owners))
    return old.delete()[0]
