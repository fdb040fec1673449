"""Shows a withdrawn edition's notice at whichever page or export asked for its scores."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from .visibility import WithdrawnError


class WithdrawalMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, WithdrawnError):
            return None
        context = {"edition": error.edition, "rating": error.edition.rating}
        return render(request, "scoring/withdrawn.html", context, status=410)
