"""Warnings that are found on reading, since last year's filing, or what is usual, may change."""

from collections.abc import Sequence

import numpy as np

from .checks import differs
from .packing import Columns, Flags, Floats
from .plausibility import plausibility_problems
from .problems import Problem
from .statement import Statement

_OPENING_LINES = (1300, 1495)
_SCALE_JUMP = (300, 3000)  # A thousandfold, give or take a year's real change.


def is_thousandfold(now: Floats | float, before: Floats | float) -> Flags:
    low, high = _SCALE_JUMP
    return np.asarray((before > 0) & (now >= low * before) & (now <= high * before))


def continuity_problems(
    statements: Sequence[Statement], last_years: Sequence[Statement | None]
) -> list[list[Problem]]:
    """Compare each statement with the same enterprise's statement for the year before.

    One that shows no thousandfold jump is also held against its sector and headcount.
    """
    now = Columns([statement.current for statement in statements])
    opening = Columns([statement.previous for statement in statements])
    closing = Columns([statement.current if statement else b"" for statement in last_years])
    found: list[list[Problem]] = [list(statement.gaps) for statement in statements]

    assets, opening_assets, closing_assets = now[1300], opening[1300], closing[1300]
    comparable = (opening_assets != 0) & (closing_assets != 0)
    for line in _OPENING_LINES:
        start, end = opening[line], closing[line]
        for row in np.flatnonzero(comparable & differs(start, end)):
            values = {"line": line, "opening": float(start[row]), "closing": float(end[row])}
            found[row].append(Problem("opening_differs", values))

    # A file that is wholly in hryvnias agrees with its own opening column, so last year's wins.
    before = np.where(closing_assets > 0, closing_assets, opening_assets)
    jumped = is_thousandfold(assets, before)
    for row in np.flatnonzero(jumped):
        values = {"line": 1300, "assets": float(assets[row]), "before": float(before[row])}
        found[row].append(Problem("scale_jump", values))
    for problems, has_jumped, doubt in zip(
        found, jumped, plausibility_problems(statements), strict=True
    ):
        if doubt and not has_jumped:
            problems.append(doubt)
    return found
