"""What one source says of an enterprise."""

from dataclasses import dataclass
from enum import StrEnum

OPERATING = 0
"""As `closed`: said not to be closed."""
FACTS = (
    "territory",
    "legal_form",
    "owner",
    "type",
    "closed",
    "hidden",
    "name",
    "kved",
    "employees",
)


class Source(StrEnum):
    """In order of precedence."""

    ANALYST = "analyst"
    TABLE = "table"
    FILING = "filing"
    GUESS = "guess"


@dataclass(frozen=True, slots=True)
class Entry:
    """A fact that it says nothing of is None."""

    edrpou: str
    year: int | None = None
    """From which year on; None for every year."""
    source: Source = Source.TABLE
    territory: str | None = None
    legal_form: str | None = None
    """A КОПФГ code."""
    owner: str | None = None
    """A type that yields to `nonprofit`."""
    type: str | None = None
    closed: int | None = None
    hidden: bool | None = None
    name: str | None = None
    kved: str | None = None
    employees: float | None = None

    @property
    def facts(self) -> dict[str, object]:
        return {fact: said for fact in FACTS if (said := getattr(self, fact)) is not None}
