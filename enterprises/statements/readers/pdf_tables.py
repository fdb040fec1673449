"""Finds the tables of line codes on a PDF's pages, and sets them out as a print form's rows."""

import re
from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from ..catalogue import LINES
from ..indirect import ADJUSTMENTS
from .headers import folded, role_of
from .pdf_columns import Amount, amounts_of, heading_phrases, headings_of, place_amounts
from .pdf_page import Line, Word
from .print_header import is_header_text, is_title

PageRow = tuple[int, list[str]]
"""A page's number, and the cells of a row on it."""

_CODE_HEADING = re.compile(
    r"(?:код|kод|koд|кoд|номер|№|line|row|code)(?: (?:ряд|стр|стат|code)\w*[-.]?)?|рядок|ряд\.|line"
)
_CODE = re.compile(r"[0-9]{3,4}\*?")
_AMOUNT = re.compile(r"[-−–—+()0-9.,'’ *xXхХ]+|#.*")
_PAGE_NUMBER = re.compile(r"[-– ]*[0-9]{1,3}[-– ]*")
_NUMBERING = re.compile(r"1 2(?: [1-9]){1,14}")
_LAST_LINES = {"1900", "2650", "3415", "640"}
_KNOWN_LINES = {*LINES, *ADJUSTMENTS}
_HEADING_LINES = 7


@dataclass
class _Row:
    line: Line
    label: str
    code: Word | None
    words: list[tuple[Word, Line]]
    shift: float
    """What moves it to where it would stand on the table's first page."""

    @property
    def code_text(self) -> str:
        return self.code.text if self.code else ""


@dataclass
class Table:
    first: int
    """Counts into the document's lines, as does `end`."""
    end: int
    codes: Word
    """The first code, as wide as the column of codes."""
    left: float
    right: float
    headings: list[Word]
    numbers: list[Word]
    rows: list[_Row] = field(default_factory=list)

    def cells(self) -> Iterator[PageRow]:
        amounts = [amounts_of(row.words, row.shift) for row in self.rows]
        place_amounts([amount for row in amounts for amount in row], self.headings)
        page = self.rows[0].line.page.number
        yield page, ["", "Код рядка", *(heading.text for heading in self.headings)]
        if len(self.numbers) == len(self.headings) + 1:
            yield page, ["", *(number.text for number in self.numbers)]
        for row, found in zip(self.rows, amounts, strict=True):
            yield row.line.page.number, [row.label, row.code_text, *self._texts(found)]

    def _texts(self, amounts: list[Amount]) -> list[str]:
        columns: list[list[str]] = [[] for _ in range(len(self.headings) + 1)]
        for amount in amounts:
            if amount.column is not None:
                columns[amount.column].append(amount.word.text)
            elif not amount.is_nil:  # No number can be made of it, so a person is asked.
                columns[-2].append(f"{amount.word.text} ?")
        # An accounting format sets the minus at the far side of the cell.
        return [(" " if texts[:1] == ["-"] else " | ").join(texts) for texts in columns]


def tables_in(lines: Sequence[Line]) -> list[Table]:
    """In the order of the document. A table runs on over pages that repeat no heading."""
    found = [table for index in range(len(lines)) for table in _headed_at(lines, index)]
    starts = sorted({table.first for table in found})
    for table in found:
        later = starts[bisect(starts, table.first) :]
        _take_body(table, lines[table.end : later[0] if later else None])
    return [table for table in found if table.rows]


def _headed_at(lines: Sequence[Line], index: int) -> list[Table]:
    line = lines[index]
    if not (anchors := _code_headings(line) or _numbered_columns(lines, index)):
        return []
    below = [other for other in lines[index + 1 : index + 20] if other.page is line.page]
    below = below if len(below) > _HEADING_LINES else list(lines[index + 1 : index + 20])
    columns = [codes for anchor in anchors if (codes := _codes_under(anchor, below))]
    if not columns:
        return []
    first, end = _heading_extent(lines, index, columns[0])
    numbers = lines[end].words if end < len(lines) and _is_numbering(lines[end]) else []
    tables, left = [], float("-inf")
    for codes, following in zip(columns, [*columns[1:], None], strict=True):
        right = _labels_left(codes, following, lines[end : end + 12]) if following else float("inf")
        if headings := headings_of(lines[first:end], codes.right, right):
            own = [word for word in numbers if codes.left - codes.size < word.centre < right]
            tables.append(Table(first, end + bool(numbers), codes, left, right, headings, own))
        left = right
    return tables


