"""The columns of amounts in a PDF's table: their headings, and which one an amount stands in."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from .headers import folded
from .pdf_page import Line, Word, is_near
from .print_table import DIRECTIONS

_HEADING_OPENING = re.compile(r"(?:Н[аА]|З[аА]|Станом|Прим\w*|Код|As|At|For|Notes?)$|надходж|видат")
_NUMBER = re.compile(r"[-−–—+]?[0-9][0-9.,'’]*-?")
_GROUP = re.compile(r"[0-9]{3}(?:[.,][0-9]+)?-?")
_LEADING_GROUPS = re.compile(r"[-−–—+]? ?[0-9]{1,3}(?: [0-9]{3})*")
_MARK = re.compile(r"[*†‡¹²³⁴⁵⁶⁷⁸⁹⁾|]+|\[[0-9]{1,2}\]")
_MINUSES = {"-", "−", "–"}


@dataclass
class Amount:
    word: Word
    """Moved to where it would stand on the table's first page."""
    cell: tuple[float, float] | None
    """Between the rules on either side of it."""
    column: int | None = None

    @property
    def is_nil(self) -> bool:
        return not re.search(r"[1-9#]|[^\W\dxXхХ]", self.word.text)


def heading_phrases(line: Line) -> list[Word]:
    return line.phrases(_HEADING_OPENING)


def headings_of(lines: Sequence[Line], left: float, right: float) -> list[Word]:
    """Each column's heading, with its lines joined. One that spans columns goes to each."""
    rows = [[p for p in heading_phrases(line) if left < p.centre < right] for line in lines]
    for index, row in enumerate(rows):
        if len(row) > 1 and len(row) % 2 == 0 and all(folded(p.text) in DIRECTIONS for p in row):
            return _under_years(row, [phrase for above in rows[:index] for phrase in above])
    columns: list[Word] = []
    for phrase in (phrase for row in reversed(rows) for phrase in row):
        below = [at for at, column in enumerate(columns) if column.overlaps(phrase)]
        if len(below) == 1:
            columns[below[0]] = phrase.joined(columns[below[0]])
        elif not below:
            columns.append(phrase)
        else:
            for at in below:
                columns[at] = _prefixed(columns[at], phrase.text)
    return sorted(columns, key=lambda column: column.left)


def _prefixed(heading: Word, text: str) -> Word:
    return replace(heading, text=f"{text} {heading.text}")


def _under_years(directions: list[Word], above: list[Word]) -> list[Word]:
    """The indirect cash flow has an inflow and an outflow under each year's heading."""
    pairs = [directions[at].joined(directions[at + 1]) for at in range(0, len(directions), 2)]
    years = [""] * len(pairs)
    for phrase in (phrase for phrase in above if phrase.right > pairs[0].left):
        nearest = min(pairs, key=lambda pair: abs(pair.centre - phrase.centre))
        years[pairs.index(nearest)] += f" {phrase.text}"
    return [_prefixed(word, years[at // 2]) for at, word in enumerate(directions)]


def amounts_of(words: Sequence[tuple[Word, Line]], shift: float) -> list[Amount]:
    """The amounts in one row's words, with their groups of digits and their brackets."""
    amounts: list[Amount] = []
    is_open = False
    for word, line in sorted(words, key=lambda pair: pair[0].left):
        text = _MARK.sub("", word.text)
        walls = [wall + shift for wall in line.page.walls_at(word.middle)]
        word = replace(word, text=text).moved(shift)
        last = amounts[-1].word if amounts else None
        if text == "(":
            is_open = True
        elif text == ")":
            if last and not is_open and not last.text.endswith(")"):
                amounts[-1].word = replace(last, text=f"{last.text})")
            is_open = False
        elif last and not is_open and _continues(last, word, walls):
            amounts[-1].word = last.joined(word)
        elif text:
            word = replace(word, text=f"({text}") if is_open else word
            amounts.append(Amount(word, _cell(word, walls)))
            is_open = False
    return amounts


def _continues(last: Word, word: Word, walls: list[float]) -> bool:
    so_far = last.text.removeprefix("(")
    if abs(word.baseline - last.baseline) > word.size / 2 or not is_near(last, word, walls):
        return False
    if so_far in _MINUSES:
        return bool(_NUMBER.fullmatch(word.text))
    return bool(_LEADING_GROUPS.fullmatch(so_far) and _GROUP.fullmatch(word.text))


def _cell(word: Word, walls: list[float]) -> tuple[float, float] | None:
    before = [wall for wall in walls if wall < word.centre]
    return (before[-1], min(walls[len(before) :], default=float("inf"))) if before else None


def place_amounts(amounts: Sequence[Amount], headings: Sequence[Word]) -> None:
    """Give each amount its column: by the rules around it, or by what it lines up with.

    An amount beside the table gets the column after the last. One that nothing places gets none.
    """
    for amount in amounts:
        if amount.cell:
            left, right = amount.cell
            inside = [at for at, heading in enumerate(headings) if left < heading.centre < right]
            if len(inside) == 1:
                amount.column = inside[0]
            elif left > headings[-1].right and right == float("inf"):
                amount.column = len(headings)
    bands = _bands([amount for amount in amounts if amount.column is None])
    under = [[at for at, h in enumerate(headings) if h.overlaps(_extent(band))] for band in bands]
    is_one_each = len(bands) == len(headings) and all(
        at in found or (not found and _neighbours(_extent(bands[at]), headings) >= {at})
        for at, found in enumerate(under)
    )
    for at, (band, found) in enumerate(zip(bands, under, strict=True)):
        for amount in band:
            if is_one_each:
                amount.column = at
            elif len(found) > 1:
                own = [n for n in found if headings[n].overlaps(amount.word)]
                amount.column = own[0] if len(own) == 1 else None
            else:
                amount.column = found[0] if found else _beside(band, headings)


def _bands(amounts: list[Amount]) -> list[list[Amount]]:
    """Amounts that stand above one another."""
    bands: list[list[Amount]] = []
    right = float("-inf")
    for amount in sorted(amounts, key=lambda amount: amount.word.left):
        if amount.word.left > right:
            bands.append([])
        bands[-1].append(amount)
        right = max(right, amount.word.right)
    return bands


def _extent(band: list[Amount]) -> Word:
    left, right = band[0].word.left, max(amount.word.right for amount in band)
    return Word("", left, right, 0, band[0].word.size)


def _neighbours(extent: Word, headings: Sequence[Word]) -> set[int]:
    """The columns that something between two headings may belong to."""
    after = sum(heading.centre < extent.centre for heading in headings)
    if after == len(headings) > 1:
        last, pitch = headings[-1], headings[-1].centre - headings[-2].centre
        is_beside = extent.right > max(last.centre + 0.6 * pitch, last.left + pitch)
        return {after} if is_beside else {after - 1}
    return {max(after - 1, 0), min(after, len(headings) - 1)}


def _beside(band: list[Amount], headings: Sequence[Word]) -> int | None:
    """Amounts flush right stand after their heading, and those flush left before it."""
    columns = sorted(_neighbours(_extent(band), headings))
    if len(columns) == 1:
        return columns[0]
    words = [amount.word for amount in band if not amount.word.text.startswith("(")]
    lefts, rights = {round(w.left) for w in words}, {round(w.right) for w in words}
    if words and (max(lefts) - min(lefts) > 1) != (max(rights) - min(rights) > 1):
        return columns[0] if max(lefts) - min(lefts) > 1 else columns[1]
    return None
