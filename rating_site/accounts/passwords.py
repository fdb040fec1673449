"""Changing a password, and setting one through a link."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse, reverse_lazy
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from django.views.decorators.http import require_http_methods

from .forms import ResetForm
from .invitations import record, send_password_link
from .mail import site_address
from .models import AuditEvent, User

BETWEEN_LETTERS = timedelta(minutes=5)


class ChangeView(views.PasswordChangeView):
    template_name = "accounts/password_change.html"
    success_url = reverse_lazy("account")

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        _note_new_password(self.request, form.user)
        return response


class SetView(views.PasswordResetConfirmView):
    template_name = "accounts/password_set.html"
    success_url = reverse_lazy("login")

    def get_user(self, uidb64: str) -> User | None:
        person = super().get_user(uidb64)
        return person if isinstance(person, User) and person.is_active else None

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        _note_new_password(self.request, form.user)
        return response


def _note_new_password(request: HttpRequest, person: User) -> None:
    record(person, "user.password", gettext_noop("Set a new password for {name}"), person)
    messages.success(request, _("Your password is set."))


@login_not_required
@require_http_methods(["GET", "HEAD", "POST"])
def reset(request: HttpRequest) -> HttpResponse:
    """The answer is the same for any address, so it does not tell who has an account."""
    form = ResetForm(request.POST if request.method == "POST" else None)
    if settings.MAIL_IS_SET_UP and form.is_valid():
        for person in User.objects.filter(email__iexact=form.cleaned_data["email"], is_active=True):
            _mail_link(request, person)
        messages.success(request, _("If an account has that address, a link was sent to it."))
        return redirect("login")
    context = {"form": form, "mail_is_set_up": settings.MAIL_IS_SET_UP}
    return render(request, "accounts/password_reset.html", context)


def _mail_link(request: HttpRequest, person: User) -> None:
    """At most one letter in a while, so that the form cannot flood a mailbox."""
    asked = AuditEvent.objects.filter(action="user.reset", path=reverse("user", args=[person.pk]))
    if not asked.filter(at__gt=timezone.now() - BETWEEN_LETTERS).exists():
        record(None, "user.reset", gettext_noop("A password reset was asked for {name}"), person)
        send_password_link(person, site_address(request))
