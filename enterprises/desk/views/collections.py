"""How the gathering of a year's statements is going."""

from collections import Counter
from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any

from django.conf import settings
from django.forms import HiddenInput, model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from rating_site.accounts.access import requires, signed_in
from rating_site.accounts.mail import site_address
from rating_site.accounts.models import Role
from rating_site.cells import code_cell, inert
from rating_site.parameters import page_of

from ..collecting import letters
from ..collecting.forms import CollectionForm
from ..collecting.progress import (
    Filer,
    Stage,
    accountants_of,
    chosen,
    filers_of,
    group_names,
    set_collection,
    tally,
)
from ..models import Collection
from .common import csv_download, telling_errors

_FILTERS = ("stage", "raion", "section")


@requires(Role.ANALYST)
@require_http_methods(["GET", "HEAD", "POST"])
def collections(request: HttpRequest) -> HttpResponse:
    """Leads to the latest year, unless another is to be begun."""
    sent = request.method == "POST"
    if not sent and "new" not in request.GET and (latest := Collection.objects.first()):
        return redirect(latest)
    form = CollectionForm(request.POST if sent else None, initial={"year": timezone.now().year - 1})
    if form.is_valid():
        with telling_errors(request):
            return redirect(set_collection(user=signed_in(request), **form.cleaned_data))
    return render(request, "desk/new_collection.html", {"form": form}, status=400 if sent else 200)


@requires(Role.ANALYST)
@require_safe
def collection(request: HttpRequest, year: int) -> HttpResponse:
    found = get_object_or_404(Collection, pk=year)
    filers, asked = filers_of(found), {name: request.GET.get(name, "") for name in _FILTERS}
    page, names = page_of(request, chosen(filers, **asked)), group_names()
    people, reached = accountants_of(list(page)), letters.owing_by_accountant(filers)
    (form := CollectionForm(initial=model_to_dict(found))).fields["year"].widget = HiddenInput()
    owing, counts = chosen(filers, "owing"), Counter(filer.stage for filer in filers)
    stages = dict(Stage.choices) | {"owing": _("Not yet submitted")}
    context = {
        "collection": found,
        "years": Collection.objects.all(),
        "form": form,
        "expected": len(filers),
        "counts": [(stage, counts[stage]) for stage in Stage],
        "owing": len(owing),
        "accountants": len(reached),
        "unreached": len(owing) - len({f.enterprise.pk for own in reached.values() for f in own}),
        "has_mail": settings.MAIL_IS_SET_UP,
        "job": letters.reminders_of(found).first(),
        "tables": [_table(filers, by, names[by]) for by in ("raion", "section")],
        "filters": [
            stages.get(code, code) if name == "stage" else names[name](code)
            for name, code in asked.items()
            if code
        ],
        "page": page,
        "rows": [(filer, people[filer.enterprise.pk]) for filer in page],
    }
    return render(request, "desk/collection.html", context)


def _table(filers: Sequence[Filer], by: str, name: Callable[[str], str]) -> dict[str, Any]:
    rows = [
        (code or "none", name(code), counts.total(), [(stage, counts[stage]) for stage in Stage])
        for code, counts in tally(filers, attrgetter(by)).items()
    ]
    return {"by": by, "title": _("Raion") if by == "raion" else _("Sector"), "rows": rows}


@requires(Role.ANALYST)
@require_POST
def remind(request: HttpRequest, year: int) -> HttpResponse:
    found = get_object_or_404(Collection, pk=year)
    with telling_errors(request):
        site = site_address(request)
        return redirect(letters.remind(collection=found, site=site, user=signed_in(request)))
    return redirect(found)


@requires(Role.ANALYST)
@require_safe
def contacts(request: HttpRequest, year: int) -> HttpResponse:
    asked = {name: request.GET.get(name, "") for name in _FILTERS}
    filers = chosen(filers_of(get_object_or_404(Collection, pk=year)), **asked)
    people, names = accountants_of(filers), group_names()

    def row(filer: Filer) -> list[str]:
        theirs = [(str(each), each.email, each.phone) for each in people[filer.enterprise.pk]]
        reach = [", ".join(filter(None, (each[at] for each in theirs))) for at in range(3)]
        about = (names["raion"](filer.raion), names["section"](filer.section), filer.stage.label)
        texts = (filer.enterprise.name, *map(str, about), *reach)
        return [code_cell(filer.enterprise.pk), *map(inert, texts)]

    about = [_("ЄДРПОУ code"), _("Enterprise"), _("Raion"), _("Sector"), _("Status")]
    headings = [*about, _("Accountant"), _("Email"), _("Phone")]
    return csv_download(f"statements-{year}.csv", [headings, *map(row, filers)])
