from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field

from rating_site.api.shapes import Number, Page, Shape, Url

from .common import Code, Edrpou, Name, Problem, Source, Year


class Enterprise(Shape):
    edrpou: Edrpou
    url: Url = Field(examples=["https://rating.example/api/v1/enterprises/99000011/"])
    name: Name
    short_name: Name
    kved: Code = Field(examples=["10.51"])
    region: Code = Field(examples=["18"])
    origin: Source
    """With `published`, the code is a placeholder and not a real one."""
    territory: Code = Field(examples=["UA1804019"])
    """The longest known start of its КАТОТТГ code: an oblast, a raion or a hromada."""
    type: Literal["private", "state", "municipal", "nonprofit"]
    type_is_guessed: bool
    """From its name and sector."""
    closed: int | None = Field(examples=[None])
    """The year."""
    hidden: bool = Field(examples=[False])
    """From whoever has not signed in."""
    former_names: list[str] = Field(examples=[[]])
    withdrawn: bool = Field(examples=[False])
    """All that was stored of it was taken back. Only `changed_since` lists such a one."""
    changed_at: datetime


AsOf = Annotated[datetime, Field(description="Give it as `changed_since` next time.")]


class EnterprisePage(Page[Enterprise]):
    as_of: AsOf


class Line(Shape):
    current: Number = Field(examples=[5200])
    """The closing balance, or this year's flow."""
    previous: Number = Field(examples=[4100])
    """The opening balance, or last year's flow."""


class Statement(Shape):
    edrpou: Edrpou
    name: Name
    year: Year
    form: Literal["full", "small", "micro"]
    kved: Code = Field(examples=["10.51"])
    region: Code = Field(examples=["18"])
    employees: int | Number = Field(examples=[120])
    lines: dict[str, Line] = Field(examples=[{"1300": {"current": 5200, "previous": 4100}}])
    """By line code. Lines that are zero are left out."""
    supplied: dict[str, float | str] | None = Field(examples=[{}])
    """Questionnaire answers and other figures. Null unless you may file for the enterprise."""
    problems: list[Problem]


class Filing(Statement):
    revision: int = Field(examples=[1])
    is_current: bool
    taken_back: Literal["undone", "withdrawn"] | None = Field(examples=[None])
    accepted_at: datetime
    changed_at: datetime


class FilingPage(Page[Filing]):
    pass


class ChangedFilingPage(Page[Filing]):
    as_of: AsOf
