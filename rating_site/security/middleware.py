"""Keeps impossible requests from the views, and explains the failures that are not bugs."""

import logging
import re
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.exceptions import DisallowedHost, TooManyFilesSent
from django.db import DataError
from django.http import HttpRequest, HttpResponseBase

from rating_site.faults import is_database_trouble, is_disk_full
from rating_site.upload_limits import FORM_BYTES, upload_limit
from rating_site.views import health

from . import refusals
from .sign_in import TooManyAttemptsError

Handler = Callable[[HttpRequest], HttpResponseBase]

BODY_LOST = "X_BODY_LOST"
"""The header by which the server says that it had no room for the request's body."""
_IMPOSSIBLE_PATH = re.compile(r"\x00|/\d{19,}(/|$)")

logger = logging.getLogger(__name__)


def health_first(get_response: Handler) -> Handler:
    """Monitors ask by IP address and plain HTTP, which the next middleware would turn away."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        return health(request) if request.path_info == "/healthz" else get_response(request)

    return middleware


def known_hosts_only(get_response: Handler) -> Handler:
    """Django's own refusal does not say what to set."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        try:
            request.get_host()
        except DisallowedHost:
            logger.warning("A request named a host that is not in ALLOWED_HOSTS.")
            return refusals.unknown_host(request)
        return get_response(request)

    return middleware


class GuardMiddleware:
    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if refusal := _refusal(request):
            return refusal
        response = self.get_response(request)
        failure = request.META.pop("rating.failure", None)
        if is_disk_full(failure):
            return refusals.disk_full(request)
        if is_database_trouble(failure) and not settings.DEBUG:
            return refusals.database_away(request)
        return response

    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponseBase | None:
        """Reads a page's form before the CSRF check does, which would refuse it unexplained."""
        if request.method == "POST" and not request.path_info.startswith("/api/"):
            try:
                request.FILES  # noqa: B018
            except TooManyFilesSent:
                return refusals.too_large(request)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponseBase | None:
        if isinstance(error, TooManyAttemptsError):
            return refusals.too_many_attempts(request, error.seconds)
        if isinstance(error, DataError | OverflowError):
            logger.warning("A value does not fit the database.", exc_info=error)
            return refusals.impossible_value(request)
        return None


def _refusal(request: HttpRequest) -> HttpResponseBase | None:
    if _IMPOSSIBLE_PATH.search(request.path_info):
        return refusals.no_such_page(request)
    if "%00" in (query := request.META.get("QUERY_STRING", "")) or "\x00" in query:
        return refusals.impossible_value(request)
    length = str(request.META.get("CONTENT_LENGTH", ""))
    if length.isdecimal() and int(length) > upload_limit(query) + FORM_BYTES:
        return refusals.too_large(request)
    if f"HTTP_{BODY_LOST}" in request.META:
        return refusals.disk_full(request)
    return None
