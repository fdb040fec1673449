from typing import Any, Literal

from pydantic import Field

from rating_site.api.shapes import Number, Page, Shape, Url

from .common import Named, Slug


class Grade(Shape):
    """A class."""

    id: str = Field(examples=["stable"])
    name: str = Field(examples=["Stable"])
    bound: Number = Field(examples=[0.3])
    """Where it begins. The last class takes the rest."""


class MethodBrief(Shape):
    id: Slug
    version: int = Field(examples=[1])
    url: Url = Field(examples=["https://rating.example/api/v1/methods/potential/?version=1"])
    name: str = Field(examples=["Financial potential"])
    builtin: bool
    lower_is_better: bool = Field(examples=[False])
    caution: str
    """To be shown beside every score of this method."""
    classes: list[Grade]
    """From the best. Some methods have none."""


class MethodIndicator(Named):
    group: str
    weight: float
    lower_is_better: bool
    formula: str


class Method(MethodBrief):
    purpose: str
    avoid: str
    source: str
    indicators: list[MethodIndicator]


class MethodDetail(Method):
    fingerprint: str
    declaration: dict[str, Any]
    """The method as a file."""


class MethodPage(Page[Method]):
    pass


class Region(Shape):
    code: str = Field(examples=["18"])
    name: str
    name_uk: str
    name_en: str


class RegionPage(Page[Region]):
    pass


class Sector(Region):
    code: str = Field(examples=["10"])
    parent: str | None = Field(examples=["C"])


class SectorPage(Page[Sector]):
    pass


class Territory(Region):
    code: str = Field(examples=["UA1802"])
    level: Literal["oblast", "raion", "hromada"]
    parent: str | None = Field(examples=["UA18"])


class TerritoryPage(Page[Territory]):
    pass
