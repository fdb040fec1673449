"""A table's header: the row that names its key columns, with the rows that complete it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from ..identifiers import is_year
from ..numbers import is_nil, is_number
from .cells import Covered, Row, Rows, address, filled, letter_of
from .headers import field_of, is_code_heading, line_of, role_of
from .limits import MAX_COLUMNS, too_many_columns
from .meanings import qualifies
from .shapes import WIDE, is_code_like, is_line
from .titles import Title, title_of

_MOST_ROWS_ABOVE, _MOST_ROWS_BELOW = 3, 4
_KEYS = ("edrpou", "year", "name", "line")
_WHOLE = re.compile(r"([0-9]{1,4})(?:[.,]0+)?")


@dataclass
class Header:
    sheet: str
    rows: list[Row]
    captions: list[Row] = field(default_factory=list)
    turned: list[int] | None = None
    """Of a transposed table: the sheet's row that each of its columns is."""

    def address(self, row: int, column: int) -> str:
        return address(self.turned[column], row - 1) if self.turned else address(row, column)

    def letter(self, column: int) -> str:
        return str(self.turned[column]) if self.turned else letter_of(column)

    def texts(self) -> list[list[str]]:
        """Equally long rows, in which a heading over several columns stands in each of them."""
        width = max(len(cells) for _number, cells in self.rows)
        if width > MAX_COLUMNS:
            raise too_many_columns()
        rows = [cells + [""] * (width - len(cells)) for _number, cells in self.rows]
        # A column with nothing of its own only widens the one before it.
        named = [any(map(str.strip, stack)) for stack in zip(*rows, strict=True)]
        return [_spread(cells, rows[at + 1 :], named) for at, cells in enumerate(rows)]


def _spread(cells: list[str], below: list[list[str]], named: list[bool]) -> list[str]:
    """A CSV file keeps no merges: there a heading goes on until the next one."""
    has_merges = any(isinstance(cell, Covered) and not cell.is_below for cell in cells)
    texts, last = [], ""
    for at, cell in enumerate(cells):
        text = " ".join(cell.split())
        under = [row[at] for row in below if row[at].strip()]
        if isinstance(cell, Covered):
            text = " ".join(cell.text.split()) if named[at] and not cell.is_below else ""
        elif not text and not has_merges and last and _goes_on(last, under):
            text = last
        texts.append(text)
        last = text or ("" if under else last)
    return texts


def _goes_on(heading: str, under: list[str]) -> bool:
    if qualifies(heading) and any(map(is_line, under)):
        return True
    is_group = is_line(heading) or qualifies(heading) or field_of(heading) in ("value", "employees")
    return is_group and bool(under) and (qualifies(under[0]) or under[0].strip() in ("3", "4"))


def read_header(sheet: str, above: list[Row], main: Row, rows: Rows, shape: str) -> Header:
    """Takes from `rows` those that continue the header."""
    keys = {at for at, text in filled(main[1]).items() if _is_key(text)}
    if shape == WIDE and len(keys) > 1:
        keys -= {at for at in keys if field_of(main[1][at]) == "line"}
    groups = [row for row in above[-_MOST_ROWS_ABOVE:] if _is_group_row(row[1], main[1])]
    header = Header(sheet, [*groups, main], [row for row in above if row not in groups])
    for _count in range(_MOST_ROWS_BELOW):
        if not (row := rows.take()):
            break
        if is_numbering(row[1]):
            continue
        if _continues(row[1], keys, header):
            header.rows.append(row)
        elif len(texts := filled(row[1])) == 1 and _is_section(row, *texts.values()):
            header.captions.append(row)
        else:
            rows.put_back([row])
            break
    return header


def _is_section(row: Row, text: str) -> bool:
    return not is_code_like(text) and title_of([row]) != Title()


def _is_key(heading: str) -> bool:
    return field_of(heading) in _KEYS or is_code_heading(heading)


def is_numbering(cells: list[str]) -> bool:
    """1, 2, 3…, perhaps after letters, as forms number their columns."""
    texts = [text for text in filled(cells).values() if not (len(text) == 1 and text.isalpha())]
    numbers = [int(match[1]) if (match := _WHOLE.fullmatch(text)) else -1 for text in texts]
    first = numbers[0] if numbers else -1
    is_run = numbers == list(range(first, first + len(numbers)))
    return first in (0, 1) and is_run and len(filled(cells)) > 1


def are_headings(texts: Iterable[str]) -> bool:
    """Whether every number among them is a line's code or a year."""
    numbers = [text for text in texts if is_number(text) and not is_nil(text)]
    return all(is_line(text) or _is_year(text) for text in numbers)


def _is_year(text: str) -> bool:
    return bool((match := _WHOLE.fullmatch(text)) and is_year(int(match[1])))


def _is_group_row(cells: list[str], main: list[str]) -> bool:
    """Whether a row above speaks of single columns, and not of the whole table as a title does."""
    first = next((at for at, text in filled(main).items() if _is_key(text)), 0)
    fields = {at for at, text in filled(main).items() if field_of(text) not in (None, "value")}
    over = [text for at, text in filled(cells).items() if at > first and at not in fields]
    if any(field_of(text) in ("unit", "currency", "year", "edrpou") for text in over):
        return False  # Labelled fields.
    if not are_headings(over):
        return False
    if len(over) == 1:
        is_code = is_line(over[0]) and not _is_year(over[0]) and not any(map(is_line, main))
        is_role = len(over[0]) < 25 and role_of(over[0]) and "звітніст" not in over[0].lower()
        return bool(is_code or is_role or (over[0] == "2000" and not any(map(is_line, main))))
    return any(qualifies(text) or is_line(text) for text in over)


def _continues(cells: list[str], keys: set[int], header: Header) -> bool:
    texts = filled(cells)
    under_keys = [text for at, text in texts.items() if at in keys]
    others = [text for at, text in texts.items() if at not in keys]
    if any(map(is_code_like, under_keys)) or any(cells == row for _number, row in header.rows):
        return False
    gives_codes = bool(others) and all(map(is_line, others))
    if any(re.search("[0-9]", text) and not is_line(text) for text in under_keys):
        return False
    numbers = [text for text in others if is_number(text) and not is_nil(text)]
    if numbers:
        has_lines = any(is_line(text) for _number, row in header.rows for text in row)
        only_years = all(_is_year(text) for _n, row in header.rows for text in row if is_line(text))
        codes = sum(map(is_line, numbers)) * 2 > len(numbers) and all(map(line_of, numbers))
        is_heading = (
            (codes and (not has_lines or (only_years and gives_codes)))
            or all(map(_is_year, numbers))
            or set(numbers) == {"3", "4"}
        )
        return is_heading and all(field_of(text) or is_code_heading(text) for text in under_keys)
    is_worded = any(qualifies(text) or is_line(text) or field_of(text) for text in texts.values())
    amounts = sum(1 for at in filled(header.rows[-1][1]) if at not in keys)
    has_spans = any(isinstance(cell, Covered) and cell.is_below for cell in cells)
    is_under_one = len(others) == 1 and (amounts <= 1 or has_spans or bool(role_of(others[0])))
    return (len(texts) > 1 and (is_worded or not under_keys)) or is_under_one
