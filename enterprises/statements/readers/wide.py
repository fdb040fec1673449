"""A wide table: a row for each enterprise and year, and a column for each line."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import islice

import numpy as np

from rating_site.messages import excerpt
from rating_site.messages import gettext_noop as _

from ..assembly import Cells, Head, assemble
from ..catalogue import BALANCE, LINES, RESULTS
from ..identifiers import part_of
from ..numbers import is_nil
from ..problems import Problem
from ..recoding import form_of_cell, stored_line
from ..source import Refusal
from ..texts import Texts, join_cells
from .body import Body
from .cells import JoinedRow, Row, Rows, cell_at, spread
from .delimited import DelimitedRows
from .headers import Role, is_formless_old_line, role_in
from .meanings import FIGURE
from .register_table import is_register, read_register
from .row_heads import HeadReader, year_of
from .table import SideTableError, Table

_BATCH_ROWS = 2000


def read_wide_table(table: Table, rows: Rows) -> None:
    has_lines = any(stored_line(meaning.line) in LINES for meaning in table.amounts.values())
    if not has_lines and all(meaning.field != FIGURE for meaning in table.meanings):
        _check_is_register(table)
        read_register(table, (row for batch in _batches(table, rows) for row in batch))
        return
    readers = {year: HeadReader(table, year) for year in table.years()}
    table.report_ignored()
    view = cache(partial(_View, table))
    is_uniform = "column" not in table.fields and not any(m.year for m in table.meanings)
    if is_uniform:
        _join_amounts(table, rows)
    for batch in _batches(table, rows):
        for year, read_head in readers.items():
            heads = [read_head(number, cells) for number, cells in batch]
            if is_uniform:
                view(year, None).read(batch, heads)
                continue
            groups: dict[_View, tuple[list[Row], list[Head]]] = defaultdict(lambda: ([], []))
            for row, head in zip(batch, heads, strict=True):
                own = view(year or year_of(head), _role(table, row, head))
                if len(readers) == 1 or own.is_filled(row):
                    groups[own][0].append(row)
                    groups[own][1].append(head)
            for own, group in groups.items():
                own.read(*group)


def _role(table: Table, row: Row, head: Head) -> Role | None:
    """A row may hold the opening balances, and the next one the closing ones."""
    text = cell_at(row[1], table.fields.get("column"))
    if text and not role_in(text):
        table.refuse(head, "unclear_remark", text, table.fields["column"])
    return role_in(text)


def _check_is_register(table: Table) -> None:
    headings = (table.headings[at] for at in table.ignored)
    if old := next(filter(is_formless_old_line, headings), None):
        template = _(
            "Column “{heading}” looks like a line used before 2013, and those repeat between "
            "forms 1 and 2. Name the form in each heading: Ф1 280, Ф2 035."
        )
        raise table.error(SideTableError, template, heading=excerpt(old))
    if not is_register(table):
        template = _("The table has no column for a statement line, such as 1300.")
        raise table.error(SideTableError, template)


def _join_amounts(table: Table, rows: Rows) -> None:
    width = len(table.headings)
    leading = width - len(table.amounts)
    if isinstance(rows.source, DelimitedRows) and min(table.amounts, default=0) == leading > 0:
        rows.source.join_after(leading, width)


def _batches(table: Table, rows: Rows) -> Iterator[list[Row]]:
    own = _own_share(iter(Body(table, rows)), table)
    try:
        while batch := list(islice(own, _BATCH_ROWS)):
            yield _whole_rows(batch, table)
    finally:
        if isinstance(rows.source, DelimitedRows):
            rows.source.stop_joining()


def _own_share(rows: Iterator[Row], table: Table) -> Iterator[Row]:
    if not table.options.share:
        return rows
    part, parts = table.options.share
    at, only = table.fields.get("edrpou"), table.title.edrpou or table.options.edrpou or ""
    return (
        row for row in rows if part_of(only if at is None else cell_at(row[1], at), parts) == part
    )


def _whole_rows(batch: list[Row], table: Table) -> list[Row]:
    """Refuse rows whose cells may have slipped into the wrong columns."""
    width = len(table.headings)
    if all(type(cells) is JoinedRow or len(cells) == width for _number, cells in batch):
        return batch
    batch = [(number, spread(cells)) for number, cells in batch]
    # Some programs leave out a row's empty last cells; then a short row is no sign of damage.
    trims = not any(len(cells) == width and not cells[-1] for _number, cells in batch)
    whole = []
    for number, cells in batch:
        if len(cells) == width:
            whole.append((number, cells))
        elif trims and not any(map(str.strip, cells[width:])):
            whole.append((number, (cells + [""] * width)[:width]))
            if any(table.headings[len(cells) :]):
                table.notify(
                    _(
                        "Some rows are shorter than the header. Their missing last cells were "
                        "read as empty."
                    )
                )
        else:
            problem = Problem("ragged_row", {"found": len(cells), "expected": width})
            refusal = Refusal(table.reading.file, number, "", problem.at(table.header.sheet))
            table.reading.refusals.append(refusal)
    return whole


class _View:
    """The columns that hold one year's statement."""

    def __init__(self, table: Table, year: int | None, role: Role | None) -> None:
        self._table = table
        self._lines: dict[tuple[int, bool], int] = {}
        self._strangers: list[int] = []
        for at, meaning in table.amounts.items():
            previous = table.is_previous(replace(meaning, role=meaning.role or role), year)
            if previous is None:
                self._strangers += [at] if table.has_years else []
            elif self._lines.setdefault((meaning.line, previous), at) != at and meaning.annual:
                raise table.same_columns(self._lines[meaning.line, previous], at)
        self._figures = {
            meaning.figure: at
            for at, meaning in enumerate(table.meanings)
            if meaning.field == FIGURE and table.is_previous(meaning, year) is False
        }
        stored = ((stored_line(code), previous) for code, previous in self._lines)
        self._given = frozenset(cell for cell in stored if cell[0] in LINES)
        # Form 3 counts as filed only in the rows that fill it in.
        held = {form_of_cell(line) for line, previous in self._given if not previous}
        self._forms = "".join(str(form) for form in (BALANCE, RESULTS) if form in held)

    def is_filled(self, row: Row) -> bool:
        places = (*self._lines.values(), *self._figures.values())
        return not all(is_nil(row[1][at]) for at in places)

    def read(self, rows: list[Row], heads: list[Head]) -> None:
        forms, given, address = self._forms, self._given, self._address
        for head in heads:
            head.forms, head.cells, head.address = forms, given, address
        if self._figures or self._strangers:
            for head, (_number, cells) in zip(heads, rows, strict=True):
                head.supplied = {figure: cells[at] for figure, at in self._figures.items()}
                for stranger in (at for at in self._strangers if not is_nil(cells[at])):
                    self._table.refuse(head, "other_year", self._table.headings[stranger], stranger)
        assemble(self._table.reading, heads, self._cells(rows), self._table.source.notation)

    def _address(self, head: Head, line: int, previous: bool) -> tuple[str, str]:
        return head.sheet, self._table.header.address(head.row or 0, self._lines[line, previous])

    def _cells(self, rows: list[Row]) -> Cells:
        if not (self._lines and rows):
            return Cells.of([])
        places = list(self._lines.values())
        joined = [
            cells[-1] if type(cells) is JoinedRow else join_cells(map(cells.__getitem__, places))
            for _number, cells in rows
        ]
        filled, texts = Texts.split(joined).filled()
        heads, lines = np.divmod(filled, len(places))
        codes, previous = (np.array(values) for values in zip(*self._lines, strict=True))
        return Cells(heads, codes[lines], previous[lines], texts)
