import io
from collections.abc import Callable
from functools import wraps
from typing import IO, Any

from django.http import FileResponse, HttpRequest, HttpResponseBase, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.cache import patch_cache_control

from rating_site.accounts.access import View
from rating_site.jobs.queue import progress_text
from scoring.visibility import DRAFT, show

from ..card.card import card_of
from ..exports import store
from ..exports.files import CONTENT_TYPES, file_name, needs_job, write_rating
from ..exports.models import Export
from ..exports.pdf.enterprise import enterprise_report
from ..exports.queueing import BusyError, ask_for_export, selection_of
from ..exports.turns import turn_of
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
    store.remove_expired()
    if not needs_job(selection, format):
        with turn_of(request.user):
            write_rating(selection, format, file := io.BytesIO())
        return _attachment(file, file_name(selection, format))
    user = request.user if request.user.is_authenticated else None
    return _file_or_page(ask_for_export(selection=selection, format=format, user=user), selection)


@export_page
def enterprise_export(request: HttpRequest, edrpou: str) -> HttpResponseBase:
    card = card_of(request.user, edrpou, request.GET)
    with turn_of(request.user):
        file = io.BytesIO(enterprise_report(card))
    name = "-".join(filter(None, ["enterprise", card.enterprise.shown_code, str(card.year or "")]))
    return _attachment(file, f"{name}.pdf")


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
    return _file_or_page(export, selection_of(export))


def _visible(request: HttpRequest, digest: str) -> Export:
    """To those who may see the run that it was made from."""
    exports = Export.objects.select_related("job", "run__rating", "edition")
    export = get_object_or_404(exports, pk=digest)
    show(request.user, export.run.rating_id, export.edition.number if export.edition else DRAFT)
    return export


def _file_or_page(export: Export, selection: Selection) -> HttpResponseBase:
    if file := store.opened(export):
        return _attachment(file, file_name(selection, export.format))
    return redirect(export)


def _attachment(file: IO[bytes], name: str) -> FileResponse:
    file.seek(0)
    content_type = CONTENT_TYPES[name.rpartition(".")[2]]
    return FileResponse(file, as_attachment=True, filename=name, content_type=content_type)
