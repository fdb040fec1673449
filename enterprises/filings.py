"""The one way that a statement becomes an accepted filing."""

import json
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from django.db import connection, transaction
from django.dispatch import Signal
from django.utils import timezone

from rating_site.accounts.models import User
from rating_site.bulk import insert_rows

from .models import Enterprise, Filing, Origin, Upload
from .statements.collection import fill_gaps
from .statements.names import index_keys
from .statements.statement import Statement, merge

filings_accepted = Signal()
"""Sent inside the transaction, with the `changed` statements, all that is `known` of their
enterprises before and after, and whether they are `invented`."""

_ENTERPRISE_COLUMNS = ("edrpou", "name", "kved", "region_id", "origin", "search", "sort_key")
_FILING_COLUMNS = (
    "enterprise_id", "year", "name", "kind", "forms", "kved", "region", "employees", "current",
    "previous", "supplied", "problems", "has_errors",
    "revision", "is_current", "invented", "upload_id", "accepted_by_id", "accepted_at",
)  # fmt: skip


@dataclass
class Accepted:
    stored: list[Statement] = field(default_factory=list)
    """As they now stand, after merging with the forms filed earlier."""
    corrections: int = 0
    unchanged: list[Statement] = field(default_factory=list)


@transaction.atomic
def accept(
    statements: Sequence[Statement],
    *,
    user: User | None = None,
    upload: Upload | None = None,
    whole: bool = False,
    invented: bool = False,
) -> Accepted:
    """Store a new revision wherever a statement changes something. Give a few thousand at most.

    A statement replaces only the forms that it holds, unless it is `whole`. One that lacks a
    region or sector is given its enterprise's.
    """
    origin = Origin.INVENTED if invented else Origin.FILED
    enterprises = _lock_enterprises(statements, origin)
    filings = Filing.objects.filter(enterprise_id__in=list(enterprises), is_current=True)
    earlier = {(filing.enterprise_id, filing.year): filing for filing in filings}
    before = {key: filing.statement() for key, filing in earlier.items()}
    merged = [merge(before[s.key], s) if s.key in before and not whole else s for s in statements]
    after = before | {statement.key: statement for statement in merged}
    fill_gaps([s if s is not before.get(key) else replace(s) for key, s in after.items()])

    outcome = Accepted()
    changed = []
    for statement in merged:
        old = earlier.get(statement.key)
        if not old or statement != before[statement.key] or old.invented != invented:
            changed.append(statement)
        elif not upload or old.upload_id != upload.pk:
            outcome.unchanged.append(statement)
            continue
        # What an interrupted attempt at this same upload stored still counts as stored.
        outcome.stored.append(statement)
        outcome.corrections += bool(old and (old.revision > 1 or changed[-1:] == [statement]))
    if changed:
        _insert_revisions(changed, earlier, user, upload, invented)
        _describe(enterprises, after.values(), origin)
        known = [*before.values(), *changed]
        filings_accepted.send(Filing, changed=changed, known=known, invented=invented)
    return outcome


def _descriptions(statements: Collection[Statement]) -> dict[str, tuple[str, str, str | None]]:
    """Each enterprise's latest known name, sector and region."""
    latest: dict[str, tuple[str, str, str | None]] = defaultdict(lambda: ("", "", None))
    for s in sorted(statements, key=lambda statement: statement.year):
        name, kved, region = latest[s.edrpou]
        latest[s.edrpou] = (s.name or name, s.kved or kved, s.region or region)
    return latest


def _lock_enterprises(statements: Sequence[Statement], origin: str) -> dict[str, tuple[Any, ...]]:
    """Create the missing ones and lock all, in code order so that two imports cannot deadlock."""
    described = _descriptions(statements)
    rows = Enterprise.objects.filter(pk__in=list(described))
    missing = sorted(described.keys() - set(rows.values_list("pk", flat=True)))
    new = [(code, *described[code], origin, *index_keys(described[code][0])) for code in missing]
    insert_rows(Enterprise, _ENTERPRISE_COLUMNS, new, skip_existing=True)
    locked = rows.select_for_update(no_key=True).order_by("pk")
    return {row[0]: row[1:] for row in locked.values_list(*_ENTERPRISE_COLUMNS[:5])}


def _describe(
    enterprises: dict[str, tuple[Any, ...]], statements: Collection[Statement], origin: str
) -> None:
    for code, description in _descriptions(statements).items():
        *held, held_origin = enterprises[code]
        name, kved, region = (new or old for new, old in zip(description, held, strict=True))
        if [name, kved, region, origin] != [*held, held_origin]:
            search, sort_key = index_keys(name or "")
            Enterprise.objects.filter(pk=code).update(
                name=name, kved=kved, region=region, origin=origin, search=search, sort_key=sort_key
            )


def _insert_revisions(
    statements: Sequence[Statement],
    earlier: dict[tuple[str, int], Filing],
    user: User | None,
    upload: Upload | None,
    invented: bool,
) -> None:
    replaced = [earlier[s.key].pk for s in statements if s.key in earlier]
    Filing.objects.filter(pk__in=replaced).update(is_current=False)
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    shared = (True, invented, upload and upload.pk, user and user.pk, now)
    rows = (
        (*_figures(s), earlier[s.key].revision + 1 if s.key in earlier else 1, *shared)
        for s in statements
    )
    insert_rows(Filing, _FILING_COLUMNS, rows)


def _figures(s: Statement) -> tuple[Any, ...]:
    supplied = json.dumps(dict(s.supplied)) if s.supplied else None
    problems = json.dumps([problem.to_json() for problem in s.problems]) if s.problems else None
    header = (s.edrpou, s.year, s.name, s.kind.value, s.forms, s.kved, s.region, s.employees)
    return (*header, s.current, s.previous, supplied, problems, s.has_errors)
