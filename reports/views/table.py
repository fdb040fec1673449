from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from rating_site.parameters import page_of
from scoring.results.standing import GOOD_COVERAGE
from scoring.visibility import VisibleRun, listed_ratings, show_all, visible_ratings

from ..charts.trend import CHARTED_UNASKED, shares_chart, trend_chart
from ..tables.groups import level_decimals, level_meaning
from ..tables.lines import lines_of
from ..tables.roster import usual_year
from ..tables.rows import Row, rows_of
from ..tables.selection import MOST_PICKS, Selection, displays
from .common import PAGE_SIZE, rating_page, reading_page
from .filters import table_filters
from .sharing import Content, shared_rating_page


@reading_page
def ratings(request: HttpRequest) -> HttpResponse:
    archive = visible_ratings(request.user).exclude(archived_at=None)
    in_archive = bool(request.GET.get("archived"))
    page = page_of(request, archive if in_archive else listed_ratings(request.user), PAGE_SIZE)
    computed = {shown.rating.pk: shown for shown in show_all(page, request.user)}
    entries = [{"rating": rating, **_summary(computed.get(rating.pk))} for rating in page]
    context = {"page": page, "entries": entries, "has_archive": not in_archive and archive.exists()}
    return render(request, "reports/ratings/list.html", context)


def _summary(shown: VisibleRun | None) -> dict[str, Any]:
    if not shown:
        return {}
    result = shown.result(usual_year(shown))
    rated, counts = result.rated, result.class_counts
    if len(shown.hidden):
        table = shown.table(result.year)
        rated = int((table["place"] > 0).sum())
        counts = [int((table["grade"] == grade.position).sum()) for grade in shown.grades]
    mix = list(zip(shown.grades, counts, strict=True))
    return {"shown": shown, "year": result.year, "rated": rated, "mix": mix}


@shared_rating_page
def table(request: HttpRequest, selection: Selection) -> Content:
    page = page_of(request, selection.keys(), PAGE_SIZE)
    rows = rows_of(selection, page.object_list)
    context = {
        "tab": "table",
        "page": page,
        "rated": selection.but(status="rated").count(),
        "lines": lines_of(selection, rows),
        "filters": table_filters(selection),
        "displays": displays(selection.shown),
        "shares": shares_chart(selection),
        "good_coverage": GOOD_COVERAGE,
        "level_meaning": level_meaning(selection.shown.method),
        "level_decimals": level_decimals(selection.shown.method),
        **_trend(selection, rows),
    }
    return "reports/ratings/table.html", context


@rating_page
def trend(request: HttpRequest, selection: Selection) -> HttpResponse:
    """The parts of the table's page that change when a row is ticked."""
    keys = [] if selection.picks else page_of(request, selection.keys(), PAGE_SIZE).object_list
    return render(
        request, "reports/ratings/picked.html", _trend(selection, rows_of(selection, keys))
    )


def _trend(selection: Selection, rows: list[Row]) -> dict[str, Any]:
    picked = rows_of(selection, selection.picks) if selection.picks else []
    charted = picked or rows[:CHARTED_UNASKED]
    return {
        "shown": selection.shown,
        "selection": selection,
        "picked": picked,
        "most_picks": MOST_PICKS,
        "trend": trend_chart(selection.shown, charted) if charted else None,
    }
