"""The analyst's queue."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from rating_site.accounts.access import requires, signed_in
from rating_site.accounts.models import Role
from rating_site.parameters import page_of

from ..findings import stale_ids
from ..models import Draft, Objection, State
from ..review import accept_drafts, return_drafts
from .common import tell_of_batch, telling_errors, ticked_drafts

TABS = (State.SUBMITTED, State.RETURNED, State.ACCEPTED)


@requires(Role.ANALYST)
@require_http_methods(["GET", "HEAD", "POST"])
def queue(request: HttpRequest) -> HttpResponse:
    if sent := request.method == "POST":
        with telling_errors(request):
            _decide(request)
            return redirect("review")
    shown = next((tab for tab in TABS if tab == request.GET.get("show")), State.SUBMITTED)
    drafts = Draft.objects.filter(status=shown).select_related("author", "base")
    is_waiting = shown == State.SUBMITTED
    page = page_of(request, drafts.order_by("submitted_at", "pk") if is_waiting else drafts)
    context = {
        "page": page,
        **queue_tabs(),
        "shown": shown,
        "is_waiting": is_waiting,
        "stale": stale_ids(page),
        "chosen": ticked_drafts(request),
    }
    return render(request, "desk/review.html", context, status=400 if sent else 200)


def _decide(request: HttpRequest) -> None:
    user, versions, step = signed_in(request), ticked_drafts(request), request.POST.get("step")
    if step == "accept":
        tell_of_batch(request, accept_drafts(versions=versions, user=user), _("Accepted: {count}."))
    elif step == "return":
        batch = return_drafts(versions=versions, user=user, comment=request.POST.get("comment", ""))
        tell_of_batch(request, batch, _("Returned: {count}."))


def queue_tabs() -> dict[str, Any]:
    return {"tabs": TABS, "open_objections": Objection.objects.filter(answered_at=None).count()}
