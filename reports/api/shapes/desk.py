from datetime import datetime
from typing import Literal

from pydantic import Field

from rating_site.api.shapes import Page, Shape, Url

from .common import Code, Edrpou, Job, Name, Year
from .enterprises import Statement


class File(Shape):
    id: int
    url: Url = Field(examples=["https://rating.example/api/v1/uploads/3/files/5/"])
    name: str = Field(examples=["statements.csv"])
    size: int
    sha256: str


class Upload(Shape):
    id: int = Field(examples=[3])
    url: Url = Field(examples=["https://rating.example/api/v1/uploads/3/"])
    created_at: datetime
    created_by: str | None
    job: Job | None
    counts: dict[str, int] | None = Field(examples=[{"stored": 120, "unchanged": 0, "refused": 2}])
    """Null until the job is done."""
    files: list[File]
    report_url: Url = Field(examples=["https://rating.example/api/v1/uploads/3/report/"])


class UploadPage(Page[Upload]):
    pass


class Question(Shape):
    file: int
    asks: Literal["year", "edrpou", "decimal"]
    message: str


class UploadDetail(Upload):
    questions: list[Question]
    """What must be answered before a file can be read."""
    drafts: list[int]
    """The drafts that an accountant's upload went into."""


class ReportLine(Shape):
    outcome: Literal[
        "unreadable", "refused", "error", "warning", "notice", "changed", "conflict", "kept"
    ]
    file: str = Field(examples=["statements.csv"])
    row: int | None = Field(examples=[17])
    edrpou: Code = Field(examples=["99000011"])
    year: Year | None
    name: Name
    code: Code
    message: str


class ReportPage(Page[ReportLine]):
    pass


class Draft(Shape):
    id: int = Field(examples=[4])
    url: Url = Field(examples=["https://rating.example/api/v1/drafts/4/"])
    version: int = Field(examples=[1])
    """Rises with every change. A change must name the version that it is made to."""
    status: Literal["draft", "submitted", "returned", "accepted", "discarded"]
    subject: Literal["statement", "supplement"]
    edrpou: Edrpou
    name: Name
    year: Year
    author: str
    errors: int
    warnings: int
    comment: str
    """The reviewer's, when it was returned."""
    updated_at: datetime
    submitted_at: datetime | None


class DraftPage(Page[Draft]):
    pass


class Cause(Shape):
    code: str
    message: str
    lines: dict[str, dict[str, float]] = Field(examples=[{"1165": {"current": 120}}])
    """Send these as `lines` to mend it, after those of the causes before it."""


class DraftDetail(Draft):
    statement: Statement
    causes: list[Cause]
    """Likely causes of its problems."""
    is_stale: bool
    """A newer revision has been accepted. Bring it in with `update-base`."""
