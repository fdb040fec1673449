"""The register's facts of many enterprises, as columns."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..packing import Integers
from ..statement import Statement
from .entry import Entry
from .record import Record, records_of
from .types import PRIVATE

COLUMNS: dict[str, Any] = {
    "territory": object,
    "type": object,
    "type_is_guessed": bool,
    "closed": "int16",
    "hidden": bool,
}
"""`closed` is the year of closing, or 0."""
UNKNOWN = ("", PRIVATE, True, 0, False)


@dataclass(frozen=True)
class Facts:
    """Straight from files, for work with no database."""

    records: dict[str, Record]

    @classmethod
    def of(cls, statements: Iterable[Statement], entries: Iterable[Entry] = ()) -> "Facts":
        return cls(records_of(statements, entries))

    def facts_of(self, keys: Integers, year: int) -> pd.DataFrame:
        """A row for each key, in their order. A key is a code with a 1 before it."""
        found = (self.records.get(str(key)[1:]) for key in keys.tolist())
        rows = [
            (*r.facts(year), r.closed() or 0, r.hidden().value) if r else UNKNOWN for r in found
        ]
        return pd.DataFrame(rows, keys, list(COLUMNS), object).astype(COLUMNS)
