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
    held: bool = Field(examples=[False])
    """A dry run. Its counts and report tell what confirming it would give."""
    undone_at: datetime | None = Field(examples=[None])
    files: list[File]
    report_url: Url = Field(examples=["https://rating.example/api/v1/uploads/3/report/"])


class UploadPage(Page[Upload]):
    pass


class Question(Shape):
    file: int
    asks: Literal["year", "edrpou", "decimal"]
    message: str


class Change(Shape):
    part: Literal["current", "previous", "supplied", "header"]
    name: str = Field(examples=["2000"])
    """A line's code, a supplied figure's id, or a field of the header."""
    before: float | str | None = Field(examples=[900])
    after: float | str | None = Field(examples=[950])


class YearEffect(Shape):
    year: Year
    added: int
    changed: int
    unchanged: int
    conflicts: int


class Added(Shape):
    edrpou: Edrpou
    name: Name
    year: Year


class Overwritten(Added):
    changes: list[Change]


class RepeatedYear(Shape):
    year: Year
    other: Year
    same: int
    """How many of the `total` statements have exactly the figures of the `other` year."""
    total: int


class Preview(Shape):
    years: list[YearEffect]
    added: list[Added]
    """The first 50."""
    overwritten: list[Overwritten]
    """The first 50. The report names them all, with the outcome `changed`."""
    repeats: list[RepeatedYear]


class Revision(Shape):
    edrpou: Edrpou
    year: Year
    revision: int = Field(examples=[2])
    is_current: bool
    taken_back: Literal["undone", "withdrawn"] | None = Field(examples=[None])


class Conflict(Shape):
    id: int
    filing: Revision
    """What was corrected or withdrawn by hand."""
    changes: list[Change]
    """What taking the file's figures would change."""
    settlement: Literal["keep", "take"] | None = Field(examples=[None])


class ConflictPage(Page[Conflict]):
    pass


class UploadDetail(Upload):
    preview: Preview | None = Field(examples=[None])
    """What a held upload would do, once its job is done."""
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
