from datetime import datetime
from typing import Literal

from pydantic import Field

from rating_site.api.shapes import Number, Page, Shape, Url

from .common import Code, Edrpou, Job, Name, Slug, Source, Year
from .reference import MethodBrief


class Notice(Shape):
    id: str = Field(examples=["stale"])
    level: str = Field(examples=["warning"])
    text: str


class Basis(Shape):
    """Which computation of a rating the figures are from."""

    id: int = Field(examples=[1])
    url: Url
    name: str = Field(examples=["Food industry"])
    source: Source
    """`invented` is the demo. `published` is a paper's table, whose codes are placeholders."""
    state: Literal["published", "superseded", "draft", "not_computed"]
    edition: int | None = Field(examples=[1])
    fingerprint: str | None
    """Of the method and of every filing that was read."""
    stale_years: list[int] = Field(examples=[[]])
    """Years whose filings have changed since the rating was last computed."""
    notices: list[Notice]
    """What the pages show above these scores."""


class Cohort(Shape):
    regions: list[str] = Field(examples=[["18"]])
    sectors: list[str] = Field(examples=[["10", "11"]])
    sizes: list[str] = Field(examples=[["small", "medium", "large"]])
    enterprises: list[str] = Field(examples=[[]])
    top: int | None = Field(examples=[None])
    territories: list[str] = Field(examples=[["UA1802"]])
    types: list[str] = Field(examples=[["private", "state", "municipal"]])
    peers: Literal["sector", "all"]
    """Whom each enterprise is scored among."""


class YearSummary(Shape):
    year: Year
    members: int = Field(examples=[120])
    rated: int = Field(examples=[112])
    classes: dict[str, int] = Field(examples=[{"stable": 12, "normal": 100}])


class Rating(Basis):
    method: MethodBrief
    cohort: Cohort
    is_regional: bool
    is_main: bool
    """The chosen one; else the regional one; else the widest."""
    archived_at: datetime | None
    years: list[Year]
    summary: list[YearSummary]
    published_at: datetime | None
    created_at: datetime
    scores_url: Url = Field(examples=["https://rating.example/api/v1/ratings/1/scores/"])
    has_newer_draft: bool
    job: Job | None
    """The last that computed it. Null except for analysts."""


class RatingPage(Page[Rating]):
    pass


class Place(Shape):
    score: Number = Field(examples=[0.412])
    rank: int | None = Field(examples=[3])
    grade_id: Code = Field(alias="class", examples=["stable"])
    note: Code = Field(examples=[None])
    """Why it is not rated: `invalid`, `no_assets`, `no_revenue`, `no_results`, `too_few_peers`
    or `low_coverage`."""


class Standing(Place):
    coverage: Number = Field(examples=[1])
    """The share of the method's weight whose indicators are known."""
    negative_equity: bool = Field(examples=[False])


class Whose(Shape):
    year: Year
    edrpou: Edrpou
    name: Name


class Score(Standing, Whose):
    rank_interval: tuple[int, int] | None = Field(examples=[[2, 6]])
    """The best and the worst place when the weights are varied."""
    stay: Number = Field(examples=[0.92])
    """The chance of staying in its class."""
    alerts: list[str] = Field(examples=[["profit_lags"]])
    region: Code = Field(examples=["18"])
    kved: Code = Field(examples=["10.51"])
    size: Code = Field(examples=["medium"])
    revenue: Number = Field(examples=[84210.5])
    net_profit: Number = Field(examples=[3120.4])
    employees: Number = Field(examples=[120])
    peers: Code = Field(examples=["10"])
    """The group that it was scored among: a КВЕД division or section, or `all`."""
    peer_rank: int | None = Field(examples=[2])
    """Its place in that group."""


class ScorePage(Page[Score]):
    count: int = Field(examples=[120])
    rating: Basis


class EnterpriseScore(Score):
    method: Slug
    rated: int = Field(examples=[112])
    """How many have a place in that year."""
    rating: Basis


class EnterpriseScorePage(Page[EnterpriseScore]):
    pass


class Edition(Shape):
    rating: int = Field(examples=[1])
    number: int = Field(examples=[1])
    url: Url = Field(examples=["https://rating.example/api/v1/ratings/1/editions/1/"])
    published_at: datetime
    is_latest: bool
    """It is the one in force: the latest that has not been withdrawn."""
    withdrawn_at: datetime | None
    withdrawal_reason: str | None = Field(examples=[None])
    """Its scores then answer 410."""
    fingerprint: str
    method: Slug
    method_version: int = Field(examples=[1])
    scores_url: Url = Field(examples=["https://rating.example/api/v1/ratings/1/scores/?edition=1"])


class EditionPage(Page[Edition]):
    pass


class Revision(Shape):
    year: Year
    revision: int = Field(examples=[2])


class Move(Whose):
    reason: Literal["own", "joined", "left", "method", "peers"]
    reason_text: str
    before: Place | None
    after: Place | None
    """Null when it is not in the cohort."""
    gain: int
    """Places gained."""
    filings: list[Revision]
    """Its own new revisions that are behind the move."""


class MovePage(Page[Move]):
    count: int
    since: int | None
    """The edition that is compared with. Null, with no moves, for a first edition."""
    rating: Basis
