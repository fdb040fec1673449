"""Enterprises by name or code, former names included. The largest come first."""

import threading
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

import numpy as np
from django.db import connection
from django.db.models import QuerySet
from django.utils import timezone

from enterprises.models import Enterprise
from enterprises.register.facts import RegisterVersion, register_version
from enterprises.search import matching
from enterprises.statements.packing import Integers
from rating_site.parameters import is_code
from scoring.engine.filings import find, key_of, keys_of
from scoring.results.scores import remembered

from .name_index import NameIndex

LEAST_INDEXED = 20_000
QUIET = timedelta(minutes=1)
"""An import would outdate the index as fast as it was built, so the database is asked instead."""

_HEAD_START_SECONDS = 1
"""For the search that asked for the index, which would share the interpreter with its building."""

_building = threading.Lock()
_indexes: dict[RegisterVersion, NameIndex] = {}


def search(query: str, among: Integers | None = None) -> Integers:
    """The keys that match, `among` sorted ones. The one whose very code was typed comes first."""
    if not query.strip():
        return keys_of([])
    index = _current_index()
    keys = index.find(query) if index else _from_database(query)
    if among is not None:
        keys = keys[find(among, keys)[1]]
    code = query.strip().zfill(8)
    is_exact = keys == (key_of(code) if is_code(code) else 0)
    return np.concatenate([keys[is_exact], keys[~is_exact]])


def build_index(version: RegisterVersion) -> None:
    rows = list(_listed().values_list("pk", "revenue", "search"))
    order = _largest_first(rows)
    index = NameIndex.of([(rows[at][0], rows[at][2]) for at in order.tolist()])
    _indexes.clear()
    _indexes[version] = index


def _listed() -> QuerySet[Enterprise]:
    return Enterprise.objects.filter(withdrawn=False)


def _from_database(query: str) -> Integers:
    rows = list(matching(_listed(), query).values_list("pk", "revenue"))
    return np.asarray(keys_of(row[0] for row in rows)[_largest_first(rows)])


def _largest_first(rows: Sequence[tuple[Any, ...]]) -> Integers:
    """Of rows that begin with a code and a revenue."""
    revenues = np.fromiter((row[1] for row in rows), float, len(rows))
    return np.lexsort((keys_of(row[0] for row in rows), -revenues))


def _current_index() -> NameIndex | None:
    """It takes seconds to build, so nobody waits for it: the database answers meanwhile."""
    version = register_version()
    if index := _indexes.get(version):
        return index
    is_quiet = not version.changed_at or timezone.now() - version.changed_at >= QUIET
    if (
        is_quiet
        and remembered(("enterprises", version), Enterprise.objects.count) >= LEAST_INDEXED
        and _building.acquire(blocking=False)
    ):
        builder = threading.Timer(_HEAD_START_SECONDS, _build_aside, [version])
        builder.daemon = True
        builder.start()
    return None


def _build_aside(version: RegisterVersion) -> None:
    try:
        build_index(version)
    finally:
        connection.close()
        _building.release()
