"""One's own account, and the administrator's pages of users and of the audit trail."""

from copy import copy
from dataclasses import asdict
from typing import Any

from django.contrib import messages
from django.contrib.auth.views import LoginView
from django.db.models import Count
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from rating_site.language import say
from rating_site.messages import UserError
from rating_site.parameters import page_of

from .access import requires, signed_in
from .forms import AuditFilter, InvitationForm, LinkForm, ProfileForm, UserForm
from .invitations import PasswordLink, add_user, renew_link, send_password_link
from .mail import site_address
from .models import AuditEvent, Role, User
from .people import change_user

PAGE_SIZE = 100
_AUDIT_LOOKUPS = {
    "actor": "actor",
    "area": "action__startswith",
    "since": "at__date__gte",
    "until": "at__date__lte",
}

form_page = require_http_methods(["GET", "HEAD", "POST"])


def _posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def _saved(request: HttpRequest, form: BaseForm, person: User) -> bool:
    if not form.is_valid():
        return False
    try:
        change_user(person=person, changes=form.cleaned_data, user=signed_in(request))
    except UserError as error:
        form.add_error(None, say(error.message))
        return False
    messages.success(request, _("The changes are saved."))
    return True


class SignInView(LoginView):
    def get_success_url(self) -> str:
        """An accountant who asked for no page in particular lands on their own enterprises."""
        url = super().get_success_url()
        is_accountant = signed_in(self.request).role == Role.ACCOUNTANT
        return reverse("drafts") if is_accountant and url == reverse("home") else url


@form_page
def account(request: HttpRequest) -> HttpResponse:
    person = signed_in(request)
    form = ProfileForm(_posted(request), instance=User.objects.get(pk=person.pk))
    if _saved(request, form, person):
        return redirect("account")
    return render(request, "accounts/account.html", {"form": form})


@requires(Role.ADMINISTRATOR)
@require_safe
def users(request: HttpRequest) -> HttpResponse:
    people = User.objects.annotate(assigned=Count("enterprises")).order_by("-is_active", "username")
    query = request.GET.get("q", "").strip().casefold()
    # SQLite cannot fold Ukrainian letters, and users are few.
    found = [p for p in people if query in f"{p.username} {p} {p.email}".casefold()]
    page = page_of(request, found, PAGE_SIZE)
    return render(request, "accounts/users.html", {"page": page})


@requires(Role.ADMINISTRATOR)
@form_page
def invitation(request: HttpRequest) -> HttpResponse:
    form = InvitationForm(_posted(request), initial={"role": Role.ACCOUNTANT})
    if form.is_valid():
        add_user(person=form.instance, user=signed_in(request))
        link = send_password_link(form.instance, site_address(request), form.cleaned_data["days"])
        return _show_once(request, form.instance, link)
    return render(request, "accounts/invitation.html", {"form": form})


@requires(Role.ADMINISTRATOR)
@form_page
@never_cache
def user(request: HttpRequest, user_id: int) -> HttpResponse:
    person = get_object_or_404(User, pk=user_id)
    form = UserForm(_posted(request), instance=copy(person))
    if _saved(request, form, person):
        return redirect("user", user_id)
    link = request.session.pop(f"link-{person.pk}", None)
    context = {
        "person": person,
        "form": form,
        "link": link,
        "link_form": LinkForm(auto_id="link_%s"),
    }
    return render(request, "accounts/user.html", context)


@requires(Role.ADMINISTRATOR)
@require_POST
def password_link(request: HttpRequest, user_id: int) -> HttpResponse:
    person = get_object_or_404(User, pk=user_id, is_active=True)
    if not (form := LinkForm(request.POST)).is_valid():
        messages.error(request, " ".join(map(str, form.errors["days"])))
        return redirect("user", user_id)
    site, days = site_address(request), form.cleaned_data["days"]
    link = renew_link(person=person, user=signed_in(request), site=site, days=days)
    return _show_once(request, person, link)


def _show_once(request: HttpRequest, person: User, link: PasswordLink) -> HttpResponse:
    request.session[f"link-{person.pk}"] = asdict(link)
    return redirect("user", person.pk)


@requires(Role.ADMINISTRATOR)
@require_safe
def audit_trail(request: HttpRequest) -> HttpResponse:
    form, events = AuditFilter(request.GET), AuditEvent.objects.select_related("actor")
    if form.is_valid():
        given = {name: value for name, value in form.cleaned_data.items() if value}
        events = events.filter(**{_AUDIT_LOOKUPS[name]: value for name, value in given.items()})
    page = page_of(request, events, PAGE_SIZE)
    return render(request, "accounts/audit.html", {"form": form, "page": page})
