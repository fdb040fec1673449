import json
from argparse import ArgumentParser
from typing import Any

from rating_site import commands
from scoring.ratings import find_rating
from scoring.withdrawing import withdraw_edition


class Command(commands.Command):
    help = "Withdraws a rating's latest edition, and prints which one is in force now."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("rating", type=int, help="its id")
        parser.add_argument("--reason", required=True, help="shown in place of the scores")
        parser.add_argument("--edition", type=int, metavar="N", help="an earlier one instead")

    def handle(self, *args: Any, **options: Any) -> None:
        rating, reason = find_rating(options["rating"]), options["reason"]
        edition = withdraw_edition(rating=rating, reason=reason, number=options["edition"])
        in_force = edition.rating.edition and edition.rating.edition.number
        state = {"id": rating.pk, "withdrawn": edition.number, "edition": in_force}
        self.stdout.write(json.dumps(state))
