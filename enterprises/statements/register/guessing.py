"""Guesses from a name and a sector."""

import re

from .types import MUNICIPAL, NONPROFIT, PRIVATE, STATE

DEFENCE_SECTORS = frozenset({"84.22", "25.40", "30.40"})

_MILITARY = re.compile(r"ВІЙСЬКОВА ЧАСТИНА|\bВ/Ч\b")
_NONPROFIT = re.compile(
    r"НЕКОМЕРЦ|\bКНП\b|\bОСББ\b|СПІВВЛАСНИК|ГРОМАДСЬКА ОРГ|БЛАГОДІЙН|ЗАКЛАД\b|УСТАНОВА"
)


def guess_type(name: str, kved: str) -> str:
    name = name.upper()
    if _NONPROFIT.search(name) or _MILITARY.search(name) or kved[:2] in ("84", "94"):
        return NONPROFIT
    if "КОМУНАЛЬНЕ" in name or name.startswith("КП "):
        return MUNICIPAL
    return STATE if "ДЕРЖАВНЕ" in name else PRIVATE


def is_military(name: str) -> bool:
    return bool(_MILITARY.search(name.upper()))
