"""Taking a publication back. Nothing is deleted: a withdrawn edition still verifies."""

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_noop as _

from rating_site.accounts import audit
from rating_site.accounts.models import User
from rating_site.messages import UserError

from .models import Edition, Rating
from .ratings import locked
from .staleness import refresh_soon

MAX_REASON = 1000


@transaction.atomic
def withdraw_edition(
    *, rating: Rating, reason: str, number: int | None = None, user: User | None = None
) -> Edition:
    """The one in force, unless a `number` is given. Whoever could read it reads the `reason`."""
    reason = " ".join(reason.replace("\0", " ").encode(errors="replace").decode().split())
    if not reason:
        raise UserError(_("Say why the edition is withdrawn."))
    if len(reason) > MAX_REASON:
        raise UserError(_("The reason can have at most {limit} characters."), limit=MAX_REASON)
    rating = locked(rating.pk)
    edition = rating.edition if number is None else rating.editions.filter(number=number).first()
    if not edition:
        raise UserError(_("There is no such published edition."))
    if edition.withdrawn_at:
        raise UserError(_("Edition {number} has already been withdrawn."), number=edition.number)
    edition.withdrawn_at, edition.withdrawn_by = timezone.now(), user
    edition.withdrawal_reason = reason
    edition.save(update_fields=["withdrawn_at", "withdrawn_by", "withdrawal_reason"])
    rating.edition = rating.editions.filter(withdrawn_at=None).first()
    rating.save(update_fields=["edition"])
    edition.rating = rating
    template = _("Withdrew edition {number} of “{name}”: {reason}")
    about = {"number": edition.number, "name": rating.name, "reason": reason}
    audit.record(user, "rating.withdraw", template, edition.get_absolute_url(), **about)
    return edition


@transaction.atomic
def set_archived(*, rating: Rating, archived: bool, user: User | None = None) -> None:
    """An archived rating keeps its addresses, but is not listed, computed or published."""
    rating = locked(rating.pk)
    if archived == bool(rating.archived_at):
        return
    if (
        not archived
        and rating.is_regional
        and Rating.regional(rating.cohort.regions[0], rating.source)
    ):
        raise UserError(_("The region has another regional rating now. Archive that one first."))
    rating.archived_at, rating.is_main = timezone.now() if archived else None, False
    rating.save(update_fields=["archived_at", "is_main"])
    if archived:
        action, template = "rating.archive", _("Archived rating “{name}”")
    else:
        action, template = "rating.unarchive", _("Took rating “{name}” out of the archive")
    audit.record(user, action, template, rating.get_absolute_url(), name=rating.name)
    if not archived and rating.outdated_years:
        refresh_soon()
