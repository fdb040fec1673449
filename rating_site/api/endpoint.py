"""The base of every API view. `@operation` declares a handler's access, input and output."""

from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from typing import Any

from django.http import Http404, HttpResponseBase, HttpResponseRedirect
from django.urls import resolve
from django.utils.cache import get_conditional_response, patch_vary_headers, set_response_etag
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework.exceptions import MethodNotAllowed, PermissionDenied
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from .access import Access
from .idempotency import once
from .parameters import ignored_parameters, name_ignored
from .throttling import throttle

Handler = Callable[..., Any]
Input = type[Serializer[Any]]


def operation(
    name: str,
    access: Access,
    returns: Any = None,
    *,
    status: Any = 200,
    query: Input | None = None,
    body: Input | None = None,
    example: Mapping[str, Any] | None = None,
    errors: Sequence[int] = (),
    only_reads: bool = False,
) -> Callable[[Handler], Handler]:
    """The handler gets the checked `query` and `body` by name, and returns a shape.

    A POST that `only_reads` has a body because its question is too long for an address.
    """

    def decorate(handler: Handler) -> Handler:
        @wraps(handler)
        def run(view: APIView, request: Request, **arguments: Any) -> HttpResponseBase:
            ignored = ignored_parameters(request, query().fields if query else {})
            return name_ignored(respond(view, request, arguments), ignored)

        def respond(view: APIView, request: Request, arguments: dict[str, Any]) -> HttpResponseBase:
            if query:
                arguments["query"] = _checked(query, request.query_params)
            if body:
                arguments["body"] = _checked(body, request.data)
            if only_reads or request.method in SAFE_METHODS:
                answer = handler(view, request, **arguments)
                return answer if isinstance(answer, HttpResponseBase) else Response(answer)
            sent = [arguments.get("query"), arguments.get("body")]
            return _written(
                *once(request, sent, lambda: handler(view, request, **arguments)), status
            )

        run.__dict__.update(access=access, errors=errors)
        return extend_schema(
            operation_id=name,
            summary=name.replace("_", " ").capitalize(),
            parameters=[query] if query else [],
            request=body,
            responses={status: returns},
            examples=[OpenApiExample("Example", example, request_only=True)] if example else [],
        )(run)

    return decorate


def _checked(shape: Input, data: Any) -> Any:
    serializer = shape(data=data)
    serializer.is_valid(raise_exception=True)
    return serializer.validated_data


def _written(answer: Any, is_replay: bool, status: int) -> Response:
    response = Response(answer, status)
    if is_replay:
        response["Idempotent-Replayed"] = "true"
    if status in (201, 202):
        response["Location"] = answer["url"] if isinstance(answer, dict) else answer.url
    return response


class Endpoint(APIView):
    http_method_names = ["get", "head", "post", "patch", "delete"]

    def check_permissions(self, request: Request) -> None:
        throttle(request)
        method = str(request.method)
        if method not in self.allowed_methods:
            raise MethodNotAllowed(method)
        if not (access := getattr(getattr(self, method.lower()), "access", None)):
            raise PermissionDenied
        access.check(request)

    def finalize_response(self, request: Request, *args: Any, **kwargs: Any) -> Any:
        response = super().finalize_response(request, *args, **kwargs)
        response["Cache-Control"] = "private, no-cache"
        patch_vary_headers(response, ["Authorization", "Prefer"])
        if request.method not in SAFE_METHODS or response.status_code != 200:
            return response
        if isinstance(response, Response):
            set_response_etag(response.render())
        return get_conditional_response(request, response.get("ETag"), response=response)


class NoSuchRoute(Endpoint):
    """Answers every other address under the API, in the API's error format."""

    schema = None
    authentication_classes = []

    def check_permissions(self, request: Request) -> None:
        if resolve(f"{request.path_info}/").func.__dict__.get("cls") is NoSuchRoute:
            raise Http404

    def http_method_not_allowed(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        """Only the closing slash is missing. A 308 keeps the method and the body."""
        address = request.get_full_path(force_append_slash=True)
        return HttpResponseRedirect(address, status=308)
