"""The job that stores an upload's statements as accepted filings."""

from collections.abc import Iterator, Sequence

from django.db import connection
from django.utils.translation import gettext_noop as _

from rating_site.jobs.attempt import Attempt, job_kind
from rating_site.jobs.models import Worker

from .filings import accept
from .models import Upload
from .reference import learn_sectors
from .report import COUNTS, Report
from .statements.collection import collect
from .statements.statement import Statement
from .uploads import read_stored

CHUNK = 4000
"""Statements in one transaction: short enough that other writers hardly wait."""
BYTES_PER_PART = 16 * 1024**2
_READING_SHARE = 0.55


@job_kind("import", _("Importing statements"))
def import_upload(attempt: Attempt) -> None:
    upload = Upload.objects.get(pk=attempt.payload["upload"])
    if parts := attempt.part_results():
        counts = {name: sum(part[name] for part in parts) for name in COUNTS}
        attempt.finish({"upload": upload.pk, **counts})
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
    # Every file is read to its end first, so one that turns out unreadable has stored nothing.
    readings = read_stored(upload.files.all(), attempt.stage(0, _READING_SHARE), share)
    report = Report(upload)
    report.add_refusals(readings)
    if part == 0:
        report.add_files(readings)
    statements = collect(readings)
    progress, done = attempt.stage(_READING_SHARE, 1), 0
    invented = attempt.payload.get("invented", False)
    for chunk in _chunks(statements):
        with attempt.transaction():
            accepted = accept(chunk, user=upload.created_by, upload=upload, invented=invented)
        report.counts.update(
            stored=len(accepted.stored),
            corrections=accepted.corrections,
            unchanged=len(accepted.unchanged),
        )
        report.add_problems(accepted.stored + accepted.unchanged)
        progress((done := done + len(chunk)) / len(statements))
    with attempt.transaction():
        learn_sectors({code: name for r in readings for code, name in r.sector_names.items()})
        attempt.finish(report.save())


def _chunks(statements: Sequence[Statement]) -> Iterator[Sequence[Statement]]:
    """An enterprise's years stay together."""
    start = 0
    while start < len(statements):
        end = start + CHUNK
        while end < len(statements) and statements[end].edrpou == statements[end - 1].edrpou:
            end += 1
        yield statements[start:end]
        start = end
