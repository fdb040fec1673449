"""A column of a statement as bytes: its non-zero lines, as (uint16 code, float64 value) pairs.

This is the stored format. It is little-endian, unpadded and in code order.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from .catalogue import LINES

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]

RECORD = np.dtype([("code", "<u2"), ("value", "<f8")])
CODES = np.array(list(LINES), dtype=np.int64)
POSITION = {code: position for position, code in enumerate(LINES)}


def pack_rows(matrix: Floats) -> list[bytes]:
    """Pack each row of a matrix that has a column for every line of the catalogue."""
    filled = np.flatnonzero(matrix != 0)
    rows, columns = np.divmod(filled, len(CODES))
    records = np.empty(len(rows), RECORD)
    records["code"] = CODES[columns]
    records["value"] = matrix.ravel()[filled]
    packed = records.tobytes()
    ends = (np.searchsorted(rows, np.arange(len(matrix) + 1)) * RECORD.itemsize).tolist()
    return [packed[ends[row] : ends[row + 1]] for row in range(len(matrix))]


def pack(lines: Mapping[int, float]) -> bytes:
    return np.array(sorted(item for item in lines.items() if item[1]), RECORD).tobytes()


def unpack(packed: bytes) -> dict[int, float]:
    return dict(np.frombuffer(packed, RECORD).tolist())


def first_line(packed: bytes) -> int:
    return int.from_bytes(packed[:2], "little")


class Columns:
    """The same column of many statements, read a line at a time."""

    def __init__(self, packed: Sequence[bytes]) -> None:
        records = np.frombuffer(b"".join(packed), RECORD)
        counts = np.fromiter(map(len, packed), np.int64, len(packed)) // RECORD.itemsize
        self._size = len(packed)
        self._codes = np.ascontiguousarray(records["code"])
        self._values = records["value"]
        self._rows = np.repeat(np.arange(self._size, dtype=np.int32), counts)

    def __getitem__(self, code: int) -> Floats:
        found = np.flatnonzero(self._codes == code)
        line = np.zeros(self._size)
        line[self._rows[found]] = self._values[found]
        return line

    def fills(self, form: int) -> Flags:
        """Which statements have any line of the form."""
        filled = np.zeros(self._size, np.bool_)
        filled[self._rows[self._codes // 1000 == form]] = True
        return filled
