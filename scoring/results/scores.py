"""Reads stored scores. A result never changes, so whatever is derived from it can be cached."""

import json
import threading
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, TypeVar, cast
from uuid import UUID

import numpy as np
import pandas as pd
from cachetools import LRUCache
from django.conf import settings
from django.db.models import QuerySet

from enterprises.statements.packing import Floats, Integers
from enterprises.statements.sizes import SIZES

from ..engine.filings import find, key_of
from ..engine.yardstick import Yardstick
from ..models import ScoreBlock, YearResult
from . import blocks

T = TypeVar("T")

_cache: LRUCache[Hashable, tuple[Any, int]] = LRUCache(
    settings.SCORE_CACHE_BYTES, getsizeof=lambda entry: entry[1]
)
_cache_lock = threading.Lock()
_SMALL_OBJECT_BYTES = 20_000


def remembered(key: Hashable, make: Callable[[], T]) -> T:
    """Keep a value in this process. The key must name results, and the value must not be edited."""
    with _cache_lock:
        entry = _cache.get(key)
    if entry is None:
        value = make()
        entry = (value, _size_of(value))
        if entry[1] <= _cache.maxsize:
            with _cache_lock:
                _cache[key] = entry
    return cast(T, entry[0])


def _size_of(value: Any) -> int:
    if isinstance(value, pd.DataFrame):
        return int(value.memory_usage().sum()) + _SMALL_OBJECT_BYTES
    if isinstance(value, Yardstick):
        return sum(map(_size_of, value.ordered)) + _SMALL_OBJECT_BYTES
    return int(getattr(value, "nbytes", 0)) + _SMALL_OBJECT_BYTES


def _column(stored: QuerySet[ScoreBlock], name: str) -> list[bytes]:
    return list(stored.order_by("first_key").values_list(name, flat=True))


def stored_rows(result: YearResult) -> blocks.Rows:
    return blocks.unpack_rows(_column(result.blocks.all(), "rows"))


def year_table(result: YearResult) -> pd.DataFrame:
    """The columns of `blocks.ROW`, and `division`, indexed by key in rising order."""
    return remembered(("table", result.pk), lambda: _frame(stored_rows(result)))


def _frame(rows: blocks.Rows) -> pd.DataFrame:
    def categories(texts: Any) -> pd.Categorical:
        distinct, codes = np.unique(texts.astype("S8").view("<i8"), return_inverse=True)
        return pd.Categorical.from_codes(codes, pd.Index(distinct.view("S8").astype(str)))

    columns: dict[str, Any] = {name: rows[name] for name in rows.dtype.names or ()}
    columns |= {name: categories(rows[name]) for name in ("region", "kved")}
    columns["division"] = categories(rows["kved"].astype("S2"))
    columns["size"] = pd.Categorical.from_codes(rows["size"].copy(), pd.Index(SIZES))
    keys = pd.Index(columns.pop("key").copy(), name="key")
    return pd.DataFrame(columns, keys, copy=True)


def scores_of(edrpou: str, results: Iterable[YearResult]) -> dict[UUID, dict[str, Any]]:
    """One enterprise's row, like a `year_table`'s, in each result that has it. One query."""
    key, found = key_of(edrpou), {}
    stored = ScoreBlock.objects.filter(result__in=results, first_key__lte=key, last_key__gte=key)
    for result_id, packed in stored.values_list("result_id", "rows"):
        rows = blocks.unpack_rows([bytes(packed)])
        for row in rows[rows["key"] == key].tolist():
            score = dict(zip(blocks.ROW.names or (), row, strict=True))
            region, kved, size = score["region"].decode(), score["kved"].decode(), score["size"]
            texts = {"region": region, "kved": kved, "division": kved[:2]}
            found[result_id] = score | texts | {"size": SIZES[size] if size >= 0 else None}
    return found


def all_values(result: YearResult) -> Floats:
    """A row for each item, and a column for each row of the `year_table`."""
    packed = _column(result.blocks.all(), "values")
    return blocks.unpack_values(packed, len(result.method.items))


def values_of(result: YearResult, keys: Sequence[int] | Integers) -> Floats:
    """A row for each item, and a column for each key: NaN for one that is not a member."""
    members = year_table(result).index.to_numpy()
    positions, present = find(members, np.asarray(keys, np.int64))
    numbers, within = np.divmod(positions[present], blocks.BLOCK_SIZE)
    wanted, order = np.unique(numbers, return_inverse=True)
    stored = result.blocks.filter(first_key__in=members[wanted * blocks.BLOCK_SIZE].tolist())
    loaded = blocks.unpack_values(_column(stored, "values"), len(result.method.items))
    values = np.full((len(loaded), len(present)), np.nan)
    values[:, present] = loaded[:, order * blocks.BLOCK_SIZE + within]
    return values


def yardstick_of(result: YearResult) -> Yardstick:
    """Only for a result that has one: published scores do not."""

    def load() -> Yardstick:
        ordered = blocks.unpack_arrays(bytes(result.ordered))
        return Yardstick.from_json(result.method, json.loads(result.yardstick), ordered)

    return remembered(("yardstick", result.pk), load)


def input_ids(result: YearResult) -> Integers:
    return blocks.unpack_ids(_column(result.blocks.all(), "inputs"))


def rows_in(table: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """A part of a `year_table`, row by row like those of `scores_of`."""
    columns = {str(name): column.tolist() for name, column in table.items()}
    columns["key"] = table.index.tolist()
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
