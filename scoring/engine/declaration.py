"""What a method declares. This is the format of method files and of stored methodologies."""

import hashlib
import json
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

MAX_ITEMS = 100
CERTAIN_POINTS = 100
"""What a value earns that makes a probability 1. Every band of its item earns less."""

Id = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,49}$")]
Real = Annotated[float, Field(ge=-1e15, le=1e15, allow_inf_nan=False)]
Weight = Annotated[float, Field(ge=0, le=1e6, allow_inf_nan=False)]
Year = Annotated[int, Field(ge=1996, le=2100)]
Prose = Annotated[str, Field(max_length=2000, pattern=r"^[^\x00]*$")]

Fallback = Literal["unknown", "best", "worst", "sign"]
Unit = Literal["ratio", "amount", "days", "hryvnias", "people", "points"]
Normaliser = Literal[
    "typical", "minmax", "bounds", "best", "norm", "place", "bands", "value", "trimmed",
    "vector", "share", "terms",
]  # fmt: skip
Weighting = Literal["manual", "equal", "entropy", "critic"]
Aggregator = Literal["mean", "sum", "geometric", "distance", "topsis", "fuzzy", "probability"]

PEER_NORMALISERS = ("typical", "minmax", "best", "place", "trimmed", "vector", "share")


class Declared(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Text(Declared):
    uk: Prose = ""
    en: Prose = ""

    def in_language(self, language: str) -> str:
        return (self.uk or self.en) if language == "uk" else (self.en or self.uk)

    def __bool__(self) -> bool:
        return bool(self.uk.strip() or self.en.strip())


class Indicator(Declared):
    """Without a formula it is a figure that somebody has to supply."""

    name: Text
    formula: str = ""
    fallback: Fallback = "unknown"
    """What it is when a denominator is zero or negative."""
    follows: Id | None = None
    """It is best or worst whenever this other indicator is."""
    unit: Unit = "ratio"
    quantity: bool = False
    """A plain sum of lines, which a table cannot override."""
    own: bool = False
    """The formula is this project's, not the paper's."""
    minimum: Real | None = None
    maximum: Real | None = None
    """The range of a supplied value, such as a question's points. One outside it is left out."""
    by_year: dict[Year, Real] = {}
    """A constant that changes by year."""
    growth: Annotated[float, Field(ge=0.5, le=2)] | None = None
    """Its factor for each year outside those given. Without one, it is unknown there."""


class Item(Declared):
    indicator: Id
    label: Annotated[str, Field(max_length=12, pattern=r"^[^\x00]*$")] = ""
    weight: Weight = 1
    lower_is_better: bool = False
    norm: Real | None = None
    bounds: tuple[Real, Real] | None = None
    breakpoints: Annotated[tuple[Real, ...], Field(max_length=10)] = ()
    """From the bad side to the good one."""
    points: Annotated[tuple[Real, ...], Field(max_length=11)] = ()
    """What each band earns, from the worst band up."""
    usual_points: Real | None = None
    """Under a probability: what an unknown value earns, and what a contribution is counted from."""
    certain_at: Real | None = None
    """Under a probability: this value, or a worse one, makes the score 1."""


class Group(Declared):
    id: Id
    name: Text
    weight: Weight = 1
    items: Annotated[tuple[Item, ...], Field(min_length=1, max_length=MAX_ITEMS)]


class Grade(Declared):
    """A class. They are listed from the best; the last takes the rest and has no bound."""

    id: Id
    name: Text
    bound: Real | None = None
    inclusive: bool = True


class Override(Declared):
    """Another norm for a КВЕД section, division, group or class, or for one enterprise."""

    scope: Annotated[str, Field(pattern=r"^(?:[A-U]|[0-9]{2}(?:\.[0-9]{1,2})?|[0-9]{8,9})$")]
    indicator: Id
    norm: Real


class Rules(Declared):
    """How the groups' terms give an outcome in a fuzzy method."""

    outcomes: tuple[Annotated[int, Field(ge=0, le=10)], ...]
    """By the total of the terms of all groups but the adjusting one: low 0, medium 1, high 2."""
    vital: tuple[Id, ...] = ()
    caps: tuple[Annotated[int, Field(ge=0, le=10)], ...] = ()
    """The highest outcome with one of the vital groups low, with two, and so on."""
    adjusting: Id | None = None
    """When low it takes a step off. When high it adds one to an outcome of `raised_from` up."""
    raised_from: Annotated[int, Field(ge=0, le=10)] = 0


class Odds(Declared):
    """How a total of points converts to a probability."""

    even: Real
    """The total at which the probability is one half."""
    doubling: Annotated[float, Field(ge=1e-3, le=1e6)]
    """So many points more double the odds."""
    fitted_on: Annotated[tuple[Year, ...], Field(max_length=50)] = ()
    """The years whose outcomes the points were fitted to. A backtest of one proves little."""


class Method(Declared):
    format: Literal[1] = 1
    id: Annotated[str, Field(pattern=r"^[a-z][a-z0-9-]{0,49}$")]
    name: Text
    purpose: Text = Text()
    avoid: Text = Text()
    source: Text = Text()
    own: Annotated[tuple[Text, ...], Field(max_length=20)] = ()
    """What is this project's choice and not the source's."""
    caution: Text = Text()
    """Shown beside every result."""

    normalise: Normaliser
    weighting: Weighting = "manual"
    aggregate: Aggregator = "mean"
    by_group: bool = False
    """Average each group first, then the groups that are known."""
    trim: Annotated[float, Field(ge=0, le=0.25)] = 0.05
    floor: Real | None = None
    cap: Real | None = None
    scale: Annotated[float, Field(gt=0, le=1e6)] = 1
    average: Annotated[float, Field(gt=0, le=1e6)] | None = None
    """The score from which a deviation in per cent is shown."""
    decimals: Annotated[int, Field(ge=0, le=6)] = 3
    needs_results: bool = True
    one_sector: bool = False
    base_year: Year | None = None

    groups: Annotated[tuple[Group, ...], Field(min_length=1, max_length=20)]
    classes: Annotated[tuple[Grade, ...], Field(max_length=10)] = ()
    overrides: Annotated[tuple[Override, ...], Field(max_length=1000)] = ()
    rules: Rules | None = None
    odds: Odds | None = None
    indicators: Annotated[dict[Id, Indicator], Field(max_length=300)] = {}

    @cached_property
    def items(self) -> tuple[Item, ...]:
        return tuple(item for group in self.groups for item in group.items)

    @cached_property
    def group_rows(self) -> tuple[slice, ...]:
        """Where each group's items stand among all the items."""
        rows, start = [], 0
        for group in self.groups:
            rows.append(slice(start, start := start + len(group.items)))
        return tuple(rows)

    @property
    def lower_is_better(self) -> bool:
        return self.aggregate in ("distance", "probability") or self.normalise == "place"

    @property
    def gives_probability(self) -> bool:
        return self.aggregate == "probability"

    @property
    def compares_peers(self) -> bool:
        return (
            self.normalise in PEER_NORMALISERS
            or self.weighting in ("entropy", "critic")
            or self.aggregate == "topsis"
        )

    def to_json(self) -> dict[str, Any]:
        # Defaults are left out, so a field added later changes no stored method's fingerprint.
        return {"format": self.format, **self.model_dump(mode="json", exclude_defaults=True)}

    @cached_property
    def fingerprint(self) -> str:
        return hashlib.sha256(json.dumps(self.to_json(), sort_keys=True).encode()).hexdigest()
