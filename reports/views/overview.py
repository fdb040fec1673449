from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext

from enterprises.models import Filing
from enterprises.statements.register.territories import OBLAST, lineage, territory_of_region
from rating_site.accounts.access import has_role
from rating_site.accounts.models import Role
from scoring.main_rating import main_rating
from scoring.visibility import listed_ratings

from ..charts.map import LEAST_FOR_SHADE, map_of
from ..charts.trend import shares_chart
from ..tables.breakdown import around, breakdown, links_of
from ..tables.coverage import coverage_notes
from ..tables.heat import LEAST_FOR_COLOUR, sector_rows
from ..tables.names import UNPLACED, UNSTATED
from ..tables.selection import Selection
from ..tables.summary import LISTED, overview_of
from ..tables.totals import has_amounts, totals_of
from ..tables.watch_list import watch_list
from .common import reading_page
from .filters import present, scope_filters
from .sharing import Content, shared_page, shared_rating_page


@reading_page
def home(request: HttpRequest) -> HttpResponse:
    if shown := main_rating(request.user):
        return shared_page(request, _overview, shown.rating.pk)
    return _first_run(request)


def _overview(request: HttpRequest, selection: Selection) -> Content:
    scope = selection.scope
    context = {
        "tab": "overview",
        "selection": scope,
        "filters": scope_filters(scope),
        "overview": overview_of(scope),
        **(_money(scope) if has_amounts(scope) else {}),
    }
    if request.path == reverse("home") and not scope.shown.rating.is_regional:
        context["offers_regional"] = not scope.shown.rating.is_main
    if not scope.shown.method.compares_peers:  # Only then does a median say how a year went.
        context |= {"shares": shares_chart(scope), "heat": sector_rows(scope)}
    return "reports/overview/overview.html", context | {"least_for_colour": LEAST_FOR_COLOUR}


overview = shared_rating_page(_overview)


def _money(scope: Selection) -> dict[str, Any]:
    watched, territories = watch_list(scope), breakdown(around(scope), "territory")
    return {
        "totals": totals_of(scope),
        "links": links_of(scope),
        "notes": coverage_notes(scope),
        "watched": watched,
        "watched_first": watched.entries(watched.keys[:LISTED]),
        "by": {name: breakdown(scope, name) for name in ("year", "sector", "type", "size")},
        "territories": territories,
        "map": map_of(territories, scope.names, scope.territory),
        "least_for_shade": LEAST_FOR_SHADE,
        "wider": _wider(scope),
    }


def _wider(scope: Selection) -> dict[str, str]:
    """The names and addresses of the territories that hold the chosen one, the widest first."""
    if not (scope.region or scope.territory):
        return {}
    everywhere = scope.but(region="", territory="")
    above = {gettext("The whole rating"): everywhere}
    chosen = "" if scope.territory == UNSTATED else scope.territory.removesuffix(UNPLACED)
    has_regions = len(present(scope, "region")) > 1
    for code in lineage(chosen or territory_of_region(scope.region.replace(UNSTATED, ""))):
        is_shown = code == (scope.territory or territory_of_region(scope.region))
        if not is_shown and (has_regions or len(code) > OBLAST):
            above[scope.names.territory(code)] = everywhere.but(territory=code)
    return {name: each.url("rating-overview") for name, each in above.items()}


def _first_run(request: HttpRequest) -> HttpResponse:
    ratings = listed_ratings(request.user)
    context: dict[str, Any] = {"has_editions": ratings.exclude(edition=None).exists()}
    if has_role(request.user, Role.ANALYST):
        has_filings = Filing.objects.filter(is_current=True).exists()
        context |= {"has_filings": has_filings, "draft": ratings.filter(edition=None).first()}
    return render(request, "reports/overview/first_run.html", context)
