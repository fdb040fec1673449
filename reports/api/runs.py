"""Which run of a rating a request means."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext
from rest_framework import serializers
from rest_framework.request import Request

from rating_site.accounts.access import has_role
from rating_site.accounts.models import Role
from rating_site.api.errors import ApiError
from rating_site.api.paging import read_cursor
from scoring.models import Edition
from scoring.visibility import NotComputedError, VisibleRun, WithdrawnError, show

Query = Mapping[str, Any]


class EditionQuery(serializers.Serializer[Any]):
    edition = serializers.RegexField(
        r"^([0-9]{1,8}|draft)$",
        required=False,
        help_text="An edition's number or, for analysts, `draft`. The latest edition otherwise.",
    )


def chosen(request: Request, rating_id: int, query: Query) -> VisibleRun:
    try:
        return show(request.user, rating_id, query.get("edition"))
    except NotComputedError as error:
        message = gettext("The rating has not been computed yet.")
        raise ApiError(409, "not_computed", message) from error
    except WithdrawnError as error:
        raise withdrawn(error.edition) from error


def withdrawn(edition: Edition) -> ApiError:
    message = gettext("Edition {number} has been withdrawn. The reason: {reason}")
    said = message.format(number=edition.number, reason=edition.withdrawal_reason)
    return ApiError(410, "withdrawn", said)


def resumed(request: Request, rating_id: int, query: Query) -> tuple[VisibleRun, int]:
    """The run and the offset that the cursor names, whatever has been published since."""
    shown = chosen(request, rating_id, query)
    if not query.get("cursor"):
        return shown, 0
    run_id, offset = read_cursor(query["cursor"], [int, int])
    return shown if run_id == shown.run.pk else _earlier(request, shown, run_id), offset


def _earlier(request: Request, shown: VisibleRun, run_id: int) -> VisibleRun:
    rating = shown.rating
    if edition := rating.editions.filter(run_id=run_id).first():
        return chosen(request, rating.pk, {"edition": edition.number})
    if has_role(request.user, Role.ANALYST) and (run := rating.runs.filter(pk=run_id).first()):
        results = run.results.select_related("methodology")
        return VisibleRun(rating, run, None, {result.year: result for result in results}, False)
    message = gettext("The scores that this cursor was reading are gone. Start again.")
    raise ApiError(410, "cursor_expired", message)
