"""Asking for a large export. Equal requests share a job, and nobody can fill the queue."""

import hashlib
import json
from datetime import timedelta

from django.db import transaction
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext_noop as _

from enterprises.register.facts import register_version
from rating_site.accounts.models import User
from rating_site.jobs.models import UNFINISHED, Job
from rating_site.jobs.queue import enqueue
from rating_site.language import language
from rating_site.messages import UserError
from scoring.ratings import locked
from scoring.visibility import VisibleRun

from ..tables.selection import Selection
from .about import cautions
from .models import Export
from .store import is_ready

KIND = "export"
MOST_JOBS_OF_A_USER = 2
MOST_PUBLIC_JOBS = 1
MOST_PUBLIC_JOBS_IN_AN_HOUR = 6


class BusyError(UserError):
    """The same request will succeed later."""


def ask_for_export(*, selection: Selection, format: str, user: User | None) -> Export:
    """One that is ready or under way. Without a user, it counts against the whole public."""
    wanted = _described(selection, format)
    if found := _usable(wanted.digest):
        return found
    with transaction.atomic():
        locked(selection.shown.rating.pk)  # Of two equal requests, the second finds the first's.
        return _usable(wanted.digest) or _start(wanted, user)


def _described(selection: Selection, format: str) -> Export:
    shown = selection.shown
    # A spreadsheet has scores, places and classes alike, and no chart of ticked rows.
    query = selection.but(
        picks=(), show="groups" if selection.show == "groups" else "score"
    ).query()
    source = [shown.run.pk, str(shown.edition), str(shown.rating), cautions(shown)]
    source += [hidden_digest(shown), str(register_version())]
    content = json.dumps([*source, query, format, language()])
    return Export(
        digest=hashlib.sha256(content.encode()).hexdigest()[:32],
        run=shown.run,
        edition=shown.edition,
        query=query,
        format=format,
        language=language(),
        hidden=hidden_digest(shown),
    )


def hidden_digest(shown: VisibleRun) -> str:
    return hashlib.sha256(shown.hidden.tobytes()).hexdigest()[:32] if len(shown.hidden) else ""


def _usable(digest: str) -> Export | None:
    export = Export.objects.select_related("job").filter(pk=digest).first()
    return export if export and (not export.job.is_finished or is_ready(export)) else None


def _start(export: Export, user: User | None) -> Export:
    _check_limits(user)
    export.job = enqueue(KIND, {"export": export.pk}, user=user, path=export.get_absolute_url())
    export.save()
    return export


def _check_limits(user: User | None) -> None:
    jobs = Job.objects.filter(kind=KIND, created_by=user)
    most = MOST_JOBS_OF_A_USER if user else MOST_PUBLIC_JOBS
    if jobs.filter(status__in=UNFINISHED).count() >= most:
        raise BusyError(
            _("Other large files are being made. Try again in a few minutes, or narrow the table.")
        )
    recent = jobs.filter(created_at__gt=timezone.now() - timedelta(hours=1))
    if not user and recent.count() >= MOST_PUBLIC_JOBS_IN_AN_HOUR:
        raise BusyError(
            _(
                "Visitors have asked for many large files in the last hour. "
                "Try again later, narrow the table, or sign in."
            )
        )


def selection_of(export: Export) -> Selection:
    """On the run that was asked for, even if the rating has moved on since."""
    run = export.run
    results = {result.year: result for result in run.results.select_related("methodology")}
    shown = VisibleRun(run.rating, run, export.edition, results, public=bool(export.hidden))
    return Selection.of(shown, QueryDict(export.query))
