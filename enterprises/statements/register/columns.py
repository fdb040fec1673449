"""The register's facts, from a table's columns or a filing's header."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import Any

from rating_site.messages import excerpt

from ..identifiers import FIRST_YEAR, parse_edrpou, parse_kved, parse_year
from ..names import clean_name, search_key
from ..numbers import Notation
from ..problems import Problem
from .entry import OPERATING, Entry, Source
from .legal_forms import parse_legal_form
from .new_sectors import new_sector
from .territories import HROMADA, OBLAST, RAION, exact_territory, parse_territory, territories_named
from .types import parse_type

_HEADINGS = {
    "territory": "territory|територія|катоттг|коатуу|katottg|koatuu|код катоттг|код коатуу|"
    "код за катоттг|код за коатуу|код території|territory code|катотг|код катотг|кодифікатор",
    "raion": "raion|rayon|district|район|код району|назва району",
    "hromada": "hromada|community|громада|територіальна громада|тг|отг|код громади|назва громади",
    "legal_form": "legal form|kopfg|opf|копфг|код копфг|код за копфг|опф|код опф|firm opfcd|"
    "організаційно правова форма|організаційно правова форма господарювання|правова форма",
    "owner": "ownership|owner|форма власності|власність",
    "type": "type|enterprise type|тип|тип підприємства|тип організації",
    "closed": "closed|closed in|year closed|closed year|закрито|закрите|закритий|рік закриття|"
    "припинено|рік припинення|дата припинення|дата закриття|ліквідовано|рік ліквідації",
    "hidden": "hidden|hide|приховано|приховане|прихований|приховати|приховувати",
}
_FACTS = {search_key(h): fact for fact, headings in _HEADINGS.items() for h in headings.split("|")}
_ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "1", "1.0", "+", "так", "да", "істина", "истина"), True),
    **dict.fromkeys(("no", "n", "false", "0", "0.0", "ні", "нет", "хибність", "ложь"), False),
}
_PLACES = {"region": OBLAST, "raion": RAION, "hromada": HROMADA, "territory": HROMADA}
_HEADCOUNTS, _MAX_HEADCOUNT = Notation(thousands={",", "."}), 1_000_000
_YEAR = re.compile(r"(?<![0-9])(?:19|20)[0-9]{2}(?![0-9])")


def fact_of_header(text: str) -> str | None:
    """The register's own columns. A name, sector, region and headcount are a statement's too."""
    return _FACTS.get(search_key(text[:200]))


def entry_of(
    edrpou: str, texts: Mapping[str, str], *, year: str = "", source: Source = Source.TABLE
) -> tuple[Entry | None, list[Problem]]:
    """`texts` are by `fact_of_header`, and by "name", "kved", "region" and "employees".

    An empty cell says nothing, and a bad one is left out with a problem. The entry is None when
    nothing is left. Raises RefusedError for a bad code or year.
    """
    code, from_year = parse_edrpou(edrpou), parse_year(year) if year.strip() else None
    given = {fact: text.strip() for fact, text in texts.items() if text.strip(" \t\xa0-–—")}
    territory, found = _territory(*(given.get(place, "") for place in _PLACES))
    facts: dict[str, Any] = {"territory": territory} if territory else {}
    problems = list(found)
    for fact, (parse, fault) in _PARSERS.items():
        if fact not in given:
            continue
        if (said := parse(given[fact])) not in (None, ""):
            facts[fact] = said
        elif fault:
            problems.append(Problem(fault, {"text": excerpt(given[fact])}))
    if "kved" in facts and source != Source.ANALYST:
        # An analyst chooses from КВЕД-2010. A table with no year is taken to be of today.
        filed_for = from_year or date.today().year - 1
        facts["kved"], doubts = new_sector(facts["kved"], filed_for, given["kved"])
        problems += doubts
        if not facts["kved"]:
            del facts["kved"]
    return Entry(code, from_year, source, **facts) if facts else None, problems


@lru_cache(maxsize=8192)
def _territory(*texts: str) -> tuple[str, tuple[Problem, ...]]:
    """From the widest place to the narrowest, each within the one before."""
    territory, problems = "", []
    for (place, level), text in zip(_PLACES.items(), texts, strict=True):
        if not text:
            continue
        found = _places(text, place, level)
        agreeing = [c for c in found if c.startswith(territory) or territory.startswith(c)]
        if len(agreeing) == 1:
            territory = max(territory, agreeing[0], key=len)
            if not _is_cut_short(text, agreeing[0]):
                continue
        fault = "conflicting" if found and not agreeing else "unknown"
        fault = "ambiguous" if len(agreeing) > 1 else fault
        code = "unknown_region" if level == OBLAST else f"{fault}_territory"
        problems.append(Problem(code, {"text": excerpt(text)}))
    return territory, tuple(problems)


def _places(text: str, place: str, level: int) -> list[str]:
    if level > OBLAST and (named := territories_named(text, level)):
        return named
    if place == "territory" and (named := territories_named(text, RAION)):
        return named
    is_code = len(text) > 2 or place in ("region", "territory")
    return [code] if is_code and (code := parse_territory(text)) else []


def _is_cut_short(text: str, territory: str) -> bool:
    return text.upper().startswith("UA") and exact_territory(text) != territory


def _closed(text: str) -> int | None:
    if _ANSWERS.get(text.casefold()) is False:
        return OPERATING
    years = [int(year) for year in _YEAR.findall(text)]
    return years[0] if len(years) == 1 and FIRST_YEAR <= years[0] <= date.today().year else None


def _headcount(text: str) -> float | None:
    with suppress(ValueError):
        if 0 < (count := _HEADCOUNTS.parse(text)) <= _MAX_HEADCOUNT:
            return count
    return None


_PARSERS: dict[str, tuple[Callable[[str], Any], str]] = {
    "legal_form": (parse_legal_form, "unknown_type"),
    "owner": (parse_type, "unknown_type"),
    "type": (parse_type, "unknown_type"),
    "closed": (_closed, "bad_closed"),
    "hidden": (lambda text: _ANSWERS.get(text.casefold()), "bad_hidden"),
    "name": (clean_name, ""),
    "kved": (parse_kved, "unknown_sector"),
    "employees": (_headcount, "implausible_headcount"),
}
