"""Finds the tables on each sheet, and gives each to the reader of its shape."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from rating_site.messages import Message, excerpt
from rating_site.messages import gettext_noop as _

from ..collection import add_share
from ..numbers import Notation
from ..problems import placed
from ..source import AttachmentError, Options, QuestionError, Reading, UnreadableError
from ..understanding import SAMPLE_ROWS
from .cells import Row, Rows, cell_at, filled, spread
from .header_rows import Header, read_header
from .headers import field_of
from .limits import MAX_COLUMNS, MAX_TABLES, too_many_columns, too_many_tables
from .long import read_long_table
from .print_form import PrintForms
from .shapes import LONG, LOOKAHEAD, PRINT, TRANSPOSED, WIDE, is_line, may_be_wide, shape_of
from .table import SideTableError, Source, Table
from .titles import Title, table_title
from .transposed import turn
from .wide import read_wide_table

Sheet = tuple[str, Iterator[Row]]
"""A sheet's name and its rows."""

_TITLE_ROWS = 100
_MOST_CELLS_ABOVE = 50_000


def read_sheets(sheets: Iterable[Sheet], reading: Reading, options: Options) -> None:
    book = _Book(reading, options)
    try:
        for name, rows in sheets:
            book.read_sheet(name, Rows(rows))
        book.finish()
    except UnreadableError as error:
        error.layouts = [*reading.layouts, *error.layouts]
        raise


def read_wide(rows: Iterator[Row], reading: Reading, options: Options) -> None:
    """Read rows that are known to be one table."""
    read_sheets([("", rows)], reading, options)


@dataclass
class _Book:
    reading: Reading
    options: Options
    found: int = 0
    side_tables: list[UnreadableError] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._printed = Reading(self.reading.file)
        self._forms = PrintForms(self._printed, self.options)

    def read_sheet(self, name: str, rows: Rows) -> None:
        notation = Notation.with_decimal(self.options.decimal, may_ask=not self.options.share)
        source, title = Source(self.reading, self.options, notation), None
        before, is_empty = self.found + len(self.side_tables), not rows.peek(1)
        while rows.peek(1):
            if self.found + len(self.side_tables) >= MAX_TABLES:
                raise too_many_tables()
            above, main, shape = _next_header(rows)
            if not main:
                # A cover sheet's fields may be those of the forms on the next sheets.
                self._forms.read_sheet(above[:_TITLE_ROWS], name)
                break
            if shape == PRINT:
                self.found += self._forms.read_sheet(_form_rows([*above, main], rows), name)
                continue
            own = rows
            if shape == TRANSPOSED:
                header, body = turn(name, above, main, rows)
                own = Rows(iter(body))
            else:
                header = read_header(name, above, main, rows, shape)
            title = table_title(header.captions, name, title)
            self._read_table(header, title, shape, source, own)
        if self.found + len(self.side_tables) == before and not is_empty:
            self.skipped.append(name)

    def _read_table(
        self, header: Header, title: Title, shape: str, source: Source, rows: Rows
    ) -> None:
        try:
            table = Table(header, title, shape, source, rows.peek(SAMPLE_ROWS))
            (read_long_table if shape == LONG else read_wide_table)(table, rows)
            self.found += 1
        except SideTableError as error:
            self._pass_over(error, header, rows)
        except QuestionError as question:
            message = placed(question.message, header.sheet)
            asked = QuestionError(question.asks, message.template, **message.params)
            if question.asks != "edrpou":
                raise asked from question
            self._pass_over(asked, header, rows)  # Totals by region have no codes either.

    def _pass_over(self, error: UnreadableError, header: Header, rows: Rows) -> None:
        self.side_tables.append(error)
        passed: list[Row] = []
        for number, cells in rows:
            row = number, spread(cells)
            texts = filled(row[1]).values()
            if any(text[:1].isalpha() for text in texts) and _sure_shape(row[1], rows):
                rows.put_back([*passed, row])
                return
            is_caption = len(texts) <= 2 and not any(
                text[:1].isdecimal() and text.isdecimal() for text in texts
            )
            passed = [*passed[-_TITLE_ROWS:], row] if is_caption else []

    def finish(self) -> None:
        self._forms.finish()
        reading = self.reading
        add_share(reading, self._printed, self.options.share)
        if not self.found:
            raise self.side_tables[0] if self.side_tables else _no_header()
        for error in self.side_tables:
            reading.notify(Message(_("A table was left out. {reason}"), {"reason": error.message}))
        if self.skipped:
            notice = _("Sheets with no statement lines were left out: {sheets}.")
            reading.notify(Message(notice, {"sheets": excerpt(", ".join(self.skipped), 200)}))


def _sure_shape(cells: list[str], rows: Rows) -> str | None:
    return shape_of(cells, rows.peek(LOOKAHEAD))


def _next_header(rows: Rows) -> tuple[list[Row], Row | None, str]:
    """The rows above the next table, its header and its shape."""
    above: list[Row] = []
    likely, cells = None, 0
    while cells < _MOST_CELLS_ABOVE and (row := rows.take()):
        if (count := len(filled(row[1]))) > MAX_COLUMNS:
            raise too_many_columns()
        shape = _sure_shape(row[1], rows)
        if shape == WIDE and likely == len(above) - 1 and _overhangs(above[-1][1], row[1]):
            rows.put_back([row])
            return above[:-1], above[-1], WIDE
        if shape and (likely is None or shape == PRINT or len(above) - likely < 3):
            return above, row, shape
        if likely is None and may_be_wide(row[1]):
            likely = len(above)
        above.append(row)
        cells += count + 10
        if likely is not None and (shape or len(above) - likely > _TITLE_ROWS):
            break
    if likely is None:
        return above, None, ""
    rows.put_back(above[likely + 1 :])
    return above[:likely], above[likely], WIDE


def _overhangs(upper: list[str], lower: list[str]) -> bool:
    """Whether the upper row names columns that the lower one leaves blank."""
    named = (at for at, text in filled(upper).items() if field_of(text) or is_line(text))
    return any(not cell_at(lower, at) for at in named)


def _form_rows(top: list[Row], rows: Rows) -> Iterator[Row]:
    """Down to a wide or long table, whose title is put back for it."""
    yield from top
    held: list[Row] = []
    while row := rows.take():
        is_worded = sum(text[:1].isalpha() for text in filled(row[1]).values()) > 1
        if (is_worded or may_be_wide(row[1])) and _sure_shape(row[1], rows) in (WIDE, LONG):
            rows.put_back([*held, row])
            return
        held.append(row)
        if len(filled(row[1])) > 1 or len(held) > _TITLE_ROWS:
            yield from held
            held = []
    yield from held


def _no_header() -> UnreadableError:
    return AttachmentError(
        _(
            "No table header was found. A table needs columns named ЄДРПОУ (edrpou) and Рік "
            "(year), and one for each line, such as 1300. A print form needs its “Код рядка” "
            "column."
        )
    )
