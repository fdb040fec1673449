"""Invites accountants and assigns their enterprises, from one table."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from io import BytesIO

from django.conf import settings
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_noop as _

from rating_site.accounts import audit
from rating_site.accounts.invitations import add_user, link_end, link_path
from rating_site.accounts.models import Role, User
from rating_site.jobs.models import Job
from rating_site.jobs.queue import enqueue
from rating_site.messages import Message, UserError, excerpt

from ...statements.readers.plain import plain_rows
from ..assignments import assign_enterprises
from ..permissions import require

INVITE = "invitations"
MAX_ROWS = 2000
MAX_BYTES = 2 * 1024**2
_HEADINGS = {
    "codes": r"[єе]дрпоу|edrpou|^код|^codes?$",
    "email": r"e-?mail|пошт|^ел\.? ?адреса|^електронна адреса",
    "phone": r"телефон|^тел\b|phone",
    "username": r"логін|користувач|user ?name|login",
    "name": r"^піб|^п\.? ?і\.? ?б|прізвище|^(головний )?бухгалтер$|^accountant$|^(full )?name$",
}
_ROWS_ABOVE_HEADINGS = 10


@dataclass
class Invited:
    new: list[User] = field(default_factory=list)
    known: set[User] = field(default_factory=set)
    """Had an account already, and only gained enterprises."""
    refused: list[tuple[int, Message]] = field(default_factory=list)
    ignored_columns: list[str] = field(default_factory=list)
    job: Job | None = None
    """Sends the letters."""


@dataclass(frozen=True)
class Link:
    person: User
    url: str
    until: str


@transaction.atomic
def invite_from_table(*, file: UploadedFile, days: int, site: str, user: User) -> Invited:
    """A bad row never stops the others, and the same table again adds nobody."""
    require(user, Role.ADMINISTRATOR)
    invited = Invited()
    for number, row in _rows(file, invited):
        try:
            with transaction.atomic():
                person, is_new = _accountant(row, user)
                assign_enterprises(accountant=person, codes=row["codes"], user=user)
        except UserError as error:
            invited.refused.append((number, error.message))
            continue
        if is_new:
            invited.new.append(person)
        elif person not in invited.new:
            invited.known.add(person)
    if settings.MAIL_IS_SET_UP and (people := [each.pk for each in invited.new if each.email]):
        payload = {"people": people, "days": days, "site": site}
        invited.job = enqueue(INVITE, payload, user=user, path=reverse("invitations"))
    return invited


def waiting_accountants() -> QuerySet[User]:
    """Invited, and yet to choose a password."""
    people = User.objects.filter(role=Role.ACCOUNTANT, is_active=True).order_by("username")
    return people.filter(password__startswith=UNUSABLE_PASSWORD_PREFIX)


def make_links(*, days: int, site: str, user: User) -> list[Link]:
    """For all who are waiting. Links that they were given before keep working."""
    require(user, Role.ADMINISTRATOR)
    people, until = waiting_accountants().prefetch_related("enterprises"), link_end(days)
    links = [Link(person, site + link_path(person, days), until) for person in people]
    template = _("Made password links for the invited accountants: {count}")
    audit.record(user, "user.links", template, reverse("invitations"), count=len(links))
    return links


def _rows(file: UploadedFile, invited: Invited) -> Iterator[tuple[int, dict[str, str]]]:
    too_large = _("The table may have {rows} rows and {megabytes} MB at most.")
    if (file.size or 0) > MAX_BYTES:
        raise UserError(too_large, rows=MAX_ROWS, megabytes=MAX_BYTES >> 20)
    rows = [(n, cells) for n, cells in plain_rows(BytesIO(file.read())) if "".join(cells).strip()]
    for at, (_number, headings) in enumerate(rows[:_ROWS_ABOVE_HEADINGS]):
        if "codes" in (columns := _columns(headings)) and len(set(headings) - {""}) > 1:
            rows = rows[at + 1 :]
            break
    else:
        raise UserError(
            _("The table needs a heading “ЄДРПОУ”, beside “Email”, “Name”, “Phone” or “Username”.")
        )
    if len(rows) > MAX_ROWS:
        raise UserError(too_large, rows=MAX_ROWS, megabytes=MAX_BYTES >> 20)
    unread = (text for at, text in enumerate(headings) if at not in columns.values())
    invited.ignored_columns = [excerpt(text) for text in unread if text.strip()]
    for number, cells in rows:
        given = {name: cells[at] for name, at in columns.items() if at < len(cells)}
        yield number, {name: " ".join(given.get(name, "").split()) for name in _HEADINGS}


def _columns(headings: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for at, heading in enumerate(headings):
        text = " ".join(heading.casefold().split())
        if name := next((n for n, words in _HEADINGS.items() if re.search(words, text)), None):
            columns.setdefault(name, at)
    return columns


def _accountant(row: Mapping[str, str], user: User) -> tuple[User, bool]:
    """Known by username, else by email. With neither, the enterprise's code is the username."""
    email = row["email"].lower()
    username = row["username"] or email or re.split(r"[\s,;]", row["codes"])[0].zfill(8)
    known = User.objects.filter(username__iexact=username).first()
    if not known and email and not row["username"]:
        known = User.objects.filter(email__iexact=email).order_by("pk").first()
    if known and (known.role != Role.ACCOUNTANT or not known.is_active):
        raise UserError(_("The user {name} is not an active accountant."), name=known.username)
    if known and email and known.email.lower() != email:
        raise UserError(_("The user {name} has another email address."), name=known.username)
    if known:
        return known, False
    # The name stays whole: a table does not say which word is the surname.
    person = User(username=username, email=email, first_name=row["name"], phone=row["phone"])
    person.role = Role.ACCOUNTANT
    try:
        person.clean_fields(exclude=["password"])
    except ValidationError as error:
        wrong = min(error.message_dict)
        template = _("“{text}” is mistyped or too long.")
        raise UserError(template, text=excerpt(getattr(person, wrong), 60)) from error
    add_user(person=person, user=user)
    return person, True
