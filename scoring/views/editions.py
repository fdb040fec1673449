"""A rating's editions, and who moved between them."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from rating_site.accounts.access import has_role, readers, requires, signed_in
from rating_site.accounts.models import Role
from rating_site.jobs import queue
from rating_site.jobs.models import Job, Status
from rating_site.language import say
from rating_site.messages import UserError
from rating_site.parameters import asked_number, page_of

from ..forms.ratings import WithdrawalForm
from ..models import Edition
from ..ratings import has_unpublished_run
from ..results.moves import YearChange, compare_runs, previous_edition
from ..tasks import VERIFY
from ..visibility import NotComputedError, VisibleRun, WithdrawnError, show
from ..withdrawing import withdraw_edition

MOVES_PER_PAGE = 50


@readers
@require_safe
def editions(request: HttpRequest, rating_id: int) -> HttpResponse:
    try:
        shown = show(request.user, rating_id, request.GET.get("edition"))
    except NotComputedError:
        return redirect("rating-manage", rating_id)
    published = list(shown.rating.editions.select_related("run__methodology", "published_by"))
    is_analyst = has_role(request.user, Role.ANALYST)
    context = {
        "shown": shown,
        "tab": "editions",
        "editions": _listed(request, published, _last_checks(published) if is_analyst else {}),
        "has_draft": is_analyst and has_unpublished_run(shown.rating),
    }
    if before := previous_edition(shown.edition) if shown.edition else shown.rating.edition:
        labels = {"before_label": _label(before), "after_label": _label(shown.edition)}
        context |= labels | _comparison(request, before, shown)
    return render(request, "scoring/editions.html", context)


def _label(edition: Edition | None) -> str:
    return (
        gettext("Edition %(number)s") % {"number": edition.number} if edition else gettext("Draft")
    )


def _listed(
    request: HttpRequest, published: list[Edition], checks: dict[int, Job]
) -> list[dict[str, Any]]:
    standing = [edition for edition in published if not edition.withdrawn_at]
    return [
        {
            "edition": edition,
            "has_earlier": edition in standing[:-1],
            "address": request.build_absolute_uri(edition.get_absolute_url()),
            "check": checks.get(edition.pk),
        }
        for edition in published
    ]


def _last_checks(published: list[Edition]) -> dict[int, Job]:
    ids = [edition.pk for edition in published]
    checks = Job.objects.filter(kind=VERIFY, status=Status.DONE, payload__edition__in=ids)
    return {job.payload["edition"]: job for job in checks.order_by("pk")}


def _comparison(request: HttpRequest, before: Edition, shown: VisibleRun) -> dict[str, Any]:
    changes = compare_runs(before.run, shown.run, shown.hidden)
    change = changes.get(asked_number(request, "year") or 0) or _most_telling(changes)
    if change is None:
        return {}
    counts = change.counts()
    if (reason := request.GET.get("reason", "")) in counts:
        change = replace(change, reason=reason)
    page = page_of(request, change, MOVES_PER_PAGE)
    return {
        "changed_years": list(changes),
        "change": change,
        "counts": counts,
        "page": page,
    }


def _most_telling(changes: dict[int, YearChange]) -> YearChange | None:
    """The last year in which somebody moved, or else the last that was computed anew."""
    latest_first = list(reversed(changes.values()))
    return next(filter(len, latest_first), next(iter(latest_first), None))


@requires(Role.ANALYST)
@require_POST
def verify(request: HttpRequest, rating_id: int, number: int) -> HttpResponse:
    edition = get_object_or_404(Edition, rating_id=rating_id, number=number)
    path = reverse("editions", args=[rating_id])
    job = queue.enqueue(VERIFY, {"edition": edition.pk}, user=signed_in(request), path=path)
    return redirect(job)


@requires(Role.ANALYST)
@require_http_methods(["GET", "HEAD", "POST"])
def withdraw(request: HttpRequest, rating_id: int, number: int) -> HttpResponse:
    edition = get_object_or_404(Edition, rating_id=rating_id, number=number)
    if edition.withdrawn_at:
        raise WithdrawnError(edition)
    rating, form = (
        edition.rating,
        WithdrawalForm(request.POST if request.method == "POST" else None),
    )
    if form.is_valid():
        try:
            reason, user = form.cleaned_data["reason"], signed_in(request)
            withdraw_edition(rating=rating, number=number, reason=reason, user=user)
            messages.success(request, gettext("The edition has been withdrawn."))
            return redirect("rating-manage", rating_id)
        except UserError as error:
            form.add_error(None, say(error.message))
    remaining = rating.editions.filter(withdrawn_at=None).exclude(pk=edition.pk).first()
    context = {"rating": rating, "edition": edition, "remaining": remaining, "form": form}
    return render(request, "scoring/withdraw.html", context)
