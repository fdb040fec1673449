"""Enterprises, their corrections and their scores."""

from collections.abc import Iterable
from datetime import datetime
from itertools import compress

import numpy as np
from django.db.models import Q, QuerySet
from django.http import Http404
from rest_framework import serializers
from rest_framework.request import Request

from enterprises.models import Enterprise
from enterprises.register.editing import correct_enterprise
from enterprises.statements.names import MAX_NAME_LENGTH, short_name
from enterprises.statements.packing import Integers
from enterprises.statements.reference import sector_prefixes
from enterprises.statements.register.types import TYPES
from rating_site.accounts.access import signed_in
from rating_site.api.access import READERS, REVIEWING
from rating_site.api.endpoint import Endpoint, operation
from rating_site.api.fields import Body, CommaList, Flag, year_field
from rating_site.api.paging import page_of
from reports.tables.search import search
from scoring.engine.cohort import Cohort
from scoring.engine.filings import code_of, find, keys_of
from scoring.results.scores import scores_of
from scoring.results.standing import Standing
from scoring.visibility import listed_ratings, visible_keys

from .answers import address, basis_of, show_listed
from .changes import ChangesQuery, editions_changed_at, paged_as_of, with_as_of
from .filings import visible_enterprise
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


class EnterpriseQuery(ChangesQuery):
    search = serializers.CharField(required=False, max_length=200, help_text="A name or a code.")
    region = CommaList("Such as `18`.")
    sector = CommaList("КВЕД sections or codes, such as `10,11`.")
    territory = CommaList("Starts of КАТОТТГ codes, such as `UA1802`.")
    type = CommaList(f"Any of {', '.join(TYPES)}.")
    ordering = serializers.ChoiceField(list(_ORDERINGS), default="edrpou")


class OwnScoreQuery(serializers.Serializer[None]):
    year = year_field(required=False)
    method = serializers.CharField(required=False, max_length=50)


class RecordCorrection(Body):
    name = serializers.CharField(required=False, max_length=MAX_NAME_LENGTH)
    kved = serializers.CharField(required=False, max_length=20, help_text="A КВЕД-2010 code.")
    territory = serializers.CharField(
        required=False, max_length=20, help_text="A КАТОТТГ code or its start, or a КОАТУУ code."
    )
    type = serializers.ChoiceField(TYPES, required=False)
    closed = year_field(required=False, allow_null=True, help_text="Null: it is not closed.")
    hidden = Flag()
    from_year = year_field(
        required=False,
        allow_null=True,
        help_text="Earlier years keep their sector, territory and type. Else: for all years.",
    )


class Enterprises(Endpoint):
    @operation("list_enterprises", READERS, shapes.EnterprisePage, query=EnterpriseQuery)
    def get(self, request: Request, query: Query) -> shapes.EnterprisePage:
        """Without a sign-in, only those that are in a published rating and are not hidden.

        With `changed_since`, also those that have become `withdrawn`.
        """
        as_of = paged_as_of(query)
        keys, order = visible_keys(request.user), _ORDERINGS[query["ordering"]]
        rows = _changed(_filtered(query), query.get("changed_since"), is_public=keys is not None)
        if "search" in query:
            keys = np.sort(search(query["search"], keys))
        page, following = page_of(
            request, query, rows, order, lambda rows, count: _among(keys, rows, count)
        )
        results = [_described(request, enterprise) for enterprise in page]
        return shapes.EnterprisePage(
            results=results, next=with_as_of(following, as_of), as_of=as_of
        )


class OneEnterprise(Endpoint):
    @operation("read_enterprise", READERS, shapes.Enterprise)
    def get(self, request: Request, edrpou: str) -> shapes.Enterprise:
        """As it stands now: by its latest filing, unless the register corrects that."""
        if (enterprise := visible_enterprise(request, edrpou)).withdrawn:
            raise Http404
        return _described(request, enterprise)

    @operation(
        "correct_enterprise",
        REVIEWING,
        shapes.Enterprise,
        body=RecordCorrection,
        example={"territory": "UA1802003", "type": "municipal"},
    )
    def patch(self, request: Request, edrpou: str, body: Query) -> shapes.Enterprise:
        """Corrects the fields that are given. No later import overrules them."""
        enterprise = visible_enterprise(request, edrpou)
        texts = {f: str("no" if v is None else v) for f, v in body.items() if f != "from_year"}
        year, user = body.get("from_year"), signed_in(request)
        correct_enterprise(enterprise=enterprise, texts=texts, year=year, user=user)
        return _described(request, enterprise)


class EnterpriseScores(Endpoint):
    @operation("list_enterprise_scores", READERS, EnterpriseScorePage, query=OwnScoreQuery)
    def get(self, request: Request, edrpou: str, query: Query) -> EnterpriseScorePage:
        """In the latest edition of each rating; for analysts, also in unpublished ratings."""
        name, ratings = visible_enterprise(request, edrpou).name, listed_ratings(request.user)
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


def _filtered(query: Query) -> QuerySet[Enterprise]:
    rows = Enterprise.objects.defer("search")
    cohort = Cohort.of(
        query.get("region", ()),
        query.get("sector", ()),
        territories=query.get("territory", ()),
        types=query.get("type", ()),
    )
    if cohort.types:
        rows = rows.filter(type__in=cohort.types)
    if places := cohort.territories:
        rows = rows.filter(Q(*(Q(territory__startswith=each) for each in places), _connector=Q.OR))
    if cohort.regions:
        rows = rows.filter(region__in=cohort.regions)
    if prefixes := {prefix for sector in cohort.sectors for prefix in sector_prefixes(sector)}:
        rows = rows.filter(Q(*(Q(kved__startswith=each) for each in prefixes), _connector=Q.OR))
    return rows


def _changed(
    rows: QuerySet[Enterprise], since: datetime | None, *, is_public: bool
) -> QuerySet[Enterprise]:
    if since is None:
        return rows.filter(withdrawn=False)
    # A new edition may show the public an enterprise that has not changed for years.
    if is_public and (published := editions_changed_at()) and published >= since:
        return rows
    return rows.filter(changed_at__gte=since)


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


def _described(request: Request, enterprise: Enterprise) -> shapes.Enterprise:
    return shapes.Enterprise(
        edrpou=enterprise.edrpou,
        url=address(request, "enterprise", enterprise.edrpou),
        name=enterprise.name,
        short_name=short_name(enterprise.name),
        kved=enterprise.kved,
        region=enterprise.region_id,
        origin=enterprise.origin,
        territory=enterprise.territory,
        type=enterprise.type,
        type_is_guessed=enterprise.type_is_guessed,
        closed=enterprise.closed,
        hidden=enterprise.hidden,
        former_names=enterprise.former_names.splitlines(),
        withdrawn=enterprise.withdrawn,
        changed_at=enterprise.changed_at,
    )
