"""Which rating stands for the site: on the home page, and at the top of each card."""

from collections.abc import Iterable

from django.db import transaction
from django.utils.translation import gettext_noop as _

from enterprises.models import Origin
from rating_site.accounts import audit
from rating_site.accounts.access import Visitor
from rating_site.accounts.models import User
from rating_site.messages import UserError

from .engine.library import DEFAULT_METHOD
from .models import Rating
from .ratings import locked
from .visibility import VisibleRun, listed_ratings, show_all

LEAST_FOR_MAIN = 10
"""A rating of fewer, picked from among others, is the main one only if it is chosen."""

_SOURCES = [Origin.PUBLISHED, Origin.INVENTED, Origin.FILED]


def main_rating(visitor: Visitor) -> VisibleRun | None:
    """The latest edition of the chosen rating, else of the regional one, else of the widest."""
    return main_among(show_all(listed_ratings(visitor).exclude(edition=None), visitor))


def main_among(listed: Iterable[VisibleRun]) -> VisibleRun | None:
    published = (shown for shown in listed if shown.edition)
    return max(filter(_may_be_main, published), key=prominence, default=None)


def prominence(shown: VisibleRun) -> tuple[int, ...]:
    """Published, chosen, real and regional come first; then classed, wide, recent and new."""
    rating, (year, rated) = shown.rating, _last_rated(shown)
    return (
        shown.edition is not None,
        rating.is_main,
        _may_be_main(shown),
        _SOURCES.index(Origin(rating.source)),
        rating.is_regional,
        bool(shown.method.classes),
        max(result.rated for result in shown.results.values()).bit_length(),
        year,
        shown.method.id == DEFAULT_METHOD,
        rated,
        rating.pk,
    )


def _last_rated(shown: VisibleRun) -> tuple[int, int]:
    return max(((year, r.rated) for year, r in shown.results.items() if r.rated), default=(0, 0))


def _may_be_main(shown: VisibleRun) -> bool:
    rating, cohort = shown.rating, shown.rating.cohort
    is_picked = cohort.enterprises or cohort.top or cohort.sectors or cohort.territories
    most = max(result.rated for result in shown.results.values())
    return rating.is_main or not is_picked or most >= LEAST_FOR_MAIN


@transaction.atomic
def set_main(*, rating: Rating, is_main: bool, user: User | None) -> None:
    """Without a chosen one, the site goes back to its default."""
    # All of them, in order, so that two choices made at once take turns.
    list(Rating.objects.select_for_update(no_key=True).order_by("pk").values_list("pk"))
    rating = locked(rating.pk)
    if rating.is_main == is_main:
        return
    if is_main and (not rating.edition or rating.archived_at):
        raise UserError(_("Only a published rating that is not archived can be the main one."))
    Rating.objects.filter(is_main=True).update(is_main=False)
    Rating.objects.filter(pk=rating.pk).update(is_main=is_main)
    if is_main:
        template = _("Made “{name}” the main rating")
    else:
        template = _("“{name}” is no longer the chosen main rating")
    audit.record(user, "rating.main", template, rating.get_absolute_url(), name=rating.name)
