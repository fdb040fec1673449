from collections.abc import Sequence

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from enterprises.models import Filing
from rating_site.accounts.access import has_role
from rating_site.accounts.models import Role
from scoring.models import Rating
from scoring.visibility import VisibleRun, show_all, visible_ratings

from ..charts.map import region_tiles
from ..charts.trend import shares_chart
from ..tables.heat import LEAST_FOR_COLOUR, sector_rows
from ..tables.relevance import by_relevance
from ..tables.selection import Selection
from ..tables.summary import overview_of
from .common import rating_page, reading_page, scope_filters

OTHERS_OFFERED = 8


@reading_page
def home(request: HttpRequest) -> HttpResponse:
    published = by_relevance(
        show_all(visible_ratings(request.user).exclude(edition=None), request.user)
    )
    if not published:
        return _first_run(request)
    return _overview(request, Selection.of(published[0], request.GET), published[1:])


@rating_page
def overview(request: HttpRequest, selection: Selection) -> HttpResponse:
    return _overview(request, selection)


def _overview(
    request: HttpRequest, selection: Selection, others: Sequence[VisibleRun] = ()
) -> HttpResponse:
    context = {
        "tab": "overview",
        "shown": selection.shown,
        "selection": selection.scope,
        "others": others[:OTHERS_OFFERED],
        "filters": scope_filters(selection),
        "overview": overview_of(selection),
        "shares": shares_chart(selection),
        "sectors": sector_rows(selection),
        "tiles": region_tiles(selection),
        "least_for_colour": LEAST_FOR_COLOUR,
    }
    return render(request, "reports/overview/overview.html", context)


def _first_run(request: HttpRequest) -> HttpResponse:
    context = {}
    if has_role(request.user, Role.ANALYST):
        draft = Rating.objects.first()
        context = {"has_filings": Filing.objects.exists(), "draft": draft}
    return render(request, "reports/overview/first_run.html", context)
