"""Compresses pages, JSON and CSV, where that gives nothing away."""

from django.http import HttpRequest, HttpResponseBase
from django.middleware.gzip import GZipMiddleware

_TEXTS = ("text/html", "text/csv", "application/json")


class CompressionMiddleware(GZipMiddleware):
    """A compressed length can betray a secret. Tokens and links are shown only in answer to a POST
    or on a page that may not be stored, and a CSRF token is masked anew each time."""

    def process_response(
        self, request: HttpRequest, response: HttpResponseBase
    ) -> HttpResponseBase:
        is_safe = request.method == "GET" and "no-store" not in response.get("Cache-Control", "")
        if is_safe and response.get("Content-Type", "").startswith(_TEXTS):
            return super().process_response(request, response)
        return response
