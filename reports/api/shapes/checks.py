from pydantic import Field

from rating_site.api.shapes import Number, Page, Shape

from .common import Edrpou, Matrix, Name, Named, Slug, Year
from .ratings import Basis


class Check(Shape):
    year: Year
    rating: Basis


class ComparedMethod(Shape):
    id: Slug
    version: int
    name: str
    with_consensus: Number = None


class Places(Shape):
    edrpou: Edrpou
    name: Name
    consensus: int
    places: list[int]
    gap: int
    """Between its best and its worst place."""


class Agreement(Check, Page[Places]):
    """`correlations`, and each row's `places`, follow the order of `methods`."""

    compared: int
    methods: list[ComparedMethod]
    left_out: list[ComparedMethod]
    correlations: Matrix


class CountedIndicator(Named):
    known: int
    fallbacks: int


class Term(Named):
    coefficient: Number
    standard_error: Number
    inflation: Number
    t: Number


class Regression(Shape):
    observations: int
    r: Number
    r_squared: Number
    adjusted: Number
    standard_error: Number
    intercept: Number
    terms: list[Term]


class Finding(Shape):
    id: str = Field(examples=["redundant"])
    indicators: list[str]
    edrpou: str | None
    text: str


class Soundness(Check):
    """`correlations` follow the order of `indicators`."""

    size: int
    indicators: list[CountedIndicator]
    correlations: Matrix
    target: Named
    regression: Regression | None
    notes: list[Finding]


class Rate(Shape):
    n: int
    events: int
    rate: Number
    predicted: Number
    """The mean score, where it is a probability."""


class Backtest(Check):
    """An event is negative equity a year later."""

    n: int = Field(examples=[3900])
    events: int = Field(examples=[140])
    few_events: bool
    """There are too few to judge by."""
    auc: Number = Field(examples=[0.81])
    auc_interval: tuple[float, float] | None
    equity_ratio_auc: Number
    """Of equity / assets alone: what a method has to beat."""
    not_followed: int
    classes: dict[str, Rate]
    fifths: list[Rate]
    curve: list[tuple[float, float]]
    rate: Number = Field(examples=[0.036])
    predicted: Number = Field(examples=[0.034])
    """The mean score, where it is a probability."""
    riskiest_tenth: Number = Field(examples=[0.46])
    """The share of the events among the tenth that scored worst."""
    seen_in_fitting: bool
    """The method was fitted on this year, so it is not a fair test."""
