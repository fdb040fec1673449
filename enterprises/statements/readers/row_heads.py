"""Whose figures a table's row holds, for which period and in which unit."""

import re
from datetime import date
from functools import lru_cache
from operator import itemgetter

from rating_site.messages import excerpt
from rating_site.messages import gettext_noop as _

from ..heads import Head
from ..identifiers import is_year, parse_year
from ..names import search_key
from ..numbers import is_nil
from ..problems import Problem, RefusedError
from ..register.columns import entry_of
from ..register.entry import Source
from ..register.territories import region_of
from ..source import UnreadableError
from .captions import Period, date_in, period_of_cell, period_of_words
from .headers import folded, form_and_kind
from .meanings import REGISTER_FIELDS
from .questions import given_code
from .table import QUARTER_ENDS, Table
from .units import is_hryvnia, unit_in

_HEAD_FIELDS = ("edrpou", "year", "name", "kved", "region", "employees", "kind")
_ROW_FIELDS = {"kind", "period", "unit", "currency", *REGISTER_FIELDS}
_EXCEL_EPOCH = date(1899, 12, 30)
_MONTH_HEADING = re.compile(r"month|місяць", re.IGNORECASE)
_DATE_HEADING = re.compile(r"дата|date", re.IGNORECASE)
_NOT_ACTUAL = re.compile(
    r"(?:план|прогноз|бюджет|plan|forecast|budget|консолідован\w+(?: звіт\w*)?|consolidated|"
    r"(?:на )?початок.*|(?:за )?(?:попередній|минулий) (?:рік|період)|opening|previous)\.?"
)
_LONGEST_REMARK = 60

_form_and_kind = lru_cache(maxsize=256)(form_and_kind)


