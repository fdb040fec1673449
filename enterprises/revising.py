"""What an analyst decides about one filing: to restore, to withdraw, to settle a conflict."""

from collections.abc import Iterable

from django.db import transaction
from django.utils.translation import gettext_noop as _

from rating_site.accounts import audit
from rating_site.accounts.models import User
from rating_site.messages import UserError

from .filings import accept, take_back
from .models import Conflict, Filing, Origin, Settlement, Source, TakenBack, Upload
from .register.describing import lock_enterprises
from .revisions import Revisions

_SETTLED = {
    Settlement.KEEP: _("Kept revision {revision} of {edrpou}, {year}, against an import"),
    Settlement.TAKE: _("Took an import's figures over revision {revision} of {edrpou}, {year}"),
}


@transaction.atomic
def restore_revision(*, filing: Filing, user: User | None) -> Filing:
    """Its figures become a new revision, which counts as a correction by hand."""
    if not accept([filing.statement()], user=user, whole=True, invented=filing.invented).to_store:
        raise UserError(_("The current revision has these figures already."))
    _record(user, "filing.restore", _("Restored revision {revision} of {edrpou}, {year}"), filing)
    return Filing.objects.get(enterprise=filing.enterprise_id, year=filing.year, is_current=True)


@transaction.atomic
def withdraw_filing(*, filing: Filing, user: User | None) -> Filing:
    """The enterprise has no filing for the year afterwards."""
    revisions = _locked([filing])
    if filing not in revisions.current.values():
        raise UserError(_("Only the current revision can be withdrawn, and this is not it."))
    take_back([filing], TakenBack.WITHDRAWN, revisions)
    _record(user, "filing.withdraw", _("Withdrew the filing of {edrpou}, {year}"), filing)
    return Filing.objects.get(pk=filing.pk)


@transaction.atomic
def settle_conflict(*, conflict: Conflict, settlement: Settlement, user: User | None) -> Conflict:
    # The upload first, so that an undoing either sees the new revision or prevents it.
    upload = Upload.objects.select_for_update(no_key=True).get(pk=conflict.upload_id)
    conflict = upload.conflicts.select_related("filing").get(pk=conflict.pk)
    filing = conflict.filing
    if upload.undone_at or conflict.settlement:
        raise UserError(_("This conflict has been settled already, or its import was undone."))
    if settlement == Settlement.TAKE:
        if _locked([filing]).last_word((filing.enterprise_id, filing.year)) != filing:
            raise UserError(
                _("The filing has changed since this import. Upload the file again to compare.")
            )
        offered, invented = [conflict.statement()], filing.invented
        accept(offered, user=user, upload=upload, whole=True, invented=invented, source=Source.FILE)
    conflict.settlement = settlement
    conflict.save(update_fields=["settlement"])
    _record(user, f"conflict.{settlement}", _SETTLED[settlement], filing)
    return conflict


def _locked(filings: Iterable[Filing]) -> Revisions:
    return Revisions(lock_enterprises((), Origin.FILED, [f.enterprise_id for f in filings]))


def _record(user: User | None, action: str, template: str, filing: Filing) -> None:
    params = {"edrpou": filing.enterprise_id, "year": filing.year, "revision": filing.revision}
    audit.record(user, action, template, filing.get_absolute_url(), **params)
