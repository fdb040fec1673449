"""A statement's header fields, from the texts in a file to checked values."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache

from rating_site.messages import excerpt

from . import identifiers
from .catalogue import Kind
from .given import Cell
from .names import clean_name
from .numbers import Notation, is_nil
from .old_sectors import old_sector
from .problems import Problem, RefusedError
from .register.new_sectors import new_sector
from .source import Reading, Refusal
from .statement import NOTHING_SUPPLIED, Statement

MAX_HEADCOUNT = 1_000_000

_TERMS = {
    **{term: term for term in ("low", "medium", "high")},
    **{"низький": "low", "середній": "medium", "високий": "high"},
}
_FRACTIONS = Notation({",", "."})
_PLAIN_HEADCOUNTS: dict[str, tuple[float | None, tuple[Problem, ...]]] = {
    "": (None, ()),
    **{str(count): (float(count) or None, ()) for count in range(1000)},
}
_NO_FIGURE = {"n/a", "na", "nan", "none", "н/д", "н.д.", "немає", "немає даних"}
# An enterprise's years stand together in a table, and then share one string.
_clean_name = lru_cache(maxsize=64)(clean_name)


@dataclass(slots=True)
class Head:
    """A statement's header fields, as they are written in the file."""

    edrpou: str = ""
    year: str = ""
    name: str = ""
    kved: str = ""
    region: str = ""
    employees: str = ""
    kind: str = ""
    forms: str = "12"
    row: int | None = None
    supplied: Mapping[str, str] = field(default_factory=dict)
    scale: float = 1
    """Thousands of hryvnias in the unit that the file names."""
    problems: tuple[Problem, ...] = ()
    """What the reader has found wrong already."""
    refusal: str = ""
    """The code of the reason, if the reader has found that it cannot be stored."""
    cells: frozenset[Cell] | None = None
    """The lines that a table has a place for. None where the forms are given whole."""
    sheet: str = ""
    about: Mapping[str, str] | None = None
    """The text and the cell that a refusal names."""
    address: Callable[["Head", int, bool], tuple[str, str] | tuple[str, str, int]] | None = None
    """Tells the sheet and cell of a line as it was filed, in this year's or last year's column."""
    sector_name: str = ""
    filed_in: int | None = None
    """The year in which the form was filled in. These two tell which classifier `kved` is of."""


def start_statement(reading: Reading, head: Head, notation: Notation) -> Statement | None:
    """A statement with its header filled in, or None when the row is refused."""
    name = _clean_name(head.name)
    try:
        edrpou = identifiers.parse_edrpou(head.edrpou) if head.edrpou or not head.refusal else ""
        if head.refusal:
            raise RefusedError(head.refusal)
        year = identifiers.parse_year(head.year)
        kind = identifiers.parse_kind(head.kind) if head.kind else None
    except RefusedError as refusal:
        is_person = refusal.problem.code == "personal_code"
        shown = "" if is_person else name
        problem = Problem(refusal.problem.code, {**(head.about or {}), **refusal.problem.params})
        problem = problem.at(head.sheet)
        reading.refusals.append(Refusal(reading.file, head.row, shown, problem))
        return None
    kved, kved_problems = _sector(head.kved, year, head.sector_name, head.filed_in)
    region, region_problems = _region(head.region)
    employees, headcount_problems = _PLAIN_HEADCOUNTS.get(head.employees) or _headcount(
        head.employees, notation
    )
    problems = head.problems + kved_problems + region_problems + headcount_problems
    supplied = NOTHING_SUPPLIED
    if head.supplied:
        supplied, supplied_problems = _supplied(head.supplied)
        problems += supplied_problems
    return Statement(
        edrpou=edrpou,
        year=year,
        name=name,
        kind=kind or Kind.FULL,
        forms=head.forms,
        kved=kved,
        region=region,
        employees=employees,
        supplied=supplied,
        problems=problems,
        file=reading.file,
        row=head.row,
        sheet=head.sheet,
    )


@lru_cache(maxsize=8192)
def _sector(
    text: str, year: int, name: str, filed_in: int | None
) -> tuple[str, tuple[Problem, ...]]:
    params = {"text": excerpt(text)}
    if division := old_sector(text, year):
        return division, (Problem("old_sector", {**params, "division": division}),)
    if division is not None:
        return "", (Problem("doubtful_sector", params),)
    if kved := identifiers.parse_kved(text):
        return new_sector(kved, year, name or text, filed_in)
    return "", () if not text.strip() else (Problem("unknown_sector", params),)


@lru_cache(maxsize=4096)
def _region(text: str) -> tuple[str, tuple[Problem, ...]]:
    if (region := identifiers.parse_region(text)) or not text.strip():
        return region, ()
    return "", (Problem("unknown_region", {"text": excerpt(text)}),)


def _headcount(text: str, notation: Notation) -> tuple[float | None, tuple[Problem, ...]]:
    with suppress(ValueError):
        if 0 <= (count := notation.headcount(text)) <= MAX_HEADCOUNT:
            return count or None, ()
    return None, (Problem("implausible_headcount", {"text": excerpt(text)}),)


def _supplied(texts: Mapping[str, str]) -> tuple[dict[str, float | str], tuple[Problem, ...]]:
    supplied: dict[str, float | str] = {}
    problems = []
    for figure, text in texts.items():
        word = text.strip().casefold()
        if is_nil(word) or word in _NO_FIGURE:
            continue
        try:
            supplied[figure] = _TERMS.get(word) or _share(word)
        except ValueError:
            params = {"figure": figure, "text": excerpt(text)}
            problems.append(Problem("figure_not_a_number", params))
    return supplied, tuple(problems)


def _share(text: str) -> float:
    number, is_percent = re.subn(r"(?<=[0-9)])\s*%", "", text)
    return round(_FRACTIONS.parse(number) / 100, 15) if is_percent else _FRACTIONS.parse(text)
