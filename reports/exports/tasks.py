from pathlib import Path

from django.utils import translation
from django.utils.translation import gettext_noop as _

from rating_site.jobs.attempt import Attempt, job_kind
from rating_site.messages import UserError

from . import store
from .files import write_rating
from .models import Export
from .queueing import KIND, hidden_digest, selection_of

_GONE = _("This export is no longer kept. Ask for it again from the rating.")
_ROWS_SHARE = 0.9
"""The rest of the time goes to packing a workbook."""


@job_kind(KIND, _("Export of a rating"))
def make_export(attempt: Attempt) -> None:
    export = Export.objects.filter(pk=attempt.payload["export"]).first()
    if not export:
        raise UserError(_GONE)
    store.remove_expired()
    with translation.override(export.language), store.writing(export) as file:
        selection = selection_of(export)
        if hidden_digest(selection.shown) != export.hidden:
            raise UserError(_GONE)
        write_rating(selection, export.format, file, attempt.stage(0, _ROWS_SHARE))
    path = Path(file.name)
    with attempt.transaction():
        Export.objects.filter(pk=export.pk).update(job=attempt.job)  # It may be a retried one.
        attempt.finish({"bytes": path.stat().st_size, "file": path.name})
