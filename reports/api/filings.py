"""Accepted statements: one enterprise's, and everyone's."""

from collections.abc import Collection, Iterable, Sequence

from django.http import Http404
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request

from enterprises.as_json import statement_json
from enterprises.desk.permissions import filings_of
from enterprises.models import Enterprise, Filing
from rating_site.accounts.access import has_role
from rating_site.accounts.models import Role, User
from rating_site.api.access import READERS, SIGNED_IN
from rating_site.api.endpoint import Endpoint, operation
from rating_site.api.fields import Flag, year_field
from rating_site.api.paging import page_of
from scoring.visibility import may_see_enterprise

from .changes import ChangesQuery, paged_as_of, with_as_of
from .runs import Query
from .shapes import enterprises as shapes


class FilingQuery(serializers.Serializer[None]):
    year = year_field(required=False)
    all_revisions = Flag("Also the revisions that were corrected later, or taken back.")


class AllFilingsQuery(ChangesQuery, FilingQuery):
    pass


class Filings(Endpoint):
    @operation("list_filings", READERS, shapes.FilingPage, query=FilingQuery)
    def get(self, request: Request, edrpou: str, query: Query) -> shapes.FilingPage:
        """Accepted statements. Without a sign-in, only the revisions that an edition rated."""
        visible_enterprise(request, edrpou)
        filings = list(filings_of(user=request.user, edrpou=edrpou).order_by("year", "revision"))
        is_public = not request.user.is_authenticated
        latest = list({f.year: f for f in filings if f.is_current or is_public}.values())
        listed = filings if query.get("all_revisions") else latest
        listed = [filing for filing in listed if query.get("year") in (None, filing.year)]
        return shapes.FilingPage(results=_described(request, listed, latest))


class AllFilings(Endpoint):
    @operation("list_all_filings", SIGNED_IN, shapes.ChangedFilingPage, query=AllFilingsQuery)
    def get(self, request: Request, query: Query) -> shapes.ChangedFilingPage:
        """Every enterprise's current filings, in the order that they were accepted.

        With `changed_since`: each revision that was accepted, replaced, withdrawn, undone or made
        current again. Keep those that have `is_current`, and drop the others from your copy.
        """
        as_of, rows = paged_as_of(query), Filing.objects.all()
        if "changed_since" in query:
            rows = rows.filter(changed_at__gte=query["changed_since"])
        elif not query.get("all_revisions"):
            rows = rows.filter(is_current=True)
        if "year" in query:
            rows = rows.filter(year=query["year"])
        page, following = page_of(request, query, rows, ["id"])
        current = Filing.objects.filter(
            is_current=True, enterprise__in={filing.enterprise_id for filing in page}
        )
        return shapes.ChangedFilingPage(
            results=_described(request, page, list(current)),
            next=with_as_of(following, as_of),
            as_of=as_of,
        )


def visible_enterprise(request: Request, edrpou: str) -> Enterprise:
    enterprise = get_object_or_404(Enterprise, pk=edrpou)
    if not may_see_enterprise(request.user, edrpou):
        raise Http404
    return enterprise


def _described(
    request: Request, filings: Sequence[Filing], latest: Collection[Filing]
) -> list[shapes.Filing]:
    by_key = {(filing.enterprise_id, filing.year): filing for filing in latest}
    codes = {filing.enterprise_id for filing in filings}
    own = set(_filed_for(request, codes))
    return [
        _filing(f, by_key.get((f.enterprise_id, f.year - 1)), with_supplied=f.enterprise_id in own)
        for f in filings
    ]


def _filed_for(request: Request, codes: Collection[str]) -> Iterable[str]:
    """As `can_file_for` answers, in one query."""
    user = request.user
    if has_role(user, Role.ANALYST):
        return codes
    if isinstance(user, User) and has_role(user, Role.ACCOUNTANT):
        return user.enterprises.filter(pk__in=codes).values_list("pk", flat=True)
    return ()


def _filing(filing: Filing, last_year: Filing | None, *, with_supplied: bool) -> shapes.Filing:
    fields = statement_json(filing.statement(), filing.problems_after(last_year))
    return shapes.Filing(
        **(fields if with_supplied else fields | {"supplied": None}),
        revision=filing.revision,
        is_current=filing.is_current,
        taken_back=filing.taken_back or None,
        accepted_at=filing.accepted_at,
        changed_at=filing.changed_at,
    )
