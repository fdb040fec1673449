"""Totals side by side, one level below the filters: by sector, territory, type, size or year."""

from dataclasses import dataclass
from functools import cached_property

from enterprises.statements.register.territories import OBLAST, RAION, parent_of
from enterprises.statements.sizes import SIZES

from .names import UNPLACED, UNSTATED
from .selection import Selection
from .totals import Totals, totals_by, totals_by_year


@dataclass(frozen=True)
class Part:
    code: str
    """Empty for those whose group is not known."""
    name: str
    totals: Totals
    selection: Selection | None
    """None when no filter picks out these enterprises alone."""

    @property
    def url(self) -> str:
        return self.selection.url("rating-overview") if self.selection else ""

    @cached_property
    def links(self) -> dict[str, str]:
        return links_of(self.selection) if self.selection else {}


@dataclass(frozen=True)
class Breakdown:
    grouping: str
    rows: list[Part]
    """Empty when there is nothing to tell apart."""

    @property
    def has_changes(self) -> bool:
        return any(row.totals.change for row in self.rows)

    @property
    def has_real_growth(self) -> bool:
        """Whether prices are known for every change. A column never mixes the two kinds."""
        return all(row.totals.change.has_prices for row in self.rows if row.totals.change)

    @property
    def has_change_of_jobs(self) -> bool:
        return any(row.totals.change.employees_before > 0 for row in self.rows if row.totals.change)

    @property
    def has_doubtful(self) -> bool:
        return any(row.totals.is_doubtful for row in self.rows)


def links_of(scope: Selection) -> dict[str, str]:
    """For each of the totals' figures: the table of the enterprises behind it."""
    counted = scope.but(status="counted")
    return {
        "enterprises": counted.url(),
        **{sort: counted.but(sort=sort).url() for sort in ("revenue", "net_profit", "employees")},
        "loss_making": scope.but(status="loss_making", sort="-net_profit").url(),
    }


def breakdown(selection: Selection, dimension: str) -> Breakdown:
    """By `sector`, `territory`, `type`, `size` or `year`."""
    scope = selection.scope
    if dimension in ("type", "size"):
        return _by_filter(scope, dimension)
    return {"sector": _by_sector, "territory": _by_territory, "year": _by_year}[dimension](scope)


def _known(scope: Selection, grouping: str) -> list[str]:
    return list(filter(None, totals_by(scope, grouping)))


def _parts(scope: Selection, grouping: str, narrowed: dict[str, Selection | None]) -> Breakdown:
    totals = totals_by(scope, grouping)
    return Breakdown(
        grouping,
        [Part(c, scope.names.group(grouping, c), totals[c], to) for c, to in narrowed.items()],
    )


def _by_year(scope: Selection) -> Breakdown:
    years = {year: each for year, each in totals_by_year(scope).items() if each.enterprises}
    rows = [Part(str(year), str(year), each, scope.but(year=year)) for year, each in years.items()]
    return Breakdown("year", rows if len(scope.shown.years) > 1 else [])


def _by_filter(scope: Selection, name: str) -> Breakdown:
    codes = list(totals_by(scope, name))
    if name == "size":
        codes.sort(key=["", *SIZES].index, reverse=True)
    narrowed = {code: scope.but(**{name: code}) if code else None for code in codes}
    return _parts(scope, name, narrowed if len(codes) > 1 else {})


def _by_sector(scope: Selection) -> Breakdown:
    """By section, or by division or class when only that tells the enterprises apart."""
    levels = (level for level in ("section", "division") if len(_known(scope, level)) > 1)
    grouping = next(levels, "kved")
    codes = list(totals_by(scope, grouping))

    def narrow(code: str) -> Selection | None:
        is_bare_division = code and sum(other.startswith(code) for other in codes) > 1
        return None if is_bare_division else scope.but(sector=code or UNSTATED)

    return _parts(scope, grouping, {code: narrow(code) for code in codes} if len(codes) > 1 else {})


def _by_territory(scope: Selection) -> Breakdown:
    if len(_known(scope, "region")) > 1 and not scope.territory:
        regions = totals_by(scope, "region")
        return _parts(
            scope, "region", {code: scope.but(region=code or UNSTATED) for code in regions}
        )
    raions = totals_by(scope, "raion")
    known = [code for code in raions if len(code) > OBLAST]
    if not known or len(scope.territory) > RAION:
        return Breakdown("raion", [])
    if len(raions) > 1:
        unplaced = scope.but(territory=scope.territory + UNPLACED if scope.territory else UNSTATED)
        narrowed = {c: scope.but(region="", territory=c) if c else unplaced for c in raions}
        return _parts(scope, "raion", dict(narrowed))
    hromadas = totals_by(scope, "hromada") if _known(scope, "hromada") else {}
    narrowed = {c: scope.but(region="", territory=c or known[0] + UNPLACED) for c in hromadas}
    return _parts(scope, "hromada", dict(narrowed))


def around(selection: Selection) -> Selection:
    """The scope whose territories are worth comparing: for a hromada, that of its raion."""
    scope, territory = selection.scope, selection.territory
    if territory.endswith(UNPLACED):
        return scope.but(territory=territory.removesuffix(UNPLACED))
    if territory == UNSTATED:
        return scope.but(territory="")
    return scope.but(territory=parent_of(territory)) if len(territory) > RAION else scope