def _code_headings(line: Line) -> list[Word]:
    if not any(_CODE_HEADING.fullmatch(folded(word.text)) for word in line.words):
        return []
    return [p for p in heading_phrases(line) if _CODE_HEADING.fullmatch(folded(p.text))]


def _numbered_columns(lines: Sequence[Line], index: int) -> list[Word]:
    """The codes' heading may be turned on its side. The number 2 under it then shows the place."""
    if index + 1 == len(lines) or not _is_numbering(lines[index + 1]):
        return []
    above = lines[max(index - _HEADING_LINES, 0) : index + 1]
    is_heading = role_of(
        " ".join(line.text for line in above[-3:] if line.page is lines[index].page)
    )
    return lines[index + 1].words[1:2] if is_heading and not any(map(_code_headings, above)) else []


def _codes_under(anchor: Word, below: Sequence[Line]) -> Word | None:
    for line in below:
        for word in line.words:
            is_near = (
                abs(word.centre - anchor.centre)
                < (anchor.right - anchor.left) / 2 + anchor.size * 2
            )
            if _CODE.fullmatch(word.text) and is_near and _stands_alone(word, line):
                return replace(anchor.joined(word), text=word.text)
        if is_header_text(line.text):
            break
    return None


def _stands_alone(word: Word, line: Line) -> bool:
    """A year or a line that a sentence or a label names is not in the column of codes."""
    after = [other for other in line.words if other.left > word.left][:1]
    return not any(
        other.left - word.right < 0.65 * word.size and not _AMOUNT.fullmatch(other.text)
        for other in after
    )


def _heading_extent(lines: Sequence[Line], index: int, codes: Word) -> tuple[int, int]:
    anchor, first, end = lines[index], index, index + 1
    floors = anchor.page.floors_at(codes.centre)
    band = bisect(floors, anchor.words[0].middle)
    while first and index - first < _HEADING_LINES:
        line = lines[first - 1]
        is_own = line.distance_to(lines[first]) < 1.7 and not is_header_text(line.text)
        over = (phrase.text for phrase in heading_phrases(line) if phrase.overlaps(codes))
        crosses = not all(_CODE_HEADING.fullmatch(folded(text)) for text in over)
        is_inside = bisect(floors, line.words[0].middle) == band
        reaches = line.words[-1].left > codes.right
        if not (is_own and is_inside and not crosses and (reaches or len(line.words) < 6)):
            break
        first -= 1
    while end < len(lines) and end - index <= _HEADING_LINES:
        line = lines[end]
        has_code = any(_CODE.fullmatch(w.text) and w.overlaps(codes) for w in line.words)
        crosses = any(
            p.left < codes.left - codes.size and p.right > codes.right for p in line.phrases()
        )
        is_ruled_off = bisect(floors, line.words[0].middle) > band and not _has_heading(line, codes)
        if (
            has_code
            or crosses
            or is_ruled_off
            or _is_numbering(line)
            or line.page is not anchor.page
        ):
            break
        if line.words[-1].left > codes.right and not _has_heading(line, codes):
            break
        end += 1
    return first, end


def _has_heading(line: Line, codes: Word) -> bool:
    """Words, dates or years right of the codes, and no amounts."""
    phrases = [phrase.text for phrase in line.phrases() if phrase.left > codes.right]
    dated = re.compile(r"(?:[0-9]{2}\.[0-9]{2}\.)?20[0-9]{2}")
    return bool(phrases) and all(dated.fullmatch(p) or not _AMOUNT.fullmatch(p) for p in phrases)


def _is_numbering(line: Line) -> bool:
    return bool(_NUMBERING.fullmatch(line.text))


def _labels_left(codes: Word, following: Word, body: Sequence[Line]) -> float:
    """Where the next table begins, when two stand side by side."""
    words = (
        word for line in body for word in line.words if codes.right < word.left < following.left
    )
    labels = [word.left for word in words if re.match(r"[^\W\dxXхХ]", word.text)]
    return min(labels, default=following.left) - 1


def _take_body(table: Table, lines: Sequence[Line]) -> None:
    start = table.end
    for order, (page, own) in enumerate(
        groupby(_until_title(lines), lambda line: line.page.number)
    ):
        last = next((row for row in reversed(table.rows) if row.code), None)
        if last and (last.code_text in _LAST_LINES or page > last.line.page.number + 1):
            break
        body = list(own)
        shift = _shift(table, last, body) if last else 0
        if shift is not None and (rows := _rows(table, body, shift)):
            table.rows += rows
            taken = [rows[-1].line, *(line for row in rows[-2:] for _word, line in row.words)]
            table.end = start + max(map(lines.index, taken)) + 1
        elif order:
            break


