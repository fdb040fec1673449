"""The files that the pages offer, for a token."""

from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from rating_site.api.access import READERS
from rating_site.api.endpoint import Endpoint, operation
from rating_site.api.errors import ApiError
from rating_site.language import say
from reports.card.card import card_of
from reports.exports.files import BRIEF, BRIEF_TYPE, CONTENT_TYPES
from reports.exports.models import Export
from reports.exports.queueing import BusyError
from reports.exports.serving import enterprise_file, rating_file
from reports.tables.selection import Selection

from .answers import job_of
from .runs import EditionQuery, Query, chosen
from .shapes.common import Job

_XLSX, _PDF = CONTENT_TYPES["xlsx"], CONTENT_TYPES["pdf"]


def _text(meaning: str) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, help_text=meaning)


class BriefQuery(EditionQuery):
    year = _text("The latest with scores otherwise.")
    region = _text("A region's code.")
    territory = _text("A raion's or hromada's КАТОТТГ prefix.")
    sector = _text("A КВЕД section, division, group or class.")
    size = _text("`micro`, `small`, `medium` or `large`.")
    type = _text("`private`, `state`, `municipal` or `nonprofit`.")


class TableQuery(BriefQuery):
    status = _text("As on the table's page, such as `rated` or `watch`.")
    q = _text("A name or code.")
    sort = _text("As on the table's page, such as `revenue`. A minus reverses it.")
    show = _text("`score`, `place`, `class` or `groups`.")
    pick = serializers.ListField(required=False, help_text="Codes for the PDF's chart.")

    def get_fields(self) -> Any:
        return super().get_fields() | {"class": _text("A class's id.")}


class CardQuery(EditionQuery):
    rating = _text("A rating's id. The main rating otherwise.")
    year = _text("The latest with a result otherwise.")


class _File(Endpoint):
    def handle_exception(self, error: Exception) -> Response:
        if isinstance(error, BusyError):
            error = ApiError(429, "throttled", say(error.message), wait=60)
        return super().handle_exception(error)


def _of_rating(request: Request, rating_id: int, query: Query, format: str) -> HttpResponseBase:
    selection = Selection.of(chosen(request, rating_id, query), query)
    found = rating_file(selection, format, request.user)
    if isinstance(found, Export):
        return Response(job_of(request, found.job), 202, headers={"Retry-After": "5"})
    return found


class Workbook(_File):
    @extend_schema(responses={(200, _XLSX): bytes, 202: Job})
    @operation("download_workbook", READERS, bytes, query=TableQuery, errors=[409])
    def get(self, request: Request, rating_id: int, query: Query) -> HttpResponseBase:
        """The multi-year table. A large one answers 202 with its job: ask again until it is 200."""
        return _of_rating(request, rating_id, query, "xlsx")


class Report(_File):
    @operation(
        "download_report", READERS, bytes, status=(200, _PDF), query=TableQuery, errors=[409]
    )
    def get(self, request: Request, rating_id: int, query: Query) -> HttpResponseBase:
        """The rating's report."""
        return _of_rating(request, rating_id, query, "pdf")


class Brief(_File):
    @operation(
        "download_brief", READERS, bytes, status=(200, BRIEF_TYPE), query=BriefQuery, errors=[409]
    )
    def get(self, request: Request, rating_id: int, query: Query) -> HttpResponseBase:
        """The editable brief for the head of the administration."""
        return _of_rating(request, rating_id, query, BRIEF)


class EnterpriseReport(_File):
    @operation("download_card", READERS, bytes, status=(200, _PDF), query=CardQuery)
    def get(self, request: Request, edrpou: str, query: Query) -> HttpResponseBase:
        """The enterprise's card."""
        return enterprise_file(card_of(request.user, edrpou, query), request.user)
