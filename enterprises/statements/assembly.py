"""Turns the cells that any reader found into checked statements."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import compress

import numpy as np

from rating_site.messages import Message, excerpt
from rating_site.messages import gettext_noop as _

from .catalogue import (
    ALWAYS_SUBTRACTED,
    BALANCE,
    CASH_FLOW,
    COMPUTED,
    FULL_FORM_MARKS,
    INCOME_TAX,
    MICRO_FORM_MARKS,
    PER_SHARE,
    RESULTS,
    Kind,
    form_of,
)
from .checks import settle
from .given import Cell, Given, cells_within
from .heads import Head, start_statement
from .identifiers import KINDS
from .numbers import Amounts, Notation
from .packing import CODES, POSITION, Flags, Floats, Integers, pack_rows
from .problems import Problem
from .recoding import FIRST_RECODED, Recoded, stored_line
from .source import Reading
from .statement import Statement, in_form_order
from .texts import Texts

__all__ = ["Cells", "Head", "assemble"]

Problems = dict[int, list[Problem]]

_EVERY_CODE = range(5 * FIRST_RECODED)
_POSITIONS = np.full(len(_EVERY_CODE), -1)
_POSITIONS[CODES] = np.arange(len(CODES))
_STORED = np.array([stored_line(code) for code in _EVERY_CODE])
_IS_UNKNOWN = (_POSITIONS[_STORED] < 0) & (_STORED > 0)
_IS_PER_SHARE = np.isin(_STORED, list(PER_SHARE))
_IS_SUBTRACTED = np.isin(_EVERY_CODE, list(ALWAYS_SUBTRACTED))
_CASH_FLOW_LINES = [position for code, position in POSITION.items() if form_of(code) == CASH_FLOW]
_AMOUNT_LINES = ~_IS_PER_SHARE[CODES]
_FORMS, _TOTALS = (BALANCE, RESULTS, CASH_FLOW), sorted(COMPUTED)
_FORM_PLACES = np.where(_POSITIONS[_STORED] >= 0, _STORED // 1000 - BALANCE, -1)
_KINDS = tuple(Kind)
_CONVERSIONS = {0.001: "in_hryvnias", 1000: "in_millions", 1e6: "in_billions"}
_OLD_LINES = Message(_("The three-digit lines used before 2013 were carried over to today's."))


@dataclass
class Cells:
    """Non-empty line cells. The arrays are parallel; `heads` counts into the list of heads."""

    heads: Integers
    codes: Integers
    previous: Flags
    texts: Texts

    @classmethod
    def of(cls, cells: Sequence[tuple[int, int, bool, str]]) -> "Cells":
        """From (head, code, is previous, text) tuples."""
        return cls(
            np.array([cell[0] for cell in cells], np.int64),
            np.array([cell[1] for cell in cells], np.int64),
            np.array([cell[2] for cell in cells], np.bool_),
            Texts.of([cell[3] for cell in cells]),
        )


def assemble(reading: Reading, heads: Sequence[Head], cells: Cells, notation: Notation) -> None:
    """Add a statement or a refusal to `reading` for each head."""
    amounts = notation.parse_all(cells.texts, _IS_PER_SHARE[cells.codes])
    problems = _cell_problems(heads, cells, amounts)
    columns = _columns(len(heads), cells, amounts)
    heads = _recode(reading, heads, cells, amounts, columns, problems)
    _rescale(heads, columns, problems)
    statements = [start_statement(reading, head, notation) for head in heads]
    kinds = _kinds(heads, statements, columns[0])
    _unbracket_short_form_tax(columns, kinds, cells, amounts)
    givens = _givens(heads, cells, amounts, columns)
    _settle(columns, kinds, problems)

    has_cash_flow = columns[0][:, _CASH_FLOW_LINES].any(axis=1).tolist()
    current = pack_rows(columns[0])
    previous = pack_rows(columns[1]) if len(columns) > 1 else [b""] * len(heads)
    for index, (statement, kind) in enumerate(zip(statements, kinds.tolist(), strict=True)):
        if statement is None:
            continue
        statement.kind, statement.given = _KINDS[kind], givens[index]
        statement.current, statement.previous = current[index], previous[index]
        if statement.problems or index in problems:
            statement.problems = in_form_order([*statement.problems, *problems[index]])
        if has_cash_flow[index] and not statement.holds(CASH_FLOW):
            statement.forms += str(CASH_FLOW)
        only_supplied = statement.supplied and not statement.current
        if only_supplied and not any(problem.line for problem in statement.problems):
            statement.forms = ""
        reading.statements.append(statement)


def _cell_problems(heads: Sequence[Head], cells: Cells, amounts: Amounts) -> Problems:
    unknown = _IS_UNKNOWN[cells.codes]
    faults = amounts.faults | dict.fromkeys(
        np.flatnonzero(unknown & (amounts.values != 0)).tolist(), ""
    )
    problems: Problems = defaultdict(list)
    for cell, code in faults.items():
        filed, text = int(cells.codes[cell]), cells.texts[cell]
        line = stored_line(filed) or filed % FIRST_RECODED
        index = int(cells.heads[cell])
        problem = Problem(
            "unknown_line" if unknown[cell] else code, {"line": line, "text": excerpt(text)}
        )
        if line in COMPUTED and text.startswith("="):
            # It is computed here. A form has all of a total's items; a table may lack some.
            if heads[index].cells is None:
                continue
            problem = Problem("total_not_calculated", {"line": line})
        if address := heads[index].address:
            problem = problem.at(*address(heads[index], filed, bool(cells.previous[cell])))
        problems[index].append(problem)
    return problems


def _columns(size: int, cells: Cells, amounts: Amounts) -> Floats:
    """This year's column, then last year's if there is one: a row per head, a column per line."""
    # A form prints brackets around what it subtracts; they are no minus there.
    printed = amounts.bracketed & _IS_SUBTRACTED[cells.codes]
    values = np.abs(amounts.values, out=amounts.values.copy(), where=printed)
    positions = _POSITIONS[cells.codes]
    places = (cells.previous * size + cells.heads) * len(CODES) + positions
    columns = np.zeros((2 if cells.previous.any() else 1, size, len(CODES)))
    known = positions >= 0
    columns.ravel()[places[known]] = values[known]
    return columns


def _recode(
    reading: Reading,
    heads: Sequence[Head],
    cells: Cells,
    amounts: Amounts,
    columns: Floats,
    problems: Problems,
) -> list[Head]:
    """Fill in the lines that were filed under other numbers; return the heads that result."""
    recoded: dict[int, Recoded] = defaultdict(Recoded)
    for cell in np.flatnonzero((cells.codes >= FIRST_RECODED) & (amounts.values != 0)).tolist():
        recoded[int(cells.heads[cell])].add(
            int(cells.codes[cell]),
            bool(cells.previous[cell]),
            float(amounts.values[cell]),
            bool(amounts.bracketed[cell]),
        )
    settled = list(heads)
    for index, found in recoded.items():
        head = heads[index]
        if found.old:
            is_short = KINDS.get(head.kind.strip().casefold(), Kind.FULL) is not Kind.FULL
            if is_short or found.is_old_small_form:
                settled[index] = replace(head, refusal="old_small_form")
            elif columns[:, index].any():
                settled[index] = replace(head, refusal="mixed_lines")
            else:
                settled[index] = replace(head, kind=Kind.FULL)
                reading.notify(_OLD_LINES)
        for previous, line, value in found.lines():
            columns[int(previous), index, POSITION[line]] = value
        problems[index] += found.problems
    return settled


def _rescale(heads: Sequence[Head], columns: Floats, problems: Problems) -> None:
    for index, head in enumerate(heads):
        if head.scale != 1:
            amounts = columns[:, index]
            amounts[:, _AMOUNT_LINES] = np.round(amounts[:, _AMOUNT_LINES] * head.scale, 6)
            problems[index].append(Problem(_CONVERSIONS[head.scale]))


def _kinds(
    heads: Sequence[Head], statements: Sequence[Statement | None], current: Floats
) -> Integers:
    """Each head's kind, as its place in `Kind`."""

    def has_any(codes: Sequence[int]) -> Flags:
        return np.asarray(current[:, [POSITION[code] for code in codes]].any(axis=1))

    kinds = np.select(
        [has_any(FULL_FORM_MARKS), has_any(MICRO_FORM_MARKS)],
        [_KINDS.index(Kind.FULL), _KINDS.index(Kind.MICRO)],
        default=_KINDS.index(Kind.SMALL),
    )
    for index, (head, statement) in enumerate(zip(heads, statements, strict=True)):
        if statement and head.kind.strip():
            kinds[index] = _KINDS.index(statement.kind)
    return kinds


