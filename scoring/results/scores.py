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

from ..engine.filings import History, code_of, find, key_of
from ..engine.peers import WHOLE
from ..engine.yardstick import Yardstick
from ..models import ScoreBlock, YearResult
from . import blocks
from .figures import figures_of
from .inputs import recorded_inputs

T = TypeVar("T")

_cache: LRUCache[Hashable, tuple[Any, int]] = LRUCache(
    settings.SCORE_CACHE_BYTES, getsizeof=lambda entry: entry[1]
)
_cache_lock = threading.Lock()
_SMALL_OBJECT_BYTES = 20_000
_TEXTS = ("region", "kved", "peers")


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
    if isinstance(value, dict) and isinstance(value.get(WHOLE), Yardstick):
        return sum(map(_size_of, value.values()))
    if isinstance(value, Yardstick):
        return sum(map(_size_of, value.ordered)) + _SMALL_OBJECT_BYTES
    return int(getattr(value, "nbytes", 0)) + _SMALL_OBJECT_BYTES


def _column(stored: QuerySet[ScoreBlock], name: str) -> list[bytes]:
    return list(stored.order_by("first_key").values_list(name, flat=True))


def stored_rows(result: YearResult) -> blocks.Rows:
    """In the result's own format."""
    return blocks.unpack_rows(_column(result.blocks.all(), "rows"), result.format)


def _from_format_1(stored: blocks.Rows, result: YearResult, history: History) -> blocks.Rows:
    """It knew no sector peers, and left more of the figures in the filings."""
    rows, placed = blocks.blank_rows(len(stored)), stored["place"] > 0
    for name, column in figures_of(history, stored["key"], result.year).items():
        rows[name] = column
    for name in stored.dtype.names or ():
        rows[name] = stored[name]
    rows["peer_place"], rows["peer_count"] = stored["place"], result.rated * placed
    rows["peers"][placed] = WHOLE
    return rows


def year_table(result: YearResult) -> pd.DataFrame:
    """The columns of `blocks.ROW`, and `division`, indexed by key in rising order."""

    def load() -> pd.DataFrame:
        rows = stored_rows(result)
        if result.format == 1:
            history = recorded_inputs(result.year, input_ids(result)).history
            rows = _from_format_1(rows, result, history)
        return _frame(rows)

    return remembered(("table", result.pk), load)


def _frame(rows: blocks.Rows) -> pd.DataFrame:
    columns: dict[str, Any] = blocks.columns_of(rows)
    columns["division"] = columns["kved"].astype("S2")
    columns |= {name: _categories(columns[name]) for name in (*_TEXTS, "division")}
    columns["size"] = pd.Categorical.from_codes(columns["size"], pd.Index(SIZES))
    keys = pd.Index(columns.pop("key"), name="key")
    return pd.DataFrame(columns, keys, copy=False)


def _categories(texts: Any) -> pd.Categorical:
    codes, distinct = pd.factorize(texts.astype("S8").view("<i8"), sort=True)
    return pd.Categorical.from_codes(codes, pd.Index(distinct.view("S8").astype(str)))


def scores_of(edrpou: str, results: Iterable[YearResult]) -> dict[UUID, dict[str, Any]]:
    """One enterprise's row, like a `year_table`'s, in each result that has it."""
    found = {}
    for result_id, rows in stored_rows_of(edrpou, results).items():
        if rows.dtype != blocks.ROW:
            rows = _one_from_format_1(rows, result_id)
        score = dict(zip(blocks.ROW.names or (), rows.item(), strict=True))
        texts, size = {name: score[name].decode() for name in _TEXTS}, score["size"]
        texts["division"] = texts["kved"][:2]
        found[result_id] = score | texts | {"size": SIZES[size] if size >= 0 else None}
    return found


def stored_rows_of(edrpou: str, results: Iterable[YearResult]) -> dict[UUID, blocks.Rows]:
    """An array of its one row, in each result that has it and in that one's format. One query."""
    key, found = key_of(edrpou), {}
    stored = ScoreBlock.objects.filter(result__in=results, first_key__lte=key, last_key__gte=key)
    for result_id, stored_format, packed in stored.values_list("result", "result__format", "rows"):
        rows = blocks.unpack_rows([bytes(packed)], stored_format)
        if len(own := rows[rows["key"] == key]):
            found[result_id] = own
    return found


def _one_from_format_1(stored: blocks.Rows, result_id: UUID) -> blocks.Rows:
    key = int(stored["key"][0])

    def load() -> blocks.Rows:
        result = YearResult.objects.get(pk=result_id)
        inputs = recorded_inputs(result.year, input_ids_near(result, key), [code_of(key)])
        return _from_format_1(stored, result, inputs.history)

    return remembered(("row", result_id, key), load)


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


def yardstick_of(result: YearResult, peers: str = WHOLE) -> Yardstick:
    """Of the group that a row's `peers` names. Published scores have none."""

    def load() -> dict[str, Yardstick]:
        whole = json.loads(result.yardstick)
        described = {WHOLE: whole, **whole.get("peers", {})}
        ordered, each = blocks.unpack_arrays(bytes(result.ordered)), len(result.method.items)
        return {
            name: Yardstick.from_json(result.method, data, ordered[at * each : (at + 1) * each])
            for at, (name, data) in enumerate(described.items())
        }

    return remembered(("yardsticks", result.pk), load)[peers or WHOLE]


def input_ids(result: YearResult) -> Integers:
    return blocks.unpack_ids(_column(result.blocks.all(), "inputs"))


def input_ids_near(result: YearResult, key: int) -> Integers:
    """Those of one enterprise's block."""
    block = result.blocks.filter(first_key__lte=key, last_key__gte=key)
    return blocks.unpack_ids(_column(block, "inputs"))


def rows_in(table: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """A part of a `year_table`, row by row like those of `scores_of`."""
    columns = {str(name): column.tolist() for name, column in table.items()}
    columns["key"] = table.index.tolist()
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
