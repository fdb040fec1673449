"""The one way that a statement becomes an accepted filing, and stops being one."""

import json
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from django.db import connection, transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.dispatch import Signal
from django.utils import timezone

from rating_site.accounts.models import User
from rating_site.bulk import insert_rows

from .models import Filing, Origin, Source, TakenBack, Upload
from .register.corrections import corrected
from .register.describing import describe, lock_enterprises, redescribe
from .revisions import Effect, Revisions
from .statements.statement import Statement

filings_accepted = Signal()
"""Sent inside the transaction, with the statements that were stored or taken back as `changed`,
all that is `known` of their enterprises before and after, and whether they are `invented`."""

_FILING_COLUMNS = (
    "enterprise_id", "year", "name", "kind", "forms", "kved", "region", "employees", "current",
    "previous", "supplied", "problems", "has_errors", "revision", "replaces",
    "source", "is_current", "invented", "upload_id", "accepted_by_id", "accepted_at", "changed_at",
)  # fmt: skip


@transaction.atomic
def accept(
    statements: Sequence[Statement],
    *,
    user: User | None = None,
    upload: Upload | None = None,
    whole: bool = False,
    invented: bool = False,
    source: Source | None = None,
) -> Effect:
    """Store a new revision wherever a statement changes something. Give a few thousand at most.

    A statement changes only what it gives, and never reverts what was done by hand. A `whole`
    one replaces everything, and counts as made by hand unless it has another `source`.
    """
    origin = Origin.INVENTED if invented else Origin.FILED
    locked = lock_enterprises(statements, origin)
    known_before = {code: held for code, held in locked.items() if not held.is_new}
    revisions = Revisions(known_before)
    merged = revisions.merged(statements, whole=whole)
    merged = corrected(merged, upload) if known_before else merged
    effect = revisions.effect_of(merged, upload=upload, invented=invented, guarded=not whole)
    if changed := effect.to_store:
        source = source or (Source.HAND if whole else Source.FILE)
        shared = (source.value, True, invented, upload and upload.pk, user and user.pk)
        _insert_revisions(changed, revisions, shared)
        after = revisions.statements | {s.key: s for s in changed if s.edrpou in known_before}
        describe(known_before, after.values(), origin)
        known = [*effect.earlier, *changed]
        filings_accepted.send(Filing, changed=changed, known=known, invented=invented)
    return effect


def take_back(
    filings: Sequence[Filing],
    how: TakenBack,
    revisions: Revisions,
    returning: Sequence[Filing] = (),
) -> None:
    """Call it in a transaction, with `revisions` read after their enterprises were locked."""
    now = timezone.now()
    Filing.objects.filter(pk__in=[filing.pk for filing in filings]).update(
        is_current=False, taken_back=how, taken_back_at=now, changed_at=now
    )
    Filing.objects.filter(pk__in=[filing.pk for filing in returning]).update(
        is_current=True, changed_at=now
    )
    redescribe({filing.enterprise_id for filing in filings})
    switched = [*(filing for filing in filings if filing.is_current), *returning]
    for invented in {filing.invented for filing in switched}:
        changed = [filing.statement() for filing in switched if filing.invented == invented]
        known = [*revisions.statements.values(), *changed]
        filings_accepted.send(Filing, changed=changed, known=known, invented=invented)


def filings_version() -> tuple[datetime | None, int | None]:
    """For cache keys: it changes whenever a filing is stored, taken back or made current again."""
    changed = Filing.objects.order_by("-changed_at").values_list("changed_at", flat=True)
    return changed.first(), Filing.objects.order_by("-pk").values_list("pk", flat=True).first()


def current_at(moment: datetime) -> QuerySet[Filing]:
    gone = Q(taken_back_at__lte=moment)
    stood = Filing.objects.filter(accepted_at__lte=moment)
    later = stood.exclude(gone, taken_back=TakenBack.UNDONE).filter(
        enterprise=OuterRef("enterprise"), year=OuterRef("year"), revision__gt=OuterRef("revision")
    )
    return stood.exclude(gone).exclude(Exists(later))


def _insert_revisions(
    statements: Sequence[Statement], revisions: Revisions, shared: tuple[Any, ...]
) -> None:
    current, now = revisions.current, timezone.now()
    replaced = [current[s.key].pk for s in statements if s.key in current] if current else []
    Filing.objects.filter(pk__in=replaced).update(is_current=False, changed_at=now)
    shared += (connection.ops.adapt_datetimefield_value(now),) * 2
    rows = [_figures(s) + revisions.numbers_for(s.key) + shared for s in statements]
    insert_rows(Filing, _FILING_COLUMNS, rows)


def _figures(s: Statement) -> tuple[Any, ...]:
    supplied = json.dumps(_without_minus_zero(s.supplied)) if s.supplied else None
    problems, has_errors = None, False
    if s.problems:
        problems, has_errors = json.dumps([each.to_json() for each in s.problems]), s.has_errors
    return (
        s.edrpou, s.year, s.name, str(s.kind), s.forms, s.kved, s.region, s.employees, s.current,
        s.previous, supplied, problems, has_errors,
    )  # fmt: skip


def _without_minus_zero(supplied: Mapping[str, float | str]) -> dict[str, float | str]:
    """PostgreSQL's JSON drops the sign, and a fingerprint must be the same in both databases."""
    return {name: 0.0 if value == 0 else value for name, value in supplied.items()}
