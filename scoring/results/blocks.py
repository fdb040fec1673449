"""The stored format of a year's scores: little-endian arrays, cut into blocks in code order.

A block has `rows` of ROW; `values`, a float64 for each enterprise and item; and `inputs`, the
int64 ids of every filing that was read for its enterprises. A row per score would make the
country's rating slower to store than to compute.

From format 2 on, each of the three may be deflated. It then begins with a mark that no key, id or
value can be mistaken for.
"""

import io
import zlib
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from enterprises.statements.packing import Floats, Integers

from ..engine.filings import History

Rows = NDArray[Any]

BLOCK_SIZE = 256
_CACHED_ROWS = 2048
_DEFLATED = b"deflated"
_MOST_DEFLATED = 50_000
"""Deflating halves a result. One of more enterprises would be too slow to open."""
COLUMNS = ("first_key", "last_key", "rows", "values", "inputs")
_ROW_1 = np.dtype(
    [
        ("key", "<i8"),  # `engine.filings.key_of` the code
        ("filing", "<i8"),
        ("score", "<f8"),  # NaN when unrated
        ("place", "<i4"),  # 0 when unrated
        ("grade", "i1"),  # the position among the method's classes; −1 for none
        ("note", "i1"),  # the position in `engine.rating.NOTES`
        ("coverage", "<f8"),
        ("best", "<i4"),
        ("worst", "<i4"),
        ("stay", "<f8"),
        ("alerts", "<u4"),  # bits, as in `engine.analysis.alerts.ALERTS`
        ("region", "S2"),
        ("kved", "S5"),
        ("size", "i1"),  # the position in `statements.sizes.SIZES`; −1 for unknown
        ("revenue", "<f8"),
        ("assets", "<f8"),
        ("equity", "<f8"),
        ("employees", "<f8"),
    ]
)
ROW = np.dtype(
    [
        *_ROW_1.descr,
        ("peers", "S3"),  # the name of the group that scored it; empty when unrated
        ("peer_place", "<i4"),
        ("peer_count", "<i4"),
        ("net_profit", "<f8"),
        ("revenue_before", "<f8"),
        ("net_profit_before", "<f8"),
        ("equity_before", "<f8"),
        ("employees_before", "<f8"),
        ("risk", "<f8"),  # by the `risk` method of the release that computed it
    ]
)
ROW_OF_FORMAT = {1: _ROW_1, 2: ROW}


def blank_rows(count: int) -> Rows:
    rows = np.zeros(count, ROW)
    for name in ROW.names or ():
        if ROW[name].kind == "f":
            rows[name] = np.nan
    rows["grade"] = rows["size"] = -1
    return rows


def pack_blocks(rows: Rows, values: Floats, history: History) -> Iterator[tuple[Any, ...]]:
    """Tuples of COLUMNS. `values` has a row for each item, as in the engine."""
    for start in range(0, len(rows), BLOCK_SIZE):
        block = slice(start, start + BLOCK_SIZE)
        first, last = rows["key"][block][[0, -1]].tolist()
        ids = [f.ids[slice(*np.searchsorted(f.keys, [first, last + 1]))] for f in history.values()]
        inputs = b"".join(part.astype("<i8").tobytes() for part in ids)
        parts = rows[block].tobytes(), values[:, block].T.astype("<f8").tobytes(), inputs
        yield first, last, *(map(_deflated, parts) if len(rows) <= _MOST_DEFLATED else parts)


def _deflated(packed: bytes) -> bytes:
    return _DEFLATED + zlib.compress(packed, 1)


def _joined(packed: Sequence[bytes]) -> bytes:
    mark = len(_DEFLATED)
    return b"".join(zlib.decompress(p[mark:]) if p[:mark] == _DEFLATED else p for p in packed)


def unpack_rows(packed: Sequence[bytes], stored_format: int) -> Rows:
    return np.frombuffer(_joined(packed), ROW_OF_FORMAT[stored_format])


def columns_of(rows: Rows) -> dict[str, NDArray[Any]]:
    """Copied a few thousand rows at a time, which stay in the processor's cache meanwhile."""
    columns = {name: np.empty(len(rows), rows.dtype[name]) for name in rows.dtype.names or ()}
    for start in range(0, len(rows), _CACHED_ROWS):
        part = slice(start, start + _CACHED_ROWS)
        for name, column in columns.items():
            column[part] = rows[part][name]
    return columns


def unpack_values(packed: Sequence[bytes], items: int) -> Floats:
    return np.frombuffer(_joined(packed), "<f8").reshape(-1, items).T


def unpack_ids(packed: Sequence[bytes]) -> Integers:
    return np.frombuffer(_joined(packed), "<i8")


def pack_arrays(arrays: Sequence[Floats]) -> bytes:
    if not arrays:
        return b""
    np.savez(buffer := io.BytesIO(), *arrays)
    return buffer.getvalue()


def unpack_arrays(packed: bytes) -> list[Floats]:
    return list(np.load(io.BytesIO(packed)).values()) if packed else []
