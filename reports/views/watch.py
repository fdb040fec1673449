from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from rating_site.parameters import page_of
from scoring.visibility import show_all, visible_ratings

from ..tables.relevance import by_relevance
from ..tables.rows import rows_of
from ..tables.selection import Selection
from ..tables.watch_list import entries_of, reasons_of, watch_list
from .common import PAGE_SIZE, rating_page, reading_page, scope_filters


@reading_page
def most_relevant(request: HttpRequest) -> HttpResponse:
    ratings = by_relevance(show_all(visible_ratings(request.user)))
    if not ratings:
        return render(request, "reports/ratings/no_watch_list.html")
    return _watch(request, Selection.of(ratings[0], request.GET))


@rating_page
def watch(request: HttpRequest, selection: Selection) -> HttpResponse:
    return _watch(request, selection)


def _watch(request: HttpRequest, selection: Selection) -> HttpResponse:
    watched = watch_list(selection)
    page = page_of(request, watched.keys(), PAGE_SIZE)
    context = {
        "tab": "watch",
        "shown": watched.shown,
        "selection": watched,
        "filters": scope_filters(watched),
        "reasons": reasons_of(watched),
        "page": page,
        "entries": entries_of(watched, rows_of(watched, page.object_list)),
    }
    return render(request, "reports/ratings/watch.html", context)
