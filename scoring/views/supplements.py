"""The page for an enterprise's questionnaire and supplementary figures."""

import hashlib
import json

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from enterprises.desk.difference import supplied_changes
from enterprises.desk.permissions import can_file_for
from enterprises.desk.supplements import send_supplement, supplement_as_it_stands
from enterprises.desk.transitions import checked_year
from enterprises.models import Enterprise
from rating_site.accounts.access import requires, signed_in
from rating_site.accounts.models import Role
from rating_site.language import say
from rating_site.messages import UserError

from ..forms.supplements import Figures, SupplementForm
from ..methodologies import latest_methods


def _checksum(figures: Figures) -> str:
    return hashlib.sha256(json.dumps(figures, sort_keys=True).encode()).hexdigest()


@requires(Role.ACCOUNTANT)
@require_http_methods(["GET", "HEAD", "POST"])
def supplement(request: HttpRequest, edrpou: str, year: int) -> HttpResponse:
    user, enterprise = signed_in(request), _enterprise(request, edrpou, year)
    stored, draft = supplement_as_it_stands(user=user, edrpou=edrpou, year=year)
    form = SupplementForm(
        latest_methods(), stored, request.POST if request.method == "POST" else None
    )
    is_overtaken = form.is_bound and request.POST.get("seen") != _checksum(stored)
    if form.is_valid() and not is_overtaken:
        figures = form.cleaned_data
        try:
            sent = send_supplement(
                user=user, edrpou=edrpou, year=year, supplied=figures, seen=stored
            )
        except UserError as error:
            form.add_error(None, say(error.message))
        else:
            messages.success(request, _("The changes are saved."))
            return redirect("filing", edrpou, year) if sent.filing else redirect(sent)
    context = {
        "enterprise": enterprise,
        "year": year,
        "form": form,
        "draft": draft,
        "seen": _checksum(stored),
        "is_overtaken": is_overtaken,
        "unsaved": supplied_changes(stored, form.cleaned_data) if is_overtaken else [],
    }
    status = 409 if is_overtaken else 400 if form.is_bound else 200
    return render(request, "scoring/supplement.html", context, status=status)


def _enterprise(request: HttpRequest, edrpou: str, year: int) -> Enterprise:
    try:
        checked_year(year)
    except UserError as error:
        raise Http404 from error
    if not can_file_for(user=request.user, edrpou=edrpou):
        raise Http404
    return get_object_or_404(Enterprise, pk=edrpou)
