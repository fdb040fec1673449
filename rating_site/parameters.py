import re
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import Http404, HttpRequest


def asked_number(request: HttpRequest, name: str) -> int | None:
    """A whole number in the query string. Anything else there names no page."""
    if not (text := request.GET.get(name, "")):
        return None
    if not re.fullmatch(r"[0-9]{1,9}", text):
        raise Http404
    return int(text)


def whole_number(text: str | None) -> int:
    """Minus one, which is no version, id or revision, for anything but a small whole number."""
    return int(text) if text and text.isascii() and text.isdecimal() and len(text) < 10 else -1


def page_of(request: HttpRequest, items: Any, size: int = 50) -> "Page[Any]":
    return Paginator(items, size).get_page(request.GET.get("page"))
