"""A wide or long table once its header is read: its columns, its unit and its years."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from rating_site.messages import Message, excerpt
from rating_site.messages import gettext_noop as _

from ..catalogue import PER_SHARE
from ..heads import Head
from ..identifiers import is_year
from ..numbers import Notation
from ..problems import placed
from ..source import Options, Reading, UnreadableError
from ..understanding import SAMPLE_ROWS, UNITS, Column, Correction, Layout
from .cells import Row
from .header_rows import Header
from .headers import Role
from .meanings import FIGURE, LINE, VALUE, Meaning, long_meanings, meaning_named, wide_meanings
from .questions import given_year
from .shapes import LONG
from .titles import Said, Title

Error = TypeVar("Error", bound=UnreadableError)

_DATED_FIELDS = (LINE, VALUE, FIGURE, "employees")
_UNIT_NAMES = {scale: name for name, scale in UNITS.items()}


class SideTableError(UnreadableError):
    """A summary or the like. It is left out with a notice, unless the file has nothing else."""


@dataclass
class Source:
    """What the tables of one sheet share."""

    reading: Reading
    options: Options
    notation: Notation
    keys: dict[object, str] = field(default_factory=dict)
    """A header that is repeated on every page is shown, and corrected, once."""


class Table:
    def __init__(
        self, header: Header, title: Title, shape: str, source: Source, samples: list[Row]
    ) -> None:
        self.header, self.title, self.source = header, title, source
        self.reading, self.options = source.reading, source.options
        rows = header.texts()
        self.headings = [" ".join(dict.fromkeys(filter(None, s))) for s in zip(*rows, strict=True)]
        self.meanings = (
            long_meanings(rows) if shape == LONG else wide_meanings(rows, self.options.figures)
        )
        self.layout = self._show(shape, samples)
        self.correction: Correction = self.options.tables.get(self.layout.key, {})
        self._correct()
        self.has_years = any(meaning.field == "year" for meaning in self.meanings)
        self.is_interim = self._leave_out_interim()
        self._settle_dates()
        for column, meaning in zip(self.layout.columns, self.meanings, strict=True):
            column.meaning = str(meaning)
        self.fields = self._fields()
        self.amounts = {at: m for at, m in enumerate(self.meanings) if m.holds_amounts}
        self.ignored = [at for at, meaning in enumerate(self.meanings) if not meaning.field]
        self.scale = self._scale()
        self.layout.unit = None if "unit" in self.fields else _UNIT_NAMES.get(self.scale)

    def error(
        self, kind: Callable[..., Error], template: str, cell: str = "", **params: Any
    ) -> Error:
        message = placed(Message(template, params), self.header.sheet, cell)
        return kind(message.template, **message.params)

    def notify(self, template: str, cell: str = "", **params: Any) -> None:
        self.reading.notify(placed(Message(template, params), self.header.sheet, cell))

    def refuse(self, head: Head, code: str, text: str, column: int) -> None:
        if not head.refusal:
            cell = self.header.address(head.row or 0, column)
            head.refusal, head.about = code, {"text": excerpt(text), "cell": cell}

    def heading_cell(self, column: int) -> str:
        return self.header.address(self.header.rows[-1][0], column)

    def same_columns(self, first: int, second: int) -> UnreadableError:
        return self.error(
            UnreadableError,
            _("Columns “{first}” and “{second}” hold the same thing. Keep one of them."),
            self.heading_cell(second),
            first=excerpt(self.headings[first]),
            second=excerpt(self.headings[second]),
        )

    def leave_out(self, column: int) -> None:
        del self.fields[str(self.meanings[column])]
        self.meanings[column] = Meaning()
        self.layout.columns[column].meaning = str(Meaning())

    def report_ignored(self) -> None:
        if named := [self.headings[at] for at in self.ignored if self.headings[at]]:
            self.notify(_("Columns left out: {columns}."), columns=excerpt(", ".join(named), 200))

    def years(self, *, is_needed: bool = True) -> list[int | None]:
        """The years that a row holds; [None] where each row names its own, or none is needed."""
        if self.has_years or ("period" in self.fields and not self._dates()):
            return [None]
        undated = any(not m.year for m in self.meanings if m.field in (LINE, VALUE, FIGURE))
        dated = self._dates()
        if dated and not undated:
            return [*dated]
        year = self.own_year() or (dated[0] if len(dated) == 1 else None)
        interim = self.title.interim
        is_refused = self.is_interim or (interim and not _may_be_stamp(interim.day))
        if not year and is_needed and not is_refused:
            year = int(given_year(self.options))
        self.meanings = [
            replace(m, year=year) if dated and m.field in _DATED_FIELDS[:3] and not m.year else m
            for m in self.meanings
        ]
        self.amounts = {at: self.meanings[at] for at in self.amounts}
        self.layout.year = None if dated else year
        return [*sorted({*dated, year or dated[0]})] if dated else [year]

    def own_year(self) -> int | None:
        if corrected := self.correction.get("year"):
            return corrected
        if year := self.title.year:
            self.notify(
                _("The table has no column for the year. Its title says {year}."), year=year
            )
        return year

    def is_previous(self, meaning: Meaning, year: int | None, line: int = 0) -> bool | None:
        """Which of that year's two columns it is; None when it is of another year."""
        previous = meaning.is_previous(line)
        if not meaning.year or not year:
            return previous
        if not self.has_years:
            return previous if meaning.year == year else None
        return {year: False, year - 1: True}.get(meaning.year - previous)

    def _dates(self) -> list[int]:
        return sorted({meaning.year for meaning in self.meanings if meaning.year})

    def _show(self, shape: str, samples: list[Row]) -> Layout:
        header, width = self.header, len(self.headings)
        first = header.turned[0] if header.turned else header.rows[0][0]
        below = header.turned[0] if header.turned else samples[0][0] if samples else first
        alike = (tuple(self.headings), replace(self.title, units=()), self.title.units[:1])
        own_key = f"{self.reading.file}|{header.sheet}|{below}"
        key = self.source.keys.setdefault(alike, own_key)
        columns = [
            Column(header.letter(at), excerpt(self.headings[at], 200), "") for at in range(width)
        ]
        rows = [
            [excerpt(cell, 80) for cell in (cells + [""] * width)[:width]]
            for _number, cells in samples[:SAMPLE_ROWS]
        ]
        layout = Layout(key, header.sheet, first, shape, columns, rows=rows)
        if key == own_key:
            self.reading.layouts.append(layout)
        return layout

    def _correct(self) -> None:
        unit, year = self.correction.get("unit", "thousands"), self.correction.get("year")
        if unit not in UNITS or (year and not (isinstance(year, int) and is_year(year))):
            raise self._bad_correction(str(year if unit in UNITS else unit))
        for at, column in enumerate(self.layout.columns):
            column.meaning = str(self.meanings[at])
            text = self.correction.get("columns", {}).get(column.letter, column.meaning)
            if text == column.meaning:
                continue
            meaning = meaning_named(text, self.options.figures)
            strangers = (LINE, FIGURE) if self.layout.shape == LONG else (VALUE, "line")
            if not meaning or meaning.field in strangers:
                raise self._bad_correction(text)
            self.meanings[at] = replace(meaning, unit=self.meanings[at].unit)

    def _bad_correction(self, text: str) -> UnreadableError:
        template = _("The correction “{text}” does not fit this table.")
        return self.error(UnreadableError, template, text=excerpt(text))

    def _leave_out_interim(self) -> bool:
        """A column for part of a year may stand beside the year's own. Alone, it is the table's."""
        annual = {
            m.line for m in self.meanings if m.holds_amounts and m.annual and not m.is_previous()
        }
        interim = [at for at, meaning in enumerate(self.meanings) if not meaning.annual]
        if any(self.meanings[at].line not in annual for at in interim):
            return True
        for at in interim:
            self.meanings[at] = Meaning()
        return False

    def _settle_dates(self) -> None:
        """An opening balance with no closing one beside it closes the year before."""
        if self.title.is_opening:
            self.meanings = [
                replace(m, role=Role.OPENING, year=m.year or self.title.year)
                if m.holds_amounts and not m.role
                else m
                for m in self.meanings
            ]
        closing = {
            (m.line, m.year or self.title.year)
            for m in self.meanings
            if m.holds_amounts and not m.is_previous()
        }
        for at, m in enumerate(self.meanings):
            is_lone = m.role in (Role.OPENING, Role.LAST_YEAR) and (m.line, m.year) not in closing
            if m.year and is_lone and not self.has_years:
                self.meanings[at] = replace(m, year=m.year - 1, role=None)

    def _fields(self) -> dict[str, int]:
        first: dict[str, int] = {}
        for at, meaning in enumerate(self.meanings):
            name = str(meaning) if meaning.field and meaning.annual else ""
            if not name or first.setdefault(name, at) == at:
                continue
            if name in ("name", "kved", "region", "territory", "legal_form"):
                self.meanings[at] = Meaning()  # A code and its name, or a name's two lengths.
                self.layout.columns[at].meaning = str(Meaning())
                continue
            raise self.same_columns(first[name], at)
        return {
            name: at
            for name, at in first.items()
            if self.meanings[at].field not in (LINE, VALUE, FIGURE)
        }

    def _scale(self) -> float:
        if "unit" in self.correction:
            return UNITS[self.correction["unit"]]
        amounts = {at: m for at, m in self.amounts.items() if m.line not in PER_SHARE}
        headed = [
            Said(m.unit, self.headings[at], self.heading_cell(at))
            for at, m in amounts.items()
            if m.unit
        ]
        labelled = [said for said in self.title.units if said.unit.is_labelled]
        said = headed + ([] if len(headed) == len(amounts) else labelled or [*self.title.units])
        # A nearer unit settles the scale, but not a title's other currency.
        for each in (*said, *(each for each in self.title.units if each.unit.currency)):
            self._check_unit(each)
        scales = {each.unit.scale or 1.0 for each in said}
        if len(said) == len(headed) < len(amounts):
            scales.add(1.0)
        if len(scales) > 1:
            other = next(each for each in said if each.unit.scale != 1)
            template = _("Column “{heading}” has a unit of its own. Give all amounts in thousands.")
            if other not in headed:
                template = _(
                    "“{heading}” disagrees with another unit named for this table. Keep one."
                )
            raise self.error(UnreadableError, template, other.cell, heading=excerpt(other.text))
        return scales.pop() if scales else 1.0

    def _check_unit(self, said: Said) -> None:
        text = excerpt(re.sub(r"\s+", " ", said.text), 80)
        if said.unit.currency:
            template = _("“{text}”: the amounts are in another currency. Send them in hryvnias.")
            raise self.error(SideTableError, template, said.cell, text=text)
        if not said.unit.scale:
            template = _("“{text}” is not a known unit. Write грн, тис. грн or млн грн.")
            raise self.error(UnreadableError, template, said.cell, text=text)


def _may_be_stamp(day: tuple[int, int] | None) -> bool:
    """A quarter's end is a balance's date. Another day is when the table was made."""
    return day is not None and day not in QUARTER_ENDS


QUARTER_ENDS = ((31, 3), (1, 4), (30, 6), (1, 7), (30, 9), (1, 10))
