"""Money and jobs, summed over a rating's members whose filing has no error, rated or not."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from enterprises.statements.packing import Flags, Floats, Integers
from enterprises.statements.reference import SECTION_OF_DIVISION
from enterprises.statements.register.territories import HROMADA, RAION
from scoring.visibility import VisibleRun

from .predicates import fitting, unit_of
from .prices import inflation
from .roster import kept, members
from .selection import Selection

GROUPINGS: dict[str, tuple[str, Callable[[str], str]]] = {
    "section": ("kved", lambda kved: SECTION_OF_DIVISION.get(kved[:2], "")),
    "division": ("kved", lambda kved: kved[:2]),
    "kved": ("kved", str),
    "region": ("region", str),
    "raion": ("territory", partial(unit_of, level=RAION)),
    "hromada": ("territory", partial(unit_of, level=HROMADA)),
    "type": ("type", str),
    "size": ("size", str),
}
"""The column that each reads, and the code of a value's group: empty where it is not known."""

_MOST_IN_UNCHANGED_HEADCOUNTS = 0.9
_LEAST_THAT_MATTERS = 0.01


def _share(part: float, whole: float) -> float:
    return part / whole if whole > 0 else np.nan


@dataclass(frozen=True)
class Change:
    """Over the same enterprises in both years: those whose results are known for both."""

    year: int
    enterprises: int
    revenue: float
    revenue_before: float
    net_profit: float
    net_profit_before: float
    loss_making: int
    loss_making_before: int
    employees: float
    employees_before: float
    """Of those whose headcount is known for both years. NaN if the filings only repeat it."""

    @property
    def inflation(self) -> float:
        return inflation(self.year)

    @property
    def has_prices(self) -> bool:
        return not np.isnan(self.inflation)

    @property
    def revenue_growth(self) -> float:
        return _share(self.revenue, self.revenue_before) - 1

    @property
    def real_revenue_growth(self) -> float:
        """In constant prices."""
        return (1 + self.revenue_growth) / (1 + self.inflation) - 1

    @property
    def net_profit_gain(self) -> float:
        return self.net_profit - self.net_profit_before

    @property
    def employees_growth(self) -> float:
        return _share(self.employees, self.employees_before) - 1

    @property
    def loss_share(self) -> float:
        return self.loss_making / self.enterprises

    @property
    def loss_share_before(self) -> float:
        return self.loss_making_before / self.enterprises

    @property
    def loss_points_gained(self) -> float:
        """In percentage points."""
        return 100 * (self.loss_share - self.loss_share_before)


@dataclass(frozen=True)
class Totals:
    """Amounts are in thousands of hryvnias. A sum of nothing but unknowns is NaN."""

    year: int
    enterprises: int
    revenue: float
    net_profit: float
    profits: float
    losses: float
    """A positive amount."""
    assets: float
    equity: float
    employees: float
    loss_making: int
    without_results: int
    without_headcount: int
    without_territory: int
    """Their raion is not known."""
    implausible: int
    implausible_revenue: float
    implausible_assets: float
    """These statements are in the sums too."""
    change: Change | None

    @property
    def with_results(self) -> int:
        return self.enterprises - self.without_results

    @property
    def loss_share(self) -> float:
        """Of those whose result is known."""
        return _share(self.loss_making, self.with_results)

    @property
    def is_doubtful(self) -> bool:
        """Whether implausible statements weigh enough to matter."""
        doubted = ((self.implausible_revenue, self.revenue), (self.implausible_assets, self.assets))
        return any(_share(*pair) >= _LEAST_THAT_MATTERS for pair in doubted)


def totals_of(selection: Selection) -> Totals:
    """Of its scope in its year."""

    def add() -> Totals:
        table = _counted(selection)
        return _summed(selection, table, np.zeros(len(table), np.int64), 1)[0]

    return kept(selection.shown, ("totals", selection.year, selection.limits), add)


