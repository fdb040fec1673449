"""A rating's scores, by the page or all at once."""

import csv
import hashlib
import io
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from django.http import StreamingHttpResponse
from django.utils.translation import gettext_lazy
from rest_framework import serializers
from rest_framework.request import Request

from enterprises.statements.register.types import TYPES
from rating_site.api.access import READERS
from rating_site.api.endpoint import Endpoint, operation
from rating_site.api.fields import Body, CommaList, Finite, Flag, check_choices, year_field
from rating_site.api.paging import PageQuery, next_url
from rating_site.cells import inert
from rating_site.parameters import is_code
from reports.tables.predicates import territory_filter
from scoring.engine.cohort import Cohort
from scoring.engine.rating import NOTES
from scoring.visibility import VisibleRun

from .answers import basis_of
from .runs import EditionQuery, Query, chosen, resumed
from .score_rows import SORT_FIELDS, Selection
from .shapes.found import FoundScores
from .shapes.ratings import ScorePage

CSV_COLUMNS = (
    "year", "edrpou", "name", "score", "rank", "class", "coverage", "note", "best_rank",
    "worst_rank", "stay", "negative_equity", "alerts", "region", "kved", "size", "revenue",
)  # fmt: skip
PEER_COLUMNS = ("peers", "peer_rank")
MOST_CODES = 10_000
_ROWS_PER_CHUNK = 5000
_ORDERINGS = [f"{sign}{field}" for field in SORT_FIELDS for sign in ("", "-")]


class ScoreFilters(EditionQuery):
    year = year_field(required=False, help_text="Every year otherwise.")
    search = serializers.CharField(required=False, max_length=200, help_text="A name or a code.")
    edrpou = CommaList(
        "Codes, with commas: up to 222. Send a longer list by POST.",
        error_messages={"max_length": gettext_lazy("Send more than 222 codes by POST.")},
    )
    region = CommaList("Such as `18`.")
    sector = CommaList("КВЕД sections or codes, such as `10,11`.")
    size = CommaList("Of `micro,small,medium,large`.")
    territory = CommaList("The starts of КАТОТТГ codes, such as `UA1802`; `none` for no raion.")
    type = CommaList("Of `private,state,municipal,nonprofit`.")
    note = CommaList("Reasons for not being rated.")
    rated = Flag()
    has_alerts = Flag()
    min_score = Finite(required=False)
    max_score = Finite(required=False)
    max_rank = serializers.IntegerField(required=False, min_value=1, max_value=2**31 - 1)
    ordering = CommaList(f"Of `{','.join(SORT_FIELDS)}`; `-` reverses. The default: `year,rank`.")

    def get_fields(self) -> Any:
        return super().get_fields() | {"class": CommaList("The method's class ids.")}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        check_choices(attrs.get("ordering", ()), _ORDERINGS, "ordering")
        check_choices(attrs.get("note", ()), NOTES[1:], "note")
        check_choices(attrs.get("type", ()), TYPES, "type")
        names = ("region", "sector", "size", "edrpou")
        parsed = Cohort.of(*(attrs.get(name, ()) for name in names))
        codes = (parsed.regions, parsed.sectors, parsed.sizes, parsed.enterprises)
        territories = tuple(map(_territory, attrs.get("territory", ())))
        return attrs | dict(zip(names, codes, strict=True)) | {"territory": territories}


def _territory(text: str) -> str:
    return territory_filter(text) or Cohort.of(territories=[text]).territories[0]


class ScoreQuery(PageQuery, ScoreFilters):
    pass


class Codes(Body):
    edrpou = serializers.ListField(
        child=serializers.CharField(max_length=20),
        allow_empty=False,
        max_length=MOST_CODES,
        help_text=f"Up to {MOST_CODES:,} codes.",
    )
    year = year_field(required=False, help_text="Every year otherwise.")

    def validate_edrpou(self, codes: list[str]) -> tuple[str, ...]:
        """One mistyped digit must not cost the whole answer: such a code is just missing."""
        others = [code for code in codes if not is_code(code)]
        return (
            *(code.zfill(8) for code in codes if is_code(code)),
            *Cohort.of(enterprises=others).enterprises,
        )


