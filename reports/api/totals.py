"""A rating's money and jobs, and its watch list."""

import math
from typing import Any

from django.utils.translation import gettext
from rest_framework import serializers
from rest_framework.request import Request

from rating_site.api.access import READERS
from rating_site.api.endpoint import Endpoint, operation
from rating_site.api.errors import ApiError
from rating_site.api.fields import year_field
from rating_site.api.paging import PageQuery, next_url
from reports.tables.selection import Selection
from reports.tables.statuses import NEW
from reports.tables.totals import GROUPINGS, Totals, totals_by, totals_of
from reports.tables.trouble import REASON_NAMES
from reports.tables.watch_list import Entry, watch_list
from scoring.visibility import VisibleRun

from .answers import basis_of
from .runs import EditionQuery, Query, chosen, resumed
from .shapes.totals import TotalsTable, WatchPage


def _text(help_text: str) -> serializers.CharField:
    return serializers.CharField(required=False, max_length=40, help_text=help_text)


class ScopeQuery(EditionQuery):
    year = year_field(required=False, help_text="The last that has scores, otherwise.")
    region = _text("Such as `18`.")
    territory = _text("The start of a КАТОТТГ code, such as `UA1802`; `none` for no known raion.")
    sector = _text("A КВЕД section or code.")
    size = _text("One of `micro`, `small`, `medium` and `large`.")
    type = _text("One of `private`, `state`, `municipal` and `nonprofit`.")


class TotalsQuery(ScopeQuery):
    by = serializers.ChoiceField(list(GROUPINGS), default="section")


class WatchQuery(PageQuery, ScopeQuery):
    status = serializers.ChoiceField(
        [NEW, *REASON_NAMES], required=False, help_text="Only the new, or one reason."
    )


def _selection(shown: VisibleRun, query: Query) -> Selection:
    if not shown.has_statements:
        message = gettext("This rating has no statements behind it.")
        raise ApiError(409, "no_statements", message)
    return Selection.of(shown, query)


class RatingTotals(Endpoint):
    @operation("get_totals", READERS, TotalsTable, query=TotalsQuery, errors=[409])
    def get(self, request: Request, rating_id: int, query: Query) -> TotalsTable:
        """Sums over the rating's cohort, not the whole economy. The most revenue comes first."""
        selection, by = _selection(chosen(request, rating_id, query), query), query["by"]
        return TotalsTable(
            year=selection.year,
            by=by,
            total=_fields(totals_of(selection)),
            results=[
                {"code": code, "name": selection.names.group(by, code), **_fields(totals)}
                for code, totals in totals_by(selection, by).items()
            ],
            rating=basis_of(request, selection.shown),
        )


def _fields(totals: Totals) -> dict[str, Any]:
    unknown = (name for name, v in vars(totals).items() if isinstance(v, float) and math.isnan(v))
    return vars(totals) | dict.fromkeys(unknown, 0)


class Watch(Endpoint):
    @operation("list_watched", READERS, WatchPage, query=WatchQuery, errors=[409, 410])
    def get(self, request: Request, rating_id: int, query: Query) -> WatchPage:
        """The largest employers first. `next` stays on the run of the first page."""
        shown, start = resumed(request, rating_id, query)
        watched = watch_list(_selection(shown, query))
        end = start + query["page_size"]
        return WatchPage(
            count=watched.count,
            employees=watched.jobs,
            next=next_url(request, [shown.run.pk, end]) if end < watched.count else None,
            rating=basis_of(request, shown),
            results=list(map(_watched, watched.entries(watched.keys[start:end]))),
        )


def _watched(entry: Entry) -> dict[str, Any]:
    row = entry.row
    return {
        "year": row.selection.year,
        "edrpou": row.enterprise.pk,
        "name": row.enterprise.name,
        "reasons": entry.reasons,
        "sentence": entry.sentence,
        "is_new": entry.is_new,
        "is_member": entry.is_member,
        "implausible": entry.is_implausible,
        **entry.figures,
    }
