"""Listing, creating, recomputing, changing and deleting ratings."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request

from enterprises.statements.register.types import TYPES
from enterprises.statements.sizes import SIZES
from rating_site.accounts.access import signed_in
from rating_site.api.access import RATING, READERS
from rating_site.api.endpoint import Endpoint, operation
from rating_site.api.errors import as_conflict
from rating_site.api.fields import Body, Flag, year_field
from rating_site.api.paging import PageQuery, page_of
from scoring import ratings
from scoring.engine.cohort import Cohort
from scoring.engine.peers import SECTOR, WHOLE
from scoring.main_rating import main_rating, set_main
from scoring.methodologies import find_methodology
from scoring.models import Rating
from scoring.regional import start_regional_rating
from scoring.visibility import (
    NotComputedError,
    WithdrawnError,
    addressable_ratings,
    show,
    visible_ratings,
)
from scoring.withdrawing import set_archived

from .answers import job_of, rating_of, show_listed
from .runs import EditionQuery, Query, withdrawn
from .shapes import ratings as shapes
from .shapes.common import Job

MAX_LISTED = 5000
_COHORT = ("regions", "sectors", "sizes", "enterprises", "top", "territories", "types", "peers")
_NAMES = ("name", "name_en")
_EXAMPLE = {
    "method": "potential",
    "name": "Харчова промисловість Житомирщини",
    "regions": ["18"],
    "sectors": ["10", "11"],
    "sizes": ["small", "medium", "large"],
}


def _codes(help_text: str) -> serializers.ListField:
    code = serializers.CharField(max_length=100)
    return serializers.ListField(
        child=code, required=False, max_length=MAX_LISTED, help_text=help_text
    )


class RatingQuery(PageQuery):
    method = serializers.CharField(required=False, max_length=50)
    published = Flag()
    archived = serializers.BooleanField(default=False, help_text="List the archive instead.")
    main = Flag("Only the main rating, or all but it.")
    ordering = serializers.ChoiceField(["-id", "id"], default="-id")


class NewRating(Body):
    """A limit that is left out admits everyone."""

    method = serializers.CharField(max_length=50)
    version = serializers.IntegerField(
        required=False, min_value=1, max_value=10**6, help_text="The latest otherwise."
    )
    name = serializers.CharField(default="", max_length=200, allow_blank=True)
    name_en = serializers.CharField(default="", max_length=200, allow_blank=True)
    regions = _codes("Codes of regions.")
    sectors = _codes("КВЕД sections or codes.")
    sizes = serializers.ListField(
        child=serializers.ChoiceField(SIZES), required=False, max_length=len(SIZES)
    )
    enterprises = _codes("Only these ЄДРПОУ codes.")
    top = serializers.IntegerField(
        required=False, allow_null=True, min_value=1, max_value=10**6, help_text="The N largest."
    )
    territories = _codes("How КАТОТТГ codes begin: an oblast, a raion or a hromada.")
    types = serializers.ListField(
        child=serializers.ChoiceField(TYPES), required=False, max_length=len(TYPES)
    )
    peers = serializers.ChoiceField(
        [SECTOR, WHOLE], required=False, help_text="`sector` scores each within its sector."
    )
    years = serializers.ListField(
        child=year_field(), default=list, max_length=100, help_text="Otherwise all that are filed."
    )
    publish = serializers.BooleanField(default=False, help_text="As soon as it is computed.")


class RegionalRating(Body):
    region = serializers.CharField(max_length=100, help_text="Its code.")
    publish = serializers.BooleanField(default=False, help_text="As soon as it is computed.")


class RatingName(Body):
    name = serializers.CharField(required=False, max_length=200)
    name_en = serializers.CharField(required=False, max_length=200, allow_blank=True)
    main = serializers.BooleanField(required=False, help_text="Choose it as the main rating.")
    archived = serializers.BooleanField(required=False)


def find_rating(request: Request, rating_id: int) -> Rating:
    return get_object_or_404(addressable_ratings(request.user), pk=rating_id)


class Ratings(Endpoint):
    @operation("list_ratings", READERS, shapes.RatingPage, query=RatingQuery)
    def get(self, request: Request, query: Query) -> shapes.RatingPage:
        """Published ratings. Analysts also see the unpublished."""
        rows = visible_ratings(request.user).filter(archived_at__isnull=not query["archived"])
        main = _main_id(request)
        if "main" in query:
            rows = rows.filter(pk=main) if query["main"] else rows.exclude(pk=main)
        if "method" in query:
            rows = rows.filter(methodology__slug=query["method"])
        if "published" in query:
            rows = rows.filter(edition__isnull=not query["published"])
        page, following = page_of(request, query, rows, [query["ordering"]])
        shown = {each.rating.pk: each for each in show_listed(page, request.user)}
        results = [rating_of(request, each, shown.get(each.pk), main) for each in page]
        return shapes.RatingPage(results=results, next=following)

    @operation("create_rating", RATING, Job, status=202, body=NewRating, example=_EXAMPLE)
    def post(self, request: Request, body: Mapping[str, Any]) -> Job:
        """Answers with the job that computes it. The job's `rating` is its id."""
        rating = ratings.create_rating(
            methodology=find_methodology(body["method"], body.get("version")),
            cohort=Cohort.of(**{name: body[name] for name in _COHORT if name in body}),
            user=signed_in(request),
            **{name: body[name] for name in ("years", "name", "name_en", "publish")},
        )
        assert rating.job
        return job_of(request, rating.job)


