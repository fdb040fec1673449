from argparse import ArgumentParser
from typing import Any

import pandas as pd
from django.utils.translation import gettext

from enterprises.management.files import add_file_arguments, read_with_entries
from enterprises.statements.names import short_name
from rating_site import commands
from rating_site.cells import inert
from rating_site.language import language, say
from rating_site.templatetags.formats import number, percent
from scoring.engine.declaration import Method
from scoring.engine.library import suppliable_ids
from scoring.engine.peers import WHOLE
from scoring.engine.tables import rate_statements
from scoring.labels import NOTE_NAMES, grades_of
from scoring.management import options as flags

_NAME_WIDTH = 44


class Command(commands.Command):
    help = "Rates the files. Needs no database."
    uses_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_file_arguments(parser)
        flags.add_method_arguments(parser)
        flags.add_cohort_arguments(parser)
        parser.add_argument("--year", type=int, help="limits the output; earlier years are used")
        parser.add_argument("--format", choices=["table", "csv", "json"], default="table")
        parser.add_argument("--indicators", action="store_true", help="add them to CSV or JSON")

    def handle(self, *args: Any, **options: Any) -> None:
        method, cohort = flags.method_of(options), flags.cohort_of(options)
        statements, entries = read_with_entries(self, options, suppliable_ids(method))
        year, indicators = options["year"], options["indicators"]
        scores = rate_statements(statements, method, cohort, year, indicators, entries)
        if options["format"] == "csv":
            safe = scores.assign(name=scores["name"].map(inert))
            text = safe.to_csv(index=False, float_format="%.9f", lineterminator="\n")
            self.stdout.write(text, ending="")
        elif options["format"] == "json":
            self.stdout.write(scores.to_json(orient="records", force_ascii=False))
        else:
            self.write_tables(scores, method)
        for warning in scores.attrs["warnings"]:
            self.tell(say(warning))
        if method.caution:
            self.tell(method.caution.in_language(language()))

    def write_tables(self, scores: pd.DataFrame, method: Method) -> None:
        grades = {grade.id: grade.name for grade in grades_of(method)}
        layout = f"{{:>7}}  {{:<9}} {{:<{_NAME_WIDTH}.{_NAME_WIDTH}}} {{:>10}} {{:>8}}  {{}}"
        headings = [gettext("Place"), gettext("Code"), gettext("Enterprise"), gettext("Score")]
        for year, of_year in scores.groupby("year"):
            self.stdout.write(f"\n{method.name.in_language(language())}, {year}")
            self.stdout.write(layout.format(*headings, gettext("Data"), gettext("Class")))
            for row in of_year.to_dict("records"):
                remarks = [grades.get(row["class"]) or NOTE_NAMES.get(row["note"])]
                if row["negative_equity"]:
                    remarks.append(gettext("Negative equity"))
                if row.get("peer_rank") and row["peers"] != WHOLE:
                    among = gettext("place {place} in sector {sector}")
                    remarks.append(among.format(place=row["peer_rank"], sector=row["peers"]))
                cells = (
                    number(row["rank"]),
                    row["edrpou"],
                    short_name(row["name"]),
                    number(row["score"], method.decimals),
                    percent(row["coverage"]),
                    "; ".join(map(str, filter(None, remarks))),
                )
                self.stdout.write(layout.format(*cells).rstrip())
