import json
from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext

from rating_site import commands
from rating_site.jobs.running import run_to_end
from scoring.ratings import find_rating, nothing_to_rate, publish_rating, start_computing


class Command(commands.Command):
    help = "Computes a rating again from the current filings, and prints its state as JSON."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("rating", type=int, help="its id")
        parser.add_argument("--publish", action="store_true", help="make an edition if it changed")

    def handle(self, *args: Any, **options: Any) -> None:
        rating = find_rating(options["rating"])
        before = rating.run.fingerprint if rating.run else ""
        with self.progress(gettext("Computing a rating")) as progress:
            if rating.job and not rating.job.is_finished:  # It may have read older filings.
                run_to_end(rating.job, progress)
            run_to_end(start_computing(rating=rating), progress)
        rating.refresh_from_db()
        if not rating.run:
            raise nothing_to_rate()
        if options["publish"]:
            rating.edition = publish_rating(rating=rating)
        state = {
            "id": rating.pk,
            "fingerprint": rating.run.fingerprint,
            "changed": rating.run.fingerprint != before,
            "edition": rating.edition.number if rating.edition else None,
        }
        self.stdout.write(json.dumps(state))
