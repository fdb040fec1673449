"""A parameter that means nothing must not pass for a filter."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

from django.http import HttpResponseBase
from django.utils.translation import gettext
from pydantic import BaseModel
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from rating_site.messages import excerpt

from .fields import CommaList, Flag

HEADER = "Ignored-Parameters"
_EVERYWHERE = ("lang", "strict")
_MOST_NAMED = 10


class _Mode(serializers.Serializer[Any]):
    strict = Flag()


def ignored_parameters(request: Request, fields: Mapping[str, Any]) -> list[str]:
    """Those that are unknown, or repeated where only the last counts. Strict mode refuses them."""
    known = ", ".join([*fields, *_EVERYWHERE])
    complaints = {}
    for name, values in request.query_params.lists():
        if name not in fields and name not in _EVERYWHERE:
            text = gettext("There is no such parameter. The parameters are: {names}.")
            complaints[excerpt(name)] = text.format(names=known)
        elif len(set(values)) > 1 and not _takes_several(fields.get(name)):
            complaints[name] = gettext("This parameter takes one value, but was given several.")
        if len(complaints) == _MOST_NAMED:
            break
    if _is_strict(request) and complaints:
        raise ValidationError(complaints)
    return list(complaints)


def name_ignored(response: HttpResponseBase, names: list[str]) -> HttpResponseBase:
    if names:
        response[HEADER] = ", ".join(quote(name, safe="") for name in names)
        if isinstance(response, Response) and isinstance(response.data, BaseModel):
            response.data = {"ignored_parameters": names, **response.data.model_dump(by_alias=True)}
    return response


def _takes_several(field: Any) -> bool:
    return isinstance(field, CommaList | serializers.ListField | serializers.MultipleChoiceField)


def _is_strict(request: Request) -> bool:
    (mode := _Mode(data=request.query_params)).is_valid(raise_exception=True)
    is_preferred = "handling=strict" in request.headers.get("Prefer", "")
    return bool(mode.validated_data.get("strict", is_preferred))
