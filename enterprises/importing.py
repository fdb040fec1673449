"""Stores what was read as accepted filings, a chunk at a time."""

from collections.abc import Iterator, Sequence
from operator import attrgetter

from django.utils.translation import gettext_noop as _

from rating_site.jobs.attempt import Attempt
from rating_site.messages import UserError, excerpt

from .filings import accept
from .models import Conflict, Enterprise, Settlement, Upload
from .reference import learn_sectors
from .report import Report
from .revisions import Clash
from .statements.collection import collect
from .statements.identifiers import parse_region
from .statements.source import Progress, Reading, no_progress
from .statements.statement import Statement

CHUNK = 4000
"""Statements in one transaction: short enough that other writers hardly wait."""


class Importer:
    """One attempt at storing an upload. Give it readings in as many goes as memory needs."""

    def __init__(self, attempt: Attempt, upload: Upload) -> None:
        if upload.undone_at:
            raise UserError(_("This import has been undone. Upload the files again."))
        self.attempt, self.upload, self.report = attempt, upload, Report(upload)
        self.region: str = attempt.payload.get("region", "")
        self._sector_names: dict[str, str] = {}

    def store(self, readings: Sequence[Reading], progress: Progress = no_progress) -> None:
        """Their statements and refused rows. `report.add_files` tells of the files themselves."""
        self.report.add_refusals(readings)
        for reading in readings:
            self._sector_names |= reading.sector_names
        for chunk in chunks_to_store(readings, self.region, self.report, progress):
            with self.attempt.transaction():
                self._store_chunk(chunk)

    def _store_chunk(self, chunk: Sequence[Statement]) -> None:
        upload, invented = self.upload, self.attempt.payload.get("invented", False)
        effect = accept(chunk, user=upload.created_by, upload=upload, invented=invented)
        _save_conflicts(upload, effect.clashes)
        self.report.add_effect(effect)
        self.report.save_changes()

    def finish(self) -> None:
        is_part = self.attempt.job.parent_id is not None
        with self.attempt.transaction():
            learn_sectors(self._sector_names)
            self.attempt.finish(self.report.save_part() if is_part else self.report.save())


def checked_region(text: str) -> str:
    if text and not parse_region(text):
        raise UserError(_("“{text}” is not a region of Ukraine."), text=excerpt(text))
    return text and parse_region(text)


def chunks_to_store(
    readings: Sequence[Reading], region: str, report: Report, progress: Progress
) -> Iterator[Sequence[Statement]]:
    """An enterprise's years stay together. With a `region`, the others are only counted."""
    statements, start = collect(readings), 0
    while start < len(statements):
        end = start + CHUNK
        while end < len(statements) and statements[end].edrpou == statements[end - 1].edrpou:
            end += 1
        chunk = statements[start:end]
        kept = _in_region(chunk, region) if region else chunk
        report.counts["other_regions"] += len(chunk) - len(kept)
        if kept:
            yield kept
        progress(min((start := end) / len(statements), 1))


def _in_region(statements: Sequence[Statement], region: str) -> list[Statement]:
    """One that names no region is where its enterprise's other years, or the register, put it."""
    homes: dict[str, str | None] = {}
    if unplaced := [s.edrpou for s in statements if not s.region]:
        homes = dict(Enterprise.objects.filter(pk__in=unplaced).values_list("pk", "region"))
        homes |= {
            s.edrpou: s.region for s in sorted(statements, key=attrgetter("year")) if s.region
        }
    return [s for s in statements if (s.region or homes.get(s.edrpou)) == region]


def _save_conflicts(upload: Upload, clashes: Sequence[Clash]) -> None:
    """The analyst is not asked again what they have answered for an earlier upload."""
    if not clashes:
        return
    answered = Conflict.objects.filter(
        filing__in=[clash.filing for clash in clashes], settlement=Settlement.KEEP
    )
    declined = {(c.filing_id, c.offered["current"]): c.offered for c in answered}
    conflicts = []
    for clash in clashes:
        offered = Conflict.offer_of(clash.offered)
        is_declined = declined.get((clash.filing.pk, offered["current"])) == offered
        settlement = Settlement.KEEP if is_declined else ""
        conflicts.append(
            Conflict(upload=upload, filing=clash.filing, offered=offered, settlement=settlement)
        )
    Conflict.objects.bulk_create(conflicts, ignore_conflicts=True)
