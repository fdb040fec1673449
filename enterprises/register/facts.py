"""The register as pages and ratings read it. A key is a code with a 1 before it."""

from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from django.db.models import Count, Max, QuerySet
from django.dispatch import Signal

from ..models import Enterprise, RegisterChange
from ..statements.packing import Integers
from ..statements.register.facts import UNKNOWN, facts_frame

register_changed = Signal()
"""Sent inside the transaction, with the `codes` of enterprises that were there before and whose
territory, type, closing or hiding changed."""

_CODES_IN_A_QUERY = 2000


class RegisterVersion(NamedTuple):
    changes: int
    changed_at: datetime | None


def register_version() -> RegisterVersion:
    """It changes whenever any enterprise does."""
    return RegisterVersion(
        **RegisterChange.objects.aggregate(changes=Count("pk"), changed_at=Max("at"))
    )


def hidden_keys() -> Integers:
    """Sorted."""
    codes = Enterprise.objects.filter(hidden=True).values_list("pk", flat=True)
    return np.array(sorted(int(f"1{code}") for code in codes), np.int64)


def facts_of(keys: Integers, year: int) -> pd.DataFrame:
    """A row for each key, in their order, with the columns of `statements.register.facts`."""
    keys = np.asarray(keys, np.int64)
    if len(keys) <= _CODES_IN_A_QUERY:
        codes = [str(key)[1:] for key in keys.tolist()]
        now, earlier = _read(Enterprise.objects.filter(pk__in=codes))
    else:
        now, earlier = _everyone(register_version())
    # The last row stands for the unknown, which `get_indexer` finds at -1.
    frame = now.iloc[now.index.get_indexer(pd.Index(keys))].set_axis(pd.Index(keys))
    then = earlier[earlier["until"] >= year]
    then = then[~then.index.duplicated()]
    if len(then):
        rows = then.index.get_indexer(frame.index)
        for column in ("territory", "type", "type_is_guessed"):
            values = np.where(rows < 0, frame[column], then[column].to_numpy()[rows])
            frame[column] = pd.Series(values, frame.index, frame[column].dtype)
    return frame


@lru_cache(maxsize=1)
def _everyone(version: RegisterVersion) -> tuple[pd.DataFrame, pd.DataFrame]:
    return _read(Enterprise.objects.all())


def _read(enterprises: QuerySet[Enterprise]) -> tuple[pd.DataFrame, pd.DataFrame]:
    fields = ("territory", "type", "type_is_guessed", "closed", "hidden", "earlier_facts")
    keys, rows, earlier = [], [], []
    for code, *facts, closed, hidden, past in enterprises.values_list("pk", *fields):
        keys.append(int(f"1{code}"))
        rows.append((*facts, closed or 0, hidden))
        earlier += [(keys[-1], *row) for row in past or ()]
    then = pd.DataFrame(earlier, columns=["key", "until", *fields[:3]], dtype=object)
    return facts_frame([*rows, UNKNOWN], np.array([*keys, 0])), then.set_index("key")
