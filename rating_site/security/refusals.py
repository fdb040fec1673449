"""Answers that need no database and no session: a page for people, JSON for the API."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext

from rating_site.upload_limits import upload_limit

RETRY_SECONDS = 5


def _refuse(
    request: HttpRequest, status: int, code: str, title: str, text: str, wait: int = 0
) -> HttpResponse:
    response: HttpResponse
    if request.path_info.startswith("/api/"):
        body = {"error": {"code": code, "message": f"{title}. {text}", "fields": {}}}
        response = JsonResponse(body, status=status, json_dumps_params={"ensure_ascii": False})
    else:
        page = render_to_string("jobs/trouble.html", {"title": title, "text": text})
        response = HttpResponse(page, status=status)
    if wait:
        response["Retry-After"] = wait
    add_never_cache_headers(response)
    return response


def no_such_page(request: HttpRequest) -> HttpResponse:
    title, text = gettext("Page not found"), gettext("There is nothing at this address.")
    return _refuse(request, 404, "not_found", title, text)


def impossible_value(request: HttpRequest) -> HttpResponse:
    text = gettext("It holds a character or a number that cannot be used. Check what you entered.")
    return _refuse(request, 400, "invalid", gettext("The request is not valid"), text)


def too_large(request: HttpRequest) -> HttpResponse:
    text = gettext(
        "One upload may hold {megabytes} MB in up to {files} files. Nothing was stored. "
        "Pack the files into a ZIP archive, or send them in parts."
    ).format(
        megabytes=upload_limit(request.META.get("QUERY_STRING", "")) // 1024**2,
        files=settings.DATA_UPLOAD_MAX_NUMBER_FILES,
    )
    return _refuse(request, 413, "too_large", gettext("Too much was sent at once"), text)


def too_many_attempts(request: HttpRequest, seconds: int) -> HttpResponse:
    text = gettext("Try again in {minutes} min.").format(minutes=-(-seconds // 60))
    return _refuse(request, 429, "throttled", gettext("Too many wrong passwords"), text, seconds)


def database_away(request: HttpRequest) -> HttpResponse:
    title = gettext("The service is unavailable for a moment")
    text = gettext("The database does not answer. Try again shortly.")
    return _refuse(request, 503, "unavailable", title, text, RETRY_SECONDS)


def disk_full(request: HttpRequest) -> HttpResponse:
    text = gettext("Nothing was stored. Tell the administrator, then send it again.")
    return _refuse(request, 507, "disk_full", gettext("The server's disk is full"), text)


def unknown_host(request: HttpRequest) -> HttpResponse:
    with translation.override(translation.get_language_from_request(request)):
        title = gettext("The site does not answer to this name")
        text = gettext("Its administrator can add the name to the variable ALLOWED_HOSTS.")
        return _refuse(request, 400, "unknown_host", title, text)
