"""The rows of a print form's table: whose amounts they hold, and which form they are of."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..catalogue import BALANCE, LINES, RESULTS
from ..legacy import NEW_LINES, old_line
from ..names import search_key
from .cells import address
from .headers import Role
from .print_header import FormHeader
from .print_table import Table

_AMOUNT = re.compile(r"(?=.*[1-9])[-−–—+()0-9.,'’|?\s]+|#.+")
_DATE = re.compile(r"[0-9]{2}\.[0-9]{2}\.[0-9]{4}")
_MAX_WRAPPED_ROWS = 4


@dataclass(frozen=True)
class Place:
    """A row of a sheet, or of a PDF's page."""

    row: int
    sheet: str = ""
    page: int = 0

    def of(self, column: int) -> tuple[str, str, int]:
        """As `Problem.at` and `placed` take it."""
        return self.sheet, "" if self.page else address(self.row, column), self.page


@dataclass
class FormLine:
    place: Place
    header: FormHeader
    label: str
    code: int | None
    texts: list[str]
    """One for each of its table's columns, then what stands beside the table."""
    amounts: list[str]
    """Those of the texts that are filled in, in columns of amounts."""
    written_code: str = ""
    is_merged_down: bool = False
    """Its cell for a code is part of the one above."""
    unit: str = ""


def is_amount(text: str) -> bool:
    """A number other than nil, or a formula's error."""
    return bool(_AMOUNT.fullmatch(text)) and not _DATE.fullmatch(text)


def with_wrapped_rows_joined(lines: Sequence[FormLine]) -> list[FormLine]:
    """A line whose name takes two rows may have its code in one and its amounts in the other."""
    joined = list(lines)
    # Going back settles the rows that two codes could claim at first.
    for at in (*range(len(lines)), *reversed(range(len(lines)))):
        line = joined[at]
        if line.code or line.written_code or not line.amounts:
            continue
        owners = [n for n in (at - 1, at + 1) if 0 <= n < len(lines) and _owns(joined, n, at)]
        if len(owners) == 1:
            joined[owners[0]] = replace(
                line, code=lines[owners[0]].code, header=lines[owners[0]].header
            )
            joined[at] = replace(line, texts=[], amounts=[])
    return [line for line in joined if line.texts]


def _owns(lines: Sequence[FormLine], owner: int, at: int) -> bool:
    coded, line = lines[owner], lines[at]
    if not coded.code or coded.amounts:
        return False
    if line.is_merged_down:
        return owner < at
    upper, lower = (coded, line) if owner < at else (line, coded)
    continues = upper.label.endswith((":", ",")) or not _opens_line(lower.label)
    is_near = abs(coded.place.row - line.place.row) <= _MAX_WRAPPED_ROWS
    # Several rows of amounts under one code are its parts, or lines that lost their codes.
    beyond = lines[2 * at - owner : 2 * at - owner + 1] if 2 * at >= owner else []
    has_rival = any(not other.code and other.amounts for other in beyond)
    return continues and is_near and not has_rival and not _names_absent_line(lines, at)


def _opens_line(label: str) -> bool:
    return label[:1].isupper()


def _names_absent_line(lines: Sequence[FormLine], at: int) -> bool:
    """Whether the row is named like a line that should stand there, and does not."""
    above = next((line.code for line in reversed(lines[:at]) if line.code), 0)
    below = next((line.code for line in lines[at + 1 :] if line.code), above + 100)
    label = search_key(lines[at].label)
    names = {
        code: search_key(line.name_uk) for code, line in LINES.items() if above <= code <= below
    }
    named = {code for code, name in names.items() if label and (label in name or name in label)}
    return bool(named) and not named & {above, below}


def old_form(table: Table, lines: Sequence[FormLine], before: int | None) -> int | None:
    """Which form from before 2013 a table of three-digit codes is; None for some other report.

    `before` is the last line of the table above, if that was of such a form.
    """
    codes = [line.code for line in lines if line.code]
    header = next(line.header for line in lines if line.code)
    roles = {column.role for column in table.columns}
    by_dates = bool(roles & {Role.OPENING, Role.CLOSING})
    if header.form and header.form > RESULTS:
        return header.form
    if header.is_titled:
        by_periods = {Role.THIS_YEAR, Role.LAST_YEAR} <= roles
        form = BALANCE if by_dates else RESULTS if by_periods else header.form
    elif before and codes[0] > before % 1000 and by_dates <= (before // 10_000 == BALANCE):
        form = before // 10_000
    elif {80, 260, 280} <= set(codes) or {380, 640} <= set(codes) or {280, 640} <= set(codes):
        form = BALANCE
    else:
        form = RESULTS if 35 in codes and {220, 225} & set(codes) and not by_dates else None
    if not form or not table.amount_columns:
        return None
    known = sum(old_line(form, code) in NEW_LINES for code in codes)
    return form if known > len(codes) / 2 else None
