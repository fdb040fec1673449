"""Answers to the questionnaires, and figures that the statements do not hold."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request

from enterprises.desk.supplements import send_supplement, supplement_as_it_stands
from enterprises.desk.transitions import ConflictError, checked_code
from rating_site.accounts.access import signed_in
from rating_site.api.access import FILING
from rating_site.api.endpoint import Endpoint, operation
from rating_site.api.errors import as_conflict
from rating_site.api.fields import Body, Finite, year_field
from rating_site.language import say
from rating_site.messages import UserError, excerpt
from scoring.engine.fuzzy import TERMS
from scoring.engine.inputs import check_input
from scoring.methodologies import all_methodologies

from .drafts import draft_detail
from .shapes.desk import DraftDetail

_LARGEST = 1e15
_EXAMPLE = {"edrpou": "99000011", "year": 2024, "figures": {"manager": "high"}}


@extend_schema_field({"anyOf": [{"type": "number"}, {"enum": [*TERMS, None]}]})
class Figure(serializers.Field[Any, Any, Any, Any]):
    def to_internal_value(self, data: Any) -> float | str:
        number = Finite(min_value=-_LARGEST, max_value=_LARGEST)
        return str(data) if data in TERMS else float(number.run_validation(data))


class Supplement(Body):
    edrpou = serializers.CharField(max_length=20)
    year = year_field()
    figures = serializers.DictField(
        child=Figure(allow_null=True), help_text="By indicator id. Null removes one."
    )

    def validate_figures(self, figures: dict[str, Any]) -> dict[str, Any]:
        methods = [each.method for each in all_methodologies()]
        for name, value in figures.items():
            try:
                if value is not None:
                    check_input(name, value, *methods)
            except UserError as error:
                raise serializers.ValidationError({excerpt(name): say(error.message)}) from error
        return figures


class Supplements(Endpoint):
    @operation(
        "send_supplement", FILING, DraftDetail, status=201, body=Supplement, example=_EXAMPLE
    )
    def post(self, request: Request, body: Mapping[str, Any]) -> DraftDetail:
        """Figures that are not sent stay. An analyst's are accepted; an accountant's submitted."""
        user, edrpou, year = signed_in(request), checked_code(body["edrpou"]), body["year"]
        with as_conflict(ConflictError), transaction.atomic():
            seen, _ = supplement_as_it_stands(user=user, edrpou=edrpou, year=year)
            supplied = {k: v for k, v in {**seen, **body["figures"]}.items() if v is not None}
            draft = send_supplement(
                user=user, edrpou=edrpou, year=year, supplied=supplied, seen=seen
            )
        return draft_detail(request, draft)
