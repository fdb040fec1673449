"""Amounts far beyond what a sector's staff can earn or hold: mostly hryvnias filed for thousands.

The warning is not stored, so filings and editions of any age get it.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .packing import Columns, Flags
from .problems import Problem
from .statement import Statement

# The most revenue and assets for each employee, in millions of hryvnias, by how a КВЕД code begins.
# The first match counts. Honest statements stay below them; typical ones times 1,000 do not.
_LIMITS = {
    # Schools, hospitals, care homes, libraries and museums.
    (5, 20): ("85.1", "85.2", "85.3", "86.1", "87", "88.1", "91"),
    # Utilities, housing, public bodies and associations.
    (15, 100): ("36", "37", "81.1", "84", "85", "86", "88", "90", "94"),
    # Traders, and IT firms that work through contractors, turn over much with few staff.
    (1500, 1500): ("06", "19", "35", "45", "46", "47", "62", "92"),
    # Finance and holdings.
    (1500, 10_000): ("64", "65", "66", "70"),
    # Developers, landlords and lessors.
    (300, 2000): ("41", "68", "77"),
}
_OTHER_SECTORS, _UNKNOWN_SECTOR = (150, 500), (1500, 10_000)
_LEAST_STAFF = 10
"""A firm of two people may do the business of ten."""
_UNKNOWN_STAFF = 2000
_LINES = {"implausible_revenue": 2000, "implausible_assets": 1300}

SCALE_WARNINGS = ("scale_jump", *_LINES)
"""The warnings that every amount may be a thousand times too large."""


def implausible(
    kved: ArrayLike, employees: ArrayLike, revenue: ArrayLike, assets: ArrayLike
) -> Flags:
    """For each row. Amounts are in thousands; an unknown headcount is NaN or 0."""
    return np.asarray(_excesses(kved, employees, revenue, assets).any(axis=0))


def is_implausible(kved: str, employees: float | None, revenue: float, assets: float) -> bool:
    most_revenue, most_assets = _limits_of(kved)
    staff = max(employees, _LEAST_STAFF) if employees and employees > 0 else _UNKNOWN_STAFF
    return revenue > 1000 * most_revenue * staff or assets > 1000 * most_assets * staff


def plausibility_problems(statements: Sequence[Statement]) -> list[Problem | None]:
    """At most one for each statement: of its revenue, or failing that of its assets."""
    lines = Columns([statement.current for statement in statements])
    staff = [statement.employees or 0 for statement in statements]
    excesses = _excesses([s.kved for s in statements], staff, lines[2000], lines[1300])
    found: list[Problem | None] = [None] * len(statements)
    for (code, line), excess in zip(_LINES.items(), excesses, strict=True):
        amounts = lines[line]
        for row in np.flatnonzero(excess):
            found[row] = found[row] or Problem(code, {"line": line, "value": float(amounts[row])})
    return found


def _excesses(
    kved: ArrayLike, employees: ArrayLike, revenue: ArrayLike, assets: ArrayLike
) -> Flags:
    sectors = pd.Categorical(kved)  # type: ignore[arg-type]
    limits = np.array([*map(_limits_of, sectors.categories), _UNKNOWN_SECTOR])[sectors.codes]
    known = np.asarray(employees, float)
    staff = np.where(known > 0, np.fmax(known, _LEAST_STAFF), _UNKNOWN_STAFF)
    return np.asarray(np.array([revenue, assets], float) > 1000 * limits.T * staff)


def _limits_of(kved: str) -> tuple[int, int]:
    matching = (limits for limits, starts in _LIMITS.items() if kved.startswith(starts))
    return next(matching, _OTHER_SECTORS if kved else _UNKNOWN_SECTOR)
