"""Beginning and editing a draft. Each function returns the draft as it then stands."""

from collections.abc import Mapping

from django.db import transaction
from django.utils.translation import gettext_noop as _

from rating_site.accounts.models import User
from rating_site.messages import UserError, excerpt

from ..models import Enterprise, Filing
from ..statements.catalogue import LINES, Kind
from ..statements.identifiers import parse_kind
from ..statements.problems import Problem, RefusedError
from ..statements.statement import Statement
from .entries import (
    CELLS,
    HEADER,
    Cell,
    Entries,
    cell_name,
    changed_names,
    entries_of,
    filled,
    read_cell,
    statement_of,
)
from .findings import cause_key, check_draft, current_filing
from .models import EDITABLE, LIVE, Draft, State, Subject
from .transitions import (
    ConflictError,
    checked_code,
    checked_year,
    commit,
    live_draft,
    lock,
    refusal,
)

MAX_HEADER_LENGTH = 499
_FIELD_OF_PROBLEM = {
    **dict.fromkeys(("unknown_sector", "old_sector", "doubtful_sector"), "kved"),
    "unknown_region": "region",
    "implausible_headcount": "employees",
}


@transaction.atomic
def start_draft(*, user: User, edrpou: str, year: int | str, kind: str = "") -> Draft:
    """The user's unfinished draft; else a correction of the stored filing; else an empty form."""
    draft = live_draft(user, checked_code(edrpou), checked_year(year), Subject.STATEMENT)
    if draft.version:
        return draft
    draft.base = current_filing(draft.edrpou, draft.year)
    if draft.base and draft.base.forms:
        fill(draft, draft.base.statement())
    else:
        draft.entries = blank_entries(draft.edrpou, kind)
    return commit(draft, user, "start", _("Began a draft for {edrpou}, {year}"))


def blank_entries(edrpou: str, kind: str = "") -> Entries:
    known = Enterprise.objects.filter(pk=edrpou).values("name", "kved", "region").first()
    filings = Filing.objects.filter(enterprise_id=edrpou, is_current=True).exclude(forms="")
    usual = filings.order_by("year").values_list("kind", flat=True).last()
    header = {name: str(value or "") for name, value in (known or {}).items()}
    return filled({**header, "kind": _checked_kind(kind or usual or Kind.SMALL)})


def fill(draft: Draft, statement: Statement) -> None:
    draft.entries, draft.forms = entries_of(statement), statement.forms
    shown = statement_of(draft.edrpou, draft.year, draft.entries, draft.forms).problems
    draft.carried = [problem.to_json() for problem in statement.problems if problem not in shown]


def edited(
    entries: Entries, header: Mapping[str, str], cells: Mapping[Cell, float | str], decimal: str
) -> Entries:
    if unknown := [*(header.keys() - HEADER), *(line for line, _ in cells if line not in LINES)]:
        raise UserError(_("The forms have no field “{name}”."), name=excerpt(str(unknown[0])))
    entries = entries | {name: excerpt(text, MAX_HEADER_LENGTH) for name, text in header.items()}
    kind = entries["kind"] = _checked_kind(str(entries["kind"]))
    for (line, previous), typed in cells.items():
        entries[cell_name(line, previous)] = read_cell(typed, line, kind, decimal)
    return filled(entries)


@transaction.atomic
def save_draft(
    *,
    draft: Draft,
    user: User,
    version: int,
    header: Mapping[str, str] | None = None,
    cells: Mapping[Cell, float | str] | None = None,
    decimal: str = ".",
    confirm: bool = False,
) -> Draft:
    """Change the given fields. `confirm` says that the figures are right despite the file's faults.

    A cell that is not a number is kept, and shown as an error.
    """
    draft = lock(draft, user, version, EDITABLE)
    if draft.is_supplement:
        raise UserError(_("This draft holds only the questionnaire and supplementary figures."))
    entries = edited(draft.entries, header or {}, cells or {}, decimal)
    touched = changed_names(draft.entries, entries)
    carried = [p for p in draft.carried if not _is_settled(Problem.from_json(p), touched, confirm)]
    if not touched and carried == draft.carried:
        return draft
    draft.entries, draft.carried = entries, carried
    return commit(draft, user, "save", _("Edited the draft for {edrpou}, {year}"))


def _is_settled(problem: Problem, touched: set[str], confirmed: bool) -> bool:
    lines = {CELLS[name][0] for name in touched if name in CELLS}
    is_edited = problem.line in lines or _FIELD_OF_PROBLEM.get(problem.code) in touched
    return is_edited or (confirmed and problem.level == "error")


@transaction.atomic
def apply_cause(*, draft: Draft, user: User, version: int, key: str) -> Draft:
    """Mend the cause with this `cause_key`, and those listed before it, on which it builds."""
    draft = lock(draft, user, version, EDITABLE)
    cells: dict[Cell, float] = {}
    for cause in check_draft(draft=draft).causes:
        cells |= cause.corrections
        if cause_key(cause) == key:
            return save_draft(draft=draft, user=user, version=version, cells=cells)
    raise ConflictError(_("The figures have changed, so that suggestion no longer applies."))


@transaction.atomic
def update_base(*, draft: Draft, user: User, version: int) -> Draft:
    """Take in the current revision. Where both changed a field, the draft's value stays."""
    draft = lock(draft, user, version, LIVE)
    newer = current_filing(draft.edrpou, draft.year)
    if newer == draft.base:
        return draft
    if not newer:
        draft.base = None
        return commit(
            draft, user, "update", _("Made the draft for {edrpou}, {year} a first filing")
        )
    if draft.is_supplement:
        before = (draft.base and draft.base.supplied) or {}
        draft.supplied = _replay(before, draft.supplied, newer.supplied or {})
    elif newer.forms:
        before = entries_of(draft.base.statement()) if draft.base else {}
        # Two first filings share no ancestor: a line left blank in one of its forms means nil.
        if not draft.base or not draft.base.forms:
            before = _within(entries_of(newer.statement()), draft.forms)
        draft.entries = _replay(before, draft.entries, entries_of(newer.statement()))
        draft.forms = "".join(sorted({*draft.forms, *newer.forms}))
    draft.base = newer
    template = _("Brought revision {revision} into the draft for {edrpou}, {year}")
    return commit(draft, user, "update", template, revision=newer.revision)


def _within(entries: Entries, forms: str) -> Entries:
    return {name: value for name, value in entries.items() if name in CELLS and name[1] in forms}


def _replay(before: Entries, mine: Entries, theirs: Entries) -> Entries:
    touched = changed_names(before, mine)
    kept = {name: value for name, value in theirs.items() if name not in touched}
    return kept | {name: value for name, value in mine.items() if name in touched}


@transaction.atomic
def discard_draft(*, draft: Draft, user: User, version: int) -> Draft:
    draft = lock(draft, user, version, EDITABLE)
    draft.status = State.DISCARDED
    return commit(draft, user, "discard", _("Discarded the draft for {edrpou}, {year}"))


def _checked_kind(text: str) -> str:
    try:
        return (parse_kind(text) or Kind.SMALL).value
    except RefusedError as error:
        raise refusal(error) from error
