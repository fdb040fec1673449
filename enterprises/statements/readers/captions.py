"""The period, from the words above a table or in a cell."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from .headers import folded
from .units import currency_in as currency_in  # noqa: PLC0414
from .units import scale_in as scale_in  # noqa: PLC0414

_MONTHS = (
    "січ|янв|jan",
    "лют|фев|feb",
    "берез|март|mar",
    "квіт|апр|apr",
    "трав|мая|may",
    "черв|июн|jun",
    "лип|июл|jul",
    "серп|авг|aug",
    "верес|сент|sep",
    "жовт|окт|oct",
    "листоп|нояб|nov",
    "груд|дек|dec",
)
_MONTH = "|".join(_MONTHS)
# A blank prints "20" and leaves a box for the rest of the year.
_YEAR = r"(?P<year>(?:19|20) ?[0-9]{2})(?![0-9])"
_DAY_FIRST = (
    rf"(?P<day>[0-9]{{1,2}})[ ./-]*(?P<month>[0-9]{{2}}|(?:{_MONTH})[^\W\d]*)[ ./-]+{_YEAR}"
)
_YEAR_FIRST = rf"{_YEAR}[ ./-]+(?P<month>[0-9]{{1,2}})[ ./-]+(?P<day>[0-9]{{1,2}})(?![0-9])"
_DATES = re.compile(_DAY_FIRST), re.compile(_YEAR_FIRST)
_AS_AT = re.compile(r"\b(?:на|по|at|of|to|ended) (?=[0-9])")
_RANGE = re.compile(
    rf"(?<![0-9.])(?P<day>[0-9]{{1,2}})(?:[./](?P<month>[0-9]{{2}})| (?P<named>{_MONTH})[^\W\d]*)"
    r"(?:[ ./](?P<year>[0-9]{4}))?(?: ?(?:року|р\.?))? ?(?:-|–|—|по|до|to) ?(?=[0-9])"
)
_ISO_DATE = re.compile(r"\b([0-9]{4})-([0-9]{2})-([0-9]{2})\b")
_WHOLE_YEAR = r"рік|год|the year|year|12 міс\w*|12 мес\w*|січень ?[-–—] ?грудень"
_PART_OF_YEAR = (
    r"(?:(?:[0-9]{1,2}|[iіv]{1,3})(?:-?[а-я]{1,2})?|перш\w+|друг\w+|трет\w+|четверт\w+|три|"
    r"шість|дев.?ять|the \w+)? ?(?:кв\b|квартал|півр|полугод|міс(?![тьц])|мес(?!т)|"
    r"quarter|half|months)|"
    rf"q[1-4]\b|(?:{_MONTH})[^\W\d]*(?= ?[-–—0-9])"
)
_FOR_YEAR = re.compile(rf"\b(?:за|for) (?:звітний )?(?:(?:{_WHOLE_YEAR}) ?)?{_YEAR}(?! ?[-–—] ?20)")
_FOR_PART = re.compile(rf"\b(?:за|for) (?:{_PART_OF_YEAR})")
_ALONE = r"(?<![^\W\d])"
_QUARTER = r"(?:кв|квартал\w*|quarter|q)(?![^\W\d])(?!\.? ?[0-9]{1,3}\b)"
# "9М2022", "H1", "ІІІ кв.", "січень–вересень": these need no "за" before them.
_NAMED_PART = re.compile(
    rf"{_ALONE}(?:(?<![0-9])(?:0?[1-9]|1[01]|три|шість|дев.?ять|three|six|nine)[ -]?"
    r"(?:(?:міс|мес)(?:яц\w*)?(?![^\W\d])|months?|[мm](?= ?[0-9]{2}|$))|"
    r"півр(?:іч\w*)?\b|полугод|half.year|(?:first|second) half|квартальн|проміжн\w+ (?:фін|звіт)|"
    r"interim|quarterly|(?:[hн][12]|q[1-3])(?:[0-9]{4})?\b|(?<![0-9])[12]h(?![^\W\d])|"
    rf"(?:(?<![0-9])[1-3]|[iі]{{1,3}}|перш\w+|друг\w+|трет\w+)(?:-?[а-я]{{1,2}})?[ -]?{_QUARTER}|"
    r"(?<![0-9])[1-3]q|"
    rf"(?:{_MONTH})[^\W\d]* ?[-–—] ?(?!груд|дек|dec)(?:{_MONTH}))"
)
_LAST_QUARTER = re.compile(rf"{_ALONE}(?:q4|(?<![0-9])4q|(?:(?<![0-9])4|[iі]v) ?{_QUARTER})")
_ANY_YEAR = re.compile(r"(?<![0-9])(?:19|20)[0-9]{2}(?![0-9])")
_YEAR_AND_MONTH = re.compile(
    r"(?:19|20)[0-9]{2}[-./ mм]?([01][0-9])|([01]?[0-9])[-./ ](?:19|20)[0-9]{2}"
)
_ANNUAL_CELL = re.compile(
    rf"(?:за |for )?(?:{_WHOLE_YEAR}|річн\w+(?: звіт\w*)?|годов\w+|annual|yearly|full year|fy|y|"
    r"12 ?[мm]?|4|[iі]v|(?:грудень|december))?[ .,]*(?:рік|року|р|год|г)?\.?"
)
_PUNCTUATION = re.compile(r"[«»\"“”„_|]")


@dataclass(frozen=True)
class Period:
    year: int | None
    annual: bool = True
    short: bool = field(default=False, compare=False)
    """It ends with the year and begins after 1 January, as an enterprise's first year does."""
    day: tuple[int, int] | None = field(default=None, compare=False)
    """The day and month, where it was a single date."""

    def covers(self, year: int) -> bool:
        """A date after the year's end is the day on which the year's figures were taken."""
        return self.annual or bool(self.day and self.year and self.year > year)


