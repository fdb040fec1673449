"""What the views of a rating's pages share."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from rating_site.accounts.access import View, readers
from rating_site.messages import UserError
from scoring.visibility import NotComputedError, show

from ..tables.selection import Selection

PAGE_SIZE = 25


def reading_page(view: Callable[..., HttpResponse]) -> View:
    """For readers. A bad parameter is explained, and an uncomputed rating leads to its job."""

    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            return view(request, *args, **kwargs)
        except UserError as error:
            return render(request, "errors/address.html", {"problem": error.message}, status=400)
        except NotComputedError as error:
            if error.rating.job:
                return redirect(error.rating.job)
            raise

    return readers(require_safe(guarded))


def rating_page(view: Callable[[HttpRequest, Selection], HttpResponse]) -> View:
    @wraps(view)
    def selecting(request: HttpRequest, id: int, number: int | None = None) -> HttpResponse:
        shown = show(request.user, id, asked_edition(request, number))
        return view(request, Selection.of(shown, request.GET))

    return reading_page(selecting)


def asked_edition(request: HttpRequest, number_in_path: int | None) -> str | None:
    return request.GET.get("edition") if number_in_path is None else str(number_in_path)
