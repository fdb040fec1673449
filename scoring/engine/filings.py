"""One year's filings as arrays, which is how the engine reads them."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from enterprises.statements.packing import Columns, Flags, Floats, Integers
from enterprises.statements.register.entry import Entry
from enterprises.statements.register.facts import Facts
from enterprises.statements.statement import Statement

Texts = NDArray[np.str_]


def key_of(edrpou: str) -> int:
    """A code as a number. The leading 1 keeps its zeros."""
    return int("1" + edrpou)


def code_of(key: Any) -> str:
    return str(key)[1:]


def keys_of(codes: Iterable[str]) -> Integers:
    return np.fromiter(map(key_of, codes), np.int64)


def find(keys: NDArray[Any], wanted: NDArray[Any]) -> tuple[Integers, Flags]:
    """Where each wanted key stands among sorted `keys`, and whether it is there at all."""
    if not len(keys):
        return np.zeros(len(wanted), np.int64), np.zeros(len(wanted), bool)
    rows = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return rows, keys[rows] == wanted


def gather(values: NDArray[Any], rows: Integers, present: Flags, absent: Any) -> NDArray[Any]:
    return np.where(present, values[rows], absent) if len(values) else np.full(len(rows), absent)


class Record(NamedTuple):
    edrpou: str
    kind: str
    forms: str
    kved: str
    region: str
    employees: float | None
    has_errors: bool
    current: bytes
    previous: bytes
    supplied: Mapping[str, float | str] | None
    id: int = 0

    @classmethod
    def of(cls, s: Statement) -> "Record":
        header = (s.edrpou, s.kind.value, s.forms, s.kved, s.region, s.employees)
        return cls(*header, s.has_errors, s.current, s.previous, s.supplied)


class Lines(Columns):
    """Keeps what it has read: the method, the alerts and the risk ask for the same lines."""

    def __init__(self, packed: Sequence[bytes]) -> None:
        super().__init__(packed)
        self._lines: dict[int, Floats] = {}

    def __getitem__(self, code: int) -> Floats:
        if (line := self._lines.get(code)) is None:
            line = self._lines[code] = super().__getitem__(code)
            line.flags.writeable = False
        return line


def by_indicator(
    rows: Iterable[tuple[int, Mapping[str, float | str] | None]],
) -> dict[str, dict[int, float | str]]:
    supplied: dict[str, dict[int, float | str]] = defaultdict(dict)
    for row, figures in rows:
        for indicator, value in (figures or {}).items():
            supplied[indicator][row] = value
    return dict(supplied)


@dataclass
class FilingArrays:
    """Parallel arrays, in the order of `keys`."""

    keys: Integers
    ids: Integers
    kinds: Texts
    forms: Texts
    kveds: Texts
    regions: Texts
    employees: Floats
    has_errors: Flags
    current: Columns
    previous: Columns
    supplied: Mapping[str, Mapping[int, float | str]]
    """By indicator, then by row."""
    facts: Callable[[Integers], pd.DataFrame] | None = None
    """Looks keys up in the register, as of this year. Only some cohorts need it."""

    @classmethod
    def of(cls, records: Iterable[Sequence[Any]]) -> "FilingArrays":
        """From tuples laid out like `Record`, one for each enterprise."""
        ordered = sorted(records, key=lambda record: (len(record[0]), record[0]))
        columns = [[record[field] for record in ordered] for field in range(len(Record._fields))]
        codes, kinds, forms, kveds, regions, staff, errors, now, before, given, ids = columns
        return cls(
            keys=keys_of(codes),
            ids=np.array(ids, np.int64),
            kinds=np.array(kinds, "U5"),
            forms=np.array(forms, "U3"),
            kveds=np.array(kveds, "U5"),
            regions=np.array(regions, "U2"),
            employees=np.array(staff, np.float64),
            has_errors=np.array(errors, np.bool_),
            current=Lines(now),
            previous=Lines(before),
            supplied=by_indicator(enumerate(given)),
        )

    def holds(self, form: int) -> Flags:
        return np.strings.find(self.forms, str(form)) >= 0


History = Mapping[int, FilingArrays]
"""Filings by year."""

NO_FILINGS = FilingArrays.of([])


def history_of(
    statements: Collection[Statement], entries: Sequence[Entry] = ()
) -> dict[int, FilingArrays]:
    by_year = defaultdict(list)
    for statement in statements:
        by_year[statement.year].append(Record.of(statement))
    register = cache(lambda: Facts.of(statements, entries))

    def facts(keys: Integers, year: int) -> pd.DataFrame:
        return register().facts_of(keys, year)

    return {
        year: replace(FilingArrays.of(records), facts=partial(facts, year=year))
        for year, records in sorted(by_year.items())
    }
