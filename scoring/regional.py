"""A region's own rating: its businesses that are not micro, each among its sector."""

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext

from enterprises.models import Origin, Region
from enterprises.statements.register.types import BUSINESSES
from enterprises.statements.sizes import SIZES
from rating_site.accounts.models import User
from rating_site.jobs import queue

from .engine.cohort import Cohort
from .engine.library import DEFAULT_METHOD
from .engine.peers import SECTOR
from .methodologies import find_methodology
from .models import Rating
from .ratings import create_rating, default_source, start_computing


def regional_cohort(region: str) -> Cohort:
    return Cohort.of(regions=[region], sizes=SIZES[1:], types=BUSINESSES, peers=SECTOR)


@transaction.atomic
def start_regional_rating(
    *, region: str, user: User | None = None, publish: bool = False, source: str = ""
) -> Rating:
    """Make it, or compute again the one that there is. Its `job` does the work."""
    cohort, source = regional_cohort(region), source or default_source()
    # Locked, so that two presses of the button make one rating.
    place = Region.objects.select_for_update(no_key=True).get(pk=cohort.regions[0])
    if rating := Rating.regional(place.code, source):
        if publish and rating.job and not rating.job.payload["publish"]:
            queue.cancel(rating.job)  # If it is still under way, it would not publish.
        rating.job = start_computing(rating=rating, user=user, publish=publish)
        return rating
    return create_rating(
        methodology=find_methodology(DEFAULT_METHOD),
        cohort=cohort,
        name=_title(place, source, "uk"),
        name_en=_title(place, source, "en"),
        source=source,
        user=user,
        publish=publish,
        is_regional=True,
    )


def _title(region: Region, source: str, in_language: str) -> str:
    with translation.override(in_language):
        if source == Origin.INVENTED:
            return gettext("{region}: rating of invented businesses").format(region=region)
        return gettext("{region}: rating of businesses").format(region=region)
