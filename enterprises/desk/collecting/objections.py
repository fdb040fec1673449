"""An accountant objects to their enterprise's place, and an analyst answers."""

from collections.abc import Collection
from dataclasses import asdict, dataclass
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.dispatch import Signal
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_noop as _

from rating_site.accounts import audit, mail
from rating_site.accounts.access import has_role
from rating_site.accounts.models import Role, User
from rating_site.messages import Message, UserError

from ..models import Objection
from ..permissions import can_file_for, require
from ..review import checked_comment
from ..transitions import ConflictError

finding_places = Signal()
"""Ratings answer with the latest `Place` in the main rating of each of `codes` that is in it."""


@dataclass(frozen=True)
class Place:
    rating: str
    edition: int
    year: int
    place: int
    """0 when it is not rated."""
    among: int
    path: str
    """Of the page that explains it."""


def places_of(codes: Collection[str], user: User) -> dict[str, Place]:
    answers: list[Any] = finding_places.send(None, codes=codes, user=user)
    return {code: place for _receiver, places in answers for code, place in places.items()}


def objections_of(user: User) -> QuerySet[Objection]:
    objections = Objection.objects.select_related("enterprise", "author", "answered_by")
    if has_role(user, Role.ANALYST):
        return objections
    return objections.filter(author=user, enterprise__accountants=user)


@transaction.atomic
def object_to_place(*, edrpou: str, text: str, user: User) -> Objection:
    if not can_file_for(user=user, edrpou=edrpou):
        raise PermissionDenied
    text = checked_comment(text, _("Write what you object to."))
    if not (place := places_of([edrpou], user).get(edrpou)):
        raise UserError(_("The enterprise is not in the main rating."))
    try:
        objection = Objection.objects.create(
            author=user, enterprise_id=edrpou, year=place.year, place=asdict(place), text=text
        )
    except IntegrityError as error:
        raise ConflictError(_("Your earlier objection is still awaiting an answer.")) from error
    _record(user, "objection.make", _("Objected to the place of {edrpou} in {year}"), objection)
    return objection


@transaction.atomic
def answer_objection(*, objection: Objection, answer: str, user: User) -> Objection:
    require(user, Role.ANALYST)
    answer = checked_comment(answer, _("Write an answer."))
    unanswered = Objection.objects.filter(pk=objection.pk, answered_at=None)
    if not unanswered.update(answer=answer, answered_by=user, answered_at=timezone.now()):
        raise ConflictError(_("This objection has already been answered."))
    objection.refresh_from_db()
    _record(user, "objection.answer", _("Answered the objection of {edrpou} for {year}"), objection)
    params = {"name": str(objection.enterprise), "year": objection.year, "answer": answer}
    line = Message(_("{name}, {year}. The analyst writes: {answer}"), params)
    subject = Message(_("Your objection has been answered"))
    mail.send_on_commit(objection.author, subject, [line], mail.site_link(reverse("drafts")))
    return objection


def _record(user: User, action: str, template: str, objection: Objection) -> None:
    about = {"edrpou": objection.enterprise_id, "year": objection.year}
    audit.record(user, action, template, reverse("objections"), **about)
