"""Objecting to a place, and the queue in which analysts answer."""

from django.contrib import messages
from django.db.models import F
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from rating_site.accounts.access import requires, signed_in
from rating_site.accounts.models import Role
from rating_site.parameters import page_of, whole_number

from ...models import Enterprise
from ..collecting.objections import answer_objection, object_to_place, objections_of, places_of
from ..permissions import can_file_for
from .common import telling_errors
from .review import queue_tabs


@requires(Role.ACCOUNTANT)
@require_http_methods(["GET", "HEAD", "POST"])
def objection(request: HttpRequest, edrpou: str) -> HttpResponse:
    user, sent = signed_in(request), request.method == "POST"
    if not can_file_for(user=user, edrpou=edrpou):
        raise Http404
    enterprise = get_object_or_404(Enterprise, pk=edrpou)
    if sent:
        with telling_errors(request):
            object_to_place(edrpou=edrpou, text=request.POST.get("text", ""), user=user)
            messages.success(request, _("The objection is sent. The answer will show here."))
            return redirect("drafts")
    context = {"enterprise": enterprise, "place": places_of([edrpou], user).get(edrpou)}
    return render(request, "desk/objection.html", context, status=400 if sent else 200)


@requires(Role.ANALYST)
@require_http_methods(["GET", "HEAD", "POST"])
def queue(request: HttpRequest) -> HttpResponse:
    user, sent = signed_in(request), request.method == "POST"
    objections, answered = objections_of(user), whole_number(request.POST.get("objection"))
    if sent:
        found, answer = get_object_or_404(objections, pk=answered), request.POST.get("answer", "")
        with telling_errors(request):
            answer_objection(objection=found, answer=answer, user=user)
            messages.success(request, _("The answer is sent."))
            return redirect("objections")
    page = page_of(request, objections.order_by(F("answered_at").desc(nulls_first=True), "pk"))
    context = {"page": page, "answered": answered, **queue_tabs()}
    return render(request, "desk/objections.html", context, status=400 if sent else 200)
