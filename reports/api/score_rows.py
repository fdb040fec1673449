"""A run's scores, ordered and filtered as arrays. Rows are made only for what is sent."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from enterprises.models import Enterprise
from enterprises.statements.packing import Flags, Floats, Integers
from reports.tables.predicates import of_grades, within
from reports.tables.roster import members
from reports.tables.search import search
from scoring.engine.declaration import Method
from scoring.engine.filings import keys_of
from scoring.engine.rating import NOTES
from scoring.models import YearResult
from scoring.results.scores import remembered, rows_in, year_table
from scoring.results.standing import Standing
from scoring.visibility import VisibleRun

from .runs import Query

SORT_FIELDS = ("year", "rank", "score", "edrpou", "revenue", "coverage", "net_profit", "employees")
DEFAULT_ORDER = ("year", "rank")
SCOPE = ("region", "sector", "size", "territory", "type")


class Selection:
    """An offset counts all rows in their order, so it holds even if a filter's matches change."""

    def __init__(self, shown: VisibleRun, query: Query) -> None:
        self._method, self._grades = shown.method, shown.grades
        self._shown = shown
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
            records = rows_in(self._tables[at].iloc[wanted - self._starts[at]])
            year = self._results[at].year
            rows = (score_fields(Standing.decode(row, self._grades), year) for row in records)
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
        for start, result, table in zip(self._starts, self._results, self._tables, strict=False):
            conditions = _conditions(table, self._method, query, keys)
            for passes in (self._in_scope(table, result.year, query), *conditions):
                admitted[start : start + len(table)] &= np.asarray(passes)
        return admitted

    def _in_scope(self, table: pd.DataFrame, year: int, query: Query) -> Flags:
        """Hidden enterprises keep their offsets, so that hiding one moves no cursor."""
        by_register = query.get("territory") or query.get("type")
        visible = members(self._shown, year) if by_register else self._shown.table(year)
        wanted = within(visible, *(query.get(name) or () for name in SCOPE))
        return wanted if len(visible) == len(table) else table.index.isin(visible.index[wanted])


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
    if classes := query.get("class"):
        yield of_grades(table, method, classes)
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


def score_fields(standing: Standing, year: int) -> dict[str, Any]:
    """The fields of the shape `Score`, but for the name."""
    return {
        "year": year,
        "edrpou": standing.edrpou,
        "score": standing.score,
        "rank": standing.place or None,
        "class": standing.grade and standing.grade.id,
        "coverage": standing.coverage,
        "note": standing.note,
        "negative_equity": standing.has_negative_equity,
        "rank_interval": (standing.best, standing.worst) if standing.best else None,
        "stay": standing.stay,
        "alerts": [alert.id for alert in standing.raised_alerts],
        "region": standing.region,
        "kved": standing.kved,
        "size": standing.size or None,
        "revenue": standing.revenue,
        "peers": standing.peers,
        "peer_rank": standing.peer_place or None,
        "net_profit": standing.net_profit,
        "employees": standing.employees,
    }


def with_names(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    enterprises = Enterprise.objects.filter(pk__in={row["edrpou"] for row in rows})
    names = dict(enterprises.values_list("pk", "name"))
    for row in rows:
        row["name"] = names.get(row["edrpou"], "")
    return rows