def _until_title(lines: Sequence[Line]) -> Iterator[Line]:
    for index, line in enumerate(lines):
        is_new = is_title(line.text) and "продовж" not in folded(line.text)
        if is_new and not _is_balance_total(lines[max(index - 1, 0) : index + 2], line):
            return
        yield line


def _is_balance_total(around: Sequence[Line], line: Line) -> bool:
    """That line is named like the form's title."""
    codes = {word.text for near in around if near.distance_to(line) < 1.5 for word in near.words}
    return folded(line.text).startswith("баланс") and bool(codes & {"1300", "1900", "280", "640"})


def _shift(table: Table, last: _Row, lines: Sequence[Line]) -> float | None:
    """How far a further page's codes stand from the first page's. None if it goes on with none."""
    met = {row.code_text for row in table.rows}
    centre = (last.code or table.codes).centre + last.shift
    for line in lines[:15]:
        for word in sorted(line.words, key=lambda word: abs(centre - word.centre))[:2]:
            is_next = _is_code(word, line) and _is_same_form(word.text, last.code_text)
            if not is_next or word.text in met or is_header_text(line.text):
                continue
            is_known = len(word.text) == 3 or int(word.text[:4]) in _KNOWN_LINES
            is_near = abs(centre - word.centre) < 8 * word.size and word.text > last.code_text
            if is_known and (is_near or word.overlaps(table.codes)):
                return centre - word.centre
    return None


def _is_same_form(code: str, other: str) -> bool:
    code, other = code.rstrip("*"), other.rstrip("*")
    return len(code) == len(other) and (len(code) == 3 or code[0] == other[0])


def _rows(table: Table, lines: Sequence[Line], shift: float) -> list[_Row]:
    """One page's lines that have a code or amounts, with each code's amounts brought to it."""
    codes = table.codes.moved(-shift)
    rows: list[_Row] = []
    for line in lines:
        if is_header_text(line.text) and not is_title(line.text):
            if any(row.code for row in rows):
                break
            continue
        words = [word for word in line.words if table.left < word.left + shift < table.right]
        code = next((w for w in words if w.overlaps(codes) and _is_code(w, line)), None)
        if code and not _is_same_form(code.text, codes.text):
            code = None
        label = " ".join(word.text for word in words if word.right < (code or codes).left + 1)
        after = [word for word in words if word.left > (code or codes).right - 1]
        if not code:
            phrases = [phrase for phrase in line.phrases() if not _AMOUNT.fullmatch(phrase.text)]
            after = [word for word in after if not any(map(word.overlaps, phrases))]
        if code or (after and not _is_numbering(line) and not _is_page_number(line)):
            rows.append(_Row(line, label, code, [(word, line) for word in after], shift))
    coded = [row for row in rows if row.code]
    if not coded:
        return []
    floors = lines[0].page.floors_at(codes.centre)
    kept = []
    for row in rows:
        if not row.code and (owner := _owner(row, coded, floors)):
            owner.words += row.words
        elif row.code or _is_within(row, coded):
            kept.append(row)
    return kept


def _is_code(word: Word, line: Line) -> bool:
    return bool(_CODE.fullmatch(word.text)) and _stands_alone(word, line)


def _is_page_number(line: Line) -> bool:
    lines = line.page.lines
    if line not in (lines[0], lines[-1]) or not _PAGE_NUMBER.fullmatch(line.text):
        return False
    return all(line.distance_to(other) > 1.5 for other in lines if other is not line)


def _owner(row: _Row, coded: list[_Row], floors: list[float]) -> _Row | None:
    """The code in the same ruled row, or one that is less than a line away."""
    band = bisect(floors, row.line.words[0].middle)
    inside = [other for other in coded if bisect(floors, other.line.words[0].middle) == band]
    if len(inside) == 1 and 0 < band < len(floors) and len(floors) > len(coded) / 2:
        return inside[0]
    near = [other for other in inside if row.line.distance_to(other.line) < 0.85]
    return near[0] if len(near) == 1 else None


def _is_within(row: _Row, coded: list[_Row]) -> bool:
    """Numbers well above the page's first code or below its last are not the table's."""
    first, last = coded[0].line, coded[-1].line
    is_between = first.words[0].baseline < row.line.words[0].baseline < last.words[0].baseline
    return is_between or min(row.line.distance_to(first), row.line.distance_to(last)) < 4
