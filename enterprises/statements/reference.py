"""Regions, КВЕД sectors and exchange rates that ship with the product."""

import csv
from functools import cache
from importlib.resources import files


def read_table(name: str) -> list[dict[str, str]]:
    text = files(__package__).joinpath("data", f"{name}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


REGIONS = {row["code"]: row for row in read_table("regions")}
SECTIONS = {row["section"]: row for row in read_table("kved_sections")}
DIVISIONS = {row["code"]: row for row in read_table("kved_divisions")}
SECTION_OF_DIVISION = {
    division: section
    for section, row in SECTIONS.items()
    for division in DIVISIONS
    if row["divisions"][:2] <= division <= row["divisions"][-2:]
}
EURO_RATES = {int(row["year"]): float(row["hryvnias"]) for row in read_table("euro_rates")}


@cache
def classes() -> dict[str, dict[str, str]]:
    return {row["code"]: row for row in read_table("kved_classes")}


def sector_prefixes(sector: str) -> tuple[str, ...]:
    """How the КВЕД codes under a section, division, group or class begin."""
    if sector in SECTIONS:
        return tuple(code for code, section in SECTION_OF_DIVISION.items() if section == sector)
    return (sector,)
