"""What can be wrong with a statement. Codes and parameter names are stored, so they are fixed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from rating_site.messages import Message, excerpt
from rating_site.messages import gettext_noop as _

from .catalogue import form_of
from .register.faults import REGISTER_WARNINGS

# An error keeps a stored filing out of ratings.
ERRORS = {
    "unbalanced": _(
        "The balance sheet does not balance: assets (line 1300) are {assets}, equity and "
        "liabilities (line 1900) are {sources}."
    ),
    "side_mismatch": _("Line {line} is {filed}, but its sections add up to {computed}."),
    "negative_total": _("Line {line} is {value}, but it cannot be negative."),
    "not_a_number": _("Line {line} reads “{text}”, which is not a number."),
    "ambiguous_number": _(
        "Line {line} reads “{text}”, unlike the other numbers in the file: the mark may stand "
        "for decimals or for thousands."
    ),
    "line_repeated": _("Line {line} is given twice: as “{first}” and as “{second}”."),
    "unreadable_row": _("Row {row} has no readable line code, or its cells are out of place."),
    "mixed_units": _("Row {row} is in another unit than the statement's other rows. Use one."),
    "row_refused": _("Row {row} was refused, so the statement lacks its line."),
    "other_kind": _(
        "Line {line} is from another kind of form than the rest of the results, and counts in no "
        "total. Send the whole of form 2."
    ),
    "amount_without_line": _(
        "The amount “{text}” has no line code. Check which line it belongs to."
    ),
    "pdf_totals": _(
        "The PDF's totals do not add up at line {line}, so it may have been misread. Compare the "
        "figures with the PDF, then correct or confirm them."
    ),
    "pdf_incomplete": _(
        "The form in the PDF stops before line {line}, so a page may be missing. Compare the "
        "figures with the PDF, then correct or confirm them."
    ),
    "figure_not_a_number": _("{figure} reads “{text}”, which is not a number."),
}
WARNINGS = {
    "later_version_lost": _(
        "The state's archive has a later version of this statement, which cannot be read."
    ),
    "total_mismatch": _("Line {line} is {filed}, but its items add up to {computed}."),
    "previous_total_mismatch": _(
        "In last year's column, line {line} is {filed}, but its items add up to {computed}."
    ),
    "previous_unbalanced": _(
        "At the start of the year, assets (line 1300) are {assets}, but equity and liabilities "
        "(line 1900) are {sources}."
    ),
    "rounding_imbalance": _(
        "Assets (line 1300) are {assets}, equity and liabilities (line 1900) are {sources}. "
        "The difference is small enough to rate the filing."
    ),
    "minus_dropped": _(
        "Line {line} is always subtracted, so it is filed without a minus. It was read as {value}."
    ),
    "opening_differs": _(
        "Line {line} opens the year at {opening}, but closed last year at {closing}."
    ),
    "scale_jump": _(
        "Assets are {assets}, against {before} a year earlier. Amounts may be in hryvnias "
        "instead of thousands."
    ),
    "implausible_revenue": _(
        "Revenue of {value} thousand hryvnias is implausible for this sector and headcount. "
        "Amounts may be in hryvnias instead of thousands, or the headcount may be wrong."
    ),
    "implausible_assets": _(
        "Assets of {value} thousand hryvnias are implausible for this sector and headcount. "
        "Amounts may be in hryvnias instead of thousands, or the headcount may be wrong."
    ),
    "implausible_headcount": _("The headcount “{text}” is not plausible and counts as unknown."),
    "unknown_line": _("Line {line} is not on the forms. Its value “{text}” was left out."),
    "amount_left_out": _("The amount “{text}” has no line code, and was left out."),
    "unknown_sector": _("“{text}” is not a КВЕД-2010 code. The sector counts as unknown."),
    "old_sector": _("“{text}” was read as a КВЕД-2005 code and counts as division {division}."),
    "doubtful_sector": _(
        "“{text}” may be a КВЕД-2005 code, which meant another activity. The sector counts as "
        "unknown."
    ),
    "in_hryvnias": _("The file gives amounts in hryvnias. They were converted to thousands."),
    "in_millions": _("The file gives amounts in millions. They were converted to thousands."),
    "in_billions": _("The file gives amounts in billions. They were converted to thousands."),
    "year_from_date": _("The year is written as the date “{text}”. It was read as {year}."),
    "total_not_calculated": _(
        "Line {line} is a formula that was never calculated. It was added up from the lines that "
        "the table gives. Open the file in Excel and save it, to have its own result."
    ),
    "no_balance": _(
        "The balance sheet (form 1) is missing or empty, so the statement is not rated."
    ),
    "line_cleared": _("Line {line} was {value}. A later table gives it as empty or nil."),
    "tax_as_expense": _(
        "Line {line} is {value} in the table. It was read as an expense, which the full form "
        "writes with a minus."
    ),
    "unknown_region": _("“{text}” is not a region of Ukraine. The region counts as unknown."),
    "short_period": _(
        "The report ends with the year, but covers only part of it. That is right only for an "
        "enterprise's first year."
    ),
    **REGISTER_WARNINGS,
}
# A refused row or file is not stored.
REFUSALS = {
    "no_code": _("The ЄДРПОУ code is missing."),
    "bad_code": _("“{text}” is not a ЄДРПОУ code, which has eight digits."),
    "check_digit": _("The ЄДРПОУ code {text} has a wrong check digit. Look for a typing mistake."),
    "personal_code": _("A ten-digit code identifies a person. Only legal entities are rated."),
    "no_year": _("The year is missing."),
    "bad_year": _("“{text}” is not a reporting year from {first} to {last}."),
    "bad_kind": _("“{text}” is not a kind of form. Write full, small or micro."),
    "not_annual": _("This report covers part of a year. Send the annual one."),
    "foreign_currency": _("The amounts are in another currency. Send them in hryvnias."),
    "unclear_unit": _("“{text}” is not a known unit. Write грн, тис. грн or млн грн."),
    "unclear_period": _(
        "“{text}” does not say that the figures are for the whole of the row's year. Write the "
        "year, or leave the cell empty."
    ),
    "unclear_remark": _(
        "“{text}” may change what the row's figures mean. Name the column Одиниця виміру or "
        "Період if it is that, or clear the cell."
    ),
    "other_year": _("The column “{text}” has a figure, but is not for the row's year."),
    "repeated_elsewhere": _(
        "Sheet “{other}”, row {row}, gives other figures for the same enterprise and year, and "
        "was kept."
    ),
    "consolidated": _("This is a group's consolidated report. Send the enterprise's own."),
    "old_small_form": _(
        "This is the small enterprises' form used before 2013, whose lines are numbered "
        "differently. Enter its figures on today's small form."
    ),
    "mixed_lines": _("The statement mixes today's four-digit lines with the old three-digit ones."),
    "old_line_without_form": _(
        "Three-digit lines repeat between forms 1 and 2. Add a column named Форма (form) that "
        "says which form each line is from."
    ),
    "bad_member": _("The file was skipped. {reason}"),
    "repeated": _("Row {row} gives other figures for the same enterprise and year, and was kept."),
    "ragged_row": _(
        "The row has {found} cells, but the header has {expected}. Look for a stray separator "
        "or quote, or a file that was cut short."
    ),
}
CELL_FAULTS = ("not_a_number", "ambiguous_number", "line_repeated")
HEADER_FAULTS = {
    **dict.fromkeys(("unknown_sector", "old_sector", "doubtful_sector"), "kved"),
    **dict.fromkeys(("new_sector", "ambiguous_sector"), "kved"),
    "unknown_region": "region",
    "implausible_headcount": "employees",
}
"""The field that each is about. A later file that gives the field ends the problem."""
_TEMPLATES = ERRORS | WARNINGS | REFUSALS
_PLACES = {
    (True, True): _("{message} (Sheet “{sheet}”, cell {cell}.)"),
    (True, False): _("{message} (Sheet “{sheet}”.)"),
    (False, True): _("{message} (Cell {cell}.)"),
}


def placed(message: Message, sheet: str = "", cell: str = "", page: int = 0) -> Message:
    """With the place in the file that it is about, as far as that is known."""
    if page:
        return Message(_("{message} (Page {page}.)"), {"message": message, "page": page})
    if not (sheet or cell):
        return message
    params = {"message": message, "sheet": excerpt(sheet), "cell": cell}
    return Message(_PLACES[bool(sheet), bool(cell)], params)


@dataclass(frozen=True, slots=True)
class Problem:
    code: str
    params: Mapping[str, Any] = field(default_factory=dict)

    @property
    def level(self) -> str:
        return "warning" if self.code in WARNINGS else "error"

    @property
    def line(self) -> int | None:
        return self.params.get("line")

    @property
    def form(self) -> int | None:
        """The form that the problem is in; None when it is in the header."""
        return form_of(self.line) if self.line else None

    @property
    def message(self) -> Message:
        message = Message(_TEMPLATES[self.code], self.params)
        place = {key: self.params[key] for key in ("sheet", "cell", "page") if key in self.params}
        return placed(message, **place)

    def at(self, sheet: str = "", cell: str = "", page: int = 0) -> "Problem":
        """The same problem, with a message that says where it is in the file."""
        place = {key: at for key, at in (("sheet", sheet), ("cell", cell), ("page", page)) if at}
        return Problem(self.code, {**self.params, **place})

    def to_json(self) -> dict[str, Any]:
        return {"code": self.code, **self.params}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Problem":
        return cls(data["code"], {name: value for name, value in data.items() if name != "code"})


class RefusedError(Exception):
    """One row cannot be stored; the others go on."""

    def __init__(self, code: str, **params: Any) -> None:
        self.problem = Problem(code, params)
        super().__init__(code)
