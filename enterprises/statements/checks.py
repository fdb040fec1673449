"""Signs, totals and the balance, settled for many statements of one kind at once."""

from collections.abc import Iterator

import numpy as np

from .catalogue import ALWAYS_SUBTRACTED, NEVER_COMPUTED, TOTALS, Kind, Total
from .packing import POSITION, Flags, Floats
from .problems import Problem

Findings = Iterator[tuple[int, Problem]]

ROUNDING = 1.0  # Thousands of hryvnias that a sum of rounded lines may be off by.
BALANCE_TOLERANCE = 0.005
CURRENT_CHECKS = frozenset(
    {"total_mismatch", "side_mismatch", "unbalanced", "rounding_imbalance", "negative_total"}
)
PREVIOUS_CHECKS = frozenset({"previous_total_mismatch", "previous_unbalanced"})
_SIDES = (1300, 1900)
_NEVER_NEGATIVE = (1095, 1195, 1300, 1595, 1695)


def settle(matrix: Floats, kind: Kind, *, previous: bool = False) -> list[tuple[int, Problem]]:
    """Mend the signs and fill in blank totals, in place; return each row's problems.

    Faults in the `previous` column are only warnings.
    """
    found = list(_drop_minuses(matrix))
    for total in TOTALS[kind]:
        found += _settle_total(matrix, total, previous)
    found += _check_balance(matrix, previous)
    if not previous:
        found += _check_negative_totals(matrix)
    return found


def differs(left: Floats, right: Floats, tolerance: Floats | float = ROUNDING) -> Flags:
    return np.round(np.abs(left - right) - tolerance, 9) > 0


def _breaks_balance(left: Floats, right: Floats) -> Flags:
    larger = np.maximum(np.abs(left), np.abs(right))
    return differs(left, right, np.maximum(ROUNDING, BALANCE_TOLERANCE * larger))


def _where(code: str, line: int, flags: Flags, **amounts: Floats) -> Findings:
    for row in np.flatnonzero(flags).tolist():
        values = {name: float(column[row]) for name, column in amounts.items()}
        yield row, Problem(code, {"line": line, **values})


def _drop_minuses(matrix: Floats) -> Findings:
    for code in sorted(ALWAYS_SUBTRACTED):
        line = matrix[:, POSITION[code]]
        negative = line < 0
        np.abs(line, out=line)
        yield from _where("minus_dropped", code, negative, value=line)


def _settle_total(matrix: Floats, total: Total, previous: bool) -> Findings:
    parts = matrix[:, [POSITION[code] for code, _ in total.parts]]
    # Rounding removes the dust that adding tenths leaves, so that a nil total is exactly nil.
    computed = np.round((parts * [sign for _, sign in total.parts]).sum(axis=1), 6)
    line = matrix[:, POSITION[total.code]]
    loss = matrix[:, POSITION[total.loss]] if total.loss else np.zeros(len(matrix))
    filed = line - loss
    blank = (line == 0) & (loss == 0)

    is_side = total.code in _SIDES and not previous
    broken = ~blank & _breaks_balance(filed, computed) & is_side
    off = ~blank & ~broken & parts.any(axis=1) & differs(filed, computed)
    warning = "previous_total_mismatch" if previous else "total_mismatch"
    yield from _where("side_mismatch", total.code, broken, filed=filed, computed=computed)
    yield from _where(warning, total.code, off, filed=filed, computed=computed)

    if total.code not in NEVER_COMPUTED:
        line[blank] = np.maximum(computed[blank], 0) if total.loss else computed[blank]
        loss[blank] = np.maximum(-computed[blank], 0)


def _check_balance(matrix: Floats, previous: bool) -> Findings:
    assets, sources = (matrix[:, POSITION[code]] for code in _SIDES)
    broken = _breaks_balance(assets, sources) & (not previous)
    warning = "previous_unbalanced" if previous else "rounding_imbalance"
    off = differs(assets, sources) & ~broken
    yield from _where("unbalanced", 1900, broken, assets=assets, sources=sources)
    yield from _where(warning, 1900, off, assets=assets, sources=sources)


def _check_negative_totals(matrix: Floats) -> Findings:
    for code in _NEVER_NEGATIVE:
        line = matrix[:, POSITION[code]]
        yield from _where("negative_total", code, line < 0, value=line)
