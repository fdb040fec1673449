"""NACE 2.1-UA codes, which replace КВЕД-2010's in 2027, carried back so that years compare.

Some are reused: 46.71 was the wholesale of fuel, and becomes that of cars.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from ..names import search_key
from ..old_sectors import LAST_YEAR, old_sector
from ..problems import Problem
from ..reference import classes, read_table
from ..statement import Statement

FIRST_FILED_IN = 2027
DEFENCE_CODES = frozenset({"25.30", "25.40", "30.13", "30.32", "33.18"})
"""Those that are military under either classifier."""

_FIRST_REISSUED_YEAR = 2024  # A table may give today's code for the last few years.
_NEW, _AMBIGUOUS = "new_sector", "ambiguous_sector"
_STEM = 5


@cache
def _changed() -> dict[str, tuple[str, list[str]]]:
    """By each code that КВЕД-2010 lacks or uses otherwise: its usual sector, and all it may be."""
    return {row["code"]: (row["usual"], row["kveds"].split()) for row in read_table("nace21")}


def new_sector(
    code: str, year: int, name: str = "", filed_in: int | None = None
) -> tuple[str, tuple[Problem, ...]]:
    """The КВЕД-2010 sector of a code in the report for `year`, and what to say of it."""
    is_late = (filed_in or year + 1) >= FIRST_FILED_IN
    if not is_late and (filed_in or year < _FIRST_REISSUED_YEAR):
        return code, ()
    if code not in _changed():
        return code, ()
    usual, candidates = _changed()[code]
    named = _named(name, [code, *candidates] if code in classes() else candidates)
    if code not in classes():
        if is_late or old_sector(code, LAST_YEAR) is None:
            return _carried_back(code, named[0] if len(named) == 1 else usual)
    elif is_late and named != [code]:
        if not named or code in named:
            return "", (Problem(_AMBIGUOUS, {"text": code}),)
        return _carried_back(code, named[0] if len(named) == 1 else usual)
    return code, ()


def settle_sectors(statements: Sequence[Statement]) -> None:
    """Where a code leaves a choice, take the sector that the enterprise had before."""
    undecided = [s for s in statements if s.problems and filed_code(s)]
    if not undecided:
        return
    codes, history = {s.edrpou for s in undecided}, defaultdict(list)
    for statement in sorted((s for s in statements if s.edrpou in codes), key=lambda s: s.year):
        history[statement.edrpou].append(statement)
    for statement in sorted(undecided, key=lambda s: s.year):
        known = [s.kved for s in history[statement.edrpou] if s.year <= statement.year]
        _settle(statement, next((kved for kved in reversed(known) if kved in classes()), ""))


def filed_code(statement: Statement) -> str:
    """The code as it was filed, if it is or may be a new one."""
    found = (p.params["text"] for p in statement.problems if p.code in (_NEW, _AMBIGUOUS))
    return next(found, "")


def _settle(statement: Statement, before: str) -> None:
    code = filed_code(statement)
    usual, candidates = _changed()[code]
    others = tuple(p for p in statement.problems if p.code not in (_NEW, _AMBIGUOUS))
    is_ambiguous = all(problem.code != _NEW for problem in statement.problems)
    if before in candidates:
        statement.kved, problems = _carried_back(code, before)
        statement.problems = problems + others
    elif is_ambiguous and before == code:
        statement.kved, statement.problems = code, others
    elif is_ambiguous and usual[:2] == code[:2]:
        statement.kved = code[:2]


def _carried_back(code: str, kved: str) -> tuple[str, tuple[Problem, ...]]:
    return kved, (Problem(_NEW, {"text": code, "kved": kved}),)


def _named(name: str, kveds: Sequence[str]) -> list[str]:
    """Those whose names are most like this one, by the words that not all of them have."""
    stems = {kved: _stems(classes()[kved]["name_uk"]) for kved in kveds}
    given = _stems(name)
    if exact := [kved for kved in kveds if stems[kved] == given]:
        return exact
    # Nearly every name in trade has one of these, whatever is traded.
    telling = given - _stems("оптова роздрібна торгівля діяльність інші іншими")
    telling -= set.intersection(*stems.values()) if len(stems) > 1 else set()
    shared = {kved: len(telling & stems[kved]) for kved in kveds}
    most = max(shared.values(), default=0)
    return [kved for kved in kveds if shared[kved] == most] if 3 * most >= len(telling) > 0 else []


def _stems(name: str) -> set[str]:
    return {word[:_STEM] for word in search_key(name).split() if len(word) > 3 and word.isalpha()}
