"""From a finished draft to an accepted filing, or back to its author."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_noop as _

from rating_site.accounts import mail
from rating_site.accounts.models import Role, User
from rating_site.messages import Message, UserError, excerpt

from ..filings import accept
from ..models import Enterprise, Origin
from ..register.entries import accept_held_entries
from .findings import current_filing, is_stale, proposed
from .models import EDITABLE, Draft, State
from .permissions import drafts_of, require
from .transitions import ConflictError, commit, lock

MAX_COMMENT_LENGTH = 2000
_STALE = _(
    "A newer revision was accepted after this draft was begun. Bring it into the draft first, "
    "so that it is not overwritten."
)
_TAKEN_BACK = _("The filing behind this draft was taken back. Open the draft and check it first.")
_NO_COMMENT = _("Write a comment, so that the accountant knows what to correct.")
_NEWS = {
    State.ACCEPTED: _("{name}, {year}: accepted."),
    State.RETURNED: _("{name}, {year}: returned. The analyst writes: {comment}"),
}


@transaction.atomic
def submit_draft(*, draft: Draft, user: User, version: int) -> Draft:
    draft = lock(draft, user, version, EDITABLE)
    current = current_filing(draft.edrpou, draft.year)
    if is_stale(draft, current):
        raise ConflictError(_TAKEN_BACK if draft.base and draft.base.taken_back else _STALE)
    statement = proposed(draft, current)
    if statement.has_errors and not draft.is_supplement:
        raise UserError(
            _("The draft is saved, but its errors must be corrected before it is sent.")
        )
    if not statement.current and not draft.supplied and not (current and draft.is_supplement):
        raise UserError(_("There are no figures to send yet."))
    if current and statement == current.statement():
        raise UserError(_("Nothing differs from the accepted filing, so there is nothing to send."))
    draft.status, draft.submitted_at = State.SUBMITTED, timezone.now()
    return commit(draft, user, "submit", _("Submitted the draft for {edrpou}, {year}"))


@transaction.atomic
def withdraw_draft(*, draft: Draft, user: User, version: int) -> Draft:
    draft = lock(draft, user, version, (State.SUBMITTED,))
    draft.status = State.DRAFT
    return commit(draft, user, "withdraw", _("Took back the draft for {edrpou}, {year}"))


@transaction.atomic
def accept_draft(*, draft: Draft, user: User, version: int, notify: bool = True) -> Draft:
    require(user, Role.ANALYST)
    draft = lock(draft, user, version, (State.SUBMITTED,))
    # Every writer of filings takes this lock, so no revision can arrive after the check below.
    enterprise, _new = Enterprise.objects.select_for_update(no_key=True).get_or_create(
        pk=draft.edrpou
    )
    current = current_filing(draft.edrpou, draft.year)
    if is_stale(draft, current):
        raise ConflictError(_TAKEN_BACK if draft.base and draft.base.taken_back else _STALE)
    invented = current.invented if current else enterprise.origin == Origin.INVENTED
    statement = proposed(draft, current)
    accept([statement], user=user, upload=draft.uploads.first(), whole=True, invented=invented)
    accept_held_entries(draft.uploads.all(), draft.edrpou, draft.year)
    draft.base, draft.filing = current, current_filing(draft.edrpou, draft.year)
    draft.status, draft.reviewer, draft.comment = State.ACCEPTED, user, ""
    commit(draft, user, "accept", _("Accepted the draft for {edrpou}, {year}"))
    if notify:
        _tell_authors([draft], user)
    return draft


@transaction.atomic
def return_draft(
    *, draft: Draft, user: User, version: int, comment: str, notify: bool = True
) -> Draft:
    require(user, Role.ANALYST)
    comment = checked_comment(comment)
    draft = lock(draft, user, version, (State.SUBMITTED,))
    draft.status, draft.reviewer, draft.comment = State.RETURNED, user, comment
    template = _("Returned the draft for {edrpou}, {year}: {comment}")
    commit(draft, user, "return", template, comment=excerpt(comment, MAX_COMMENT_LENGTH))
    if notify:
        _tell_authors([draft], user)
    return draft


@transaction.atomic
def submit_and_accept(*, draft: Draft, user: User, version: int) -> Draft:
    """An analyst needs nobody's review."""
    draft = submit_draft(draft=draft, user=user, version=version)
    return accept_draft(draft=draft, user=user, version=draft.version)


@dataclass
class Batch:
    done: list[Draft] = field(default_factory=list)
    failed: list[tuple[Draft, Message]] = field(default_factory=list)


def _each(versions: Mapping[int, int], user: User, act: Callable[[Draft, int], Draft]) -> Batch:
    """`versions` is by draft id. One that fails does not stop the others."""
    if not versions:
        raise UserError(_("Tick at least one line of the list."))
    batch = Batch()
    for draft in drafts_of(user=user).filter(pk__in=list(versions)).order_by("submitted_at", "pk"):
        try:
            batch.done.append(act(draft, versions[draft.pk]))
        except UserError as error:
            batch.failed.append((draft, error.message))
    return batch


def submit_drafts(*, versions: Mapping[int, int], user: User) -> Batch:
    return _each(
        versions, user, lambda d, version: submit_draft(draft=d, user=user, version=version)
    )


def accept_drafts(*, versions: Mapping[int, int], user: User) -> Batch:
    batch = _each(
        versions,
        user,
        lambda d, version: accept_draft(draft=d, user=user, version=version, notify=False),
    )
    _tell_authors(batch.done, user)
    return batch


def return_drafts(*, versions: Mapping[int, int], user: User, comment: str) -> Batch:
    comment = checked_comment(comment)

    def send_back(draft: Draft, version: int) -> Draft:
        return return_draft(draft=draft, user=user, version=version, comment=comment, notify=False)

    batch = _each(versions, user, send_back)
    _tell_authors(batch.done, user)
    return batch


def checked_comment(comment: str, if_empty: str = _NO_COMMENT) -> str:
    if not (comment := comment.replace("\0", "").replace("\r\n", "\n").strip()):
        raise UserError(if_empty)
    if len(comment) > MAX_COMMENT_LENGTH:
        raise UserError(_("A comment can be at most {limit} characters."), limit=MAX_COMMENT_LENGTH)
    return comment


def _tell_authors(drafts: list[Draft], reviewer: User) -> None:
    """One letter to each author, however many of their drafts were reviewed."""
    news: dict[User, list[Message]] = defaultdict(list)
    for draft in drafts:
        if draft.author != reviewer:
            params = {"name": draft.name, "year": draft.year, "comment": draft.comment}
            news[draft.author].append(Message(_NEWS[State(draft.status)], params))
    for author, lines in news.items():
        subject = Message(_("Your filing has been reviewed"))
        mail.send_on_commit(author, subject, lines, mail.site_link(reverse("drafts")))
