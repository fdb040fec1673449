"""“What changed since”, for clients that keep a copy in step."""

from datetime import UTC, datetime, timedelta
from typing import Any

from django.db import connection
from django.db.models import Max
from django.utils import timezone
from rest_framework import serializers
from rest_framework.utils.urls import replace_query_param

from enterprises.models import Enterprise, Filing
from rating_site.api.paging import PageQuery
from scoring.models import Edition

from .runs import Query

_BEGINNING = datetime(2000, 1, 1, tzinfo=UTC)
_OLDEST_TRANSACTION = """
    SELECT clock_timestamp() - min(xact_start) FROM pg_stat_activity
    WHERE datname = current_database() AND backend_type = 'client backend'
"""


class Moment(serializers.DateTimeField):
    def to_internal_value(self, value: Any) -> datetime:
        """The plus of an offset becomes a space in an address that was not escaped."""
        day, mark, time = str(value).partition("T")
        return super().to_internal_value(day + mark + time.replace(" ", "+"))


class ChangesQuery(PageQuery):
    changed_since = Moment(
        required=False,
        help_text="An ISO time: the `as_of` of your last look. Only what changed then or later.",
    )
    as_of = Moment(required=False, help_text="Taken from `next`; do not give it.")


def paged_as_of(query: Query) -> datetime:
    """Every page of one look tells the same time, taken before the first was read."""
    moment: datetime = query.get("as_of") or _settled_time()
    return moment.astimezone(UTC)


def with_as_of(address: str | None, as_of: datetime) -> str | None:
    return address and replace_query_param(address, "as_of", as_of.isoformat())


def editions_changed_at() -> datetime | None:
    times = Edition.objects.aggregate(Max("published_at"), Max("withdrawn_at")).values()
    return max(filter(None, times), default=None)


def _settled_time() -> datetime:
    """No change that is still to be committed is stamped earlier. The clock cannot promise that."""
    if connection.vendor == "postgresql":
        now = timezone.now()
        with connection.cursor() as cursor:
            cursor.execute(_OLDEST_TRANSACTION)
            age: timedelta = cursor.fetchone()[0]
        return now - age
    # SQLite has one writer at a time, so its stamps rise with its commits.
    stamps = [model.objects.aggregate(at=Max("changed_at"))["at"] for model in (Enterprise, Filing)]
    latest: datetime = max(filter(None, [*stamps, editions_changed_at()]), default=_BEGINNING)
    return latest + timedelta(microseconds=1)
