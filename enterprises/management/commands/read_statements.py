import json
from argparse import ArgumentParser
from typing import Any

from enterprises.as_json import statement_json
from enterprises.management.files import add_file_arguments, read_with_entries
from enterprises.statements.collection import all_problems
from enterprises.statements.register.record import apply_entries
from enterprises.uploads import suppliable_figures
from rating_site import commands


class Command(commands.Command):
    help = "Prints what the files hold, as JSON. Needs no database."
    uses_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_file_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        figures = suppliable_figures(stored_methods=False)
        statements = apply_entries(*read_with_entries(self, options, figures))
        self.stdout.write("[", ending="")
        for number, pair in enumerate(zip(statements, all_problems(statements), strict=True)):
            text = json.dumps(statement_json(*pair), ensure_ascii=False)
            self.stdout.write(("," if number else "") + "\n" + text, ending="")
        self.stdout.write("\n]")
