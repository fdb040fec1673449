"""Which rating to show a visitor who has not chosen one."""

from collections.abc import Iterable

from scoring.main_rating import prominence
from scoring.visibility import VisibleRun


def by_relevance(ratings: Iterable[VisibleRun]) -> list[VisibleRun]:
    """The main rating first. Archived ones are left out."""
    return sorted((r for r in ratings if not r.rating.archived_at), key=prominence, reverse=True)
