"""The register as pages and ratings read it. A key is a code with a 1 before it."""

from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from django.db import connection
from django.db.models import Count, Max, QuerySet
from django.db.models.functions import Coalesce
from django.dispatch import Signal

from ..models import Enterprise, RegisterChange
from ..statements.packing import Integers
from ..statements.register.facts import COLUMNS, UNKNOWN
from ..statements.register.record import YearFacts

register_changed = Signal()
"""Sent inside the transaction, with the `codes` of enterprises that were there before and whose
territory, type, closing or hiding changed."""

_CODES_IN_A_QUERY = 20_000
"""An oblast's, so that its pages do not read the whole country after each step of an import."""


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
        now, earlier = _read(Enterprise.objects.filter(pk__in=codes or [""]))
    else:
        now, earlier = _everyone(register_version())
    # The last row stands for the unknown, which `get_indexer` finds at -1.
    frame = now.iloc[now.index.get_indexer(pd.Index(keys))].set_axis(pd.Index(keys))
    then = earlier[earlier["until"] >= year]
    then = then[~then.index.duplicated()]
    if len(then):
        rows = then.index.get_indexer(frame.index)
        for column in YearFacts._fields:
            values = np.where(rows < 0, frame[column], then[column].to_numpy()[rows])
            frame[column] = pd.Series(values, frame.index, frame[column].dtype)
    return frame


@lru_cache(maxsize=1)
def _everyone(version: RegisterVersion) -> tuple[pd.DataFrame, pd.DataFrame]:
    return _read(Enterprise.objects.all())


def _read(enterprises: QuerySet[Enterprise]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Past the ORM's converters, which would take a second over the whole country."""
    fields = enterprises.values_list(
        "pk", "territory", "type", "type_is_guessed", Coalesce("closed", 0), "hidden"
    )
    with connection.cursor() as cursor:
        cursor.execute(*fields.query.sql_with_params())
        rows = np.array([*cursor.fetchall(), ("", *UNKNOWN)], object)
    now = pd.DataFrame(rows[:, 1:], ("1" + rows[:, 0]).astype(np.int64), list(COLUMNS), object)
    past = enterprises.filter(earlier_facts__isnull=False).values_list("pk", "earlier_facts")
    earlier = [(int(f"1{code}"), *row) for code, years in past for row in years or ()]
    then = pd.DataFrame(earlier, columns=["key", "until", *YearFacts._fields], dtype=object)
    return now.astype(COLUMNS), then.set_index("key")
