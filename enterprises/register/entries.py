"""Stores what files and analysts say of enterprises, and takes it back."""

import json
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from django.db import connection, transaction
from django.db.models import Max, QuerySet
from django.utils import timezone

from rating_site.accounts.models import User
from rating_site.bulk import insert_rows

from ..filings import accept
from ..models import Enterprise, Filing, Origin, OverruledHeader, RegisterEntry, Upload
from ..models import Source as RevisionSource
from ..statements.register.entry import Entry, Source
from ..statements.register.record import CORRECTORS, records_of
from ..statements.statement import Statement
from .corrections import as_filed, corrected, correctors_of
from .describing import lock_enterprises, redescribe
from .stored import current_statements, stored_entries

_CODES_AT_ONCE = 1000
_COLUMNS = (
    "enterprise_id", "year", "source", "facts",
    "upload_id", "created_by_id", "created_at", "taken_back",
)  # fmt: skip


def take_entries(entries: Sequence[Entry], user: User | None, upload: Upload | None = None) -> int:
    """Store those that say something new. Gives the number of enterprises that they are of."""
    return sum(_take(batch, user, upload) for batch in _by_enterprise(entries))


def count_news(entries: Sequence[Entry]) -> int:
    """What `take_entries` would give. It writes nothing."""
    news = (_news(_with_dated_headcounts(batch)) for batch in _by_enterprise(entries))
    return sum(len({entry.edrpou for entry in batch}) for batch in news)


def foresee_refiling(entries: Sequence[Entry]) -> list[tuple[Statement, Statement]]:
    """The filings that `take_entries` would revise, before and after. It writes nothing."""
    correcting = [entry for entry in entries if entry.source in CORRECTORS]
    news = _news(_with_dated_headcounts(correcting))
    codes = {entry.edrpou for entry in news}
    stored = current_statements(codes)
    records = records_of((), [*stored_entries(codes, CORRECTORS), *news])
    revised = (records[s.edrpou].corrected(s) for s in as_filed(stored, correctors_of(codes)))
    return [(old, new) for old, new in zip(stored, revised, strict=True) if new != old]


def hold_entries(entries: Sequence[Entry], upload: Upload) -> None:
    """Where an accountant's own filings place an enterprise. It counts once they are accepted."""
    own = set(Enterprise.objects.filter(accountants=upload.created_by).values_list("pk", flat=True))
    RegisterEntry.objects.bulk_create(
        RegisterEntry(
            enterprise_id=entry.edrpou,
            year=entry.year,
            source=entry.source,
            facts=facts,
            upload=upload,
            taken_back=True,
        )
        for entry in entries
        if entry.source == Source.FILING and entry.edrpou in own
        if (facts := {f: v for f, v in entry.facts.items() if f in ("territory", "legal_form")})
    )


def accept_held_entries(uploads: QuerySet[Upload], edrpou: str, year: int) -> None:
    held = RegisterEntry.objects.filter(upload__in=uploads, enterprise=edrpou, year=year)
    if held.update(taken_back=False):
        redescribe([edrpou], taken_back=False)


@transaction.atomic
def take_back_entries(upload: Upload, user: User | None, codes: Collection[str]) -> list[str]:
    """Call it after their filings are taken back. Gives those of the codes that it touched."""
    OverruledHeader.objects.filter(upload=upload, enterprise__in=codes).delete()
    return take_back(upload.entries.filter(enterprise__in=codes), user)


@transaction.atomic
def take_back(entries: QuerySet[RegisterEntry], user: User | None) -> list[str]:
    entries = entries.filter(taken_back=False)
    touched = sorted(set(entries.values_list("enterprise_id", flat=True)))
    for codes in _batches(touched):
        lock_enterprises((), Origin.FILED, codes)
        with _refiling(codes, user):
            entries.filter(enterprise_id__in=codes).update(taken_back=True)
            redescribe(codes)  # First, or a new revision would keep the name as a former one.
    return touched


def _by_enterprise(entries: Sequence[Entry]) -> Iterator[list[Entry]]:
    records = records_of((), entries)
    for codes in _batches(sorted(records)):
        yield [entry for code in codes for entry in records[code].entries]


def _batches(codes: Collection[str]) -> list[list[str]]:
    listed = list(codes)
    return [listed[at : at + _CODES_AT_ONCE] for at in range(0, len(listed), _CODES_AT_ONCE)]


@transaction.atomic
def _take(entries: Sequence[Entry], user: User | None, upload: Upload | None) -> int:
    lock_enterprises((), Origin.FILED, {entry.edrpou for entry in entries})
    news = _news(_with_dated_headcounts(entries))
    codes = {entry.edrpou for entry in news}
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    shared = (upload and upload.pk, user and user.pk, now, False)
    rows = [(e.edrpou, e.year, e.source.value, json.dumps(e.facts), *shared) for e in news]
    with _refiling({entry.edrpou for entry in news if entry.source != Source.FILING}, user, upload):
        insert_rows(RegisterEntry, _COLUMNS, rows)
    redescribe(codes, taken_back=False)
    return len(codes)


def _with_dated_headcounts(entries: Sequence[Entry]) -> list[Entry]:
    """A headcount with no year is the latest filing's, and fills the gaps in the others."""
    undated = [entry for entry in entries if entry.employees and not entry.year]
    filings = Filing.objects.filter(enterprise__in=[e.edrpou for e in undated], is_current=True)
    latest = dict(filings.values_list("enterprise_id").annotate(Max("year")))
    dated = [
        Entry(e.edrpou, latest[e.edrpou], e.source, employees=e.employees)
        for e in undated
        if e.edrpou in latest
    ]
    return [*dated, *entries]


def _news(entries: Sequence[Entry]) -> list[Entry]:
    """Without those that a source repeats, with nothing else of those facts said since."""
    held = records_of((), stored_entries({entry.edrpou for entry in entries}))
    news = []
    for code, record in records_of((), entries).items():
        given = list(dict.fromkeys(reversed(record.entries)))[::-1]
        facts = {(entry.source, fact) for entry in given for fact in entry.facts}
        earlier = held[code].entries if code in held else ()
        said = [e for e in earlier if any((e.source, fact) in facts for fact in e.facts)]
        if said[-len(given) :] != given:
            news += given
    return news


@contextmanager
def _refiling(
    codes: Collection[str], user: User | None, upload: Upload | None = None
) -> Iterator[None]:
    """Revise the filings whose sector, region or headcount the entries changed inside alter."""
    before = correctors_of(codes)
    yield
    stored = current_statements(codes)
    revised = corrected(as_filed(stored, before))
    changed = [new for old, new in zip(stored, revised, strict=True) if new != old]
    demo = Filing.objects.filter(enterprise__in=list(codes), is_current=True, invented=True)
    invented = set(demo.values_list("enterprise_id", "year")) if changed else set()
    for is_invented in {statement.key in invented for statement in changed}:
        group = [s for s in changed if (s.key in invented) == is_invented]
        accept(
            group,
            user=user,
            upload=upload,
            whole=True,
            invented=is_invented,
            source=RevisionSource.REGISTER,
        )
