"""Invitations and reminders to many people. A job sends them, and can go on where it stopped."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_noop as _

from rating_site.accounts import audit, mail
from rating_site.accounts.invitations import link_path, send_password_link
from rating_site.accounts.models import Role, User
from rating_site.jobs.attempt import Attempt, job_kind
from rating_site.jobs.models import UNFINISHED, Job
from rating_site.jobs.queue import enqueue
from rating_site.messages import Message, UserError

from ..models import Collection
from ..permissions import require
from .invitations import INVITE
from .progress import Filer, Stage, accountants_of, filers_of

REMIND = "reminders"
_FAILURES_IN_A_ROW = 5
_OWED = {
    Stage.NOT_STARTED: _("{name}: nothing has been sent yet."),
    Stage.DRAFT: _("{name}: the draft has not been submitted."),
    Stage.RETURNED: _("{name}: the statement needs correcting."),
}


def owing_by_accountant(filers: Sequence[Filer]) -> dict[User, list[Filer]]:
    """Only those whom a letter can reach."""
    owing, people = defaultdict(list), accountants_of(filers)
    for filer in filers:
        for person in people[filer.enterprise.pk] if filer.owes else ():
            if person.email:
                owing[person].append(filer)
    return owing


@transaction.atomic
def remind(*, collection: Collection, site: str, user: User) -> Job:
    """One letter to each accountant who owes a statement. A second press joins the first's job."""
    require(user, Role.ANALYST)
    if not settings.MAIL_IS_SET_UP:
        raise UserError(_("Mail is not set up. Download the list with contacts instead."))
    collection = Collection.objects.select_for_update().get(pk=collection.pk)
    if running := reminders_of(collection).filter(status__in=UNFINISHED).first():
        return running
    if not (people := [person.pk for person in owing_by_accountant(filers_of(collection))]):
        raise UserError(_("Nobody who owes a statement has an email address."))
    collection.reminded_at, path = timezone.now(), collection.get_absolute_url()
    collection.save(update_fields=["reminded_at"])
    template = _("Reminded accountants of {year}: {count}")
    audit.record(user, "collection.remind", template, path, year=collection.year, count=len(people))
    payload = {"year": collection.year, "people": people, "site": site}
    return enqueue(REMIND, payload, user=user, path=path)


def reminders_of(collection: Collection) -> QuerySet[Job]:
    return Job.objects.filter(kind=REMIND, payload__year=collection.year).order_by("-pk")


@job_kind(INVITE, _("Sending invitations"))
def send_invitations(attempt: Attempt) -> None:
    site, days = attempt.payload["site"], attempt.payload["days"]
    people = User.objects.filter(pk__in=attempt.payload["people"]).order_by("pk")
    _send_each(
        attempt, list(people), lambda person: send_password_link(person, site, days).is_mailed
    )


@job_kind(REMIND, _("Sending reminders"))
def send_reminders(attempt: Attempt) -> None:
    collection, site = Collection.objects.get(pk=attempt.payload["year"]), attempt.payload["site"]
    owing = owing_by_accountant(filers_of(collection))  # Again: some may have filed meanwhile.
    terms = {"year": collection.year, "deadline": f"{collection.deadline:%d.%m.%Y}"}
    subject = Message(_("Statements for {year}: the deadline is {deadline}"), terms)

    def send(person: User) -> bool:
        lines = [Message(_OWED[f.stage], {"name": str(f.enterprise)}) for f in owing[person]]
        if person.has_usable_password():
            return mail.send(person, subject, lines, site + reverse("drafts"))
        text = _("Your username is {name}. Choose a password at this link, which works for a week:")
        lines.append(Message(text, {"name": person.username}))
        return mail.send(person, subject, lines, site + link_path(person, days=7))

    _send_each(attempt, [p for p in owing if p.pk in attempt.payload["people"]], send)


def _send_each(attempt: Attempt, people: Sequence[User], send: Callable[[User], bool]) -> None:
    """Each letter is recorded, so a retry repeats none. It tries earlier failures last."""
    sent, failed = (set(attempt.payload.get(name, ())) for name in ("sent", "failed"))
    waiting = sorted((p for p in people if p.pk not in sent), key=lambda p: p.pk in failed)
    in_a_row = 0
    for done, person in enumerate(waiting):
        attempt.progress(done / len(waiting))
        in_a_row = 0 if (is_taken := send(person)) else in_a_row + 1
        (sent if is_taken else failed).add(person.pk)
        record = {"sent": sorted(sent), "failed": sorted(failed - sent)}
        attempt.while_mine().update(payload=attempt.payload | record)
        if in_a_row == _FAILURES_IN_A_ROW or (done + 1 == len(waiting) and not sent):
            template = _("The mail server does not take letters. Sent: {sent} of {total}.")
            raise UserError(template, sent=len(sent), total=len(people))
    unsent = [person.username for person in people if person.pk not in sent]
    attempt.finish({"sent": len(sent), "not_sent": unsent})
