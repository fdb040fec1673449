"""A transposed table: a column for each enterprise. It is turned, and read as a wide one."""

from collections.abc import Iterator
from itertools import pairwise

from ..identifiers import is_year
from .captions import period_of_cell
from .cells import Covered, Row, Rows, cell_at, filled
from .header_rows import Header
from .headers import field_of, role_of
from .limits import MAX_COLUMNS, too_many_rows_turned
from .shapes import LOOKAHEAD, TRANSPOSED, first_enterprise, is_line, may_be_wide, shape_of
from .units import unit_in


def turn(sheet: str, above: list[Row], codes: Row, rows: Rows) -> tuple[Header, list[Row]]:
    """The header and the rows of the wide table that it is. Takes its own rows from `rows`."""
    start = first_enterprise(codes[1], rows.peek(LOOKAHEAD))
    own_from = len(above)
    while own_from and _is_own(above[own_from - 1][1], codes[1], start):
        own_from -= 1
    own = [codes, *above[own_from:], *_body(rows, start)]
    own, notes = _without_notes(own, start)
    width = max(len(cells) for _number, cells in own)
    grid = [_unmerged(cells + [""] * (width - len(cells)), start) for _number, cells in own]
    grid[0][:start] = ["edrpou"] + [""] * (start - 1)
    for cells in grid[1:]:
        _name_unlabelled(cells, start)
    turned = [(at + 1, list(column)) for at, column in enumerate(zip(*grid, strict=True))]
    numbers = [number for number, _cells in own]
    header = Header(sheet, turned[:start], above[:own_from] + notes, numbers)
    body = [row for row in turned[start:] if any(map(str.strip, row[1]))]
    return header, _joined_pairs(header, body)


def _is_own(cells: list[str], codes: list[str], start: int) -> bool:
    """Whether a row above the codes gives each enterprise's name, year or the like."""
    texts = [at for at in filled(cells) if at >= start]
    is_labelled = any(map(field_of, cells[:start]))
    return len(texts) > 1 or (bool(texts) and is_labelled and len(filled(codes[start:])) == 1)


def _body(rows: Rows, start: int) -> Iterator[Row]:
    """Down to the next table, whose titles are put back for it."""
    taken: list[Row] = []
    while row := rows.take():
        if not any(map(is_line, row[1][:start])):
            shape = shape_of(row[1], rows.peek(LOOKAHEAD))
            if (
                shape == TRANSPOSED
                or (not any(map(field_of, row[1][:start])) and may_be_wide(row[1]))
                or (shape and len(set(map(field_of, row[1]))) > 2)
            ):
                last = max(
                    (at for at, r in enumerate(taken) if any(map(is_line, r[1][:start]))),
                    default=-1,
                )
                rows.put_back([*taken[last + 1 :], row])
                del taken[last + 1 :]
                break
        taken.append(row)
        if len(taken) > MAX_COLUMNS:
            raise too_many_rows_turned()
    return iter(taken)


def _without_notes(own: list[Row], start: int) -> tuple[list[Row], list[Row]]:
    """A row with words and no figures, such as "млн грн", speaks of the whole table."""

    def is_note(cells: list[str]) -> bool:
        texts = filled(cells)
        is_named = any(is_line(text) or field_of(text) for text in cells[:start])
        return not is_named and (
            max(texts) < start or (len(texts) == 1 and bool(unit_in(*texts.values())))
        )

    notes = [row for row in own[1:] if is_note(row[1])]
    return [row for row in own if row not in notes], notes


def _unmerged(cells: list[str], start: int) -> list[str]:
    """A code over its two years stands over each. A merged amount belongs to neither."""
    is_amount = any(map(is_line, cells[:start]))
    return [
        (f"← {cell.text}" if is_amount else cell.text)
        if at > start and isinstance(cell, Covered) and not cell.is_below
        else str(cell)
        for at, cell in enumerate(cells)
    ]


def _name_unlabelled(cells: list[str], start: int) -> None:
    texts = list(filled(cells[start:]).values())
    if not texts or any(is_line(text) or field_of(text) for text in cells[:start]):
        return
    if any(map(str.strip, cells[:start])):
        return
    if all(text.isdecimal() and is_year(int(text[:5])) for text in texts):
        cells[0] = "year"
    elif all(map(period_of_cell, texts)) and not any(map(str.isdecimal, texts)):
        cells[0] = "period"
    elif all(map(role_of, texts)):
        cells[0] = "column"
    elif all(map(unit_in, texts)):
        cells[0] = "unit"


def _joined_pairs(header: Header, body: list[Row]) -> list[Row]:
    """A CSV file keeps no merges: there a code goes on over the years that follow it."""
    labels = [" ".join(stack).strip() for stack in zip(*(c for _n, c in header.rows), strict=True)]
    dated = [
        at for at, label in enumerate(labels) if field_of(label) in ("year", "period", "column")
    ]
    facts = [at for at, label in enumerate(labels) if field_of(label)]
    for (_before, earlier), (_number, cells) in pairwise(body):
        if not cells[0].strip() and any(
            cell_at(cells, at) not in ("", earlier[at]) for at in dated
        ):
            for at in facts:
                cells[at] = cells[at].strip() or earlier[at]
    return body
