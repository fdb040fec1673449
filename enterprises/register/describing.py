"""Keeps each enterprise's row in step with its filings and entries."""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.db import connection, transaction
from django.utils import timezone

from rating_site.bulk import insert_rows

from ..models import Enterprise, Filing, Origin, RegisterChange
from ..statements.names import index_keys
from ..statements.register.description import Description, description_of
from ..statements.register.record import Record, records_of
from ..statements.statement import Statement
from .facts import register_changed
from .stored import current_statements, stored_entries

_COLUMNS = (
    *Description._fields,
    "origin",
    "withdrawn",
    "search",
    "sort_key",
    "changed_at",
    "edrpou",
)


@dataclass(slots=True)
class Held:
    description: Description
    origin: str
    withdrawn: bool = False
    is_new: bool = field(default=False, compare=False)
    """This transaction made it from its statements, so nothing else is stored of it."""


def lock_enterprises(
    statements: Sequence[Statement], origin: str, codes: Collection[str] = ()
) -> dict[str, Held]:
    """Create the missing ones and lock all, in code order so that two imports cannot deadlock."""
    records = dict.fromkeys(codes, Record()) | records_of(statements, ())
    rows = Enterprise.objects.filter(pk__in=list(records))
    missing = sorted(records.keys() - set(rows.values_list("pk", flat=True)))
    new = {code: Held(description_of(records[code]), origin, is_new=True) for code in missing}
    if new:
        RegisterChange.objects.create()
        if insert_rows(Enterprise, _COLUMNS, _rows(new), skip_existing=True) < len(new):
            new = {}  # Another transaction made some of them first.
    return _locked(records.keys() - new.keys()) | new


def describe(held: Mapping[str, Held], statements: Iterable[Statement], origin: str) -> list[str]:
    """From all the current statements of the `held`. Gives the codes of those that changed."""
    records, changed = records_of(statements, stored_entries(held)), {}
    for code, was in held.items():
        record = records.get(code) or Record()
        changed[code] = Held(description_of(record, was.description), origin)
    return _save(held, changed)


@transaction.atomic
def redescribe(codes: Collection[str], *, taken_back: bool = True) -> list[str]:
    """From what is stored. A name that was `taken_back` is not kept as a former one."""
    held = _locked(codes)
    records = records_of(current_statements(codes), stored_entries(codes))
    current = Filing.objects.filter(enterprise_id__in=list(codes), is_current=True)
    invented = set(current.filter(invented=True).values_list("enterprise_id", flat=True))
    assigned = Enterprise.objects.filter(pk__in=list(codes), accountants__isnull=False)
    wanted = records.keys() | set(assigned.values_list("pk", flat=True))
    changed = {}
    for code, was in held.items():
        record = records.get(code) or Record()
        origin = was.origin
        if record.statements:
            origin = Origin.INVENTED if code in invented else Origin.FILED
        description = description_of(record, was.description, forget=taken_back)
        changed[code] = Held(description, origin, code not in wanted and origin != Origin.PUBLISHED)
    return _save(held, changed)


def _locked(codes: Collection[str]) -> dict[str, Held]:
    rows = Enterprise.objects.filter(pk__in=list(codes)).select_for_update(no_key=True)
    found = rows.order_by("pk").values_list("pk", "origin", "withdrawn", *Description._fields)
    return {row[0]: Held(Description._make(row[3:]), *row[1:3]) for row in found}


def _rows(enterprises: Mapping[str, Held]) -> list[tuple[Any, ...]]:
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    rows = []
    for code, held in enterprises.items():
        about = held.description
        if about.earlier_facts:
            about = about._replace(earlier_facts=json.dumps(about.earlier_facts))
        keys = index_keys(about.name, about.former_names.splitlines())
        rows.append((*about, str(held.origin), held.withdrawn, *keys, now, code))
    return rows


def _save(held: Mapping[str, Held], described: Mapping[str, Held]) -> list[str]:
    changed = {code: now for code, now in described.items() if now != held[code]}
    if changed:
        quote = connection.ops.quote_name
        settings = ", ".join(f"{quote(column)} = %s" for column in _COLUMNS[:-1])
        with connection.cursor() as cursor:
            table = quote(Enterprise._meta.db_table)
            cursor.executemany(f"UPDATE {table} SET {settings} WHERE edrpou = %s", _rows(changed))
        RegisterChange.objects.create()
    if moved := [c for c in changed if changed[c].description.facts != held[c].description.facts]:
        register_changed.send(Enterprise, codes=moved)
    return list(changed)
