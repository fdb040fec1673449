"""Creating a rating, and looking after it."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from rating_site.accounts.access import View, requires, signed_in
from rating_site.accounts.models import Role
from rating_site.language import say
from rating_site.messages import UserError
from rating_site.parameters import asked_number

from .. import ratings
from ..forms.ratings import NewRatingForm, RenameForm, choices_of
from ..labels import cohort_parts
from ..main_rating import main_rating, set_main
from ..models import Rating
from ..ratings import Condition
from ..regional import start_regional_rating
from ..visibility import visible_ratings
from ..withdrawing import set_archived


@requires(Role.ANALYST)
@require_http_methods(["GET", "HEAD", "POST"])
def new(request: HttpRequest) -> HttpResponse:
    form = NewRatingForm(request.POST if request.method == "POST" else None, _initial(request))
    if form.is_valid():
        try:
            rating = ratings.create_rating(
                methodology=form.methodologies[form.cleaned_data["method"]],
                cohort=form.cohort(),
                user=signed_in(request),
                **{name: form.cleaned_data[name] for name in ("years", "name", "source")},
            )
            return redirect(rating.job or rating)
        except UserError as error:
            form.add_error(None, say(error.message))
    return render(request, "scoring/new_rating.html", {"form": form})


@requires(Role.ANALYST)
@require_POST
def regional(request: HttpRequest) -> HttpResponse:
    region, publish = request.POST.get("region", ""), bool(request.POST.get("publish"))
    try:
        rating = start_regional_rating(region=region, user=signed_in(request), publish=publish)
    except UserError as error:
        messages.error(request, say(error.message))
        return redirect("rating-new")
    return redirect(rating.job or rating)


def _initial(request: HttpRequest) -> dict[str, Any]:
    like = asked_number(request, "like")
    initial = choices_of(get_object_or_404(Rating, pk=like)) if like else {}
    return initial | ({"method": request.GET["method"]} if "method" in request.GET else {})


@requires(Role.ANALYST)
@require_safe
def manage(request: HttpRequest, rating_id: int) -> HttpResponse:
    rating = get_object_or_404(visible_ratings(request.user), pk=rating_id)
    form = RenameForm(initial={"name": rating.name, "name_en": rating.name_en})
    return _manage_page(request, rating, form)


def _manage_page(request: HttpRequest, rating: Rating, form: RenameForm) -> HttpResponse:
    context = {"rating": rating, "state": Condition(rating), "cohort": cohort_parts(rating.cohort)}
    return render(
        request, "scoring/manage.html", context | {"form": form, "main": main_rating(request.user)}
    )


def _action(act: Callable[[HttpRequest, Rating], HttpResponse]) -> View:
    """A button of the manage page, which is where a refusal is shown."""

    def view(request: HttpRequest, rating_id: int) -> HttpResponse:
        try:
            return act(request, get_object_or_404(Rating, pk=rating_id))
        except UserError as error:
            messages.error(request, say(error.message))
            return redirect("rating-manage", rating_id)

    return requires(Role.ANALYST)(require_POST(view))


@_action
def publish(request: HttpRequest, rating: Rating) -> HttpResponse:
    looked_at = request.POST.get("fingerprint") or "none"  # A blank one would skip the check.
    edition = ratings.publish_rating(rating=rating, user=signed_in(request), fingerprint=looked_at)
    text = gettext("Edition {number} is published.").format(number=edition.number)
    messages.success(request, text)
    return redirect(rating)


@_action
def recompute(request: HttpRequest, rating: Rating) -> HttpResponse:
    return redirect(ratings.start_computing(rating=rating, user=signed_in(request)))


@_action
def rename(request: HttpRequest, rating: Rating) -> HttpResponse:
    if not (form := RenameForm(request.POST)).is_valid():
        return _manage_page(request, rating, form)
    ratings.rename_rating(rating=rating, user=signed_in(request), **form.cleaned_data)
    messages.success(request, gettext("The rating has been renamed."))
    return redirect("rating-manage", rating.pk)


@_action
def main(request: HttpRequest, rating: Rating) -> HttpResponse:
    set_main(rating=rating, is_main=bool(request.POST.get("on")), user=signed_in(request))
    return redirect("rating-manage", rating.pk)


@_action
def archive(request: HttpRequest, rating: Rating) -> HttpResponse:
    set_archived(rating=rating, archived=bool(request.POST.get("on")), user=signed_in(request))
    return redirect("rating-manage", rating.pk)


@_action
def delete(request: HttpRequest, rating: Rating) -> HttpResponse:
    ratings.delete_rating(rating=rating, user=signed_in(request))
    messages.success(request, gettext("The rating has been deleted."))
    return redirect("/ratings/")
