"""A wide table: a row for each enterprise and year, and a column for each line."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

import numpy as np

from rating_site.messages import Message, excerpt
from rating_site.messages import gettext_noop as _

from ..assembly import Cells, Head, assemble
from ..catalogue import BALANCE, LINES, PER_SHARE, RESULTS
from ..identifiers import part_of
from ..numbers import Notation
from ..problems import Problem
from ..recoding import form_of_cell, stored_line
from ..source import Options, Reading, Refusal, UnreadableError
from ..texts import Texts, join_cells
from . import columns
from .columns import Heading, HeadReader
from .delimited import DelimitedRows, JoinedRow
from .headers import Row, field_of, fields_in, header_score, is_formless_old_line, line_of

TITLE_ROWS = 100
_BATCH_ROWS = 2000
_SHORT_ROWS = Message(
    _("Some rows are shorter than the header. Their missing last cells were read as empty.")
)


@dataclass
class Layout:
    headings: list[str]
    fields: dict[str, int] = field(default_factory=dict)
    figures: dict[str, int] = field(default_factory=dict)
    lines: dict[tuple[int, bool], int] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)


def read_wide(rows: Iterator[Row], reading: Reading, options: Options) -> None:
    """Read rows that begin with the header, or with titles above it."""
    captions: list[str] = []
    for _number, cells in islice(rows, TITLE_ROWS):
        if is_wide_header(cells):
            read_wide_body(Heading(cells, captions), [], rows, reading, options)
            return
        captions.append(" ".join(cells))
    raise no_header()


def is_wide_header(cells: list[str]) -> bool:
    score = header_score(cells)
    return score >= 2 or (
        score == 1
        and any(field_of(cell) in ("edrpou", "year", "name") for cell in cells)
        and sum(1 for cell in cells if (line := line_of(cell)) and line[0] in LINES) >= 2
    )


def no_header() -> UnreadableError:
    return UnreadableError(
        _(
            "No table header was found. A table needs columns named ЄДРПОУ (edrpou) and Рік "
            "(year), and one for each line, such as 1300. A print form needs its “Код рядка” "
            "column."
        )
    )


def read_wide_body(
    heading: Heading, seen: list[Row], rows: Iterator[Row], reading: Reading, options: Options
) -> None:
    """Read the rows under the header: those `seen` already, then the rest."""
    seen = seen or list(islice(rows, 1))
    if seen and _continues_header(heading.cells, seen[0][1]):
        codes, seen = seen[0][1], seen[1:]
        pairs = zip(heading.cells + [""] * len(codes), codes, strict=False)
        heading.cells = [code if line_of(code) else above for above, code in pairs]
    layout = _layout(heading, options)
    heading.take_unit([at for (code, _old), at in layout.lines.items() if code not in PER_SHARE])
    read_head = HeadReader(layout.fields, heading, reading, options)
    columns.report_ignored(layout.ignored, reading)
    notation = Notation.with_decimal(options.decimal, may_ask=not options.share)

    width, leading = len(layout.headings), len(layout.headings) - len(layout.lines)
    if isinstance(rows, DelimitedRows) and min(layout.lines.values(), default=0) == leading > 0:
        rows.join_after(leading, width)
    filled = _filled(chain(seen, rows), layout)
    if (first := next(filled, None)) is None:
        raise columns.no_rows()
    own = _own_share(chain([first], filled), layout, options)
    while batch := list(islice(own, _BATCH_ROWS)):
        whole = _whole_rows(batch, layout, reading)
        assemble(reading, _heads(whole, layout, read_head), _cells(whole, layout), notation)


def _continues_header(headings: list[str], cells: list[str]) -> bool:
    """Whether the header names the lines in words, and this row gives their codes."""
    under_fields = (cell for above, cell in zip(headings, cells, strict=False) if field_of(above))
    return (
        not any(cell.strip() and not field_of(cell) for cell in under_fields)
        and not any(map(line_of, headings))
        and any(map(line_of, cells))
    )


def _layout(heading: Heading, options: Options) -> Layout:
    if len(heading.cells) > columns.MAX_COLUMNS:
        raise columns.too_many_columns()
    layout = Layout(heading.cells)
    claimed: dict[object, int] = {}
    names = fields_in(heading.cells)
    for column, (text, name) in enumerate(zip(heading.cells, names, strict=True)):
        if name and name not in ("line", "value", "column"):
            heading.claim(claimed, name, column)
            layout.fields[name] = column
        elif line := line_of(text):
            heading.claim(claimed, line, column)
            layout.lines[line] = column
        elif (figure := text.strip().lower()) in options.figures:
            heading.claim(claimed, figure, column)
            layout.figures[figure] = column
        else:
            layout.ignored.append(text)
    if layout.figures or any(stored_line(code) in LINES for code, _previous in layout.lines):
        return layout
    if old := next(filter(is_formless_old_line, layout.ignored), None):
        raise UnreadableError(
            _(
                "Column “{heading}” looks like a line used before 2013, and those repeat between "
                "forms 1 and 2. Name the form in each heading: Ф1 280, Ф2 035."
            ),
            heading=excerpt(old),
        )
    raise UnreadableError(_("The table has no column for a statement line, such as 1300."))


def _filled(rows: Iterator[Row], layout: Layout) -> Iterator[Row]:
    """Without blank rows and repeats of the header."""
    first = layout.headings[0]
    for count, row in enumerate(rows):
        if count >= columns.MAX_ROWS:
            raise columns.too_many_rows()
        cells = row[1]
        if cells and cells[0].strip() and cells[0] != first:
            yield row
        elif any(map(str.strip, cells)):  # The mark between joined cells counts as a space.
            spread = cells.spread() if isinstance(cells, JoinedRow) else cells
            if spread != layout.headings:
                yield row


def _own_share(rows: Iterator[Row], layout: Layout, options: Options) -> Iterator[Row]:
    if not options.share:
        return rows
    part, parts = options.share
    if "edrpou" not in layout.fields:
        return rows if part_of(options.edrpou or "", parts) == part else iter(())
    at = layout.fields["edrpou"]
    return (row for row in rows if (part_of(row[1][at], parts) if row[1][at:] else 0) == part)


def _whole_rows(batch: list[Row], layout: Layout, reading: Reading) -> list[Row]:
    """Refuse rows whose cells may have slipped into the wrong columns."""
    width = len(layout.headings)
    if all(type(cells) is JoinedRow or len(cells) == width for _number, cells in batch):
        return batch
    spread = [(n, cells.spread() if isinstance(cells, JoinedRow) else cells) for n, cells in batch]
    # Some programs leave out a row's empty last cells; then a short row is no sign of damage.
    trims = not any(len(cells) == width and not cells[-1] for _number, cells in spread)
    whole = []
    for number, cells in spread:
        if len(cells) == width:
            whole.append((number, cells))
        elif trims and not any(map(str.strip, cells[width:])):
            whole.append((number, (cells + [""] * width)[:width]))
            if len(cells) < width:
                reading.notify(_SHORT_ROWS)
        else:
            problem = Problem("ragged_row", {"found": len(cells), "expected": width})
            reading.refusals.append(Refusal(reading.file, number, "", problem))
    return whole


def _heads(rows: list[Row], layout: Layout, read_head: HeadReader) -> list[Head]:
    # Form 3 counts as filed only in the rows that fill it in.
    held = {
        form_of_cell(code)
        for code, previous in layout.lines
        if not previous and stored_line(code) in LINES
    }
    forms = "".join(str(form) for form in (BALANCE, RESULTS) if form in held)
    stored = ((stored_line(code), previous) for code, previous in layout.lines)
    given = frozenset(cell for cell in stored if cell[0] in LINES)
    heads = []
    for number, cells in rows:
        head = read_head(number, cells)
        head.forms, head.cells = forms, given
        if layout.figures:
            head.supplied = {figure: cells[column] for figure, column in layout.figures.items()}
        heads.append(head)
    return heads


def _cells(rows: list[Row], layout: Layout) -> Cells:
    if not layout.lines:
        return Cells.of([])
    places = list(layout.lines.values())
    joined = [
        cells[-1] if type(cells) is JoinedRow else join_cells(map(cells.__getitem__, places))
        for _number, cells in rows
    ]
    filled, texts = Texts.split(joined).filled()
    heads, lines = np.divmod(filled, len(places))
    codes, previous = (np.array(values) for values in zip(*layout.lines, strict=True))
    return Cells(heads, codes[lines], previous[lines], texts)
