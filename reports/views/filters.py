"""The lists from which a rating's pages are filtered."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext

from enterprises.models import SIZE_NAMES, TYPE_LABELS
from enterprises.statements.reference import SECTION_OF_DIVISION
from enterprises.statements.register.territories import HROMADA, OBLAST, RAION, region_of

from ..tables.names import UNSTATED
from ..tables.predicates import unit_of
from ..tables.roster import kept, roster
from ..tables.selection import Selection
from ..tables.statuses import main_statuses, status_names

_INDENT = "\u2003"


@dataclass(frozen=True)
class Filter:
    name: str
    label: str
    value: str
    options: dict[str, str]


def present(selection: Selection, column: str) -> list[str]:
    def look() -> list[str]:
        return sorted(roster(selection.shown, selection.year)[column].dropna().unique())

    return kept(selection.shown, ("present", selection.year, column), look)


def scope_filters(selection: Selection) -> list[Filter]:
    """Year, region, territory, sector, type and size, where there is a choice."""

    def named(column: str, names: Mapping[str, Any], chosen: str) -> dict[str, str]:
        codes = {*present(selection, column), chosen}
        return {code: str(name) for code, name in names.items() if code in codes}

    years = {str(year): str(year) for year in reversed(selection.shown.years)}
    types, sizes = (
        named("type", TYPE_LABELS, selection.type),
        named("size", SIZE_NAMES, selection.size),
    )
    return [
        Filter("year", gettext("Year"), str(selection.year), years),
        *_choice("region", gettext("Region"), selection.region, _regions(selection)),
        *_choice(
            "territory", gettext("Raion or hromada"), selection.territory, _territories(selection)
        ),
        *_choice("sector", gettext("Sector"), selection.sector, _sectors(selection)),
        *_choice("type", gettext("Type"), selection.type, types),
        *_choice("size", gettext("Size"), selection.size, sizes),
    ]


def table_filters(selection: Selection) -> list[Filter]:
    shown, status = selection.shown, selection.status
    grades = {grade.id: f"{grade.mark} {grade.name}" for grade in shown.grades}
    statuses = main_statuses(shown) | ({status: status_names(shown)[status]} if status else {})
    return [
        *scope_filters(selection),
        *_choice("class", gettext("Class"), selection.grade, grades),
        *_choice("status", gettext("Enterprises"), status, statuses),
    ]


def _choice(name: str, label: str, value: str, options: dict[str, str]) -> list[Filter]:
    is_choice = len(options) > 1 or value
    return [Filter(name, label, value, {"": gettext("All"), **options})] if is_choice else []


def _regions(selection: Selection) -> dict[str, str]:
    """A chosen raion has settled the region, and another could only empty the page."""
    offered = [] if selection.territory.startswith("UA") else present(selection, "region")
    regions = {*offered, *filter(None, [selection.region])}
    return {code or UNSTATED: selection.names.region(code) for code in sorted(regions)}


def _territories(selection: Selection) -> dict[str, str]:
    """One oblast's raions, each with its hromadas."""
    chosen, name = selection.territory, selection.names.territory
    regions = list(filter(None, present(selection, "region")))
    region = region_of(chosen) if chosen.startswith("UA") else selection.region
    region = region or (regions[0] if len(regions) == 1 else "")
    known = present(selection, "territory")
    inside = [code for code in known if region and region_of(code) == region and len(code) > OBLAST]
    options = (
        {f"UA{region}": name(f"UA{region}")} if len(regions) > 1 and chosen[:2] == "UA" else {}
    )
    for raion in sorted({code[:RAION] for code in inside}):
        hromadas = (code for code in inside if len(code) == HROMADA and code.startswith(raion))
        options |= {raion: name(raion), **{code: _INDENT + name(code) for code in hromadas}}
    if inside and not all(unit_of(code, RAION) for code in known):
        options[UNSTATED] = name(UNSTATED)
    if chosen:
        options.setdefault(chosen, name(chosen))
    return options


def _sectors(selection: Selection) -> dict[str, str]:
    """Sections with their divisions; and the classes of the only, or the chosen, division."""
    kveds, name = present(selection, "kved"), selection.names.sector
    divisions = sorted({kved[:2] for kved in kveds} & SECTION_OF_DIVISION.keys())
    options: dict[str, str] = {}
    for division in divisions:
        if len(divisions) > 1:
            options.setdefault(section := SECTION_OF_DIVISION[division], name(section))
            options[division] = _INDENT + name(division)
        if len(divisions) == 1 or selection.sector[:2] == division:
            classes = [kved for kved in kveds if kved.startswith(f"{division}.")]
            options |= {kved: _INDENT * 2 * (len(divisions) > 1) + name(kved) for kved in classes}
    if "" in kveds and options:
        options[UNSTATED] = name(UNSTATED)
    if selection.sector:
        options.setdefault(selection.sector, name(selection.sector))
    return options