def _month_of(text: str) -> int:
    named = (n for n, names in enumerate(_MONTHS, start=1) if re.match(names, text))
    return next(named, None) or int(text)


def date_in(text: str) -> Period | None:
    """The period that ends on the date that `text` begins with."""
    match = next(filter(None, (pattern.match(text) for pattern in _DATES)), None)
    if not match:
        return None
    day = int(match["day"]), _month_of(match["month"])
    year = int(match["year"].replace(" ", ""))
    return Period(year - 1 if day == (1, 1) else year, day in ((1, 1), (31, 12)), day=day)


def _plain(caption: str) -> str:
    return _ISO_DATE.sub(r"\3.\2.\1", folded(_PUNCTUATION.sub(" ", caption[:1000])))


def _range_in(text: str) -> Period | None:
    match = _RANGE.search(text)
    if not match or not (end := date_in(text[match.end() :])):
        return None
    day = int(match["day"]), _month_of(match["month"] or match["named"])
    first_year = int(match["year"] or end.year or 0) + (day == (31, 12))
    if end.annual and first_year != end.year:
        return Period(None)  # Several years.
    return Period(end.year, end.annual, short=end.annual and day not in ((1, 1), (31, 12)))


def period_in(caption: str) -> Period | None:
    """From "на 1 січня 2023 р.", "за 2022 рік", "за 9 місяців" and the like."""
    text = _plain(caption)
    if re.search(r"\b(?:за|for|період|period|з|from)\b", text) and (period := _range_in(text)):
        return period
    if match := _FOR_YEAR.search(text):
        return Period(int(match["year"].replace(" ", "")))
    if _FOR_PART.search(text) and not re.search(rf"\bза (?:{_WHOLE_YEAR})", text):
        return Period(None, annual=False)
    return next(filter(None, (date_in(text[at.end() :]) for at in _AS_AT.finditer(text))), None)


def years_in(text: str) -> list[int]:
    return list(dict.fromkeys(map(int, _ANY_YEAR.findall(text))))


def period_of_words(caption: str) -> Period | None:
    """As `period_in`, but in a table's title or heading, where no address can mislead."""
    text = _plain(caption)
    if _NAMED_PART.search(text):
        return Period(None, annual=False)
    period = _range_in(text) or period_in(text)
    if not period and _LAST_QUARTER.search(text):
        return Period(None, annual=False)
    return period


@lru_cache(maxsize=1024)
def period_of_cell(cell: str) -> Period | None:
    """From a cell that holds nothing else, with or without "на" or "за"."""
    text = _plain(cell).removesuffix(".0")
    year = next(iter(years_in(text)), None)
    if re.fullmatch(r"0?[1235-9]|1[01]|[iі]{1,3}", text):
        return Period(None, annual=False)
    if match := _YEAR_AND_MONTH.fullmatch(text):
        return Period(int(text[:4]) if match[1] else year, (match[1] or match[2]) == "12")
    if text and _ANNUAL_CELL.fullmatch(" ".join(_ANY_YEAR.sub(" ", text, count=1).split())):
        return Period(year)
    period = _range_in(text) or date_in(text) or period_in(f"за {text}")
    return period if period and not period.annual else period_of_words(text) or period