def _unbracket_short_form_tax(
    columns: Floats, kinds: Integers, cells: Cells, amounts: Amounts
) -> None:
    """The short forms print tax in brackets and subtract it; the full form adds it, signed."""
    for cell in np.flatnonzero(amounts.bracketed & (cells.codes == INCOME_TAX)):
        if _KINDS[kinds[cells.heads[cell]]] is not Kind.FULL:
            place = int(cells.previous[cell]), cells.heads[cell], POSITION[INCOME_TAX]
            columns[place] = abs(columns[place])


def _givens(
    heads: Sequence[Head], cells: Cells, amounts: Amounts, columns: Floats
) -> list[Given | None]:
    """Rows that fill the same forms and totals share one."""
    flags = np.zeros((len(heads), 2, len(_FORMS) + len(_TOTALS)), np.bool_)
    counts = _FORM_PLACES[cells.codes] >= 0
    counts[amounts.nils] = False
    places = (cells.heads * 2 + cells.previous) * flags.shape[2] + _FORM_PLACES[cells.codes]
    flags.ravel()[places[counts]] = True
    for previous, matrix in enumerate(columns):
        flags[:, previous, len(_FORMS) :] = matrix[:, [POSITION[code] for code in _TOTALS]] != 0
    packed = np.packbits(flags.reshape(len(heads), 2 * flags.shape[2]), axis=1)
    marks = packed.view(f"V{packed.shape[1]}").ravel().tolist()
    return [
        None if head.cells is None else _given(head.cells, mark, bool(head.kind.strip()))
        for head, mark in zip(heads, marks, strict=True)
    ]


@lru_cache(maxsize=8192)
def _given(cells: frozenset[Cell], mark: bytes, names_kind: bool) -> Given:
    places = [(code, previous) for previous in (False, True) for code in (*_FORMS, *_TOTALS)]
    filled = frozenset(compress(places, np.unpackbits(np.frombuffer(mark, np.uint8)).tolist()))
    forms = frozenset(place for place in filled if place[0] in _FORMS)
    return Given(cells_within(cells, forms), filled - forms, names_kind)


def _settle(columns: Floats, kinds: Integers, problems: Problems) -> None:
    for previous, matrix in enumerate(columns):
        filled = matrix.any(axis=1)
        for number, kind in enumerate(_KINDS):
            rows = np.flatnonzero((kinds == number) & filled)
            if len(rows):
                block = matrix[rows]
                for row, problem in settle(block, kind, previous=bool(previous)):
                    problems[int(rows[row])].append(problem)
                matrix[rows] = block
