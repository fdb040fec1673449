"""Where a print form's table keeps its codes and amounts, however its cells are merged."""

import re
from dataclasses import dataclass, field, replace

from ..catalogue import BALANCE
from .captions import Period, period_of_cell, period_of_words, years_in
from .cells import Covered
from .headers import NUMBERED, Role, field_of, folded, is_code_heading, role_of, ungrouped

DIRECTIONS = {"надходження": False, "видаток": True, "видатки": True, "витрачання": True}
_BRACKETS = {"(", ")"}
_DERIVED = re.compile(r"відхил|\bзмін[аи]\b|темп|приріст|питома|%|change|приміт|прим\.|\bnotes?\b")
_NOT_REPORTED = re.compile(
    r"\bплан|прогноз|бюджет|очікув|\bplan\b|forecast|budget|переход[уі]|контрол|перевір"
)
_OF_A_YEAR = re.compile(r"\b(?:рік|року|роки|years?|факт|грн|сума)\b")
_DAY = re.compile(
    r"(?<![0-9])[0-9]{1,2}(?:[./-][0-9]{2}[./-]|\W{0,2}[^\W\d]{3,} (?=[0-9]))|[0-9]{4}-[0-9]{2}-"
)


@dataclass(frozen=True)
class Column:
    start: int
    heading: str = ""
    role: Role | None = None
    period: Period | None = None
    """The year of its amounts, if the heading says. An opening balance is of the year before."""
    outflow: bool | None = None
    """Set on the indirect cash-flow form."""

    @property
    def holds_amounts(self) -> bool:
        return bool(self.role or self.period)

    def is_previous(self, form: int) -> bool:
        return self.role is not None and self.role.is_previous(form)

    @property
    def is_derived(self) -> bool:
        """Changes, shares and references to notes say nothing that the amounts do not."""
        return bool(_DERIVED.search(folded(self.heading)))

    @property
    def is_unit(self) -> bool:
        return field_of(self.heading) == "unit" or bool(
            re.match(r"од\w*\.? ?вим", folded(self.heading))
        )


@dataclass
class Table:
    """A column of codes, the labels to the left of it and the columns to the right."""

    start: int
    code: int
    end: int | None
    columns: list[Column] = field(default_factory=list)
    unit: int | None = None
    """The column that gives each row's unit."""

    def refine(self, cells: list[str]) -> bool:
        """Take in a further row of the heading; say whether the row was one."""
        if not (below := _filled(cells, self.code + 1, self.end)):
            return False
        texts = [folded(text).removesuffix(".0") for text in below.values()]
        code = "".join(cells[self.code : min(below)]).strip().removesuffix(".0")
        if len(code) == 1 and all(len(text) == 1 for text in texts):
            self._number(list(below), texts)
        elif not re.search(r"[0-9]", code) and all(map(_may_head, texts)):
            columns = self._with_subheadings(below)
            if not any(column.holds_amounts for column in columns):
                return False
            self.columns = columns
        else:
            return False
        return True

    def _with_subheadings(self, below: dict[int, str]) -> list[Column]:
        parents = {self._above(start).start for start in below}
        kept = [column for column in self.columns if column.start not in parents]
        own = [_column(at, f"{self._above(at).heading} {text}") for at, text in below.items()]
        return sorted(kept + own, key=lambda column: column.start)

    def _above(self, start: int) -> Column:
        return next((c for c in reversed(self.columns) if c.start <= start), Column(start))

    def _number(self, starts: list[int], numbers: list[str]) -> None:
        """The row that numbers the columns decides only what the words above it left open."""
        is_other = any(
            c.is_derived or _NOT_REPORTED.search(folded(c.heading)) for c in self.columns
        )
        if numbers == ["3", "4"] and len(self.amount_columns) < 2 and not is_other:
            pairs = enumerate(starts, start=3)
            self.columns = [replace(self._above(at), start=at, role=NUMBERED[n]) for n, at in pairs]
        elif numbers == ["3", "4", "5", "6"] and [c.start for c in self.columns] == starts[::2]:
            flows = zip(starts, (False, True, False, True), strict=True)
            self.columns = [replace(self._above(at), start=at, outflow=out) for at, out in flows]

    @property
    def amount_columns(self) -> list[Column]:
        return [column for column in self.columns if column.holds_amounts]

    def period_of(self, column: Column, form: int, titled: Period | None) -> tuple[Period, bool]:
        """The statement's period that a column is for, and whether it is that one's last year.

        A column's own date says more than the title's.
        """
        dated = {other: other.period for other in self.columns if other.period}
        if not dated:
            return titled or Period(None), column.is_previous(form)
        own = column if column.period else next(iter(dated))
        period = dated[own]
        years = sorted({other.year for other in dated.values() if other.annual and other.year})
        # An interim balance opens with the end of last year, and is not that year's report.
        is_interim = len(years) < 2 and not all(other.annual for other in dated.values())
        if not (period.annual and period.year) or (is_interim and form == BALANCE):
            return Period(None, annual=False), False
        if any(other.is_previous(form) for other in self.columns):
            is_last_year = own.is_previous(form)
        else:
            is_last_year = years == [period.year, period.year + 1]
        year = period.year + is_last_year
        if titled and not titled.annual and titled.year in (None, year):
            return titled, False  # The columns of a report for nine months are years too.
        period = next((other for other in dated.values() if other.year == year), Period(year))
        return period, is_last_year if own is column else column.is_previous(form)

    def code_in(self, cells: list[str]) -> str:
        end = self.columns[0].start if self.columns else self.code + 1
        texts = (text for text in _filled(cells, self.code, end).values() if text != "(")
        return ungrouped(" ".join(dict.fromkeys(texts)))

    def label_in(self, cells: list[str]) -> str:
        texts = _filled(cells, self.start, self.code).items()
        return " ".join(
            text for at, text in texts if at != self.unit and re.search(r"[^\W\d]", text)
        )

    def is_code_merged_down(self, cells: list[str]) -> bool:
        covered = cells[self.code] if self.code < len(cells) else ""
        return isinstance(covered, Covered) and covered.is_below and bool(covered.text.strip())

    def texts_in(self, cells: list[str]) -> list[str]:
        """What the row has in each column, and last what stands beside the table."""
        if not self.columns:
            return [" | ".join(_filled(cells, self.code + 1, self.end).values())]
        starts = [column.start for column in self.columns]
        ends = [*starts[1:], self.edge(cells)]
        found = [list(_filled(cells, *span).values()) for span in zip(starts, ends, strict=True)]
        return [*map(_one_amount, found), " | ".join(_filled(cells, ends[-1], self.end).values())]

    def edge(self, cells: list[str]) -> int:
        """The last column is as wide as the one before it, or as its brackets stand."""
        before, start = [self.code, *(column.start for column in self.columns)][-2:]
        edge = 2 * start - before
        if self.end is not None:
            edge = min(edge, self.end)
        if "(" in _filled(cells, start, edge).values():
            closing = (at for at, text in _filled(cells, edge, self.end).items() if text == ")")
            return next(closing, edge) + 1
        return edge


