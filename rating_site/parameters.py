"""Codes, whole numbers and page numbers as they come in an address or a form."""

import re
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import Http404, HttpRequest
from django.urls import register_converter
from django.urls.converters import StringConverter

_DIGITS = re.compile("[0-9]{1,9}")


class _Code(StringConverter):
    regex = "[0-9]{8,9}"


register_converter(_Code, "edrpou_digits")


def is_code(text: str) -> bool:
    """Whether it could be an enterprise's code, or a number that every database can hold."""
    return bool(_DIGITS.fullmatch(text))


def whole_number(text: str | None) -> int:
    """Minus one, which is no version, id or revision, for anything but a small whole number."""
    return int(text) if text and is_code(text) else -1


def number_or_404(text: str) -> int:
    if not is_code(text):
        raise Http404
    return int(text)


def asked_number(request: HttpRequest, name: str) -> int | None:
    """A whole number in the query string. Anything else there names no page."""
    return number_or_404(text) if (text := request.GET.get(name)) else None


def page_of(request: HttpRequest, items: Any, size: int = 50) -> "Page[Any]":
    return Paginator(items, size).get_page(request.GET.get("page"))
