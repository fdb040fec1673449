"""What the daily sweep removes of uploads. The originals of stored uploads always stay."""

import json
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_noop as _

from rating_site.jobs.models import Status
from rating_site.messages import Message, UserError

from .models import PREVIEW, Outcome, ReportLine, Upload
from .originals import remove_orphans
from .uploads import discard_upload

PREVIEWS_KEPT = timedelta(days=7)
_REPEATABLE = (Outcome.REFUSED, Outcome.ERROR, Outcome.WARNING)
_IDS_IN_A_QUERY = 5000
_SWEPT = _("Lines that only repeated earlier reports were removed to save space: {count}.")


def sweep_uploads(*, grace: timedelta, **_: Any) -> dict[str, int]:
    now = timezone.now()
    return {
        "previews": _drop_previews(now - PREVIEWS_KEPT),
        "report_lines": _drop_repeated_lines(now - grace),
        # Even with no grace, a file may be on disk a moment before its upload commits.
        "files": remove_orphans(now - max(grace, timedelta(minutes=10))),
    }


def _drop_previews(before: datetime) -> int:
    dropped = 0
    for upload in Upload.objects.filter(job__kind=PREVIEW, job__created_at__lt=before):
        try:
            discard_upload(upload=upload, user=None)
        except UserError:  # It was confirmed just now.
            continue
        dropped += 1
    return dropped


def _drop_repeated_lines(before: datetime) -> int:
    """Each stays in the report that first had it, and the latest report stays whole."""
    imports = Upload.objects.filter(job__kind="import", job__status=Status.DONE, undone_at=None)
    settled = imports.filter(job__finished_at__lt=before).exclude(pk__in=imports.values("pk")[:1])
    seen: set[int] = set()
    dropped = 0
    for upload in settled.order_by("pk"):
        lines = upload.lines.filter(outcome__in=_REPEATABLE).order_by()
        fields = ("outcome", "edrpou", "year", "name", "message")
        said = {
            pk: hash(json.dumps(line, sort_keys=True))
            for pk, *line in lines.values_list("pk", *fields)
        }
        if repeated := [pk for pk, line in said.items() if line in seen]:
            dropped += _drop(upload, repeated)
        seen.update(said.values())
    return dropped


@transaction.atomic
def _drop(upload: Upload, ids: list[int]) -> int:
    for start in range(0, len(ids), _IDS_IN_A_QUERY):
        ReportLine.objects.filter(pk__in=ids[start : start + _IDS_IN_A_QUERY]).delete()
    message = Message(_SWEPT, {"count": len(ids)}).to_json()
    upload.lines.create(outcome=Outcome.NOTICE, code="swept", message=message)
    return len(ids)
