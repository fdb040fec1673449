"""Statements whose lines arrive one at a time, as in a long table, a print form or XML."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

from rating_site.messages import excerpt

from ..assembly import Cells, Head, assemble
from ..catalogue import BALANCE, CASH_FLOW, RESULTS
from ..indirect import ADJUSTMENTS
from ..numbers import Notation
from ..problems import Problem
from ..recoding import FIRST_RECODED, form_of_cell, stored_line
from ..source import Reading

_BATCH = 5000
_MAX_PROBLEMS = 50
_FRACTIONS = Notation({",", "."})


@dataclass(slots=True)
class PartialStatement:
    head: Head
    columns: tuple[dict[int, str], dict[int, str]] = field(default_factory=lambda: ({}, {}))
    """Texts by line: this year's, then last year's."""

    def put(
        self, code: int, previous: bool, text: str, address: tuple[str, str, int] = ("", "", 0)
    ) -> None:
        line = stored_line(code) or code % FIRST_RECODED
        if not text.strip() or line in ADJUSTMENTS:
            return
        first = self.columns[previous].setdefault(code, text)
        if first != text and not _same_number(first, text):
            params = {"line": line, "first": excerpt(first), "second": excerpt(text)}
            self.flag(Problem("line_repeated", params).at(*address))

    def flag(self, problem: Problem) -> None:
        if len(self.head.problems) < _MAX_PROBLEMS:
            self.head.problems += (problem,)

    def filled_forms(self) -> str:
        forms = {form_of_cell(code) for column in self.columns for code in column}
        return "".join(str(form) for form in (BALANCE, RESULTS, CASH_FLOW) if form in forms)


def _same_number(first: str, second: str) -> bool:
    try:
        return _FRACTIONS.parse(first) == _FRACTIONS.parse(second)
    except ValueError:
        return False


def assemble_partials(
    reading: Reading, partials: Iterable[PartialStatement], notation: Notation
) -> None:
    remaining = iter(partials)
    while batch := list(islice(remaining, _BATCH)):
        cells = [
            (index, code, previous, text)
            for index, partial in enumerate(batch)
            for previous in (False, True)
            for code, text in partial.columns[previous].items()
        ]
        assemble(reading, [partial.head for partial in batch], Cells.of(cells), notation)
