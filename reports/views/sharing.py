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
from rating_site.accounts.access import View
from rating_site.language import language
from rating_site.templatetags.navigation import PERSONAL
from scoring.visibility import ratings_version, show

from ..tables.selection import Selection
from .common import asked_edition, reading_page

Content = tuple[str, dict[str, Any]]
"""A template and its context."""
Page = Callable[[HttpRequest, Selection], Content]

_pages: LRUCache[Hashable, list[str]] = LRUCache(
    settings.SCORE_CACHE_BYTES // 20, getsizeof=lambda pieces: 2 * sum(map(len, pieces))
)
_lock = threading.Lock()


def shared_rating_page(page: Page) -> View:
    """Like `rating_page`."""

    @wraps(page)
    def respond(request: HttpRequest, id: int, number: int | None = None) -> HttpResponse:
        return shared_page(request, page, id, asked_edition(request, number))

    return reading_page(respond)


def shared_page(
    request: HttpRequest, page: Page, rating_id: int, edition: str | None = None
) -> HttpResponse:
    def content(blank: HttpRequest) -> Content:
        selection = Selection.of(show(request.user, rating_id, edition), blank.GET)
        template, context = page(blank, selection)
        return template, {"shown": selection.shown, "selection": selection, **context}

    return shared_response(request, rating_id, content)


def shared_response(
    request: HttpRequest, state: Hashable, content: Callable[[HttpRequest], Content]
) -> HttpResponse:
    """`state` is what the content rests on beside the address, role, ratings and register.

    `content` must read the database itself: what was read before the key may be older than it.
    """
    abilities = access.context(request)
    role = (request.user.is_authenticated, *abilities["can"].values())
    key = (request.get_full_path(), language(), role, ratings_version(), register_version(), state)
    with _lock:
        pieces = _pages.get(key)
    if pieces is None:
        template, context = content(blank := _without_visitor(request))
        context |= abilities | {"is_shared": True}
        pieces = render_to_string(template, context, blank).split(PERSONAL)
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


def _without_visitor(request: HttpRequest) -> HttpRequest:
    blank = HttpRequest()
    blank.path, blank.GET = request.path, request.GET
    return blank
