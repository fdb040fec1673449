"""The job that turns an accountant's upload into drafts."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable

from django.utils.translation import gettext_noop as _

from rating_site.accounts.models import User
from rating_site.jobs.attempt import Attempt, job_kind
from rating_site.messages import Message

from ..models import Origin, Outcome, StoredFile, Upload
from ..register.entries import hold_entries
from ..report import Report
from ..statements.catalogue import BALANCE
from ..statements.collection import collect
from ..statements.source import Reading
from ..statements.statement import Statement, lines_of, merge
from ..uploads import read_stored
from .collecting import letters  # noqa: F401  Registers its job kinds.
from .drafts import blank_entries, fill
from .entries import HEADER, entries_of
from .findings import current_filing, proposed
from .models import Draft, State, Subject
from .transitions import commit, live_draft

Key = tuple[str, int]

_NOT_ASSIGNED = _(
    "Enterprise {edrpou} is not assigned to you. Ask the administrator to assign it, then send "
    "the file again."
)
_UNCHANGED = _("These figures have been accepted already, so nothing was changed.")


@job_kind("draft", _("Reading your statements"))
def draft_upload(attempt: Attempt) -> None:
    upload = Upload.objects.get(pk=attempt.payload["upload"])
    user = User.objects.get(uploads=upload)
    readings = read_stored(upload.files.all(), attempt.stage(0, 0.9))
    report = Report(upload)
    report.add_files(readings)
    report.add_refusals(readings)
    own = set(user.enterprises.exclude(origin=Origin.PUBLISHED).values_list("pk", flat=True))
    files = _files_by_key(upload, readings)
    with attempt.transaction():
        hold_entries([entry for reading in readings for entry in reading.entries], upload)
        for s in collect(readings):
            where = {"file": s.file, "row": s.row, "edrpou": s.edrpou, "year": s.year}
            if s.edrpou not in own:
                report.counts["refused"] += 1
                message = Message(_NOT_ASSIGNED, {"edrpou": s.edrpou})
                report.add(Outcome.REFUSED, message, name=s.name, code="not_assigned", **where)
            elif _take(s, user, upload, files[s.key]):
                report.counts["drafts"] += 1
            else:
                report.counts["unchanged"] += 1
                if not upload.drafts.filter(edrpou=s.edrpou, year=s.year).exists():
                    report.add(Outcome.NOTICE, Message(_UNCHANGED), name=s.name, **where)
        attempt.finish({"drafts": 0, **report.save()})


def _files_by_key(upload: Upload, readings: Iterable[Reading]) -> dict[Key, set[StoredFile]]:
    """A member of an archive is read under the archive's name, a slash and its own."""
    files = list(upload.files.all())
    holding: dict[Key, set[StoredFile]] = defaultdict(set)
    for reading in readings:
        owners = {file for file in files if f"{reading.file}/".startswith(f"{file.name}/")}
        for statement in reading.statements:
            holding[statement.key] |= owners
    return holding


def _take(statement: Statement, user: User, upload: Upload, files: set[StoredFile]) -> bool:
    """Put the statement into the user's draft, unless it says nothing new."""
    draft = live_draft(user, statement.edrpou, statement.year, Subject.STATEMENT)
    sources = _checksums(statement)
    if not draft.version:
        draft.base = current_filing(*statement.key)
        if _is_accepted_already(draft, statement, sources):
            draft.delete()
            return False
    draft.uploads.add(upload)
    draft.files.add(*files)
    if draft.version and sources.items() <= draft.sources.items():
        return False
    _merge_into(draft, statement)
    draft.sources |= sources
    draft.status = State.DRAFT if draft.status == State.SUBMITTED else draft.status
    commit(
        draft, user, "upload", _("Put an uploaded statement into the draft for {edrpou}, {year}")
    )
    return True


def _merge_into(draft: Draft, statement: Statement) -> None:
    if draft.version:
        fill(draft, merge(proposed(draft, draft.base), statement))
    else:
        fill(draft, merge(draft.base.statement(), statement) if draft.base else statement)
    draft.entries = blank_entries(draft.edrpou) | draft.entries
    draft.supplied |= statement.supplied


def _is_accepted_already(draft: Draft, statement: Statement, sources: dict[str, str]) -> bool:
    """As it is, or as its sender then corrected it. A filing with errors still needs a draft."""
    if not (current := draft.base) or current.has_errors:
        return False
    accepted = draft.author.drafts.filter(
        edrpou=draft.edrpou,
        year=draft.year,
        filing__current=current.current,
        filing__previous=current.previous,
    )
    sent = accepted.values_list("sources", flat=True)
    is_same = merge(current.statement(), statement) == current.statement()
    return is_same or any(sources.items() <= earlier.items() for earlier in sent)


def _checksums(statement: Statement) -> dict[str, str]:
    """One for each form, as the forms may come together or apart."""
    parts: dict[str, list[object]] = {
        form: [lines_of(int(form), column) for column in (statement.current, statement.previous)]
        + [[problem for problem in statement.problems if problem.form == int(form)]]
        for form in statement.forms
    }
    if statement.holds(BALANCE):
        parts["header"] = [entries_of(statement).get(name) for name in HEADER]
    if statement.supplied:
        parts["supplied"] = [sorted(statement.supplied.items())]
    return {name: hashlib.sha256(repr(part).encode()).hexdigest() for name, part in parts.items()}