def tables_in(cells: list[str]) -> list[Table]:
    """The tables that this row is the heading of. A balance's sides may stand side by side."""
    codes = [at for at, cell in enumerate(cells) if is_code_heading(cell)]
    codes = [at for at in codes if at - 1 not in codes]
    tables, start = [], 0
    for at, end in zip(codes, [*codes[1:], None], strict=False):
        headings = _filled(cells, at + 1, end)
        starts = [s for s, text in headings.items() if text != cells[s - 1].strip()]
        columns = [_column(own, headings[own]) for own in starts]
        if field_of(cells[at]) or any(c.holds_amounts for c in columns):
            units = (n for n in range(start, end or len(cells)) if Column(n, cells[n]).is_unit)
            tables.append(Table(start, at, end, columns, next(units, None)))
            start = max((c.start + 1 for c in columns if c.holds_amounts), default=start)
    # A second column of the same codes, which people add for their formulas, heads nothing.
    return [table for table in tables if table.amount_columns] or tables[-1:]


def _column(start: int, heading: str) -> Column:
    heading = heading.strip()
    text = folded(heading)
    if _DERIVED.search(text) or _NOT_REPORTED.search(text):
        return Column(start, heading)
    role = Role.THIS_YEAR if field_of(heading) == "value" else role_of(heading)
    period = heading_period(text, role)
    if role in NUMBERED.values():
        return Column(start, heading, role)
    return Column(start, heading, role, period, DIRECTIONS.get(text.rpartition(" ")[2]))


def heading_period(text: str, role: Role | None = None) -> Period | None:
    years = years_in(text)
    if (worded := period_of_words(text)) and (worded.short or not worded.annual):
        return worded
    if not years:
        return None
    day = _DAY.search(text)
    dated = worded or (day and period_of_cell(text[day.start() :])) or period_of_cell(text)
    if dated and (day or not dated.annual or role is not Role.OPENING):
        return dated
    is_year = role or (len(years) == 1 and _OF_A_YEAR.search(text))
    return Period(years[-1] - (role is Role.OPENING)) if is_year else None


def _may_head(text: str) -> bool:
    """Words, a date or a year, and no amount."""
    is_dated = re.fullmatch(r"(?:[0-9]{2}\.[0-9]{2}\.)?(?:19|20)[0-9]{2}|[0-9]{4}-[0-9-]{5}", text)
    return bool(is_dated or re.search(r"[^\W\d]{2}|%", text)) and not text.startswith(("#", "="))


def _filled(cells: list[str], start: int, end: int | None) -> dict[int, str]:
    return {at: text for at, cell in enumerate(cells[start:end], start) if (text := cell.strip())}


def _one_amount(texts: list[str]) -> str:
    """Brackets may have cells of their own. Two different numbers make no number."""
    amount = " | ".join(dict.fromkeys(text for text in texts if text not in _BRACKETS))
    amount = re.sub(r"(?<=.)[*¹²³]+$", "", amount).strip()  # A footnote's mark.
    return f"({amount})" if amount and _BRACKETS & set(texts) else amount
