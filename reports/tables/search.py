"""Enterprises by name or code, in the order of the Ukrainian alphabet."""

import threading
from datetime import timedelta

import numpy as np
from django.utils import timezone

from enterprises.models import Enterprise
from enterprises.statements.packing import Integers
from rating_site.parameters import is_code
from scoring.engine.filings import find, key_of
from scoring.results.scores import remembered

from .enterprises import in_name_order, keys_matching, register_version
from .name_index import NameIndex

LEAST_INDEXED = 20_000
QUIET = timedelta(minutes=1)
"""An import would outdate the index as fast as it was built, so the database is asked instead."""

_building = threading.Lock()


def search(query: str, among: Integers | None = None) -> Integers:
    """The keys that match, `among` sorted ones. The one whose very code was typed comes first."""
    index = _current_index()
    keys = index.find(query) if index else keys_matching(query)
    if among is not None:
        keys = keys[find(among, keys)[1]]
    code = query.strip().zfill(8)
    is_exact = keys == (key_of(code) if is_code(code) else 0)
    return np.concatenate([keys[is_exact], keys[~is_exact]])


def _current_index() -> NameIndex | None:
    version = register_version()
    if version.filed_at and timezone.now() - version.filed_at < QUIET:
        return None
    if remembered(("enterprises", version), Enterprise.objects.count) < LEAST_INDEXED:
        return None
    with _building:
        names = in_name_order().values_list("pk", "search")
        return remembered(("name index", version), lambda: NameIndex.of(list(names)))
