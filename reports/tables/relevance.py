"""Which rating to show a visitor who has not chosen one."""

from collections.abc import Iterable

from enterprises.models import Origin
from scoring.engine.library import DEFAULT_METHOD
from scoring.visibility import VisibleRun

from .roster import usual_year

_SOURCES = [Origin.PUBLISHED, Origin.INVENTED, Origin.FILED]


def by_relevance(ratings: Iterable[VisibleRun]) -> list[VisibleRun]:
    """Published before drafts and real before invented; then classed, recent, wide and new."""

    def weight(shown: VisibleRun) -> tuple[int, ...]:
        year = usual_year(shown)
        return (
            shown.edition is not None,
            _SOURCES.index(Origin(shown.rating.source)),
            bool(shown.method.classes),
            year,
            shown.method.id == DEFAULT_METHOD,
            shown.results[year].rated,
            shown.rating.pk,
        )

    return sorted(ratings, key=weight, reverse=True)
