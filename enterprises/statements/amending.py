"""Puts a table's lines into a statement's columns, and lets the computed totals follow.

A stored filing does not say which totals were computed. One that equals the sum of its items to
the last digit was either computed or filed in agreement with them, and follows them. Any other
was filed, and stays.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from .catalogue import (
    COMPUTED,
    FULL_FORM_MARKS,
    INCOME_TAX,
    MICRO_FORM_MARKS,
    NEVER_COMPUTED,
    RESULTS,
    TOTALS,
    Kind,
    form_of,
)
from .checks import CURRENT_CHECKS, PREVIOUS_CHECKS, settle
from .given import Given, columns_of
from .packing import CODES, POSITION, pack_rows, unpack
from .problems import Problem

Lines = dict[int, float]

_LOSS_LINES = {total.code: total.loss for total in TOTALS[Kind.FULL] if total.loss}
OTHER_OF_PAIR = _LOSS_LINES | {loss: profit for profit, loss in _LOSS_LINES.items()}
_CHECKS = CURRENT_CHECKS | PREVIOUS_CHECKS
_SHORT_TOTALS = {2280, 2285}
_SHORT_RESULTS = (2290, 2350)
_MARKS = {*FULL_FORM_MARKS, *MICRO_FORM_MARKS, *_SHORT_TOTALS}
_COUNTED = {
    kind: {code for t in totals for code in (t.code, t.loss, *dict(t.parts)) if code}
    for kind, totals in TOTALS.items()
}
_COUNTED_SOMEWHERE = set().union(*_COUNTED.values())


@dataclass
class Figures:
    kind: Kind
    columns: tuple[Lines, Lines]
    """This year's, then last year's."""
    problems: list[Problem]
    """Those that name a line."""
    unsettled: set[tuple[int, bool]] = field(default_factory=set)
    """The columns of forms whose totals are still to be computed and checked."""
    keeps_lines: bool = False
    """Whether a changed form keeps any earlier figure of this year."""


def amend(figures: Figures, table: Figures, given: Given) -> None:
    """Change `figures` in place; `settle_all` then finishes the work."""
    touched = columns_of(given.cells)
    old_kind, before = figures.kind, dict(figures.columns[0])
    own = [_without_computed(column, old_kind) for column in figures.columns]
    new = [_filed(column, given, bool(previous)) for previous, column in enumerate(table.columns)]
    kept = [_kept(own[previous], new[previous], given, previous) for previous in (False, True)]
    figures.problems = [p for p in figures.problems if _outlasts(p, given)]
    faulty = {p.form for p in figures.problems if p.level == "error"}
    partial = {form for form, old in touched if not old} & {*map(form_of, kept[0]), *faulty}
    figures.keeps_lines = bool(partial)
    figures.kind = _kind(figures, table, given, new[0], RESULTS in partial)
    figures.unsettled = set(touched)
    figures.problems += [p for p in table.problems if p.code not in _CHECKS]
    if figures.kind is not old_kind and any(form_of(line) == RESULTS for line in before):
        _change_kind(figures, old_kind, kept, RESULTS in partial)
    for previous, column in enumerate(figures.columns):
        figures.problems += _carry_over(new[previous], table.kind, figures.kind, column)
        for line in [line for line in column if (form_of(line), previous) in figures.unsettled]:
            del column[line]
        lines = (kept[previous] | new[previous]).items()
        column.update((k, v) for k, v in lines if (form_of(k), previous) in figures.unsettled)
    figures.problems += [
        Problem("line_cleared", {"line": line, "value": value})
        for line, value in own[0].items()
        if form_of(line) in partial and line not in COMPUTED and line not in figures.columns[0]
    ]


def _without_computed(lines: Lines, kind: Kind) -> Lines:
    own = dict(lines)
    for total in TOTALS[kind]:
        profit, loss = lines.get(total.code, 0.0), lines.get(total.loss or 0, 0.0)
        if (profit or loss) and not (profit and loss) and total.code not in NEVER_COMPUTED:
            items = sum(sign * lines.get(code, 0.0) for code, sign in total.parts)
            if abs(profit - loss - items) < max(1e-6, abs(items) * 1e-14):
                own.pop(total.code, None)
                own.pop(total.loss or 0, None)
    return own


def _filed(lines: Lines, given: Given, previous: bool) -> Lines:
    return {k: v for k, v in lines.items() if k not in COMPUTED or (k, previous) in given.totals}


def _kept(own: Lines, new: Lines, given: Given, previous: bool) -> Lines:
    """A profit that the table gives ends a loss, though it has no column for that."""
    return {
        line: value
        for line, value in own.items()
        if (line, previous) not in given.cells and OTHER_OF_PAIR.get(line) not in new
    }


def _outlasts(problem: Problem, given: Given) -> bool:
    if problem.code in _CHECKS:
        return (problem.form, problem.code in PREVIOUS_CHECKS) not in columns_of(given.cells)
    if problem.line not in POSITION:
        return (problem.form, False) not in columns_of(given.cells)
    return (problem.line, False) not in given.cells


def _kind(figures: Figures, table: Figures, given: Given, new: Lines, is_partial: bool) -> Kind:
    """A few columns look like a small form whatever they are from, so that proves nothing."""
    had_results = any(form_of(line) == RESULTS for line in figures.columns[0])
    if (RESULTS, False) not in columns_of(given.cells):
        return table.kind if given.names_kind and not had_results else figures.kind
    if given.names_kind or not had_results:
        return table.kind
    if not is_partial:
        could_tell = any((line, False) in given.cells for line in _MARKS)
        return table.kind if could_tell else figures.kind
    foreign = new.keys() - _COUNTED[figures.kind] - COMPUTED
    return table.kind if foreign & _MARKS else figures.kind


def _change_kind(figures: Figures, old_kind: Kind, kept: list[Lines], is_partial: bool) -> None:
    """The results that stay must add up by the new kind's rules."""
    figures.unsettled.add((RESULTS, True))
    figures.problems = [
        p for p in figures.problems if p.form != RESULTS or p.code not in PREVIOUS_CHECKS
    ]
    for previous, lines in enumerate(kept):
        if (old_kind is Kind.FULL) != (figures.kind is Kind.FULL) and INCOME_TAX in lines:
            lines[INCOME_TAX] = -lines[INCOME_TAX]
        _move_losses(lines, figures.kind)
        strangers = lines.keys() & _COUNTED_SOMEWHERE - _COUNTED[figures.kind] - COMPUTED
        if strangers and previous and not is_partial:
            kept[previous] = {k: v for k, v in lines.items() if form_of(k) != RESULTS}
        else:
            figures.problems += [Problem("other_kind", {"line": line}) for line in strangers]


