import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _

from enterprises.management.files import add_file_arguments
from rating_site import commands
from rating_site.messages import UserError
from rating_site.schema import migrate
from scoring.engine.declaration import Method
from scoring.engine.filings import History
from scoring.engine.library import find_method, vary
from scoring.engine.risk import RISK
from scoring.fitting.method_file import to_toml
from scoring.fitting.points import require_library
from scoring.fitting.refit import Refit, refit
from scoring.management import options as flags
from scoring.management.history import read_history, stored_history


class Command(commands.Command):
    help = (
        "Refits the risk card on the files, or without files on the stored filings. Writes a "
        "method file, and prints how it does on a later year that the fit did not see."
    )
    uses_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_file_arguments(parser, required=False)
        flags.add_cohort_arguments(parser)
        parser.add_argument("--output", type=Path, required=True, help="the TOML file to write")
        parser.add_argument("--test-year", type=int, help="the fit takes the years before it")
        parser.add_argument("--method", default=RISK, help="the card whose indicators are used")
        parser.add_argument("--id", default="risk-refitted", help="of the new method")

    def handle(self, *args: Any, **options: Any) -> None:
        card, cohort = find_method(options["method"]), flags.cohort_of(options)
        self.check_early(card, options["id"], options["output"])
        history = self.history(card, options)
        found = refit(card, history, cohort, options["id"], options["test_year"])
        options["output"].write_text(to_toml(found.method), encoding="utf-8", newline="\n")
        self.report(found, options["output"])

    def check_early(self, card: Method, method_id: str, output: Path) -> None:
        """Reading and fitting take a while."""
        require_library()
        vary(card, id=method_id)
        if not card.gives_probability:
            raise UserError(
                _("“{name}” gives no probability, so it cannot be fitted."), name=card.id
            )
        if output.is_dir() or not output.parent.is_dir():
            raise UserError(_("{path} is not a file in an existing folder."), path=str(output))

    def history(self, card: Method, options: dict[str, Any]) -> History:
        if options["files"]:
            return read_history(self, options, card)
        migrate()
        return stored_history()

    def report(self, found: Refit, output: Path) -> None:
        printed = {
            "file": str(output),
            "fit": {"years": found.years, "n": found.n, "events": found.events},
            "test": {"year": found.test_year} | found.test.summary(),
            "auc_before": found.before.auc,
        }
        self.stdout.write(json.dumps(printed))
        if (found.test.auc or 0) < (found.before.auc or 0):
            said = gettext("On {year} the new card did worse than the one that it was made from.")
            self.tell(said.format(year=found.test_year))
        if found.before.seen_in_fitting:
            said = gettext("The old card was fitted on {year}, which flatters it in this test.")
            self.tell(said.format(year=found.test_year))