def totals_by(selection: Selection, grouping: str) -> dict[str, Totals]:
    """By the code of each group that has members: the most revenue first, and the unknown last."""

    def add() -> dict[str, Totals]:
        table, (column, group_of) = _counted(selection), GROUPINGS[grouping]
        values = table[column].cat
        # A missing value has the position -1, and so the last of these.
        codes, groups = np.unique([*map(group_of, values.categories), ""], return_inverse=True)
        sums = _summed(selection, table, groups[values.codes.to_numpy()], len(codes))
        found = [pair for pair in zip(codes.tolist(), sums, strict=True) if pair[1].enterprises]
        return dict(sorted(found, key=lambda pair: (not pair[0], -np.nan_to_num(pair[1].revenue))))

    return kept(selection.shown, ("totals", selection.year, selection.limits, grouping), add)


def totals_by_year(selection: Selection) -> dict[int, Totals]:
    return {year: totals_of(selection.but(year=year)) for year in selection.shown.years}


def has_amounts(selection: Selection) -> bool:
    """False for published scores, and for tables that give indicators alone."""
    return not np.isnan(totals_of(Selection(selection.shown, selection.year)).revenue)


def _counted(selection: Selection) -> pd.DataFrame:
    table = members(selection.shown, selection.year)
    return table[selection.within(table) & table["counted"].to_numpy()]


def _summed(
    selection: Selection, table: pd.DataFrame, groups: Integers, count: int
) -> list[Totals]:
    def add(terms: Mapping[str, Floats | Flags]) -> list[dict[str, float]]:
        sums = [_sums(term, groups, count).tolist() for term in terms.values()]
        return [dict(zip(terms, row, strict=True)) for row in zip(*sums, strict=True)]

    year = selection.year
    changes = add(_paired_terms(table, repeats_headcounts(selection.shown, year)))
    return [
        Totals(year, **now, change=Change(year, **pair) if pair["enterprises"] else None)  # type: ignore[arg-type]
        for now, pair in zip(add(_terms(table)), changes, strict=True)
    ]


def _sums(term: Floats | Flags, groups: Integers, count: int) -> Floats | Integers:
    if term.dtype == bool:
        return np.bincount(groups[np.flatnonzero(term)], minlength=count)
    known = ~np.isnan(term)
    sums = np.bincount(groups[known], term[known], count).round(6)
    return np.where(np.bincount(groups[known], minlength=count) > 0, sums, np.nan)


def _terms(table: pd.DataFrame) -> dict[str, Floats | Flags]:
    amounts = ("revenue", "net_profit", "assets", "equity", "employees")
    terms = {name: table[name].to_numpy() for name in amounts}
    result, implausible = terms["net_profit"], table["implausible"].to_numpy()
    return terms | {
        "enterprises": np.ones(len(table), bool),
        "profits": np.maximum(result, 0),
        "losses": np.maximum(-result, 0),
        "loss_making": result < 0,
        "without_results": np.isnan(result),
        "without_headcount": np.isnan(terms["employees"]),
        "without_territory": fitting(table["territory"], lambda code: not unit_of(code, RAION)),
        "implausible": implausible,
        "implausible_revenue": np.where(implausible, terms["revenue"], 0),
        "implausible_assets": np.where(implausible, terms["assets"], 0),
    }


def _paired_terms(table: pd.DataFrame, headcounts_repeat: bool) -> dict[str, Floats | Flags]:
    def both(name: str, among: Flags) -> dict[str, Floats]:
        return {of: np.where(among, table[of], np.nan) for of in (name, f"{name}_before")}

    paired = (table["net_profit"] + table["net_profit_before"]).notna().to_numpy()
    staffed = (table["employees"] + table["employees_before"]).notna().to_numpy()
    results = both("net_profit", paired)
    return {
        "enterprises": paired,
        **both("revenue", paired),
        **results,
        "loss_making": results["net_profit"] < 0,
        "loss_making_before": results["net_profit_before"] < 0,
        **both("employees", paired & staffed & (not headcounts_repeat)),
    }


def repeats_headcounts(shown: VisibleRun, year: int) -> bool:
    """Many tables give one headcount for all years. That must not read as steady employment."""

    def look() -> bool:
        now, before = (members(shown, year)[name] for name in ("employees", "employees_before"))
        jobs = now[before.notna()].sum()
        return bool(jobs and now[now == before].sum() > _MOST_IN_UNCHANGED_HEADCOUNTS * jobs)

    return kept(shown, ("repeats headcounts", year), look)
