"""Drops the drafts and results that nobody can open any more. Editions are never dropped."""

from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from rating_site.jobs.models import UNFINISHED

from .models import Rating, Run, YearResult


def drop_unused(*, grace: timedelta, **_: Any) -> dict[str, int]:
    """Unpublished runs that were replaced over `grace` ago, then results that no run holds."""
    before, runs = timezone.now() - grace, 0
    for rating_id in _replaced(before).values_list("rating", flat=True).distinct().order_by():
        with transaction.atomic():  # Not while it is being published.
            Rating.objects.select_for_update(no_key=True).filter(pk=rating_id).first()
            runs += _replaced(before).filter(rating=rating_id).delete()[1].get("scoring.Run", 0)

    # A job stores its years one by one, long before a run holds them.
    busy = Rating.objects.filter(job__status__in=UNFINISHED).values_list("job__created_at")
    before = min([before, *(began for (began,) in busy)])
    unused, results = YearResult.objects.filter(runs=None, used_at__lte=before), 0
    for result_id in list(unused.values_list("pk", flat=True)):
        with transaction.atomic():  # One at a time, so that SQLite's other writers get a turn.
            YearResult.objects.select_for_update().filter(pk=result_id).values("pk").first()
            results += bool(unused.filter(pk=result_id).delete()[0])
    return {"runs": runs, "results": results}


def _replaced(before: datetime) -> QuerySet[Run]:
    later = Run.objects.filter(rating=OuterRef("rating"), pk__gt=OuterRef("pk"))
    emptied = Q(rating__run=None, rating__job__finished_at__lte=before)
    return Run.objects.filter(Exists(later.filter(created_at__lte=before)) | emptied, editions=None)
