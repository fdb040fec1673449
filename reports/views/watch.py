from typing import Any

import numpy as np
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from rating_site.parameters import page_of
from scoring.visibility import listed_ratings, show_all

from ..tables.relevance import by_relevance
from ..tables.rows import rows_of
from ..tables.selection import Selection
from ..tables.signals import signals_of
from ..tables.statuses import NEW, SIGNALS, WATCH, status_names
from ..tables.trouble import REASON_NAMES
from ..tables.watch_list import watch_list
from .common import PAGE_SIZE, reading_page
from .filters import scope_filters
from .sharing import Content, shared_page, shared_rating_page


@reading_page
def most_relevant(request: HttpRequest) -> HttpResponse:
    ratings = by_relevance(show_all(listed_ratings(request.user), request.user))
    if not ratings:
        return render(request, "reports/ratings/no_watch_list.html")
    return shared_page(request, _watch, ratings[0].rating.pk)


def _watch(request: HttpRequest, selection: Selection) -> Content:
    is_weak = selection.status in SIGNALS and selection.status in status_names(selection.shown)
    context = {
        "tab": "watch",
        "filters": scope_filters(selection),
        **(_signals if is_weak else _entries)(request, selection),
    }
    return f"reports/ratings/{'signals' if is_weak else 'watch'}.html", context


watch = shared_rating_page(_watch)


def _entries(request: HttpRequest, selection: Selection) -> dict[str, Any]:
    whole, listed = watch_list(selection.scope), watch_list(selection)
    page, names = page_of(request, listed.keys, PAGE_SIZE), status_names(selection.shown)
    parts = {status: whole.narrowed(status) for status in (WATCH, NEW, *REASON_NAMES)}
    chosen = listed.selection.status
    return {
        "selection": listed.selection,
        "whole": whole,
        "parts": {names[s]: part for s, part in parts.items() if part.count or s == chosen},
        "page": page,
        "entries": listed.entries(np.asarray(page.object_list)),
    }


def _signals(request: HttpRequest, selection: Selection) -> dict[str, Any]:
    listed = selection.scope.but(status=selection.status, sort="employees")
    page = page_of(request, listed.keys(), PAGE_SIZE)
    entries = signals_of(listed, rows_of(listed, page.object_list))
    return {"selection": listed, "page": page, "entries": entries}
