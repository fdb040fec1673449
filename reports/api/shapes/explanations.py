from typing import Literal

from pydantic import Field

from rating_site.api.shapes import Number, Shape

from .common import Named, Problem, Year
from .ratings import Basis, Score, Standing


class Peers(Shape):
    count: int
    median: Number
    typical: Number
    typical_is_mean: bool | None
    low: Number
    high: Number
    bounds_apply: bool


class LineRead(Shape):
    code: int = Field(examples=[1195])
    name: str
    year: Year
    value: Number


class Formula(Shape):
    words: str
    codes: str = Field(examples=["1195 / 1695"])
    filled_in: str = Field(examples=["600 / 400"])
    own: bool
    """The formula is this project's, not the source's."""
    lines: list[LineRead]


class Remark(Shape):
    id: str = Field(examples=["trimmed"])
    text: str


class Indicator(Named):
    group: str
    unit: str = Field(examples=["ratio"])
    lower_is_better: bool
    value: Number = Field(examples=[1.5])
    """Null unless `state` is `number`."""
    state: Literal["number", "best", "worst", "unknown"]
    value_text: str
    used: Number
    """After trimming."""
    scaled: Number
    arithmetic: str
    weight: Number
    contribution: Number = Field(examples=[0.081])
    against_median: Number
    """How much more it contributes than the cohort's median value would."""
    norm: Number
    meets_norm: bool | None
    cohort: Peers | None
    formula: Formula | None
    remarks: list[Remark]


class Group(Named):
    contribution: Number
    level: Number
    memberships: dict[str, float]


class Alert(Shape):
    id: str = Field(examples=["profit_lags"])
    title: str
    text: str


class FuzzyOutcome(Shape):
    outcome: int
    name: str
    membership: float


class FuzzyRule(Shape):
    terms: list[str]
    outcome: int
    name: str
    strength: float


class Fuzzy(Shape):
    outcomes: list[FuzzyOutcome]
    rules: list[FuzzyRule]


class FilingRead(Shape):
    revision: int
    is_current: bool
    problems: list[Problem]


class ScoreDetail(Score):
    """`start` and the indicators' contributions add up to `score`."""

    rated: int = Field(examples=[112])
    peers_name: str = Field(examples=["Food products"])
    """The sector within which it was scored. Empty for the whole cohort."""
    peer_rank_interval: tuple[int, int] | None = Field(examples=[[4, 7]])
    note_text: str
    interval_kind: str
    draws: int
    start: Number = Field(examples=[0])
    breakdown: str = ""
    """What a contribution means in this method."""
    scaling: str = ""
    deviation: Number = None
    """From the method's average score, as a share."""
    indicators: list[Indicator]
    groups: list[Group]
    fuzzy: Fuzzy | None = None
    alert_details: list[Alert]
    filing: FilingRead | None
    rating: Basis


class IndicatorChange(Named):
    before: Number
    now: Number
    own: Number
    peers: Number


class Supposed(Shape):
    score: Number
    rank: int
    peer_rank: int


class FigureChange(Shape):
    """In thousands of hryvnias."""

    id: Literal["net_profit", "revenue", "equity"]
    before: float = Field(examples=[382_000])
    now: float = Field(examples=[-272_000])
    text: str = Field(examples=["A profit of 382 million UAH became a loss of 272 million UAH."])


class Change(Shape):
    """`own` and `peers` add up to `total`."""

    statement: list[FigureChange]
    statement_doubt: str
    """Why the comparison with the year before may be wrong. Usually empty."""
    before: Standing
    now: Standing
    total: float = Field(examples=[0.05])
    own: float = Field(examples=[0.08])
    peers: float = Field(examples=[-0.03])
    if_peers_stood_still: Supposed
    indicators: list[IndicatorChange]
    rating: Basis


class Lever(Shape):
    lever: str = Field(examples=["revenue"])
    name: str


class FiledLever(Lever):
    value: Number


class LineChange(Shape):
    code: int = Field(examples=[2000])
    name: str
    before: Number
    after: Number


class Effect(Named):
    before: Number
    after: Number
    effect: Number


class WhatIf(Shape):
    levers: list[FiledLever]
    before: Standing
    after: Standing
    from_owners: float
    unpaid: float
    """What the owners would have to put in, and what stays owed, to keep the balance."""
    lines: list[LineChange]
    indicators: list[Effect]
    supplied: list[Named]
    """Indicators that were supplied directly, and so do not follow the lines."""
    rating: Basis


class Suggestion(Lever):
    amount: float
    share: Number
    from_owners: float
    score: Number
    rank: int
    peer_rank: int
    grade_id: str | None = Field(alias="class")


class Suggestions(Shape):
    goal: Literal["class", "place", ""]
    """Empty at the very top."""
    suggestions: list[Suggestion]
    rating: Basis
