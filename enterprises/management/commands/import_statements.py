import json
from argparse import ArgumentParser
from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext, gettext_noop

from enterprises.batches import checked_region
from enterprises.dry_run import dry_run
from enterprises.management import files
from enterprises.management.lines import tell_lines
from enterprises.models import Outcome, ReportLine, StoredFile
from enterprises.originals import remove_refused
from enterprises.state_import import interrupted_import
from enterprises.uploads import keep_file, start_upload, suppliable_figures
from rating_site import commands
from rating_site.jobs.running import run_to_end
from rating_site.messages import Message, UserError

_ONLY_COUNTED = (Outcome.WARNING, Outcome.ERROR)


class Command(commands.Command):
    help = "Stores the files' filings as accepted. Importing the same again changes nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        files.add_file_arguments(parser)
        parser.add_argument("--region", default="", help="keep only this region's, such as 18")
        parser.add_argument(
            "--dry-run", action="store_true", help="tell what would change, and store nothing"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        region = checked_region(options["region"])
        counts, lines = (self.foresee if options["dry_run"] else self.store)(options, region)
        self.stdout.write(json.dumps(counts))
        failure = _failure(counts, lines)
        tell_lines(self, [line for line in lines if line is not failure])
        if failure:
            asks = failure.code if failure.outcome == Outcome.UNREADABLE else ""
            place = files.place_in(failure.file, failure.row)
            raise files.unreadable(place, Message.from_json(failure.message), asks)
        self.sum_up(counts, options["dry_run"])

    def store(self, options: dict[str, Any], region: str) -> tuple[Any, list[ReportLine]]:
        try:
            kept = self.keep(options)
            job = interrupted_import(kept, region) or start_upload(kept, user=None, region=region)
        finally:
            remove_refused()
        with self.progress(gettext("Importing statements")) as progress:
            counts = run_to_end(job, progress).result or {}
        lines = ReportLine.objects.filter(upload=counts["upload"])
        return counts, list(lines.exclude(outcome__in=_ONLY_COUNTED))

    def foresee(self, options: dict[str, Any], region: str) -> tuple[Any, list[ReportLine]]:
        readings = files.readings_of(self, options, suppliable_figures())
        with self.progress(gettext("Checking what the upload would change")) as progress:
            preview = dry_run(readings, region=region, progress=progress)
        lines = [line for line in preview.report.lines() if line.outcome not in _ONLY_COUNTED]
        return {"upload": None, **preview.report.counts, "preview": preview.to_json()}, lines

    def keep(self, options: dict[str, Any]) -> list[StoredFile]:
        kept = []
        for path in options["files"]:
            try:
                with path.open("rb") as stream:
                    kept.append(keep_file(path.name, stream, files.answers_of(options)))
            except OSError as error:
                template = gettext_noop("{file}: the file cannot be opened: {cause}.")
                raise UserError(template, file=str(path), cause=error.strerror) from error
        return kept

    def sum_up(self, counts: Mapping[str, Any], is_dry: bool) -> None:
        if is_dry:
            self.tell(gettext("This was a dry run, and nothing was stored. An import would give:"))
        summary = gettext(
            "Stored: {stored}. Unchanged: {unchanged}. Refused: {refused}. "
            "With errors, and not rated: {errors}."
        )
        self.tell(summary.format(**counts))
        extras = {
            "registered": gettext("Enterprises updated in the register: {registered}."),
            "other_regions": gettext("Left out, in another or an unknown region: {other_regions}."),
            "conflicts": gettext(
                "Not stored, to keep what was done by hand: {conflicts}. "
                "Settle these on the upload's page."
            ),
        }
        for name, text in extras.items():
            if counts[name]:
                self.tell(text.format(**counts))


def _failure(counts: Mapping[str, Any], lines: Sequence[ReportLine]) -> ReportLine | None:
    """An unread file; or a refused row, when no row was of any use."""
    used = ("stored", "unchanged", "conflicts", "other_regions", "registered")
    fatal = [Outcome.UNREADABLE, *([] if any(counts[name] for name in used) else [Outcome.REFUSED])]
    return next((line for outcome in fatal for line in lines if line.outcome == outcome), None)
