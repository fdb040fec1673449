"""The jobs that store an upload, show what storing it would do, and take it back."""

from django.db import connection
from django.utils.translation import gettext_noop as _

from rating_site.jobs.attempt import Attempt, job_kind
from rating_site.jobs.models import Worker
from rating_site.messages import UserError

from .dry_run import dry_run
from .importing import Importer
from .models import PREVIEW, Upload
from .report import Report
from .state_import import rate_if_asked, state_archive_among, store_archive
from .undoing import UNDO, undo
from .uploads import read_stored

BYTES_PER_PART = 16 * 1024**2
_READING_SHARE = 0.55


@job_kind("import", _("Importing statements"))
def import_upload(attempt: Attempt) -> None:
    upload = Upload.objects.get(pk=attempt.payload["upload"])
    if parts := attempt.part_results():
        report = Report(upload)
        for part in parts:
            report.add_part(part)
        with attempt.transaction():
            rate_if_asked(attempt, report)
            attempt.finish(report.save())
    elif "share" not in attempt.payload and (count := _part_count(upload)) > 1:
        attempt.split("import", [attempt.payload | {"share": [k, count]} for k in range(count)])
    else:
        _import(attempt, upload)


def _part_count(upload: Upload) -> int:
    if connection.vendor == "sqlite":  # It has one writer at a time.
        return 1
    slots = Worker.slots_alive()
    return min(slots, sum(file.size for file in upload.files.all()) // BYTES_PER_PART)


def _import(attempt: Attempt, upload: Upload) -> None:
    part, parts = attempt.payload.get("share", (0, 1))
    share = (part, parts) if parts > 1 else None
    importer = Importer(attempt, upload)
    with state_archive_among(list(upload.files.all()), share) as (state, others):
        if state:
            store_archive(state, importer, attempt)
    if others:
        # Every file is read to its end first, so one that turns out unreadable has stored nothing.
        readings = read_stored(others, attempt.stage(0, _READING_SHARE), share)
        if part == 0:
            importer.report.add_files(readings)
        importer.store(readings, attempt.stage(_READING_SHARE, 1))
    with attempt.transaction():
        if not share:
            rate_if_asked(attempt, importer.report)
        importer.finish()


@job_kind(PREVIEW, _("Checking what the upload would change"))
def preview_upload(attempt: Attempt) -> None:
    held = Upload.objects.filter(job=attempt.job)
    if not (upload := held.first()):
        raise UserError(_("This upload has already been stored or discarded."))
    readings = read_stored(upload.files.all(), attempt.stage(0, _READING_SHARE))
    region, progress = attempt.payload.get("region", ""), attempt.stage(_READING_SHARE, 1)
    preview = dry_run(readings, region=region, upload=upload, progress=progress)
    layouts = [
        {"file": reading.file, "layouts": [layout.to_json() for layout in reading.layouts]}
        for reading in readings
        if reading.layouts
    ]
    with attempt.transaction():
        held.update(preview=preview.to_json() | {"layouts": layouts})
        attempt.finish(preview.report.save())


job_kind(UNDO, _("Undoing an import"))(undo)
