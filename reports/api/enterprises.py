"""Enterprises, with their scores and accepted filings."""

from collections.abc import Iterable
from itertools import compress

import numpy as np
from django.db.models import Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request

from enterprises.as_json import statement_json
from enterprises.desk.permissions import can_file_for
from enterprises.models import Enterprise, Filing
from enterprises.statements.names import short_name
from enterprises.statements.packing import Integers
from enterprises.statements.reference import sector_prefixes
from rating_site.api.access import READERS
from rating_site.api.endpoint import Endpoint, operation
from rating_site.api.fields import CommaList, Flag, year_field
from rating_site.api.paging import PageQuery, page_of
from reports.tables.search import search
from scoring.engine.cohort import Cohort
from scoring.engine.filings import code_of, find, keys_of
from scoring.models import YearResult
from scoring.results.scores import scores_of
from scoring.results.standing import Standing
from scoring.visibility import may_see_enterprise, visible_keys, visible_ratings

from .answers import address, basis_of, show_listed
from .runs import Query
from .score_rows import score_fields
from .shapes import enterprises as shapes
from .shapes.ratings import EnterpriseScorePage

CODES_PER_QUERY = 5000
_ORDERINGS = {
    "edrpou": ["edrpou"],
    "-edrpou": ["-edrpou"],
    "name": ["sort_key", "edrpou"],
    "-name": ["-sort_key", "-edrpou"],
}


class EnterpriseQuery(PageQuery):
    search = serializers.CharField(required=False, max_length=200, help_text="A name or a code.")
    region = CommaList("Such as `18`.")
    sector = CommaList("КВЕД sections or codes, such as `10,11`.")
    ordering = serializers.ChoiceField(list(_ORDERINGS), default="edrpou")


class OwnScoreQuery(serializers.Serializer[None]):
    year = year_field(required=False)
    method = serializers.CharField(required=False, max_length=50)


class FilingQuery(serializers.Serializer[None]):
    year = year_field(required=False)
    all_revisions = Flag("Also the revisions that were corrected later.")


class Enterprises(Endpoint):
    @operation("list_enterprises", READERS, shapes.EnterprisePage, query=EnterpriseQuery)
    def get(self, request: Request, query: Query) -> shapes.EnterprisePage:
        """Without a sign-in, only those that are in a published rating."""
        keys, order = visible_keys(request.user), _ORDERINGS[query["ordering"]]
        if "search" in query:
            keys = np.sort(search(query["search"], keys))
        page, following = page_of(
            request, query, _filtered(query), order, lambda rows, count: _among(keys, rows, count)
        )
        return shapes.EnterprisePage(results=[_described(request, e) for e in page], next=following)


class OneEnterprise(Endpoint):
    @operation("read_enterprise", READERS, shapes.Enterprise)
    def get(self, request: Request, edrpou: str) -> shapes.Enterprise:
        """Its name, sector and region are those of its latest filing."""
        return _described(request, _visible(request, edrpou))


class EnterpriseScores(Endpoint):
    @operation("list_enterprise_scores", READERS, EnterpriseScorePage, query=OwnScoreQuery)
    def get(self, request: Request, edrpou: str, query: Query) -> EnterpriseScorePage:
        """In the latest edition of each rating; for analysts, also in unpublished ratings."""
        name, ratings = _visible(request, edrpou).name, visible_ratings(request.user)
        if "method" in query:
            ratings = ratings.filter(methodology__slug=query["method"])
        runs = show_listed(ratings)
        years = [
            (s, r) for s in runs for y, r in s.results.items() if query.get("year") in (None, y)
        ]
        found = scores_of(edrpou, [result for _, result in years])
        results = [
            score_fields(Standing.decode(found[result.pk], shown.grades), result.year)
            | {"name": name, "method": shown.run.methodology.slug, "rated": result.rated}
            | {"rating": basis_of(request, shown)}
            for shown, result in years
            if result.pk in found
        ]
        return EnterpriseScorePage(results=results)


class Filings(Endpoint):
    @operation("list_filings", READERS, shapes.FilingPage, query=FilingQuery)
    def get(self, request: Request, edrpou: str, query: Query) -> shapes.FilingPage:
        """Accepted statements. Without a sign-in, only the revisions that an edition rated."""
        filings = _filings(request, edrpou)
        latest = {filing.year: filing for filing in filings}
        results = [
            _filing(filing, latest.get(filing.year - 1))
            for filing in (filings if query.get("all_revisions") else latest.values())
            if query.get("year") in (None, filing.year)
        ]
        if not can_file_for(user=request.user, edrpou=edrpou):
            results = [filing.model_copy(update={"supplied": None}) for filing in results]
        return shapes.FilingPage(results=results)


def _filings(request: Request, edrpou: str) -> list[Filing]:
    filings = _visible(request, edrpou).filings.order_by("year", "revision")
    if request.user.is_authenticated:
        return list(filings)
    published = scores_of(edrpou, YearResult.objects.filter(runs__editions__isnull=False))
    return list(filings.filter(pk__in=[score["filing"] for score in published.values()]))


def _filtered(query: Query) -> QuerySet[Enterprise]:
    rows = Enterprise.objects.defer("search")
    cohort = Cohort.of(query.get("region", ()), query.get("sector", ()))
    if cohort.regions:
        rows = rows.filter(region__in=cohort.regions)
    if prefixes := {prefix for sector in cohort.sectors for prefix in sector_prefixes(sector)}:
        rows = rows.filter(Q(*(Q(kved__startswith=each) for each in prefixes), _connector=Q.OR))
    return rows


def _among(keys: Integers | None, rows: QuerySet[Enterprise], count: int) -> Iterable[Enterprise]:
    """The first rows that have one of the keys, which may be too many to put into a query."""
    if keys is None:
        return rows[:count]
    if len(keys) <= CODES_PER_QUERY:
        return rows.filter(pk__in=list(map(code_of, keys)))[:count]
    looked_at = 10 * count
    while True:
        codes = list(rows.values_list("pk", flat=True)[:looked_at])
        found = list(compress(codes, find(keys, keys_of(codes))[1]))
        if len(found) >= count or len(codes) < looked_at:
            return rows.filter(pk__in=found[:count])
        looked_at *= 10


def _visible(request: Request, edrpou: str) -> Enterprise:
    enterprise = get_object_or_404(Enterprise, pk=edrpou)
    if not may_see_enterprise(request.user, edrpou):
        raise Http404
    return enterprise


def _described(request: Request, enterprise: Enterprise) -> shapes.Enterprise:
    return shapes.Enterprise(
        edrpou=enterprise.edrpou,
        url=address(request, "enterprise", enterprise.edrpou),
        name=enterprise.name,
        short_name=short_name(enterprise.name),
        kved=enterprise.kved,
        region=enterprise.region_id,
        origin=enterprise.origin,
    )


def _filing(filing: Filing, last_year: Filing | None) -> shapes.Filing:
    return shapes.Filing(
        **statement_json(filing.statement(), filing.problems_after(last_year)),
        revision=filing.revision,
        is_current=filing.is_current,
        accepted_at=filing.accepted_at,
    )