class HeadReader:
    """Makes a row's `Head`. What the table has no column for comes from its title or the user."""

    def __init__(self, table: Table, year: int | None = None) -> None:
        self._table, self._sheet, self._scale = table, table.header.sheet, table.scale
        self._fields = fields = dict(table.fields)
        if year and (dated := fields.get(f"employees@{year}")) is not None:
            fields["employees"] = dated
        self._refusal = "consolidated" if table.title.is_consolidated else ""
        self._problems = (Problem("short_period"),) * table.title.is_short
        self._only_name: str | None = None
        self._entered: set[tuple[str, str]] = set()
        self._facts = [name for name in REGISTER_FIELDS if name in fields]
        code = "" if "edrpou" in fields else table.title.edrpou or given_code(table.options)
        # Absent fields are picked from these, which are put after the row's own cells.
        self._absent = [code, str(year or ""), ""]
        places = {"edrpou": -3, "year": -2, **fields}
        self._pick = itemgetter(*(places.get(name, -1) for name in _HEAD_FIELDS))
        self._is_simple = (
            "edrpou" in fields
            and not (_ROW_FIELDS & fields.keys() or any("@" in name for name in fields))
            and not (table.title.interim or table.is_interim or table.header.turned)
        )
        self._remarks = table.ignored

    def __call__(self, number: int, cells: list[str]) -> Head:
        head = Head(*self._pick(cells + self._absent))
        head.row, head.sheet, head.scale = number, self._sheet, self._scale
        head.refusal, head.problems = self._refusal, self._problems
        if len(head.year) > 4:
            self._take_year(head)
        if not self._is_simple:
            self._complete(head, cells)
        for at in self._remarks:
            if 0 < len(cells[at]) <= _LONGEST_REMARK and self._changes_meaning(head, cells, at):
                self._table.refuse(head, "unclear_remark", cells[at], at)
        return head

    def _take_year(self, head: Head) -> None:
        """A spreadsheet makes dates of years: 31.12.2022, or 14.07.1905, which is its day 2022."""
        text = head.year.strip()
        if not (period := period_of_cell(text)):
            return
        if period.day and period.year == 1905 and period.day[1] in (6, 7):
            serial = (date(1905, period.day[1], 1) - _EXCEL_EPOCH).days + period.day[0] - 1
            head.year = str(serial) if is_year(serial) else text
        elif period.day == (1, 1) and period.year:
            head.year = str(period.year + 1)
            params = {"text": excerpt(text), "year": period.year + 1}
            head.problems += (Problem("year_from_date", params),)
        elif not period.annual:
            self._table.refuse(head, "not_annual", text, self._fields["year"])
        elif period.year:
            head.year = str(period.year)
            head.problems += (Problem("short_period"),) * period.short

    def _complete(self, head: Head, cells: list[str]) -> None:
        table, fields = self._table, self._fields
        head.kind = _form_and_kind(head.kind)[1]
        if table.header.turned:
            head.about = head.about or {"cell": table.header.address(head.row or 0, 0)}
        if "period" in fields:
            self._take_period(head, cells[fields["period"]].strip(), fields["period"])
        for name in ("unit", "currency"):
            if name in fields and not is_nil(text := cells[fields[name]]):
                self._take_unit(head, name, text)
        year = year_of(head)
        if table.is_interim or (
            table.title.interim and not table.title.interim.covers(year or 9999)
        ):
            head.refusal = head.refusal or "not_annual"
        if (dated := fields.get(f"employees@{year}")) is not None:
            head.employees = cells[dated]
        if self._facts and table.amounts and not head.refusal:
            self._enter(head, cells)
        if "edrpou" not in fields and (name := search_key(head.name)):
            self._only_name = self._only_name or name
            if name != self._only_name:
                template = _(
                    "The table lists several enterprises, so it needs a column named ЄДРПОУ."
                )
                raise table.error(UnreadableError, template)

    def _take_period(self, head: Head, text: str, column: int) -> None:
        table, period = self._table, period_of_cell(text)
        if is_nil(text):
            period = Period(None)
        elif text in ("4", "04") and _MONTH_HEADING.search(table.headings[column]):
            period = Period(None, annual=False)
        if period and not head.year.strip():
            year = period.year if period.annual else None
            head.year = str(
                year or ("" if table.has_years else table.own_year() or table.options.year or "")
            )
        year = year_of(head)
        if period and not period.covers(year or 9999):
            self._table.refuse(head, "not_annual", text, column)
        elif not period or (year and period.annual and period.year not in (None, year)):
            self._table.refuse(head, "unclear_period", text, column)
        elif period.short:
            head.problems += (Problem("short_period"),)

    def _take_unit(self, head: Head, name: str, text: str) -> None:
        """A currency's cell names a unit only when it says thousands or millions."""
        unit = unit_in(f"unit: {text}")
        if (unit and unit.currency) or (name == "currency" and not is_hryvnia(text)):
            self._table.refuse(head, "foreign_currency", text, self._fields[name])
        elif name == "unit" and not (unit and unit.scale):
            self._table.refuse(head, "unclear_unit", text, self._fields[name])
        elif unit and unit.scale and (name == "unit" or unit.scale >= 1):
            head.scale = unit.scale

    def _changes_meaning(self, head: Head, cells: list[str], column: int) -> bool:
        """Of a cell in a column that is left out."""
        text = cells[column]
        if not self._table.amounts:
            return False
        if _DATE_HEADING.fullmatch(self._table.headings[column]) and (day := date_in(text)):
            return day.day in QUARTER_ENDS and not day.covers(year_of(head) or 9999)
        return _remark(text) not in (None, head.scale)

    def _enter(self, head: Head, cells: list[str]) -> None:
        texts = {name: cells[self._fields[name]] for name in self._facts}
        if not any(map(str.strip, texts.values())):
            return
        try:
            entry, problems = entry_of(
                head.edrpou, {**texts, "region": head.region}, year=head.year, source=Source.FILING
            )
        except RefusedError:
            return
        if not head.region.strip():
            head.region = region_of(entry.territory) if entry and entry.territory else ""
        head.problems += tuple(p for p in problems if p.code != "unknown_region")
        if entry and (key := (head.edrpou, head.year)) not in self._entered:
            self._entered.add(key)
            self._table.reading.entries.append(entry)


def year_of(head: Head) -> int | None:
    try:
        return parse_year(head.year)
    except RefusedError:
        return None


@lru_cache(maxsize=4096)
def _remark(cell: str) -> float | None:
    """The scale that a remark names; 0 if it changes the figures' meaning in another way."""
    text = folded(cell)
    if not re.search(r"[^\W\d]|[$€]", text):
        return None
    if unit := unit_in(text):
        return None if text in ("uah", "гривня") else unit.scale or 0
    is_address = re.search(r"вул|буд|пров|просп|,", text)
    period = None if is_address else period_of_words(text)
    is_interim = period and not period.annual and not period.day
    return 0 if is_interim or _NOT_ACTUAL.fullmatch(text) else None
