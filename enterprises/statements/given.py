"""Which lines a table speaks of. It changes those, and leaves a stored statement's others."""

from dataclasses import dataclass
from functools import lru_cache

from .catalogue import LINES, form_of

Cell = tuple[int, bool]
"""A line, and whether it is last year's column."""


@dataclass(frozen=True)
class Given:
    cells: frozenset[Cell] = frozenset()
    """A blank among them means nil. A form's column with no figure at all is not among them."""
    totals: frozenset[Cell] = frozenset()
    """The totals that were filled in, and not computed."""
    names_kind: bool = False
    whole: str = ""
    """Forms that came whole, from XML or a print form, before a table was joined to them."""


@lru_cache(maxsize=256)
def columns_of(cells: frozenset[Cell]) -> frozenset[tuple[int, bool]]:
    """(form, is last year's) for the columns that the cells are in."""
    return frozenset((form_of(line), previous) for line, previous in cells)


@lru_cache(maxsize=256)
def cells_within(cells: frozenset[Cell], columns: frozenset[tuple[int, bool]]) -> frozenset[Cell]:
    return frozenset((line, old) for line, old in cells if (form_of(line), old) in columns)


@lru_cache(maxsize=256)
def joined_cells(first: frozenset[Cell], second: frozenset[Cell], whole: str) -> frozenset[Cell]:
    """The cells of both that are outside the `whole` forms."""
    return frozenset(cell for cell in first | second if str(form_of(cell[0])) not in whole)


@lru_cache(maxsize=8)
def whole_column(form: int, previous: bool) -> frozenset[Cell]:
    return frozenset((line, previous) for line in LINES if form_of(line) == form)
