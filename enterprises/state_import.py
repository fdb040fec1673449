"""Imports the state's archive a batch at a time, so that a killed job goes on where it stopped."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from django.dispatch import Signal

from rating_site.jobs.attempt import Attempt
from rating_site.jobs.models import UNFINISHED, Job

from .importing import Importer
from .models import Outcome, StoredFile, Upload
from .report import MAX_LINES, Report
from .statements.readers import Options, open_state_archive
from .statements.readers.state_archive import StateArchive, members_of_state
from .statements.source import UnreadableError
from .uploads import blaming_the_machine

archive_imported = Signal()
"""Sent in the job's last transaction if it was asked to `rate`, with `region`, `user` and
`publish`. Ratings answer with the job that computes the regional rating."""

_READING_SHARE = 0.7


@contextmanager
def state_archive_among(
    files: Sequence[StoredFile], share: tuple[int, int] | None
) -> Iterator[tuple[StateArchive | None, list[StoredFile]]]:
    """The state's files as one archive, if there are any, and the other files."""
    members, others, options = [], [], Options(share=share)
    with ExitStack() as opened:
        for file in files:
            with blaming_the_machine(file), ExitStack() as this:
                try:
                    found = members_of_state(file.name, this.enter_context(file.path.open("rb")))
                except UnreadableError:  # The usual reader meets the same, and reports it.
                    found = []
                if found:
                    opened.push(this.pop_all())
                else:
                    others.append(file)
                members += found
                del found
        state = (
            open_state_archive(members, options, sum(f.size for f in files)) if members else None
        )
        del members  # Or those of other regions could not be forgotten.
        yield state, others


def store_archive(state: StateArchive, importer: Importer, attempt: Attempt) -> None:
    """Each batch's counts and report lines are saved with the number of batches that are done."""
    summary, report = state.choose(importer.region), importer.report
    if not (state.options.share and state.options.share[0]):
        for message in summary:
            report.add(Outcome.NOTICE, message, file="")
    batches, parts = state.batches(), list(attempt.payload.get("batches", ()))
    for number in range(len(parts), len(batches)):
        start, width = number / len(batches), 1 / len(batches)
        read_at = start + _READING_SHARE * width
        importer.report = Report(importer.upload, most_lines=MAX_LINES // len(batches) // 5 + 1)
        reading = state.read(batches[number], attempt.stage(start, read_at))
        importer.report.add_files([reading])
        importer.store([reading], attempt.stage(read_at, start + width))
        with attempt.transaction():
            parts.append(importer.report.save_part())
            attempt.while_mine().update(payload=attempt.payload | {"batches": parts})
    importer.report = report
    for part in parts:
        report.add_part(part)


def rate_if_asked(attempt: Attempt, report: Report) -> None:
    """The job then leads on to the rating's own."""
    if attempt.payload.get("rate") and report.counts["stored"] + report.counts["unchanged"]:
        asked = {name: attempt.payload[name] for name in ("region", "publish")}
        answers: list[Any] = archive_imported.send(None, user=attempt.job.created_by, **asked)
        for _receiver, job in answers:
            if job:
                attempt.while_mine().update(path=job.get_absolute_url())


def interrupted_import(files: Sequence[StoredFile], region: str) -> Job | None:
    """The import of these very files that a command began and did not end."""
    wanted = [(file.sha256, file.answers) for file in files]
    unfinished = Upload.objects.filter(job__kind="import", job__status__in=UNFINISHED)
    for upload in unfinished.filter(created_by=None, undone_at=None).select_related("job"):
        held = [(file.sha256, file.answers) for file in upload.files.all()]
        if upload.job and held == wanted and upload.job.payload.get("region", "") == region:
            return upload.job
    return None