def _select(shown: VisibleRun, query: Query) -> Selection:
    check_choices(query.get("class", ()), [grade.id for grade in shown.method.classes], "class")
    return Selection(shown, query)


class Scores(Endpoint):
    @operation("list_scores", READERS, ScorePage, query=ScoreQuery, errors=[409, 410])
    def get(self, request: Request, rating_id: int, query: Query) -> ScorePage:
        """Unrated enterprises have a `note`. `next` stays on the run of the first page."""
        shown, offset = resumed(request, rating_id, query)
        selection = _select(shown, query)
        start = int(np.searchsorted(selection.offsets, offset))
        end, count = start + query["page_size"], len(selection.offsets)
        following = [shown.run.pk, int(selection.offsets[end])] if end < count else None
        return ScorePage(
            count=count,
            next=next_url(request, following) if following else None,
            rating=basis_of(request, shown),
            results=selection.rows(selection.offsets[start:end]),
        )

    @operation(
        "find_scores",
        READERS,
        FoundScores,
        query=ScoreFilters,
        body=Codes,
        example={"edrpou": ["99000011", "99000026"], "year": 2024},
        errors=[409],
        only_reads=True,
    )
    def post(self, request: Request, rating_id: int, query: Query, body: Query) -> FoundScores:
        """The scores of a long list of enterprises, all in one answer. It changes nothing."""
        shown = chosen(request, rating_id, query)
        selection = _select(shown, {**query, **body})
        rows = selection.rows(selection.offsets)
        missing = sorted(set(body["edrpou"]) - {row["edrpou"] for row in rows})
        basis = basis_of(request, shown)
        return FoundScores(count=len(rows), rating=basis, results=rows, missing=missing)


class ScoresCsv(Endpoint):
    @operation(
        "download_scores", READERS, str, status=(200, "text/csv"), query=ScoreFilters, errors=[409]
    )
    def get(self, request: Request, rating_id: int, query: Query) -> StreamingHttpResponse:
        """All matching scores as one streamed file: UTF-8, with commas and decimal points."""
        shown = chosen(request, rating_id, query)
        name = f"rating-{rating_id}-{shown.edition.number if shown.edition else 'draft'}.csv"
        headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        columns = CSV_COLUMNS + PEER_COLUMNS * shown.has_sector_peers
        chunks = _chunks(_select(shown, query), columns) if request.method == "GET" else iter(())
        headers["ETag"] = _etag(shown, query)
        return StreamingHttpResponse(chunks, "text/csv; charset=utf-8", headers=headers)


def _etag(shown: VisibleRun, query: Query) -> str:
    """Scores never change, but names, territories and who is hidden may."""
    state = (shown.run.fingerprint, sorted(query.items()), shown.cache_key)
    return f'W/"{hashlib.sha256(repr(state).encode()).hexdigest()[:32]}"'


def _chunks(selection: Selection, columns: tuple[str, ...]) -> Iterator[str]:
    yield ",".join(columns) + "\n"
    for start in range(0, len(selection.offsets), _ROWS_PER_CHUNK):
        rows = selection.rows(selection.offsets[start : start + _ROWS_PER_CHUNK])
        csv.writer(text := io.StringIO(), lineterminator="\n").writerows(
            _cells(r, columns) for r in rows
        )
        yield text.getvalue()


def _cells(row: dict[str, Any], columns: tuple[str, ...]) -> list[Any]:
    row["best_rank"], row["worst_rank"] = row["rank_interval"] or (None, None)
    row["name"], row["alerts"] = inert(row["name"]), " ".join(row["alerts"])
    row["negative_equity"] = "true" if row["negative_equity"] else "false"
    for name, decimals in (("score", 9), ("coverage", 6), ("stay", 3), ("revenue", 3)):
        row[name] = f"{row[name]:.{decimals}f}" if math.isfinite(row[name]) else None
    return [row[name] for name in columns]
