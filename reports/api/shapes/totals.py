from pydantic import Field

from rating_site.api.shapes import Number, Page, Shape

from .common import Code, Year
from .ratings import Basis, Whose


class TotalsChange(Shape):
    """Over the members whose results are known for both years. Growths are shares: 0.1 is 10%."""

    enterprises: int = Field(examples=[104])
    revenue: Number
    revenue_before: Number
    revenue_growth: Number = Field(examples=[0.05])
    real_revenue_growth: Number = Field(examples=[-0.07])
    """In constant prices. Null when the year's price index is not known."""
    net_profit: Number
    net_profit_before: Number
    loss_making: int
    loss_making_before: int
    employees: Number
    employees_before: Number
    """Null when the filings only repeat one headcount for both years."""


class Totals(Shape):
    """Of the members whose filing has no error, rated or not. In thousands of hryvnias."""

    enterprises: int = Field(examples=[118])
    revenue: float
    net_profit: float
    profits: float
    losses: float
    assets: float
    equity: float
    employees: float
    loss_making: int = Field(examples=[21])
    without_results: int
    without_headcount: int
    """These two count members that add nothing to the results, or to `employees`."""
    without_territory: int
    """How many have no known raion."""
    implausible: int
    """How many of the statements that were summed have implausible amounts."""
    change: TotalsChange | None


class GroupTotals(Totals):
    code: Code = Field(examples=["C"])
    """Null for the members whose group is not known."""
    name: str


class TotalsTable(Shape):
    year: Year
    by: str = Field(examples=["section"])
    total: Totals
    results: list[GroupTotals]
    rating: Basis


class Watched(Whose):
    employees: Number = Field(examples=[240])
    reasons: list[str] = Field(examples=[["equity_burn"]])
    sentence: str
    is_new: bool | None
    """Whether it was not on last year's list. Null when the rating has no such year."""
    is_member: bool
    """False for one that was in the rating only the year before."""
    implausible: bool
    revenue: Number
    revenue_before: Number
    net_profit: Number
    net_profit_before: Number
    assets: Number
    equity: Number
    risk: Number = Field(examples=[0.18])


class WatchPage(Page[Watched]):
    count: int = Field(examples=[14])
    employees: Number = Field(examples=[1830])
    """The jobs at stake: the known headcounts of the whole list."""
    rating: Basis
