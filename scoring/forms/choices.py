"""What the stored filings let an analyst choose."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import Exists, OuterRef, QuerySet

from enterprises.models import Filing, Origin, Region, Sector
from enterprises.statements.reference import DIVISIONS, SECTIONS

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
