"""Codes and years, restored from the ways that people and spreadsheets write them."""

import re
from datetime import date
from functools import lru_cache

from stdnum.ua import edrpou

from rating_site.messages import excerpt

from .catalogue import Kind
from .names import search_key
from .problems import RefusedError
from .reference import DIVISIONS, REGIONS, SECTIONS, classes

FIRST_YEAR = 1996  # The hryvnia's first year.

_USUAL_YEARS = {str(year): year for year in range(FIRST_YEAR, date.today().year + 1)}
_WHOLE_NUMBER = re.compile(r"([0-9]+)(?:[.,]0+)?")
_YEAR = re.compile(r"([0-9]{4})(?:[.,]0+|р\.?|рік)?", re.IGNORECASE)
_KVED = re.compile(r"(?:[A-UАВСЕНІКМОРТ]\s?)?([0-9]{1,2})(?:[.,]([0-9]{1,2})0*)?(?:\s.*)?", re.S)
_MONTHS = (
    "січ|лют|бер|кві|тра|чер|лип|сер|вер|жов|лис|гру|янв|фев|мар|апр|май|июн|июл|авг|сен|окт|ноя|"
    "дек|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
)
_MONTH_NAME = re.compile(rf"({_MONTHS})[^\W\d]*")
_DATES = [
    re.compile(shape)
    for shape in (
        r"(?P<day>[0-9]{1,2})\.(?P<month>[0-9]{2})\.(?P<year>[0-9]{4})(?: 0?0:00(?::00)?)?",
        r"(?P<year>[0-9]{4})-(?P<month>[0-9]{2})-(?P<day>[0-9]{2})(?: 00:00:00)?",
        r"(?P<day>[0-9]{1,2})[. -]m(?P<month>[0-9]{2})\.?",
        r"m(?P<month>[0-9]{2})[. -](?P<year>[0-9]{2})",
    )
]
_TERRITORY = re.compile(r"UA([0-9]{2})[0-9]{0,15}|([0-9]{1,2})(?:[0-9]{8})?(?:[.,]0+)?")
_LATIN_TWINS = str.maketrans("АВСЕНІКМОРТ", "ABCEHIKMOPT")
_SINGLE_CLASS_DIVISIONS = {"12", "36", "37", "39", "75", "92", "97", "99"}
KINDS = {
    **{kind.value: kind for kind in Kind},
    **dict.fromkeys(("повна", "повний"), Kind.FULL),
    **dict.fromkeys(("мала", "малий", "м", "1-м", "2-м"), Kind.SMALL),
    **dict.fromkeys(("мікро", "мс", "1-мс", "2-мс"), Kind.MICRO),
}


def _compact(text: str) -> str:
    """Without spaces, and without the apostrophe or ="…" that keeps a cell text in Excel."""
    return "".join(text.split()).lstrip("'=").strip('"')


@lru_cache(maxsize=4096)
def parse_edrpou(text: str) -> str:
    compact = _compact(text)
    if not compact:
        raise RefusedError("no_code")
    match = _WHOLE_NUMBER.fullmatch(compact)
    if not match or len(match[1]) > 10 or not int(match[1]):
        raise RefusedError("bad_code", text=excerpt(text))
    code = match[1].zfill(8)
    if len(code) == 10:
        raise RefusedError("personal_code")
    # Nine digits are a tax number, which has no published check.
    if len(code) == 8 and edrpou.calc_check_digit(code) != code[-1]:
        raise RefusedError("check_digit", text=code)
    return code


def part_of(text: str, parts: int) -> int:
    """Which of a split import's parts an enterprise is in; 0 when its code is unusable."""
    try:
        return int(parse_edrpou(text)) // 10 % parts
    except RefusedError:
        return 0


def is_year(number: int) -> bool:
    return FIRST_YEAR <= number <= date.today().year


def parse_year(text: str) -> int:
    return _USUAL_YEARS.get(text) or _parse_odd_year(text)


def _parse_odd_year(text: str) -> int:
    if not text.strip():
        raise RefusedError("no_year")
    match = _YEAR.fullmatch(_compact(text))
    last = date.today().year
    if not match or not FIRST_YEAR <= int(match[1]) <= last:
        raise RefusedError("bad_year", text=excerpt(text), first=FIRST_YEAR, last=last)
    return int(match[1])


def parse_kind(text: str) -> Kind | None:
    if not text.strip():
        return None
    if kind := KINDS.get(text.strip().casefold()):
        return kind
    raise RefusedError("bad_kind", text=excerpt(text))


@lru_cache(maxsize=4096)
def parse_kved(text: str) -> str:
    """`DD.GC`, or a bare division; empty when the text is neither."""
    match = _KVED.fullmatch((_kved_of_date(text) or text).strip().lstrip("'=").strip('"').upper())
    if not match or (division := match[1].zfill(2)) not in DIVISIONS:
        return ""
    if match[2] or division in _SINGLE_CLASS_DIVISIONS:
        return f"{division}.{match[2] or '':0<2}"
    return division


def _kved_of_date(text: str) -> str:
    """Excel makes 10 November of 10.11, and October 1951 of 10.51. Empty if both could be meant."""
    text = _MONTH_NAME.sub(lambda name: f"m{_MONTHS.index(name[1]) // 4 % 12 + 1:02}", text.lower())
    match = next(filter(None, (shape.fullmatch(text.strip()) for shape in _DATES)), None)
    if not match:
        return ""
    day, month, year = (match.groupdict().get(part) for part in ("day", "month", "year"))
    month, guesses = str(month), set()
    if day:  # 10.1 has lost its zero and become 10 January.
        guesses |= {f"{day:0>2}.{month}", f"{day:0>2}.{month.lstrip('0'):0<2}"}
    if year and int(day or 1) == 1:
        guesses.add(f"{month}.{year[-2:]}")
    known = guesses & classes().keys()
    return known.pop() if len(known) == 1 else ""


def parse_sector(text: str) -> str:
    """A section's letter, a division, a group or a class; empty when it is none of them."""
    sector = text.strip().upper().translate(_LATIN_TWINS)
    if sector in SECTIONS:
        return sector
    match = re.fullmatch(r"([0-9]{1,2})(\.[0-9]{1,2})?", sector)
    if not match or match[1].zfill(2) not in DIVISIONS:
        return ""
    return match[1].zfill(2) + (match[2] or "")


def _region_key(name: str) -> str:
    filler = {"область", "обл", "oblast", "region", "м", "місто"}
    return " ".join(word for word in search_key(name).split() if word not in filler)


_REGION_BY_NAME = {
    _region_key(name): code
    for code, row in REGIONS.items()
    for name in (row["name_uk"], row["name_en"], row["iso"])
} | {_region_key(name): "01" for name in ("АР Крим", "Крим", "Crimea")}


@lru_cache(maxsize=4096)
def parse_region(text: str) -> str:
    """From a region's code or name, or a КОАТУУ or КАТОТТГ code; empty when it is none of them."""
    if match := _TERRITORY.fullmatch(_compact(text).upper()):
        code = (match[1] or match[2]).zfill(2)
        return code if code in REGIONS else ""
    return _REGION_BY_NAME.get(_region_key(text.split(",", maxsplit=1)[0]), "")
