"""The questionnaire and supplementary figures take the same way as a statement."""

from collections.abc import Mapping

from django.db import transaction
from django.utils.translation import gettext_noop as _

from rating_site.accounts.access import has_role
from rating_site.accounts.models import Role, User

from .drafts import blank_entries
from .findings import current_filing
from .models import LIVE, Draft, State, Subject
from .review import submit_and_accept, submit_draft
from .transitions import ConflictError, checked_year, commit, live_draft

Figures = Mapping[str, float | str]


def supplement_as_it_stands(*, user: User, edrpou: str, year: int) -> tuple[Figures, Draft | None]:
    """The figures of the user's unfinished draft, else the accepted ones."""
    key = {"edrpou": edrpou, "year": year, "subject": Subject.SUPPLEMENT}
    if draft := user.drafts.filter(status__in=LIVE, **key).first():
        return draft.supplied, draft
    filing = current_filing(edrpou, year)
    return (filing and filing.supplied) or {}, None


@transaction.atomic
def send_supplement(
    *, user: User, edrpou: str, year: int, supplied: Figures, seen: Figures
) -> Draft:
    """Replace the figures that the user has `seen`. An analyst's are accepted at once."""
    draft = live_draft(user, edrpou, checked_year(year), Subject.SUPPLEMENT)
    if not draft.version:
        draft.base, draft.forms = current_filing(edrpou, year), ""
        draft.entries = blank_entries(edrpou)
        draft.supplied = (draft.base and draft.base.supplied) or {}
    if draft.supplied != seen:
        raise ConflictError(_("These figures have been changed since you opened them."))
    draft.supplied, draft.status = dict(supplied), State.DRAFT
    commit(draft, user, "save", _("Entered supplementary figures for {edrpou}, {year}"))
    send = submit_and_accept if has_role(user, Role.ANALYST) else submit_draft
    return send(draft=draft, user=user, version=draft.version)
