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
    """For a page of one run."""

    @wraps(page)
    def respond(request: HttpRequest, selection: Selection) -> HttpResponse:
        def content(blank: HttpRequest) -> Content:
            template, context = page(blank, selection)
            return template, {"shown": selection.shown, "selection": selection, **context}

        return shared_response(request, _state(selection), content)

    return respond


def shared_response(
    request: HttpRequest, state: Hashable, content: Callable[[HttpRequest], Content]
) -> HttpResponse:
    """`state` must tell apart everything that the content rests on, but for the address."""
    abilities = access.context(request)
    key = (request.get_full_path(), language(), *abilities["can"].values(), state)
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
