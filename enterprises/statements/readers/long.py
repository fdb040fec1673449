"""A long table: a row for each enterprise, year and line."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

from rating_site.messages import gettext_noop as _

from ..assembly import Head
from ..catalogue import BALANCE, LINES, PER_SHARE, RESULTS, TOTALS, form_of
from ..collection import add_share
from ..given import Cell, Given, whole_column
from ..identifiers import parse_edrpou, parse_year
from ..names import search_key
from ..numbers import is_nil
from ..packing import unpack
from ..problems import Problem, RefusedError
from ..recoding import form_of_cell, stored_line
from ..source import Reading, UnreadableError
from ..statement import Statement
from .body import Body
from .cells import Rows, address, cell_at
from .headers import field_of, form_and_kind, is_formless_old_line, line_of, role_in
from .partial import PartialStatement, assemble_partials
from .row_heads import HeadReader, year_of
from .table import Table

Key = tuple[str, str, str]
"""A code, a year and a refusal."""

_BOTTOM_LINES = {BALANCE: ((1300,), (1900,)), RESULTS: ((2350, 2355),)}
_DOUBTS = ("unclear_unit", "unclear_period", "unclear_remark", "foreign_currency", "other_year")


def read_long_table(table: Table, rows: Rows) -> None:
    _choose_values(table)
    # Only a wide table can be split as it is read.
    reading, whole = table.reading, Reading(table.reading.file)
    long = _LongTable(table)
    table.report_ignored()
    first_entry = len(reading.entries)
    for number, cells in Body(table, rows):
        long.add(number, cells)
    whole.entries, reading.entries = reading.entries[first_entry:], reading.entries[:first_entry]
    notation = replace(table.source.notation, may_ask=True)
    assemble_partials(whole, long.finish(), notation)
    for statement in whole.statements:
        statement.given = _with_whole_forms(statement)
    add_share(reading, whole, table.options.share)


def _choose_values(table: Table) -> None:
    if not table.amounts:
        template = _("The table lists lines, but has no column named Значення.")
        raise table.error(UnreadableError, template)
    if "line" not in table.fields:
        raise table.error(UnreadableError, _("The table has no column named Код рядка."))
    if "edrpou" not in table.fields and "name" in table.fields:
        table.leave_out(table.fields["name"])  # Beside a line's code alone, it is the line's name.


def _with_whole_forms(statement: Statement) -> Given | None:
    """Long tables leave nil lines out. A form whose own totals all add up shows which they are."""
    if not (given := statement.given) or not given.totals:
        return given
    lines, cells = unpack(statement.current), given.cells
    faulty = {problem.form for problem in statement.problems if problem.code != "minus_dropped"}
    faulty |= {
        form_of(total.code)
        for total in TOTALS[statement.kind]
        if total.code != 1595
        and lines.keys() & {total.code, total.loss}
        and not any(part in lines for part, _sign in total.parts)
    }
    for form, bottom in _BOTTOM_LINES.items():
        is_filed = all(any((line, False) in given.totals for line in pair) for pair in bottom)
        if is_filed and form not in faulty:
            cells |= whole_column(form, False)
    return given if cells == given.cells else replace(given, cells=cells)


def _are_other_names(one: str, other: str) -> bool:
    return bool(one and other) and one != other and search_key(one) != search_key(other)


class _LongTable:
    def __init__(self, table: Table) -> None:
        self._table, self._fields = table, table.fields
        self._readers = {year: HeadReader(table, year) for year in table.years()}
        self._partials: dict[Key, PartialStatement] = {}
        self._places: dict[Key, dict[Cell, tuple[int, int]]] = defaultdict(dict)
        self._named_lines: set[Key] = set()
        self._shared: dict[frozenset[Cell], frozenset[Cell]] = {}

    def add(self, number: int, cells: list[str]) -> None:
        width = len(self._table.headings)
        slipped = any(map(str.strip, cells[width:]))
        cells = cells[:width] + [""] * (width - len(cells))
        code = self._cell(cells, "line")
        line = line_of(
            code, form_and_kind(self._cell(cells, "kind"))[0] if "kind" in self._fields else None
        )
        is_amount = bool(line) and line[0] not in PER_SHARE  # type: ignore[index]
        if not is_amount and "unit" in self._fields:
            cells[self._fields["unit"]] = ""  # Shares, hryvnias for a share, or people.
        for read_head in self._readers.values():
            head = read_head(number, cells)
            columns = self._columns(head, cells, line[0] if line else 0)
            if len(self._readers) > 1 and all(is_nil(cells[at]) for at in columns):
                continue
            key = self._draft(head, is_amount)
            if slipped or not self._put(key, number, cells, line, columns):
                problem = Problem("unreadable_row", {"row": number})
                self._partials[key].flag(problem.at(head.sheet))

    def finish(self) -> list[PartialStatement]:
        for key, partial in self._partials.items():
            partial.head.forms = partial.filled_forms()
            stored = ((stored_line(code), previous) for code, previous in self._places[key])
            cells = frozenset(cell for cell in stored if cell[0] in LINES)
            partial.head.cells = self._shared.setdefault(cells, cells)
            partial.head.name *= key not in self._named_lines
            sound = (*key[:2], "")
            # A refused row must not leave the rest of its statement looking whole.
            if (
                key[2] in _DOUBTS
                and sound in self._partials
                and self._places[key].keys() - self._places[sound].keys()
            ):
                problem = Problem("row_refused", {"row": partial.head.row})
                self._partials[sound].flag(problem.at(partial.head.sheet))
        return list(self._partials.values())

    def _columns(self, head: Head, cells: list[str], line: int) -> dict[int, bool]:
        """The columns of the row's year, and whether each is last year's."""
        table, found = self._table, {}
        year = year_of(head)
        for at, meaning in table.amounts.items():
            if (previous := table.is_previous(meaning, year, line or 1000)) is not None:
                found[at] = previous
            elif table.has_years and not is_nil(cells[at]):
                table.refuse(head, "other_year", table.headings[at], at)
        return found

    def _draft(self, head: Head, is_amount: bool) -> Key:
        code, year = head.edrpou, head.year
        with suppress(RefusedError):
            code, year = parse_edrpou(code), str(parse_year(year))
        key = code, year, head.refusal
        if (partial := self._partials.get(key)) is None:
            self._partials[key] = PartialStatement(head)
            head.address = lambda _head, line, previous: self._address(key, line, previous)
            return key
        if _are_other_names(head.name, partial.head.name):  # Then the column names lines.
            self._named_lines.add(key)
        for name in ("name", "kved", "region", "employees", "kind"):
            if not getattr(partial.head, name):
                setattr(partial.head, name, getattr(head, name))
        partial.head.problems += tuple(p for p in head.problems if p not in partial.head.problems)
        if is_amount and head.scale != partial.head.scale:
            if any(line not in PER_SHARE for column in partial.columns for line in column):
                partial.flag(Problem("mixed_units", {"row": head.row}).at(head.sheet))
            else:
                partial.head.scale = head.scale
        return key

    def _address(self, key: Key, line: int, previous: bool) -> tuple[str, str]:
        header = self._table.header
        return header.sheet, header.address(*self._places[key][line, previous])

    def _cell(self, cells: list[str], name: str) -> str:
        return cell_at(cells, self._fields.get(name))

    def _put(
        self, key: Key, number: int, cells: list[str], line: Cell | None, columns: dict[int, bool]
    ) -> bool:
        """Whether the row made sense."""
        partial, column_name = self._partials[key], self._cell(cells, "column")
        if not line:
            texts = [cells[at] for at in columns if cells[at].strip()]
            return self._put_other(partial.head, self._cell(cells, "line"), texts, cells)
        named = role_in(column_name)
        if column_name and not named:
            return False
        for at, previous in columns.items():
            if not self._table.amounts[at].role and not previous:
                previous = named.is_previous(form_of_cell(line[0])) if named else line[1]
            if line[0] not in partial.columns[previous]:
                self._places[key][line[0], previous] = number, at
                partial.put(line[0], previous, cells[at])
            else:
                header = self._table.header
                partial.put(line[0], previous, cells[at], (header.sheet, address(number, at), 0))
        return True

    def _put_other(self, head: Head, code: str, texts: list[str], cells: list[str]) -> bool:
        if len(texts) == 1 and code.lower() in self._table.options.figures:
            head.supplied = {**head.supplied, code.lower(): texts[0]}
        elif len(texts) == 1 and field_of(code) == "employees":
            head.employees = texts[0]
        elif is_formless_old_line(code):
            if form_and_kind(self._cell(cells, "kind"))[0] is None:
                head.refusal = "old_line_without_form"
        else:
            return not texts
        return True
