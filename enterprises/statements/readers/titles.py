"""What the rows above a table and its sheet's name say of all its figures."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..identifiers import is_year
from .captions import Period, period_of_cell, period_of_words, years_in
from .cells import Row, address, filled
from .headers import folded
from .shapes import is_code
from .units import Unit, unit_in, without_unit

_PLAIN_WORDS = re.compile(
    r"дані|данные|звіт\w*|отчет\w*|показник\w*|фінанс\w*|фін|баланс\w*|актив\w*|пасив\w*|"
    r"результат\w*|форма|ф|аркуш|лист|таблиця|підприємств\w*|річн\w+|рік|року|році|р|год|г|про|"
    r"за|у|data|report\w*|statements?|financials?|balance|results?|sheet|table|year|fy|f|form"
)
_OPENING = re.compile(r"на початок (?:[0-9]{4}|року|звітного|періоду)|opening balance")
_CLOSING = re.compile(r"кінець|closing")
_CONSOLIDATED = re.compile(r"(?<!не)консолідован|\bconsolidated")
_OF_ANOTHER_YEAR = re.compile(
    r"(?:19|20)[0-9]{2}|(?:попередн|минул|наступн)\w+ р|(?:last|previous) y"
)
_LABELLED_CODE = re.compile(r"(?:[єе]дрпоу|edrpou)\W{0,5}([0-9]{5,9})\b")


@dataclass(frozen=True)
class Said:
    """A unit, and where it is written."""

    unit: Unit
    text: str
    cell: str = ""


@dataclass(frozen=True)
class Title:
    years: tuple[int, ...] = ()
    """More than one leaves the year open."""
    interim: Period | None = None
    """A part of a year, or a date within one."""
    is_short: bool = False
    is_opening: bool = False
    is_consolidated: bool = False
    units: tuple[Said, ...] = ()
    edrpou: str = ""

    @property
    def year(self) -> int | None:
        return self.years[0] if len(self.years) == 1 else None


def title_of(captions: Sequence[Row]) -> Title:
    title = Title()
    for number, cells in captions:
        if texts := filled(cells):
            text = " ".join(dict.fromkeys(texts.values()))
            at = next((at for at, each in reversed(texts.items()) if unit_in(each)), min(texts))
            title = _with(title, text, address(number, at))
    return title


def table_title(captions: Sequence[Row], sheet: str, earlier: Title | None) -> Title:
    """A table further down a sheet keeps what the one above it had, unless it says otherwise."""
    own, named = title_of(captions), _with(Title(), sheet.replace("_", " "), "")
    if not earlier:
        return replace(
            _over(own, named),
            years=tuple(dict.fromkeys(own.years + named.years)),
            units=own.units + named.units,
        )
    text = folded(" ".join(cell for _number, cells in captions for cell in cells))
    if own.years or own.interim or own.is_opening or _OF_ANOTHER_YEAR.search(text):
        earlier = Title(units=earlier.units, edrpou=earlier.edrpou, interim=named.interim)
    return _over(own, earlier)


def _over(own: Title, other: Title) -> Title:
    return Title(
        own.years or other.years,
        own.interim or other.interim,
        own.is_short or other.is_short,
        own.is_opening or other.is_opening,
        own.is_consolidated or other.is_consolidated,
        own.units or other.units,
        own.edrpou or other.edrpou,
    )


def _with(title: Title, caption: str, cell: str) -> Title:
    text = folded(caption[:1000])
    period = period_of_words(text) or _bare_period(text)
    is_opening = bool(_OPENING.search(text)) and not _CLOSING.search(text)
    if is_opening and not (period and period.day):
        period = Period(years[0]) if len(years := years_in(text)) == 1 else None
        title = replace(title, is_opening=True)
    if period and not period.annual:
        # A date may only be the day of the export. A named part of the year says more.
        title = replace(title, interim=title.interim if title.interim and period.day else period)
    elif period and period.year:
        years_named = tuple(dict.fromkeys((*title.years, period.year)))
        title = replace(title, years=years_named, is_short=title.is_short or period.short)
    if unit := unit_in(text):
        title = replace(title, units=(*title.units, Said(unit, caption, cell)))
    code = match[1] if (match := _LABELLED_CODE.search(text)) else text * is_code(text)
    return replace(
        title,
        edrpou=code or title.edrpou,
        is_consolidated=title.is_consolidated or bool(_CONSOLIDATED.search(text)),
    )


def _bare_period(text: str) -> Period | None:
    """From "Дані 2021", but not from "Рейтинг 2023" or "Засновані у 2015 році"."""
    years = [year for year in years_in(text) if is_year(year)]
    if len(years) != 1:
        return None
    if period := period_of_cell(text):
        return period
    words = re.findall(r"[^\W\d_]+", without_unit(text))
    is_plain = all(map(_PLAIN_WORDS.fullmatch, words)) and not re.search(r"[0-9]\.[0-9]", text)
    return Period(years[0]) if is_plain else None
