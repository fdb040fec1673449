"""The steps that every change to a draft shares."""

from datetime import timedelta
from typing import Any

from django.core.exceptions import PermissionDenied
from django.utils import timezone
from django.utils.translation import gettext_noop as _

from rating_site.accounts import audit
from rating_site.accounts.models import AuditEvent, User
from rating_site.messages import UserError

from ..models import Enterprise, Origin
from ..statements.identifiers import parse_edrpou, parse_year
from ..statements.problems import RefusedError
from .findings import check_draft
from .models import LIVE, Draft, State
from .permissions import can_file_for, drafts_of

_SITTING = timedelta(minutes=30)

_WRONG_STATE = {
    State.DRAFT: _("This draft has not been submitted."),
    State.SUBMITTED: _("This draft is awaiting review. Take it back to change it."),
    State.RETURNED: _("This draft has already been returned."),
    State.ACCEPTED: _("This draft has already been accepted."),
    State.DISCARDED: _("This draft has been discarded."),
}


class ConflictError(UserError):
    """Somebody else got there first. Nothing was changed."""


def checked_code(text: str) -> str:
    try:
        return parse_edrpou(text)
    except RefusedError as error:
        raise refusal(error) from error


def checked_year(year: int | str) -> int:
    try:
        return parse_year(str(year))
    except RefusedError as error:
        raise refusal(error) from error


def refusal(error: RefusedError) -> UserError:
    return UserError(error.problem.message.template, **error.problem.params)


def live_draft(user: User, edrpou: str, year: int, subject: str) -> Draft:
    """The user's unfinished draft, locked. One that is new has version 0 and must be filled."""
    if not can_file_for(user=user, edrpou=edrpou):
        raise PermissionDenied
    if Enterprise.objects.filter(pk=edrpou, origin=Origin.PUBLISHED).exists():
        raise UserError(_("This enterprise stands for published scores and takes no statements."))
    key: dict[str, Any] = {"author": user, "edrpou": edrpou, "year": year, "subject": subject}
    return Draft.objects.select_for_update().get_or_create(status__in=LIVE, **key)[0]


def lock(draft: Draft, user: User, version: int, states: tuple[State, ...]) -> Draft:
    """A fresh copy, provided that it is as the user saw it."""
    locked = drafts_of(user=user).select_for_update().filter(pk=draft.pk).first()
    if not locked:
        raise PermissionDenied
    if locked.status not in states:
        raise ConflictError(_WRONG_STATE[State(locked.status)])
    if locked.version != version:
        raise ConflictError(_("This draft has been changed since you opened it."))
    return locked


def commit(draft: Draft, user: User, action: str, template: str, **params: Any) -> Draft:
    """The audit `template` gets `edrpou` and `year`."""
    if not draft.is_supplement:
        findings = check_draft(draft=draft)
        draft.errors, draft.warnings = findings.count("error"), findings.count("warning")
    draft.version += 1
    draft.save()
    params |= {"edrpou": draft.edrpou, "year": draft.year}
    if not (action == "save" and _is_still_typing(draft, user)):
        audit.record(user, f"draft.{action}", template, draft.get_absolute_url(), **params)
    return draft


def _is_still_typing(draft: Draft, user: User) -> bool:
    """Figures are saved as they are typed, and one sitting is one event of the audit trail."""
    recent = AuditEvent.objects.filter(
        action__startswith="draft.", at__gt=timezone.now() - _SITTING
    )
    last = recent.filter(path=draft.get_absolute_url()).values_list("action", "actor").first()
    return last == ("draft.save", user.pk)
