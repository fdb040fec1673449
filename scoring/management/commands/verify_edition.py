import json
import re
from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _

from enterprises.models import Origin
from rating_site import commands
from rating_site.language import say
from rating_site.messages import UserError
from scoring.models import Edition
from scoring.ratings import find_rating
from scoring.results.verify import verify_edition


class Command(commands.Command):
    help = "Computes editions again from their recorded inputs, and fails on any difference."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("rating", type=int, nargs="?", help="its id; default: every rating")
        parser.add_argument("edition", type=int, nargs="?", help="its number; default: all")
        parser.add_argument("--fingerprint", default="", help="as printed; 8 to 64 hex digits")

    def handle(self, *args: Any, **options: Any) -> None:
        expected = options["fingerprint"]
        if expected and not re.fullmatch(r"[0-9a-fA-F]{8,64}", expected):
            raise UserError(_("A fingerprint is 8 to 64 hexadecimal digits."))
        editions = _chosen(options["rating"], options["edition"])
        if expected and len(editions) > 1:
            raise UserError(_("Name the rating and the edition that the fingerprint is of."))
        reports = [self._report(edition, expected) for edition in editions]
        self.stdout.write(json.dumps(reports, ensure_ascii=False, indent=1))
        if failed := [f"{r['rating']}/{r['edition']}" for r in reports if not r["confirmed"]]:
            raise UserError(_("Editions that are not confirmed: {list}."), list=", ".join(failed))

    def _report(self, edition: Edition, expected: str) -> dict[str, Any]:
        with self.progress(gettext("Verifying an edition")) as progress:
            differences = verify_edition(edition, fingerprint=expected, progress=progress)
        return {
            "rating": edition.rating_id,
            "edition": edition.number,
            "fingerprint": edition.run.fingerprint,
            "confirmed": not differences,
            "differences": list(map(say, differences)),
        }


def _chosen(rating_id: int | None, number: int | None) -> list[Edition]:
    if rating_id is None:
        editions = Edition.objects.exclude(rating__source=Origin.PUBLISHED)
    else:
        editions = find_rating(rating_id).editions.all()
    if number is not None:
        editions = editions.filter(number=number)
    if found := list(editions.select_related("rating", "run").order_by("rating", "number")):
        return found
    raise UserError(_("There is no such published edition."))
