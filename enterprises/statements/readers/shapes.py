"""Tells whether a row is the header of a table, and of which shape."""

import re
from collections.abc import Sequence

from ..catalogue import LINES
from ..identifiers import is_year, parse_edrpou
from ..problems import RefusedError
from .cells import Row, cell_at, filled
from .headers import field_of, header_score, is_code_heading, line_of
from .print_table import tables_in

WIDE, LONG, TRANSPOSED, PRINT = "wide", "long", "transposed", "print"
LOOKAHEAD = 12

_CODE_LIKE = re.compile(r"""['=" ]*(?:[0-9][ \xa0]?){5,}+(?:[.,]0+)?["\s]*""")


def is_code_like(text: str) -> bool:
    return bool(_CODE_LIKE.fullmatch(text))


def is_code(text: str) -> bool:
    try:
        return is_code_like(text) and bool(parse_edrpou(text))
    except RefusedError:
        return False


def is_line(text: str) -> bool:
    return bool((line := line_of(text)) and (line[0] in LINES or line[0] > 9999))


def shape_of(cells: list[str], ahead: Sequence[Row]) -> str | None:
    """The shape of the table that surely begins with this row."""
    if first_enterprise(cells, ahead):
        return TRANSPOSED
    if _is_long_header(cells):
        return WIDE if ahead and _gives_codes(cells, ahead[0][1]) else LONG
    if _is_surely_wide(cells) or _stands_over_codes(cells, ahead):
        return WIDE
    return PRINT if tables_in(cells) else None


def may_be_wide(cells: list[str]) -> bool:
    """A print form's labelled fields may look so too, so a print form's heading comes first."""
    fields = set(map(field_of, cells))
    is_labelled_code = any(cell.strip().isdecimal() and len(cell) > 4 for cell in cells)
    is_header = _is_wide_header(cells) or ("edrpou" in fields and any(map(is_line, cells)))
    return is_header and bool({"edrpou", "year", "name"} & fields) and not is_labelled_code


def first_enterprise(cells: list[str], ahead: Sequence[Row]) -> int:
    """In a transposed table's row of codes, the column of the first; otherwise 0."""
    texts = filled(cells)
    start = next((at for at, text in texts.items() if is_code_like(text)), 0)
    codes = [text for at, text in texts.items() if at >= start]
    labels = [text for at, text in texts.items() if at < start]
    if not start or sum(map(is_code, codes)) * 2 <= len(codes) or any(map(is_line, labels)):
        return 0
    below = [row for _number, row in ahead]
    has_lines = any(is_line(cell) for row in below for cell in row[:start])
    is_labelled = any(field_of(text) == "edrpou" for text in labels)
    has_no_amounts = all(is_code_like(text) or text[0].isalpha() for text in codes)
    if len(codes) == 1 and not any(map(is_code_heading, labels)):
        is_form = any(tables_in(row) or _is_wide_header(row[start:]) for row in below)
        has_lines = has_lines and not is_form and not any(map(_is_wide_header, below))
    return start if has_lines and (is_labelled or has_no_amounts) else 0


def _is_long_header(cells: list[str]) -> bool:
    fields = {field_of(cell) for cell in cells}
    has_lines = "line" in fields or ("value" in fields and any(map(is_code_heading, cells)))
    has_years = "year" in fields and ("value" in fields or "name" in fields or "kind" in fields)
    is_bare = {"year", "line"} == fields - {None, "unit", "currency", "period"}
    return has_lines and ("edrpou" in fields or has_years or is_bare)


def _gives_codes(cells: list[str], below: list[str]) -> bool:
    """Whether "Код рядка" stands over a row of codes, and not over a column of them."""
    keys = [at for at, cell in enumerate(cells) if field_of(cell) in ("edrpou", "year")]
    lines = [line[0] for line in map(line_of, below) if line]
    is_blank = not any(cell_at(below, at) for at in keys)
    return is_blank and len(lines) > 1 and all(line in LINES for line in lines)


def _is_wide_header(cells: list[str]) -> bool:
    score = header_score(cells)
    return score >= 2 or (
        score == 1
        and any(field_of(cell) in ("edrpou", "year", "name") for cell in cells)
        and sum(map(is_line, cells)) >= 2
    )


def _is_surely_wide(cells: list[str]) -> bool:
    """Years look like line codes, and a print form may have a column for each of several."""
    if not _is_wide_header(cells):
        return False
    lines = [line[0] for line in map(line_of, cells) if line]
    if tables_in(cells):
        return bool(lines) and ("year" in map(field_of, cells) or not all(map(is_year, lines)))
    return len(lines) > 2


def _stands_over_codes(cells: list[str], ahead: Sequence[Row]) -> bool:
    """A header that names the code's column, with an enterprise's code under that."""
    texts = filled(cells)
    names = [at for at, text in texts.items() if field_of(text) == "edrpou"]
    names = names or [at for at, text in texts.items() if is_code_heading(text)]
    if not names or len(texts) < 2 or any(map(is_code_like, texts.values())):
        return False
    for _number, row in ahead[:5]:
        if is_code(cell_at(row, names[0])):
            return len(filled(row)) > 1 and not any(map(field_of, row[: names[0]]))
        if tables_in(row):
            break
    return False
