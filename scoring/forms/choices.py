"""What the stored filings let an analyst choose."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import Count, Exists, OuterRef, QuerySet

from enterprises.models import Filing, Origin, Region, Sector
from enterprises.reference import region_names
from enterprises.statements.reference import DIVISIONS, SECTIONS
from enterprises.statements.register.territories import (
    parts_of,
    territory_name,
    territory_of_region,
)
from rating_site.language import language

from ..ratings import default_source

Choices = list[tuple[str, str]]


@dataclass(frozen=True)
class Filed:
    sources: list[Origin]
    """Real filings first."""
    years: list[int]
    regions: Choices

    @classmethod
    def now(cls) -> "Filed":
        real, invented = list(_years(invented=False)), list(_years(invented=True))
        years = sorted({*real, *invented})
        filings = _current(False, True).filter(year__in=years, region=OuterRef("code"))
        return cls(
            [source for source, has in ((Origin.FILED, real), (Origin.INVENTED, invented)) if has],
            years,
            [(region.code, str(region)) for region in Region.objects.filter(Exists(filings))],
        )


def regions_to_rate() -> Choices:
    """Those that have filings of the kind that a new rating reads, from the one with the most."""
    invented = default_source() == Origin.INVENTED
    years = list(_years(invented=invented))
    counts = _current(invented).filter(year__in=years).values_list("region").annotate(n=Count("*"))
    names = region_names()
    return [(code, names[code]) for code, _count in counts.order_by("-n") if code in names]


def territory_choices(regions: Choices) -> Choices:
    """Each region's raions, each followed by its hromadas."""
    raions = [raion for code, _ in regions for raion in parts_of(territory_of_region(code))]
    codes = [code for raion in raions for code in (raion, *parts_of(raion))]
    return [(code, territory_name(code, language())) for code in codes]


def _current(*invented: bool) -> QuerySet[Filing]:
    # SQLite uses the index for `IN`, but not for the `NOT` that `invented=False` becomes.
    return Filing.objects.filter(is_current=True, invented__in=invented)


def _years(*, invented: bool) -> Iterator[int]:
    """Jumps along the index from year to year. `DISTINCT` would read every filing."""
    years = _current(invented).order_by("year").values_list("year", flat=True)
    year: int | None = 0
    while year := years.filter(year__gt=year).first():
        yield year


def sector_choices() -> Choices:
    """Each section, followed by its divisions."""
    sectors = Sector.objects.filter(code__in=[*SECTIONS, *DIVISIONS])
    ordered = sorted(sectors, key=lambda s: (s.parent_id or s.code, bool(s.parent_id), s.code))
    return [(sector.code, f"{sector.code} {sector}") for sector in ordered]
