"""A run's scores, ordered and filtered as arrays. Rows are made only for what is sent."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from enterprises.models import Enterprise
from enterprises.statements.packing import Flags, Floats, Integers
from reports.tables.search import search
from scoring.engine.analysis.alerts import alerts_in
from scoring.engine.declaration import Method
from scoring.engine.filings import code_of, keys_of
from scoring.engine.rating import NOTES
from scoring.engine.yardstick import in_sectors
from scoring.models import YearResult
from scoring.results.scores import remembered, year_table
from scoring.visibility import VisibleRun

from .runs import Query

SORT_FIELDS = ("year", "rank", "score", "edrpou", "revenue", "coverage")
DEFAULT_ORDER = ("year", "rank")


class Selection:
    """An offset counts all rows in their order, so it holds even if a filter's matches change."""

    def __init__(self, shown: VisibleRun, query: Query) -> None:
        self._method = shown.method
        self._results = [
            r for year, r in shown.results.items() if query.get("year") in (None, year)
        ]
        self._tables = list(map(year_table, self._results))
        self._starts = np.cumsum([0, *map(len, self._tables)])
        ordering = query.get("ordering") or DEFAULT_ORDER
        key = ("api order", ordering, *(result.pk for result in self._results))
        self._order = remembered(key, lambda: self._sorted(ordering))
        admitted = self._admitted(query)
        self.offsets = np.flatnonzero(admitted[self._order])

    def rows(self, offsets: Integers) -> list[dict[str, Any]]:
        positions = self._order[offsets]
        owners = np.searchsorted(self._starts, positions, "right") - 1
        found: dict[int, dict[str, Any]] = {}
        for at in np.unique(owners):
            wanted = positions[owners == at]
            records = _records(self._tables[at].iloc[wanted - self._starts[at]])
            year = self._results[at].year
            rows = (score_row(self._method, year, record) for record in records)
            found.update(zip(wanted.tolist(), rows, strict=True))
        return with_names([found[position] for position in positions.tolist()])

    def _sorted(self, ordering: Sequence[str]) -> Integers:
        """What has no value comes last either way. Ties stay in the order of year and code."""
        if not self._tables:
            return np.zeros(0, np.int64)
        keys = []
        for field in ordering:
            pairs = zip(self._results, self._tables, strict=True)
            values = np.concatenate([_sort_values(field.lstrip("-"), *pair) for pair in pairs])
            keys.append(-values if field.startswith("-") else values)
        return np.lexsort(keys[::-1])

    def _admitted(self, query: Query) -> Flags:
        keys = _wanted_keys(query)
        admitted = np.ones(self._starts[-1], bool)
        for start, table in zip(self._starts, self._tables, strict=False):
            for passes in _conditions(table, self._method, query, keys):
                admitted[start : start + len(table)] &= np.asarray(passes)
        return admitted


def _sort_values(field: str, result: YearResult, table: pd.DataFrame) -> Floats:
    if field == "year":
        return np.full(len(table), float(result.year))
    if field == "rank":
        return np.where(table["place"] > 0, table["place"], np.nan)
    return np.asarray(table.index if field == "edrpou" else table[field], np.float64)


def _wanted_keys(query: Query) -> Integers | None:
    named = keys_of(query["edrpou"]) if query.get("edrpou") else None
    if not query.get("search"):
        return named
    found = search(query["search"])
    return found if named is None else np.intersect1d(named, found)


def _conditions(
    table: pd.DataFrame, method: Method, query: Query, keys: Integers | None
) -> Iterator[Any]:
    if keys is not None:
        yield table.index.isin(keys)
    for name in ("region", "size"):
        if query.get(name):
            yield table[name].isin(query[name])
    if sectors := query.get("sector"):
        kveds = table["kved"].cat
        yield in_sectors(kveds.categories.to_numpy(str), sectors)[kveds.codes]
    if classes := query.get("class"):
        yield table["grade"].isin([at for at, c in enumerate(method.classes) if c.id in classes])
    if notes := query.get("note"):
        yield table["note"].isin(list(map(NOTES.index, notes)))
    if "rated" in query:
        yield (table["place"] > 0) == query["rated"]
    if "has_alerts" in query:
        yield (table["alerts"] > 0) == query["has_alerts"]
    if "min_score" in query:
        yield table["score"] >= query["min_score"]
    if "max_score" in query:
        yield table["score"] <= query["max_score"]
    if "max_rank" in query:
        yield table["place"].between(1, query["max_rank"])


def _records(table: pd.DataFrame) -> Iterator[dict[str, Any]]:
    columns = {str(name): column.tolist() for name, column in table.items()}
    columns["key"] = table.index.tolist()
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))


def score_row(method: Method, year: int, stored: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of the shape `Score` but the name, from a row of `scoring.results.scores`."""
    return {
        "year": year,
        "edrpou": code_of(stored["key"]),
        "score": stored["score"],
        "rank": stored["place"] or None,
        "class": method.classes[stored["grade"]].id if stored["grade"] >= 0 else None,
        "coverage": stored["coverage"],
        "note": NOTES[stored["note"]],
        "negative_equity": stored["equity"] < 0,
        "rank_interval": (stored["best"], stored["worst"]) if stored["best"] else None,
        "stay": stored["stay"],
        "alerts": [alert.id for alert in alerts_in(stored["alerts"])] if stored["alerts"] else [],
        "region": stored["region"],
        "kved": stored["kved"],
        "size": stored["size"] if isinstance(stored["size"], str) else None,
        "revenue": stored["revenue"],
    }


def with_names(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    enterprises = Enterprise.objects.filter(pk__in={row["edrpou"] for row in rows})
    names = dict(enterprises.values_list("pk", "name"))
    for row in rows:
        row["name"] = names.get(row["edrpou"], "")
    return rows
