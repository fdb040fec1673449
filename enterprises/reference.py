"""Fills the tables of regions, sectors and euro rates, and names them for pages."""

from collections.abc import Mapping
from typing import Any

from .models import EuroRate, Region, Sector
from .statements.reference import (
    DIVISIONS,
    EURO_RATES,
    REGIONS,
    SECTION_OF_DIVISION,
    SECTIONS,
    classes,
)


def load_reference(**_: Any) -> None:
    """Adds what is missing, and keeps what an administrator has edited."""

    def names(row: Mapping[str, str]) -> dict[str, str]:
        return {"name_uk": row["name_uk"], "name_en": row["name_en"]}

    regions = [Region(code=code, **names(row)) for code, row in REGIONS.items()]
    sectors = [Sector(code=code, **names(row)) for code, row in SECTIONS.items()] + [
        Sector(code=code, parent_id=SECTION_OF_DIVISION[code], **names(row))
        for code, row in DIVISIONS.items()
    ]
    sectors += [Sector(code=c, parent_id=c[:2], **names(row)) for c, row in classes().items()]
    rates = [EuroRate(year, hryvnias) for year, hryvnias in EURO_RATES.items()]
    Region.objects.bulk_create(regions, ignore_conflicts=True)
    Sector.objects.bulk_create(sectors, ignore_conflicts=True)
    learnt = list(Sector.objects.filter(name_en="", code__in=list(classes())))
    for sector in learnt:
        sector.name_en = classes()[sector.code]["name_en"]
    Sector.objects.bulk_update(learnt, ["name_en"])
    EuroRate.objects.bulk_create(rates, ignore_conflicts=True)


def learn_sectors(names: Mapping[str, str]) -> None:
    """Filings also name codes that the classifier lacks."""
    named = [Sector(code=c, parent_id=c[:2], name_uk=name) for c, name in sorted(names.items())]
    Sector.objects.bulk_create(named, ignore_conflicts=True)


def region_names() -> dict[str, str]:
    return {region.code: str(region) for region in Region.objects.all()}


def sector_names() -> dict[str, str]:
    return {sector.code: str(sector) for sector in Sector.objects.all()}
