from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.cache import patch_cache_control

from rating_site.accounts.access import View
from rating_site.jobs.queue import progress_text
from scoring.visibility import DRAFT, show

from ..card.card import card_of
from ..exports import store
from ..exports.files import BRIEF
from ..exports.models import Export
from ..exports.queueing import BusyError, hidden_digest, selection_of
from ..exports.serving import enterprise_file, made_at_once, rating_file, stored_file
from ..tables.selection import Selection
from .common import reading_page


def export_page(view: Callable[..., HttpResponseBase]) -> View:
    @wraps(view)
    def guarded(request: HttpRequest, **kwargs: Any) -> Any:
        try:
            response = view(request, **kwargs)
        except BusyError as error:
            response = render(
                request, "reports/exports/busy.html", {"reason": error.message}, status=429
            )
            response["Retry-After"] = "60"
        patch_cache_control(response, private=True, no_cache=True)
        return response

    return reading_page(guarded)


@export_page
def rating_export(request: HttpRequest, id: int, format: str) -> HttpResponseBase:
    selection = Selection.of(show(request.user, id, request.GET.get("edition")), request.GET)
    found = rating_file(selection, format, request.user)
    return redirect(found) if isinstance(found, Export) else found


@export_page
def brief(request: HttpRequest, id: int) -> HttpResponseBase:
    selection = Selection.of(show(request.user, id, request.GET.get("edition")), request.GET)
    return made_at_once(selection, BRIEF, request.user)


@export_page
def enterprise_export(request: HttpRequest, edrpou: str) -> HttpResponseBase:
    return enterprise_file(card_of(request.user, edrpou, request.GET), request.user)


@export_page
def progress(request: HttpRequest, digest: str) -> HttpResponseBase:
    export = _visible(request, digest)
    job, selection = export.job, selection_of(export)
    state = {"finished": job.is_finished, "share": job.share_done(), "text": progress_text(job)}
    if request.GET.get("format") == "json":
        return JsonResponse(state)
    context = {
        "export": export,
        "state": state,
        "size": job.result["bytes"] if job.result and store.is_ready(export) else None,
        "expiry": store.expiry_of(export),
        "table_url": selection.url(),
        "again_url": selection.url("rating-export", export.format),
    }
    response = render(request, "reports/exports/export.html", context)
    if not job.is_finished:
        response.status_code, response["Retry-After"] = 202, "5"
    return response


@export_page
def download(request: HttpRequest, digest: str) -> HttpResponseBase:
    export = _visible(request, digest)
    return stored_file(export, selection_of(export)) or redirect(export)


def _visible(request: HttpRequest, digest: str) -> Export:
    """To those who may see the run that it was made from, and everyone who is in it."""
    exports = Export.objects.select_related("job", "run__rating", "edition")
    export = get_object_or_404(exports, pk=digest)
    edition = export.edition.number if export.edition else DRAFT
    if hidden_digest(show(request.user, export.run.rating_id, edition)) not in ("", export.hidden):
        raise Http404
    return export
