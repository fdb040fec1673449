"""Users are invited by a link at which they choose a password. Nobody else ever knows it."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext_noop as _

from rating_site.messages import Message

from . import audit, mail
from .models import User

_INVITED = _("You are invited to the enterprise rating service")
_RESET = _("A new password for the enterprise rating service")
_LETTER = _(
    "Your username is {name}. Open the link below to choose a password. It works once, until "
    "{until}. If you did not expect this letter, ignore it."
)
USUAL_DAYS = 3
MAX_DAYS = 60


@dataclass
class PasswordLink:
    url: str
    is_mailed: bool
    until: str


class _Lasting(PasswordResetTokenGenerator):
    """Django gives every link one lifetime, from a signed moment. This shifts the moment."""

    def __init__(self, days: int) -> None:
        super().__init__()
        self.shift = timedelta(days=days, seconds=-settings.PASSWORD_RESET_TIMEOUT)

    def _now(self) -> datetime:
        return datetime.now() + self.shift


def link_path(person: User, days: int) -> str:
    """It stops working once the person has set a password or signed in."""
    uid = urlsafe_base64_encode(str(person.pk).encode())
    return reverse("password_reset_confirm", args=[uid, _Lasting(days).make_token(person)])


def link_end(days: int) -> str:
    return f"{timezone.localtime(timezone.now() + timedelta(days=days)):%d.%m.%Y %H:%M}"


def send_password_link(person: User, site: str, days: int | None = None) -> PasswordLink:
    days = days or USUAL_DAYS
    url, until = site + link_path(person, days), link_end(days)
    subject = Message(_RESET if person.has_usable_password() else _INVITED)
    letter = Message(_LETTER, {"name": person.username, "until": until})
    return PasswordLink(url, mail.send(person, subject, [letter], url), until)


@transaction.atomic
def add_user(*, person: User, user: User) -> None:
    person.set_unusable_password()
    person.save()
    role = Message(person.role.capitalize())
    record(user, "user.invite", _("Invited {name} with the role “{role}”"), person, role=role)


def renew_link(*, person: User, user: User, site: str, days: int | None = None) -> PasswordLink:
    record(user, "user.link", _("Made a password link for {name}"), person)
    return send_password_link(person, site, days)


def record(actor: User | None, action: str, template: str, person: User, **params: Message) -> None:
    path = reverse("user", args=[person.pk])
    audit.record(actor, action, template, path, name=person.username, **params)
