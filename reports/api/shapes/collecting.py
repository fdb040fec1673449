from datetime import date, datetime
from typing import Literal

from pydantic import Field

from rating_site.api.shapes import Page, Shape, Url

from .common import Code, Edrpou, Job, Name, Year


class Contact(Shape):
    username: str
    name: str
    email: str
    phone: str


class RefusedRow(Shape):
    row: int
    message: str


class Invited(Shape):
    invited: list[str]
    """The usernames of the new accounts."""
    known: list[str]
    """Had an account already, and only gained enterprises."""
    refused: list[RefusedRow]
    ignored_columns: list[str]
    job: Job | None
    """Sends the letters, where mail is set up."""


class PasswordLink(Contact):
    url: Url
    until: str = Field(examples=["31.03.2025 14:05"])


class PasswordLinkPage(Page[PasswordLink]):
    pass


class Collection(Shape):
    year: Year
    url: Url
    deadline: date
    expected: Literal["assigned", "larger", "filed"]
    region: Code
    reminded_at: datetime | None


class CollectionPage(Page[Collection]):
    pass


class Progress(Shape):
    code: Code
    name: str
    expected: int
    not_started: int = 0
    draft: int = 0
    returned: int = 0
    """Also a stored filing that has errors."""
    submitted: int = 0
    accepted: int = 0


class CollectionDetail(Collection):
    total: Progress
    raions: list[Progress]
    sections: list[Progress]


class Filer(Shape):
    edrpou: Edrpou
    name: Name
    raion: Code
    section: Code
    stage: Literal["not_started", "draft", "returned", "submitted", "accepted"]
    is_late: bool
    accountants: list[Contact]


class FilerPage(Page[Filer]):
    pass


class Objection(Shape):
    id: int
    url: Url
    edrpou: Edrpou
    year: Year
    rank: int | None
    """In the main rating, when the objection was made."""
    author: str
    text: str
    created_at: datetime
    answer: Code
    answered_at: datetime | None


class ObjectionPage(Page[Objection]):
    pass
