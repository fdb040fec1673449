import json
from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext, gettext_noop

from enterprises.management.lines import tell_lines
from enterprises.models import Outcome, Upload
from enterprises.undoing import start_undo
from rating_site import commands
from rating_site.jobs.running import run_to_end
from rating_site.messages import UserError


class Command(commands.Command):
    help = "Takes back what an upload stored. Later changes are kept, and listed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("upload", type=int, metavar="UPLOAD_ID")

    def handle(self, *args: Any, **options: Any) -> None:
        if not (upload := Upload.objects.filter(pk=options["upload"]).first()):
            raise UserError(gettext_noop("There is no upload {id}."), id=options["upload"])
        with self.progress(gettext("Undoing an import")) as progress:
            counts = run_to_end(start_undo(upload=upload, user=None), progress).result or {}
        self.stdout.write(json.dumps(counts))
        tell_lines(self, list(upload.lines.filter(outcome=Outcome.KEPT)))
        summary = gettext(
            "Back at the revision before: {restored}. Removed: {removed}. "
            "Changed later, and kept: {kept}."
        )
        self.tell(summary.format(**counts))
