"""Adds to each operation of the OpenAPI schema what all of them share."""

from typing import Any

from django.conf import settings
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse

from .access import Access
from .idempotency import HEADER, KEY_PATTERN
from .shapes import Failure

_ERRORS = {
    400: "The request is wrong: `invalid`, `parse_error` or `refused`.",
    401: "No valid token: `not_authenticated`, `invalid_token` or `expired_token`.",
    403: "Not allowed: `permission_denied` or `insufficient_scope`.",
    404: "`not_found`: it does not exist, or the caller may not see it.",
    409: "It cannot be done in the present state: `conflict` or `not_computed`.",
    410: "`withdrawn`: the edition was; or `cursor_expired`: the draft being read is gone.",
    413: "`too_large`.",
    415: "`unsupported_media_type`.",
    422: "`key_reused`: the idempotency key belongs to a different request.",
    429: "`throttled`: wait for the seconds in `Retry-After`.",
    503: "`unavailable`: wait for the seconds in `Retry-After`.",
    507: "`disk_full`: nothing was stored.",
}
_ALWAYS = (400, 401, 403, 404, 429, 503)
_OF_WRITES = (409, 413, 415, 422, 507)
_EXAMPLES = {"edrpou": "99000235", "year": 2024}


class Schema(AutoSchema):
    @property
    def handler(self) -> Any:
        return getattr(self.view, self.method.lower())

    def get_tags(self) -> list[str]:
        return [self.view.__module__.rpartition(".")[2].replace("_", " ")]

    def get_description(self) -> str:  # type: ignore[override]
        access: Access = self.handler.access
        needs = f"Needs the role `{access.role}` and the scope `{access.scope}`."
        return f"{super().get_description()}\n\n{needs if access.role else ''}".strip()

    def get_auth(self) -> Any:
        is_open = settings.PUBLIC_RATINGS and not self.handler.access.role
        return [*super().get_auth(), *([{}] if is_open else [])]

    def get_override_parameters(self) -> Any:
        language = OpenApiParameter(
            "lang", enum=["uk", "en"], description="Of texts. Otherwise by `Accept-Language`."
        )
        strict = OpenApiParameter(
            "strict",
            bool,
            description="Refuse a parameter that would be ignored. Otherwise the answer names it "
            "in the header `Ignored-Parameters` and the field `ignored_parameters`.",
        )
        key = OpenApiParameter(
            HEADER,
            location=OpenApiParameter.HEADER,
            pattern=KEY_PATTERN,
            description="A retry with the same key gets the first answer and does nothing.",
        )
        return [language, strict] if self.method == "GET" else [language, strict, key]

    def _resolve_path_parameters(self, variables: Any) -> Any:
        parameters = super()._resolve_path_parameters(variables)  # type: ignore[no-untyped-call]
        for parameter in parameters:
            default = 1 if parameter["schema"]["type"] == "integer" else "potential"
            parameter["example"] = _EXAMPLES.get(parameter["name"], default)
        return parameters

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        responses = super()._get_response_bodies(direction)
        for response in responses.values():
            response["description"] = "Done."
        if self.method == "GET":
            responses["304"] = {"description": "`If-None-Match` names the current `ETag`."}
        statuses = {*_ALWAYS, *self.handler.errors, *(() if self.method == "GET" else _OF_WRITES)}
        for status in sorted(statuses):
            failure = OpenApiResponse(Failure, _ERRORS[status])
            responses[str(status)] = self._get_response_for_code(failure, str(status))  # type: ignore[no-untyped-call]
        return responses

    def _is_list_view(self, serializer: Any = None) -> bool:
        """Lists declare their own envelope."""
        return False
