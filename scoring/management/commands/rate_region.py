import json
from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext

from rating_site import commands
from rating_site.jobs.running import run_to_end
from rating_site.messages import UserError
from scoring.models import Rating
from scoring.ratings import delete_rating, find_rating, nothing_to_rate
from scoring.regional import start_regional_rating


class Command(commands.Command):
    help = 'Makes or refreshes the regional rating, and prints {"id": ...}.'

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--region", required=True, help="a code, such as 18")
        parser.add_argument("--publish", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        known = set(Rating.objects.filter(is_regional=True))
        rating = start_regional_rating(region=options["region"], publish=options["publish"])
        assert rating.job
        try:
            with self.progress(gettext("Computing a rating")) as progress:
                run_to_end(rating.job, progress)
        except (UserError, KeyboardInterrupt):
            if rating not in known:
                delete_rating(rating=rating)
            raise
        if not find_rating(rating.pk).run:
            raise nothing_to_rate()
        self.stdout.write(json.dumps({"id": rating.pk}))
