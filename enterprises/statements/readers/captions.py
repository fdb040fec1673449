"""The period and the unit, from the words above a table."""

import re
from dataclasses import dataclass

from .headers import folded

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
_RANGE = re.compile(r"\b(?:за|for)\b[^0-9]{0,20}([0-9.]{10}) ?(?:-|–|—|по|to) ?([0-9.]{10})")
_WHOLE_YEAR = r"рік|год|the year|year|12 міс\w*|12 мес\w*|січень ?[-–—] ?грудень"
_PART_OF_YEAR = (
    r"(?:(?:[0-9]{1,2}|[iіv]{1,3})(?:-?[а-я]{1,2})?|перш\w+|друг\w+|трет\w+|четверт\w+|три|"
    r"шість|дев.?ять|the \w+)? ?(?:кв\b|квартал|півріч|полугод|міс|мес|quarter|half|months)|"
    rf"q[1-4]\b|(?:{_MONTH})[^\W\d]*(?= ?[-–—0-9])"
)
_FOR_YEAR = re.compile(rf"\b(?:за|for) (?:звітний )?(?:(?:{_WHOLE_YEAR}) ?)?{_YEAR}(?! ?[-–—] ?20)")
_FOR_PART = re.compile(rf"\b(?:за|for) (?:{_PART_OF_YEAR})")
_PUNCTUATION = re.compile(r"[«»\"“”„_|]")
_HRYVNIAS = re.compile(r"\b(?:грн|грив[еня]\w*|uah|hryvnias?)\b")
_NAMES_UNIT = re.compile(
    r"одиниц\w+ вим|единиц\w+ изм|^units?\b|(?:^|[,(] ?|\b[ув] |\bin )(?:млн|мільйон|грн|грив|uah)"
)


@dataclass(frozen=True)
class Period:
    year: int | None
    annual: bool = True


def date_in(text: str) -> Period | None:
    """The period that ends on the date that `text` begins with."""
    match = next(filter(None, (pattern.match(text) for pattern in _DATES)), None)
    if not match:
        return None
    named = (n for n, names in enumerate(_MONTHS, start=1) if re.match(names, match["month"]))
    day = int(match["day"]), next(named, None) or int(match["month"])
    year = int(match["year"].replace(" ", ""))
    return Period(year - 1 if day == (1, 1) else year, day in ((1, 1), (31, 12)))


def period_in(caption: str) -> Period | None:
    """From "на 1 січня 2023 р.", "за 2022 рік", "за 9 місяців" and the like."""
    text = folded(_PUNCTUATION.sub(" ", caption))
    if match := _RANGE.search(text):
        return date_in(match[2])
    if match := _FOR_YEAR.search(text):
        return Period(int(match["year"].replace(" ", "")))
    if _FOR_PART.search(text) and not re.search(rf"\bза (?:{_WHOLE_YEAR})", text):
        return Period(None, annual=False)
    return next(filter(None, (date_in(text[at.end() :]) for at in _AS_AT.finditer(text))), None)


def period_of_cell(cell: str) -> Period | None:
    """From a cell that holds nothing else, with or without "на" or "за"."""
    text = folded(cell).removesuffix(".0")
    if text in ("1", "2", "3", "6", "9", "i", "ii", "iii") or re.search(r"q[1-3]|[1-3]q", text):
        return Period(None, annual=False)
    return date_in(text) or period_in(f"за {text}")


def currency_in(caption: str) -> str:
    """The foreign currency that the caption gives as the unit, in its own words; else nothing."""
    found = re.search(r"\b(?:дол\w*|usd|dollars?|євро|eur|euros?)\b|[$€]", folded(caption))
    return found[0] if found and scale_in(caption) is None else ""


def scale_in(caption: str) -> float | None:
    """Thousands of hryvnias in the unit that the caption names."""
    text = folded(caption)
    if not _HRYVNIAS.search(text):
        return None
    if re.search(r"\bт[иы]с|thousand|\b000|\b1000 (?:грн|uah)|\bths\b", text):
        return 1
    if re.search(r"млн|мільйон|million", text):
        return 1000
    return 0.001 if _NAMES_UNIT.search(text) else None
