"""Many filings from the database as columns, with no Python step for each row."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import BigIntegerField, QuerySet, Value
from django.db.models.functions import Cast, Concat
from numpy.typing import NDArray

from enterprises.models import Filing
from enterprises.statements.packing import Flags, Integers

from ..engine.filings import FilingArrays, Lines, by_indicator, code_of
from .fingerprints import Digest

_TYPES = {
    "key": "i8",
    "id": "i8",
    "year": "i2",
    "kind": "U5",
    "forms": "U3",
    "kved": "U5",
    "region": "U2",
    "employees": "f8",
    "has_errors": "?",
    "current": "O",
    "previous": "O",
    "supplied": "O",
}
_ROW = np.dtype(list(_TYPES.items()))
_ROWS_AT_ONCE = 500
"""Fewer than make the garbage collector look through them."""


@dataclass(frozen=True)
class Fetched:
    columns: dict[str, NDArray[Any]]

    @classmethod
    def of(cls, queries: Iterable[QuerySet[Filing]]) -> "Fetched":
        parts = [np.zeros(0, _ROW), *(part for query in queries for part in _parts(query))]
        return cls({name: np.concatenate([part[name] for part in parts]) for name in _TYPES})

    @property
    def keys(self) -> Integers:
        return self.columns["key"]

    def years(self) -> list[int]:
        return list(np.unique(self.columns["year"]).tolist())

    def of_year(self, year: int, among: Integers | None = None) -> "Fetched":
        """In the order of keys; only those `among` these keys, if they are given."""
        rows = np.flatnonzero(self.columns["year"] == year)
        if among is not None:
            rows = rows[pd.Index(self.keys[rows]).isin(among)]
        return self.take(rows[np.argsort(self.keys[rows], kind="stable")])

    def take(self, rows: Integers | Flags) -> "Fetched":
        return Fetched({name: column[rows] for name, column in self.columns.items()})

    def arrays(self) -> FilingArrays:
        """Of one year."""
        columns = self.columns
        return FilingArrays(
            keys=self.keys,
            ids=columns["id"],
            kinds=columns["kind"],
            forms=columns["forms"],
            kveds=columns["kved"],
            regions=columns["region"],
            employees=columns["employees"],
            has_errors=columns["has_errors"],
            current=Lines(columns["current"].tolist()),
            previous=Lines(columns["previous"].tolist()),
            supplied=by_indicator(self._supplied().items()),
        )

    def digest(self, arrays: FilingArrays) -> Digest:
        # The lines are taken in the order of codes as text, where nine digits do not come last.
        order = np.argsort(self.keys.astype("S10")) if self.keys[-1] >= 10**9 else slice(None)
        current, previous = (self.columns[name][order].tolist() for name in ("current", "previous"))
        supplied = {code_of(self.keys[row]): figures for row, figures in self._supplied().items()}
        return Digest.of(arrays, current, previous, supplied)

    def _supplied(self) -> dict[int, dict[str, float | str]]:
        texts = self.columns["supplied"]
        given = ((row, json.loads(texts[row])) for row in np.flatnonzero(texts).tolist())
        return {
            row: {name: v if isinstance(v, str) else float(v) for name, v in figures.items()}
            for row, figures in given
            if figures
        }


def _parts(filings: QuerySet[Filing]) -> Iterator[NDArray[Any]]:
    """Past the ORM's converters, which would take longer than the rating."""
    keyed = filings.annotate(key=Cast(Concat(Value("1"), "enterprise_id"), BigIntegerField()))
    try:
        query, parameters = keyed.values_list(*_TYPES).query.sql_with_params()
    except EmptyResultSet:
        return
    with connection.cursor() as cursor:
        cursor.execute(query, parameters)
        while rows := cursor.fetchmany(_ROWS_AT_ONCE):
            yield np.array(rows, _ROW)
