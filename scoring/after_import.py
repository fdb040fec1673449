"""Starts the regional rating once the state's archive has been imported for it."""

from typing import Any

from django.dispatch import receiver

from enterprises.state_import import archive_imported
from rating_site.accounts.models import User
from rating_site.jobs.models import Job
from rating_site.messages import UserError

from .regional import start_regional_rating


@receiver(archive_imported)
def rate_region(*, region: str, user: User | None, publish: bool, **_: Any) -> Job | None:
    try:
        return start_regional_rating(region=region, user=user, publish=publish).job
    except UserError:  # Nothing to rate must not undo the import, whose report then shows.
        return None