def _carry_over(
    new: Lines, read_as: Kind, kind: Kind, stored: Mapping[int, float]
) -> list[Problem]:
    """Write the table's lines as the statement's kind of form has them."""
    if read_as is kind:
        return []
    _move_losses(new, kind)
    strangers = new.keys() & _COUNTED_SOMEWHERE - _COUNTED[kind] - COMPUTED
    problems = [Problem("other_kind", {"line": line}) for line in strangers]
    tax = new.get(INCOME_TAX, 0)
    if kind is Kind.FULL and tax > 0 and tax != stored.get(INCOME_TAX):
        new[INCOME_TAX] = -tax
        problems.append(Problem("tax_as_expense", {"line": INCOME_TAX, "value": tax}))
    elif read_as is Kind.FULL and tax < 0:
        new[INCOME_TAX] = -tax
    return problems


def _move_losses(lines: Lines, kind: Kind) -> None:
    """The full form has a line for each loss; the short ones write it with a minus."""
    for profit in _SHORT_RESULTS:
        loss = _LOSS_LINES[profit]
        if kind is not Kind.FULL and loss in lines:
            lines[profit] = lines.get(profit, 0) - lines.pop(loss)
        elif kind is Kind.FULL and lines.get(profit, 0) < 0:
            lines[loss] = -lines.pop(profit)


def settle_all(amended: Sequence[Figures]) -> None:
    """Compute the blank totals of the changed columns and check them, many statements at once."""
    for previous in (False, True):
        for kind in Kind:
            group = [
                figures
                for figures in amended
                if figures.kind is kind and any(old == previous for _, old in figures.unsettled)
            ]
            if group:
                _settle_group(group, kind, previous)


def _settle_group(group: Sequence[Figures], kind: Kind, previous: bool) -> None:
    matrix = np.zeros((len(group), len(CODES)))
    for row, figures in enumerate(group):
        lines = figures.columns[previous]
        matrix[row, [POSITION[line] for line in lines]] = list(lines.values())
    for row, problem in settle(matrix, kind, previous=previous):
        if (problem.form, previous) in group[row].unsettled:
            group[row].problems.append(problem)
    for figures, packed in zip(group, pack_rows(matrix), strict=True):
        settled = unpack(packed).items()
        figures.columns[previous].update(
            (line, value)
            for line, value in settled
            if (form_of(line), previous) in figures.unsettled
        )
