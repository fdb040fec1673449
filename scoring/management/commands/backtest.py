import json
from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext

from enterprises.management.files import add_file_arguments
from rating_site import commands
from scoring.engine.analysis.backtest import FEW_EVENTS, rate_and_backtest
from scoring.management import options as flags
from scoring.management.history import read_history


class Command(commands.Command):
    help = "Checks whether a year's scores foresaw negative equity a year later. Needs no database."
    uses_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_file_arguments(parser)
        flags.add_method_arguments(parser)
        flags.add_cohort_arguments(parser)
        parser.add_argument("--year", type=int, required=True, help="the year that is rated")

    def handle(self, *args: Any, **options: Any) -> None:
        method, cohort = flags.method_of(options), flags.cohort_of(options)
        history = read_history(self, options, method)
        found = rate_and_backtest(method, history, cohort, options["year"])
        self.stdout.write(json.dumps(found.summary()))
        if found.seen_in_fitting:
            self.tell(gettext("The method was fitted on this year, so it is not a fair test."))
        if found.events < FEW_EVENTS:
            self.tell(gettext("There are too few cases of trouble to judge the method by."))
        self.tell(
            gettext(
                "Negative equity only stands in for trouble: the statements hold no record of "
                "bankruptcy, and lack most enterprises that closed."
            )
        )
