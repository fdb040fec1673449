"""Oblasts, raions and hromadas. Each is named by the start of its КАТОТТГ code."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from ..identifiers import parse_region
from ..names import search_key
from ..reference import REGIONS, read_table

OBLAST, RAION, HROMADA = 4, 6, 9
"""The length of each level's code."""
LEVELS = {OBLAST: "oblast", RAION: "raion", HROMADA: "hromada"}

_KATOTTG = re.compile(r"(?:UA|(?=[0-9]{17}$))([0-9]{2,17})")
_KOATUU = re.compile(r"([0-9]{9,10})(?:[.,]0+)?")
_KINDS = {
    "uk": {RAION: "район", HROMADA: "громада"},
    "en": {RAION: "raion", HROMADA: "hromada"},
}
_FILLERS = {
    *search_key("район р н рн громада територіальна міська селищна сільська тг отг мтг").split(),
    *search_key("стг обєднана raion district hromada community").split(),
}


@cache
def territories() -> dict[str, dict[str, str]]:
    """Every one's row, in code order."""
    oblasts = {f"UA{code}": row for code, row in REGIONS.items()}
    return dict(sorted((oblasts | {r["code"]: r for r in read_table("territories")}).items()))


def territory_name(code: str, language: str = "uk") -> str:
    """Such as «Бердичівський район». An unknown code stands for itself."""
    if not (row := territories().get(code)):
        return code
    language = language if language in _KINDS else "uk"
    return f"{row[f'name_{language}']} {_KINDS[language].get(len(code), '')}".strip()


def territory_of_region(region: str | None) -> str:
    return f"UA{region}" if region else ""


def region_of(territory: str) -> str:
    return territory[2:OBLAST]


def lineage(territory: str) -> list[str]:
    """Its oblast, raion and hromada, as far as it goes."""
    return [territory[:length] for length in LEVELS if length <= len(territory)]


def parent_of(territory: str) -> str:
    return ["", *lineage(territory)][-2] if territory else ""


def parts_of(territory: str) -> list[str]:
    """An oblast's raions, a raion's hromadas, or for "" the oblasts."""
    return _parts().get(territory, [])


@cache
def _parts() -> dict[str, list[str]]:
    parts: dict[str, list[str]] = {}
    for code in territories():
        parts.setdefault(parent_of(code), []).append(code)
    return parts


@lru_cache(maxsize=8192)
def parse_territory(text: str) -> str:
    """The longest known prefix of a КАТОТТГ or КОАТУУ code, or a region; else empty."""
    compact = _compact(text)
    if match := _KATOTTG.fullmatch(compact):
        return next((c for c in reversed(lineage(f"UA{match[1]}")) if c in territories()), "")
    if match := _KOATUU.fullmatch(compact):
        code, hromadas = match[1].zfill(10), _hromadas_by_koatuu()
        return hromadas.get(code) or hromadas.get(code[:8]) or parse_territory(f"UA{code[:2]}")
    return territory_of_region(parse_region(text))


def narrowest(texts: Iterable[str]) -> str:
    """Of a header's codes, best first: the first that is known, and what the others add to it."""
    found = ""
    for territory in map(parse_territory, texts):
        found = territory if territory.startswith(found) else found
    return found


def exact_territory(text: str) -> str:
    """For a filter or a cohort, where a mistyped raion must not widen into its oblast."""
    territory, compact = parse_territory(text), _compact(text)
    rest = compact[len(territory) : HROMADA] if compact.startswith("UA") else ""
    is_city = not parts_of(territory) and len(compact) > HROMADA
    return "" if rest.strip("0") and not is_city else territory


def statistics_raion(region: str, raion: str) -> str:
    """From `C_REG` and `C_RAJ`; empty unless they name a real raion."""
    code = f"UA{region.zfill(2)}{raion.lstrip('0').zfill(2)}"
    return code if len(code) == RAION and code in territories() else ""


def territories_named(name: str, level: int, within: str = "") -> list[str]:
    """Many hromadas share a name."""
    return [code for code in _by_name().get((level, _key(name)), ()) if code.startswith(within)]


def _compact(text: str) -> str:
    return "".join(text.split()).lstrip("'=").strip('"').upper().replace("UА", "UA")


def _key(name: str) -> str:
    return " ".join(word for word in search_key(name).split() if word not in _FILLERS)


@cache
def _by_name() -> dict[tuple[int, str], list[str]]:
    found: dict[tuple[int, str], list[str]] = {}
    for code, row in territories().items():
        for name in (row["name_uk"], row["name_en"]):
            found.setdefault((len(code), _key(name)), []).append(code)
    return found


@cache
def _hromadas_by_koatuu() -> dict[str, str]:
    """Eight digits stand for a council whose settlements all went to one hromada."""
    return {code: row["hromada"] for row in read_table("koatuu") for code in row["koatuu"].split()}
