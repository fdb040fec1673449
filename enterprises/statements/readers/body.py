"""The rows under a header, down to where another table begins. Every other row is accounted for."""

import re
from collections.abc import Iterator

from rating_site.messages import excerpt
from rating_site.messages import gettext_noop as _

from ..numbers import is_nil, is_number
from ..source import UnreadableError
from .cells import Covered, JoinedRow, Row, Rows, address, cell_at, filled, spread
from .header_rows import are_headings, is_numbering
from .headers import field_of
from .limits import MAX_ROWS, too_many_rows
from .shapes import LOOKAHEAD, is_code_like, may_be_wide, shape_of
from .table import SideTableError, Table
from .titles import Title, title_of

_TOTAL = re.compile(
    r"(?:разом|[ув]сього|підсум|загалом|итого|всего|середн[єя]|у середньому|(?:grand |sub)?total|"
    r"average)(?:ок|ки)?\b",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(r"[*¹²]|(?:примітк|примечан|notes?\b|довідково)", re.IGNORECASE)
_NAMES_YEAR = re.compile(
    r"(?:19|20)[0-9]{2} ?(?:р\b|рік|рок)|(?:попередн|минул|наступн)\w+ рік", re.I
)
_MOST_CAPTIONS, _MOST_LISTED = 100, 10


class Body:
    def __init__(self, table: Table, rows: Rows) -> None:
        self._table, self._rows = table, rows
        self._code = table.fields.get("edrpou")
        self._captions: list[Row] = []
        self._left_out: list[Row] = []
        self._left_out_count = self._count = 0
        self._unnamed = [at for at in table.ignored if not table.headings[at]]

    def __iter__(self) -> Iterator[Row]:
        at, count = self._code or 0, 0
        is_plain = self._code is not None and not self._unnamed
        for count, row in enumerate(self._rows):
            cells = row[1]
            if count >= MAX_ROWS:
                raise too_many_rows()
            if is_plain and type(cells) is JoinedRow and not self._captions:
                code = cells[at]
                if len(code) > 4 and code.isdecimal():
                    self._count += 1
                    yield row
                    continue
            row = row[0], self._unmerged(spread(cells))
            if (goes_on := self._place(row)) is None:
                break
            if goes_on:
                self._count += 1
                self._check_unnamed(row)
                yield row
        else:
            self._take_as_footnotes(len(self._captions))
        self._finish()

    def _unmerged(self, cells: list[str]) -> list[str]:
        if Covered not in map(type, cells):
            return cells
        meanings = self._table.meanings
        cells = list(cells)
        for at, cell in enumerate(cells[: len(meanings)]):
            if isinstance(cell, Covered) and meanings[at].field:
                if cell.is_below:
                    cells[at] = cell.text
                elif meanings[at].holds_amounts and is_number(cell.text) and not is_nil(cell.text):
                    has_code = is_code_like(cell_at(cells, self._code))
                    cells[at] = f"← {cell.text}" * has_code  # Whose amount is it? An error tells.
        return cells

    def _place(self, row: Row) -> bool | None:
        """True for a row of figures, False for one that is passed, None where the table ends."""
        cells = row[1]
        if self._table.header.turned:
            return not _TOTAL.match(cells[0])
        if not self._is_keyed(cells):
            texts = filled(cells)
            if not texts or is_numbering(cells) or self._repeats_header(cells):
                return False
            if self._begins_table(row):
                self._end([row])
                return None
            if any(map(_TOTAL.match, texts.values())) and self._has_amounts(texts):
                self._leave_out([row])
                return False
            if self._is_caption(texts):
                self._captions.append(row)
                self._take_as_footnotes(len(self._captions) - _MOST_CAPTIONS)
                return False
        if self._captions and self._says_something(self._captions):
            self._end([*self._table.header.rows, row])  # A new section, under the same header.
            return None
        self._leave_out(self._captions)
        self._captions = []
        return True

    def _is_keyed(self, cells: list[str]) -> bool:
        if self._code is not None:
            return is_code_like(cell_at(cells, self._code))
        return (
            cell_at(cells, self._table.fields.get("year")).isdecimal()
            and len(filled(cells)) > 1
            and not is_numbering(cells)
        )

    def _end(self, rows: list[Row]) -> None:
        notes = [at for at, row in enumerate(self._captions) if _FOOTNOTE.match(_text(row))]
        self._take_as_footnotes(notes[-1] + 1 if notes and self._count else 0)
        self._rows.put_back([*self._captions, *rows])

    def _repeats_header(self, cells: list[str]) -> bool:
        own = self._table.header.rows
        if self._captions or len(own) > 1 or filled(cells) != filled(own[0][1]):
            return False
        return all(is_code_like(cell_at(row, self._code)) for _number, row in self._rows.peek(1))

    def _begins_table(self, row: Row) -> bool:
        return bool(shape_of(row[1], self._rows.peek(LOOKAHEAD))) or may_be_wide(row[1])

    def _has_amounts(self, texts: dict[int, str]) -> bool:
        return any(is_number(text) and not is_nil(text) for text in texts.values())

    def _is_caption(self, texts: dict[int, str]) -> bool:
        fields = self._table.fields
        if len(set(texts.values())) == 1 and are_headings(texts.values()):
            is_year = self._says_something([(0, list(texts.values()))])
            return is_year or not self._has_amounts(texts)
        if not self._has_amounts(texts):
            is_keyed = any(fields.get(key) in texts for key in ("edrpou", "year", "period", "line"))
            return (
                not is_keyed
                or self._says_something([(0, list(texts.values()))])
                or self._precedes_table()
            )
        is_labelled = any(map(field_of, texts.values()))
        return (is_labelled or are_headings(texts.values())) and self._precedes_table()

    def _precedes_table(self) -> bool:
        ahead = self._rows.peek(LOOKAHEAD)
        for at, (_number, cells) in enumerate(ahead[:4]):
            if shape_of(cells, ahead[at + 1 :]) or may_be_wide(cells):
                return True
            if self._is_keyed(cells):
                break
        return False

    def _says_something(self, captions: list[Row]) -> bool:
        return title_of(captions) != Title() or any(_NAMES_YEAR.search(_text(r)) for r in captions)

    def _take_as_footnotes(self, count: int) -> None:
        """The figures above are read by now, so a note that changes their meaning stops all."""
        table = self._table
        notes, self._captions = self._captions[: max(count, 0)], self._captions[max(count, 0) :]
        for row in notes if table.amounts else ():
            said = title_of([row])
            units = () if "unit" in table.correction else said.units
            years = set(said.years) - {table.layout.year} if table.layout.year else ()
            if (
                any(each.unit.scale != table.scale for each in units)
                or (said.interim and not said.interim.day)
                or (years and "year" not in table.correction)
                or said.is_consolidated
            ):
                raise table.error(
                    UnreadableError,
                    _(
                        "“{text}” under the table may change what its figures mean. Move it above "
                        "the table if it does, or remove it."
                    ),
                    address(row[0], min(filled(row[1]))),
                    text=excerpt(_text(row), 80),
                )
        self._leave_out(notes)

    def _check_unnamed(self, row: Row) -> None:
        table, (number, cells) = self._table, row
        for at in [at for at in self._unnamed if cell_at(cells, at)]:
            self._unnamed.remove(at)
            place, text = table.header.address(number, at), excerpt(cells[at])
            is_among = min(table.amounts, default=at) < at < max(table.amounts, default=at)
            is_corrected = table.header.letter(at) in table.correction.get("columns", {})
            if is_among and is_number(text) and not is_corrected and not table.header.turned:
                template = _("“{text}” stands among the amounts with no heading. Name its column.")
                raise table.error(UnreadableError, template, place, text=text)
            table.notify(
                _("“{text}” has no heading, so its column was left out."), place, text=text
            )

    def _leave_out(self, rows: list[Row]) -> None:
        self._left_out_count += len(rows)
        self._left_out += rows[: _MOST_LISTED - len(self._left_out)]

    def _finish(self) -> None:
        if self._left_out:
            listed = [f"{row[0]} ({excerpt(_text(row), 30)})" for row in self._left_out]
            listed += ["…"] * (self._left_out_count > len(listed))
            template = _("Rows that are no enterprise's were left out: {rows}.")
            self._table.notify(template, rows=", ".join(listed))
        if not self._count:
            raise self._table.error(SideTableError, _("The table has a header but no rows."))


def _text(row: Row) -> str:
    return " ".join(dict.fromkeys(filled(row[1]).values()))
