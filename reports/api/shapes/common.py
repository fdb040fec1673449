from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from rating_site.api.shapes import Number, Page, Shape, Url

Edrpou = Annotated[str, Field(examples=["99000011"])]
Year = Annotated[int, Field(examples=[2024])]
Name = Annotated[str, Field(examples=["ТОВ «Вигадана молочарня»"])]
Slug = Annotated[str, Field(examples=["potential"])]
Code = Annotated[str | None, BeforeValidator(lambda text: text or None)]
"""An empty one is null."""
Source = Literal["filed", "invented", "published"]
Matrix = list[list[Number]]


class Named(Shape):
    id: str = Field(examples=["current_ratio"])
    name: str = Field(examples=["Current ratio"])


class Problem(Shape):
    level: str = Field(examples=["warning"])
    code: str = Field(examples=["opening_differs"])
    line: int | None = None
    message: str


class Job(Shape):
    id: int = Field(examples=[7])
    url: Url = Field(examples=["https://rating.example/api/v1/jobs/7/"])
    kind: str = Field(examples=["rating"])
    status: Literal["queued", "running", "waiting", "done", "failed", "cancelled"]
    finished: bool
    """Ask again until this is true."""
    progress: float = Field(examples=[0.4])
    seconds_left: Number = Field(examples=[3])
    error: str | None = Field(examples=[None])
    """Why it failed; or, though it is `done`, that none of its files could be read."""
    rating: int | None = Field(examples=[1])
    upload: int | None = Field(examples=[None])
    """The id of the rating or upload that it works on."""
    result: dict[str, Any] | None = Field(examples=[None])
    created_at: datetime
    finished_at: datetime | None


class JobPage(Page[Job]):
    pass
