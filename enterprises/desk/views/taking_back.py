"""Undoing an import, settling its conflicts, and restoring or withdrawing a filing."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from rating_site.accounts.access import requires, signed_in
from rating_site.accounts.models import Role
from rating_site.parameters import is_code, page_of, whole_number

from ...models import Conflict, Filing, Settlement, Upload
from ...revising import restore_revision, settle_conflict, withdraw_filing
from ...undoing import start_undo
from ..difference import statement_changes, supplied_changes
from .common import telling_errors


@requires(Role.ANALYST)
@require_POST
def undo(request: HttpRequest, upload_id: int) -> HttpResponse:
    upload = get_object_or_404(Upload, pk=upload_id)
    with telling_errors(request):
        return redirect(start_undo(upload=upload, user=signed_in(request)))
    return redirect(upload)


@requires(Role.ANALYST)
@require_http_methods(["GET", "HEAD", "POST"])
def conflicts(request: HttpRequest, upload_id: int) -> HttpResponse:
    upload = get_object_or_404(Upload, pk=upload_id)
    if request.method == "POST":
        _settle(request, upload)
        return redirect(request.get_full_path())
    listed = upload.conflicts.select_related("filing__enterprise", "filing__accepted_by")
    page = page_of(request, listed.order_by("settlement", "pk"))
    context = {"upload": upload, "page": page, "conflicts": map(_compared, page)}
    return render(request, "desk/conflicts.html", context)


def _settle(request: HttpRequest, upload: Upload) -> None:
    if (settlement := request.POST.get("settlement", "")) not in Settlement.values:
        raise Http404
    ids = map(whole_number, request.POST.getlist("conflict"))
    for conflict in upload.conflicts.filter(pk__in=list(ids)):
        with telling_errors(request):
            user = signed_in(request)
            settle_conflict(conflict=conflict, settlement=Settlement(settlement), user=user)


def _compared(conflict: Conflict) -> tuple[Conflict, list[Any]]:
    kept, offered = conflict.filing.statement(), conflict.statement()
    supplied = supplied_changes(kept.supplied, offered.supplied)
    return conflict, statement_changes(kept, offered) + supplied


@requires(Role.ANALYST)
@require_POST
def restore(request: HttpRequest, edrpou: str, year: int, revision: int) -> HttpResponse:
    filing = _revision(edrpou, year, revision)
    with telling_errors(request):
        filing = restore_revision(filing=filing, user=signed_in(request))
        done = _("The figures of revision {number} are current again.")
        messages.success(request, done.format(number=revision))
    return redirect(filing)


@requires(Role.ANALYST)
@require_POST
def withdraw(request: HttpRequest, edrpou: str, year: int, revision: int) -> HttpResponse:
    filing = _revision(edrpou, year, revision)
    with telling_errors(request):
        withdraw_filing(filing=filing, user=signed_in(request))
    return redirect(filing)


def _revision(edrpou: str, year: int, revision: int) -> Filing:
    if not is_code(edrpou):
        raise Http404
    return get_object_or_404(Filing, enterprise=edrpou, year=year, revision=revision)
