"""An analyst's corrections of one enterprise. The page, the admin and the API all come here."""

from collections.abc import Mapping

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext_noop as _

from rating_site.accounts import audit
from rating_site.accounts.models import User
from rating_site.messages import UserError, excerpt

from ..models import Enterprise, Origin, RegisterEntry
from ..statements.register.columns import entry_of
from ..statements.register.entry import Entry, Source
from .entries import take_back, take_entries

_PUBLISHED = _("This enterprise comes from a published table, and has no record to correct.")


def correction_of(edrpou: str, texts: Mapping[str, str], year: int | None = None) -> Entry:
    """`texts` are by fact, as a register table would give them. Raises UserError."""
    entry, problems = entry_of(edrpou, texts, year=str(year or ""), source=Source.ANALYST)
    if problems:
        raise UserError(
            _("Nothing was saved: “{text}” was not understood."), text=problems[0].params["text"]
        )
    if not entry:
        raise UserError(_("Give at least one new value."))
    return entry


@transaction.atomic
def correct_enterprise(
    *, enterprise: Enterprise, texts: Mapping[str, str], year: int | None = None, user: User
) -> None:
    """From `year` on, or for every year. No later import overrules it."""
    if enterprise.origin == Origin.PUBLISHED:
        raise UserError(_PUBLISHED)
    entry = correction_of(enterprise.pk, texts, year)
    if take_entries([entry], user):
        template = _("Corrected the record of {edrpou}: {values}")
        if year:
            template = _("Corrected the record of {edrpou} from {year} on: {values}")
        _audit(user, "register.correct", template, entry.edrpou, entry.facts, year)
    enterprise.refresh_from_db()


@transaction.atomic
def take_back_correction(*, entry: RegisterEntry, user: User) -> None:
    """What the other sources say holds again."""
    if take_back(RegisterEntry.objects.filter(pk=entry.pk), user):
        template = _("Took back a correction of the record of {edrpou}: {values}")
        _audit(user, "register.take_back", template, entry.enterprise_id, entry.facts, entry.year)


def _audit(
    user: User,
    action: str,
    template: str,
    edrpou: str,
    facts: Mapping[str, object],
    year: int | None,
) -> None:
    values = excerpt("; ".join(f"{fact}: {value}" for fact, value in facts.items()), 700)
    path = reverse("register", args=[edrpou])
    audit.record(user, action, template, path, edrpou=edrpou, values=values, year=str(year or ""))