class Regional(Endpoint):
    @operation(
        "rate_region", RATING, Job, status=202, body=RegionalRating, example={"region": "18"}
    )
    def post(self, request: Request, body: Mapping[str, Any]) -> Job:
        """Makes the region's rating of its businesses among their sectors, or computes it again."""
        rating = start_regional_rating(user=signed_in(request), **body)
        assert rating.job
        return job_of(request, rating.job)


class OneRating(Endpoint):
    @operation("read_rating", READERS, shapes.Rating, query=EditionQuery, errors=[410])
    def get(self, request: Request, rating_id: int, query: Query) -> shapes.Rating:
        """Its method, cohort, years and counts."""
        return _described(request, rating_id, query.get("edition"))

    @operation("rename_rating", RATING, shapes.Rating, body=RatingName, example={"name": "Молоко"})
    def patch(self, request: Request, rating_id: int, body: Mapping[str, Any]) -> shapes.Rating:
        """Renames it, archives it or makes it the main one. What is left out stays."""
        rating, user = find_rating(request, rating_id), signed_in(request)
        with as_conflict(), transaction.atomic():
            if "name" in body or "name_en" in body:
                names = {name: body.get(name, getattr(rating, name)) for name in _NAMES}
                ratings.rename_rating(rating=rating, user=user, **names)
            if "archived" in body:
                set_archived(rating=rating, archived=body["archived"], user=user)
            if "main" in body:
                set_main(rating=rating, is_main=body["main"], user=user)
        return _described(request, rating_id)

    @operation("delete_rating", RATING, status=204)
    def delete(self, request: Request, rating_id: int) -> None:
        """Only one that was never published."""
        with as_conflict():
            ratings.delete_rating(rating=find_rating(request, rating_id), user=signed_in(request))


class Recompute(Endpoint):
    @operation("recompute_rating", RATING, Job, status=202)
    def post(self, request: Request, rating_id: int) -> Job:
        """Makes a draft from today's filings. Editions stay as they are."""
        with as_conflict():
            rating = find_rating(request, rating_id)
            return job_of(request, ratings.start_computing(rating=rating, user=signed_in(request)))


def _described(request: Request, rating_id: int, edition: str | None = None) -> shapes.Rating:
    try:
        shown = show(request.user, rating_id, edition)
    except NotComputedError as error:
        return rating_of(request, error.rating, None, _main_id(request))
    except WithdrawnError as error:
        raise withdrawn(error.edition) from error
    return rating_of(request, shown.rating, shown, _main_id(request))


def _main_id(request: Request) -> int:
    return main.rating.pk if (main := main_rating(request.user)) else 0
