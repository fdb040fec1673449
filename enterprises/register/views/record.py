"""One enterprise's record: what holds and why, and the form that corrects it."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from rating_site.accounts.access import requires, signed_in
from rating_site.accounts.models import Role
from rating_site.language import say
from rating_site.messages import UserError

from ...models import Enterprise, Origin, RegisterEntry, Sector
from ...statements.register.entry import Source
from ...statements.register.record import CORRECTORS
from ..editing import correct_enterprise, take_back_correction
from ..forms import CorrectionForm
from ..stored import record_of
from ..wording import SOURCE_NAMES, facts_in_words, in_words


@requires(Role.ANALYST)
def record(request: HttpRequest, edrpou: str) -> HttpResponse:
    enterprise = get_object_or_404(Enterprise.objects.exclude(origin=Origin.PUBLISHED), pk=edrpou)
    form = CorrectionForm(enterprise, request.POST if request.method == "POST" else None)
    if form.is_valid():
        year, user = form.cleaned_data["year"], signed_in(request)
        try:
            correct_enterprise(enterprise=enterprise, texts=form.texts, year=year, user=user)
        except UserError as error:
            form.add_error(None, say(error.message))
        else:
            messages.success(request, gettext("The correction is saved."))
            return redirect("register", edrpou)
    entries = enterprise.entries.filter(source__in=CORRECTORS).select_related("created_by")
    context = {
        "enterprise": enterprise,
        "form": form,
        "rows": _rows(enterprise, form),
        "sectors": Sector.objects.filter(code__contains="."),
        "history": [
            {"entry": e, "source": SOURCE_NAMES[Source(e.source)], "facts": facts_in_words(e.facts)}
            for e in entries.order_by("-pk")
        ],
    }
    return render(request, "register/record.html", context)


@requires(Role.ANALYST)
@require_POST
def take_back(request: HttpRequest, edrpou: str, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(RegisterEntry, pk=entry_id, enterprise=edrpou, source__in=CORRECTORS)
    take_back_correction(entry=entry, user=signed_in(request))
    messages.success(request, gettext("The correction is taken back."))
    return redirect("register", edrpou)


def _rows(enterprise: Enterprise, form: CorrectionForm) -> list[dict[str, Any]]:
    sources = record_of(enterprise.pk).sources()
    return [
        {
            "field": form[fact],
            "value": in_words(fact, getattr(enterprise, fact)),
            "source": source and SOURCE_NAMES[source],
        }
        for fact, source in sources.items()
    ]
