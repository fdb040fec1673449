"""A table that tells of enterprises and has no statement lines."""

from collections.abc import Iterable
from contextlib import suppress

from rating_site.messages import gettext_noop as _

from ..heads import Head
from ..names import clean_name
from ..numbers import is_nil, is_number
from ..problems import Problem, RefusedError
from ..register.columns import entry_of
from ..source import Refusal
from .cells import Row, number_text
from .meanings import REGISTER_FIELDS
from .row_heads import HeadReader
from .table import Table

_MOST_NOTICES = 50


def is_register(table: Table) -> bool:
    """Names beside numbers that mean nothing here are a rating, or another summary."""
    facts = {meaning.field for meaning in table.meanings} & {*REGISTER_FIELDS, *_OWN_FIELDS}
    left_out = [
        row[at]
        for row in table.layout.rows
        for at in table.ignored
        if "№" not in table.headings[at]
    ]
    has_numbers = table.amounts or any(is_number(text) and not is_nil(text) for text in left_out)
    is_summary = has_numbers and facts <= {"name", "kved", "region"}
    return "edrpou" in table.fields and bool(facts) and not is_summary


_OWN_FIELDS = ("name", "kved", "region", "employees")


def read_register(table: Table, rows: Iterable[Row]) -> None:
    table.layout.shape, table.layout.unit = "register", None
    # Only a headcount belongs to the year of a title. The other facts hold for every year.
    counts = any(meaning.field == "employees" for meaning in table.meanings)
    years = table.years(is_needed=False) if counts else [None]
    if years == [None] and counts and not table.has_years:
        years = [table.options.year]
    readers = [HeadReader(table, year) for year in years]
    table.ignored += table.amounts
    table.report_ignored()
    faults = 0
    for number, cells in rows:
        for read_head in readers:
            for problem in _enter(table, read_head(number, cells), cells):
                if (faults := faults + 1) <= _MOST_NOTICES:
                    table.notify(_("Row {row}: {problem}"), row=number, problem=problem.message)
    if faults > _MOST_NOTICES:
        table.notify(_("More cells that were left out: {count}."), count=faults - _MOST_NOTICES)


def _enter(table: Table, head: Head, cells: list[str]) -> list[Problem]:
    texts = {name: cells[table.fields[name]] for name in REGISTER_FIELDS if name in table.fields}
    texts |= {name: getattr(head, name) for name in _OWN_FIELDS}
    with suppress(ValueError):
        count = table.source.notation.headcount(head.employees)
        texts["employees"] = number_text(f"{count:.15g}") if count else ""
    try:
        # A register is dated by the day that it was taken; only a headcount can be a quarter's.
        if head.refusal and texts["employees"]:
            raise RefusedError(head.refusal, **head.about or {})
        entry, problems = entry_of(head.edrpou, texts, year=head.year)
    except RefusedError as refusal:
        name = "" if refusal.problem.code == "personal_code" else clean_name(head.name)
        problem = refusal.problem.at(head.sheet)
        table.reading.refusals.append(Refusal(table.reading.file, head.row, name, problem))
        return []
    table.reading.entries += [entry] if entry else []
    return [*head.problems, *problems]
