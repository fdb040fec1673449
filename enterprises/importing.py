"""Stores what was read as accepted filings, a chunk at a time."""

from collections.abc import Sequence

from django.utils.translation import gettext_noop as _

from rating_site.jobs.attempt import Attempt
from rating_site.messages import UserError

from .batches import Batches
from .filings import accept
from .models import Conflict, Settlement, Upload
from .reference import learn_sectors
from .register.entries import foresee_refiling, take_entries
from .report import Report
from .revisions import Clash, Effect
from .statements.register.entry import Entry
from .statements.source import Progress, Reading, no_progress
from .statements.statement import Statement


class Importer:
    """One attempt at storing an upload. Give it readings in as many goes as memory needs."""

    def __init__(self, attempt: Attempt, upload: Upload) -> None:
        if upload.undone_at:
            raise UserError(_("This import has been undone. Upload the files again."))
        self.attempt, self.upload, self.report = attempt, upload, Report(upload)
        self.region: str = attempt.payload.get("region", "")
        self._sector_names: dict[str, str] = {}

    def store(self, readings: Sequence[Reading], progress: Progress = no_progress) -> None:
        """Statements, entries and refused rows. `report.add_files` tells of the files."""
        self.report.add_refusals(readings)
        for reading in readings:
            self._sector_names |= reading.sector_names
        batches = Batches(readings, self.region, self.report)
        for chunk in batches.statements(progress):
            with self.attempt.transaction():
                self._store_chunk(chunk)
        for entries in batches.entries():
            with self.attempt.transaction():
                self._store_entries(entries)

    def _store_chunk(self, chunk: Sequence[Statement]) -> None:
        upload, invented = self.upload, self.attempt.payload.get("invented", False)
        effect = accept(chunk, user=upload.created_by, upload=upload, invented=invented)
        _save_conflicts(upload, effect.clashes)
        self.report.add_effect(effect)
        self.report.save_changes()

    def _store_entries(self, entries: Sequence[Entry]) -> None:
        """A corrected sector or headcount revises filings. This upload's are told already."""
        if revised := foresee_refiling(entries):
            own = self.upload.filings.filter(enterprise__in=[old.edrpou for old, _new in revised])
            told = set(own.values_list("enterprise_id", "year"))
            self.report.add_effect(Effect(changed=[r for r in revised if r[0].key not in told]))
            self.report.save_changes()
        taken = take_entries(entries, self.upload.created_by, self.upload)
        self.report.counts["registered"] += taken

    def finish(self) -> None:
        is_part = self.attempt.job.parent_id is not None
        with self.attempt.transaction():
            learn_sectors(self._sector_names)
            self.attempt.finish(self.report.save_part() if is_part else self.report.save())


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
