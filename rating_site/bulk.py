"""Inserts many rows several times faster than `bulk_create`."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from django.db import IntegrityError, connection, models, transaction


def insert_rows(
    model: type[models.Model],
    columns: Sequence[str],
    rows: Iterable[Sequence[Any]],
    *,
    skip_existing: bool = False,
) -> int:
    """Gives how many went in. Values must be as the driver takes them: JSON as text, and so on."""
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    if connection.vendor == "postgresql":
        if not skip_existing:
            return _copy(target, rows)
        rows = list(rows)
        with suppress(IntegrityError), transaction.atomic():  # COPY cannot skip, but seldom must.
            return _copy(target, rows)
    marks = ", ".join(["%s"] * len(columns))
    ending = " ON CONFLICT DO NOTHING" if skip_existing else ""
    with connection.cursor() as cursor:
        cursor.executemany(f"INSERT INTO {target} VALUES ({marks}){ending}", list(rows))
        return int(cursor.rowcount)


def _copy(target: str, rows: Iterable[Sequence[Any]]) -> int:
    with connection.cursor() as cursor, connection.wrap_database_errors:
        with cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
        return int(cursor.rowcount)
