"""Pages that are rendered once for all the visitors who may see the same.

The shared part is rendered for a request with no user, session or cookie, so it cannot hold any.
What is the visitor's own is marked `{% personal %}`, and rendered for each request.
"""

import threading
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any

from cachetools import LRUCache
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string

from enterprises.register.facts import register_version
from rating_site.accounts import access
from rating_site.language import language
from rating_site.templatetags.navigation import PERSONAL

from ..tables.notices import notices_of
from ..tables.selection import Selection

Content = tuple[str, dict[str, Any]]
"""A template and its context."""
Page = Callable[[HttpRequest, Selection], Content]

_pages: LRUCache[Hashable, list[str]] = LRUCache(
    settings.SCORE_CACHE_BYTES // 10, getsizeof=lambda pieces: 2 * sum(map(len, pieces))
)
_lock = threading.Lock()


def shared(page: Page) -> Callable[[HttpRequest, Selection], HttpResponse]:
    @wraps(page)
    def respond(request: HttpRequest, selection: Selection) -> HttpResponse:
        abilities = access.context(request)
        key = (request.get_full_path(), language(), *abilities["can"].values(), *_state(selection))
        with _lock:
            pieces = _pages.get(key)
        if pieces is None:
            pieces = _render(page, _without_visitor(request), selection, abilities)
            if _pages.getsizeof(pieces) <= _pages.maxsize:
                with _lock:
                    _pages[key] = pieces
        # Every second piece is the name of a personal template.
        return HttpResponse(
            "".join(
                render_to_string(piece, request=request) if at % 2 else piece
                for at, piece in enumerate(pieces)
            )
        )

    return respond


def _state(selection: Selection) -> tuple[Hashable, ...]:
    """All that a page of this run can say, and that can change."""
    shown = selection.shown
    rating, edition = shown.rating, shown.edition
    which = (
        rating.pk,
        str(rating),
        rating.is_main,
        shown.run.pk,
        edition and edition.pk,
        shown.choice,
    )
    return (*which, shown.cache_key, register_version(), *notices_of(shown))


def _without_visitor(request: HttpRequest) -> HttpRequest:
    blank = HttpRequest()
    blank.path, blank.GET = request.path, request.GET
    return blank


def _render(
    page: Page, request: HttpRequest, selection: Selection, abilities: dict[str, Any]
) -> list[str]:
    template, context = page(request, selection)
    context = {"shown": selection.shown, "selection": selection, **context, **abilities}
    return render_to_string(template, context | {"is_shared": True}, request).split(PERSONAL)
