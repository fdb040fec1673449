"""How a table was understood, and the corrections that a person can make to that."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, TypedDict

from rating_site.messages import gettext_noop as _

SAMPLE_ROWS = 5
UNITS = {"hryvnias": 0.001, "thousands": 1.0, "millions": 1000.0}
"""Thousands of hryvnias in each."""

IGNORED = "ignore"
PREVIOUS = ":previous"
MEANINGS = {
    IGNORED: _("Left out"),
    "edrpou": _("ЄДРПОУ code"),
    "year": _("Year"),
    "name": _("Name"),
    "kved": _("КВЕД code"),
    "region": _("Region"),
    "employees": _("Employees"),
    "kind": _("Kind of form"),
    "period": _("Period"),
    "unit": _("Unit"),
    "column": _("Column of the form"),
    "currency": _("Currency"),
    "territory": _("Territory"),
    "raion": _("Raion"),
    "hromada": _("Hromada"),
    "owner": _("Ownership"),
    "legal_form": _("Legal form"),
    "type": _("Type"),
    "closed": _("Year of closing"),
    "hidden": _("Hidden from the public"),
}
LONG_MEANINGS = {
    "line": _("Line code"),
    "value": _("Amount"),
    "current": _("Closing balance, or this year"),
    "previous": _("Opening balance, or last year"),
    "column3": _("The form's column 3"),
    "column4": _("The form's column 4"),
}
"""Only where a row is a line: in long tables."""


class Correction(TypedDict, total=False):
    """It overrides what the table says. A row's own year, unit or period cell still counts."""

    columns: Mapping[str, str]
    """Meanings by column letter."""
    unit: str
    year: int


@dataclass
class Column:
    letter: str
    """In a transposed table, which is shown turned, the row's number."""
    heading: str
    meaning: str
    """A key of MEANINGS or LONG_MEANINGS; a line, as "1300" or "1300:previous"; or the id of a
    supplied figure. "@" adds the year of a dated column, as in "2000@2021"."""


@dataclass
class Layout:
    key: str
    """Names the table in `Options.tables`."""
    sheet: str
    row: int
    """Where its header begins."""
    shape: str
    """wide, long, transposed, register or print"""
    columns: list[Column]
    unit: str | None = "thousands"
    """A key of UNITS; None where rows or columns have their own."""
    year: int | None = None
    """None where rows or columns have their own, or nothing names it."""
    rows: list[list[str]] = field(default_factory=list)
    """The first few, with a cell for each of `columns`."""

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Layout":
        return cls(**{**data, "columns": [Column(**column) for column in data["columns"]]})
