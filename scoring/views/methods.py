"""The list of methods, a page for each, and its file."""

import json
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from enterprises.reference import sector_names
from rating_site.accounts.access import readers
from rating_site.parameters import asked_number

from ..editor import description
from ..editor.vocabulary import SCALE_NAMES
from ..engine.declaration import Method
from ..engine.library import MAX_FILE_BYTES
from ..methodologies import QUESTIONS, visible_methodologies, visible_versions
from ..models import Methodology
from ..visibility import visible_ratings

RATINGS_LISTED = 20


@readers
@require_safe
def methods(request: HttpRequest) -> HttpResponse:
    found = visible_methodologies(request.user)
    builtin = {each.slug: each for each in found if each.builtin}
    questions = [
        (question, advice, [builtin[slug] for slug in slugs if slug in builtin])
        for question, advice, slugs in QUESTIONS
    ]
    context = {
        "questions": questions,
        "builtin": list(builtin.values()),
        "custom": [each for each in found if not each.builtin],
    }
    return render(request, "scoring/methods.html", context)


def asked_version(request: HttpRequest, slug: str) -> Methodology:
    """The one in `?version=`, or else the latest that the visitor may see."""
    versions = visible_versions(request.user).filter(slug=slug).select_related("author")
    if (version := asked_number(request, "version")) is not None:
        versions = versions.filter(version=version)
    if found := versions.first():
        return found
    raise Http404


@readers
@require_safe
def method(request: HttpRequest, slug: str) -> HttpResponse:
    methodology = asked_version(request, slug)
    versions = visible_versions(request.user).filter(slug=slug).select_related("author")
    context = {
        "methodology": methodology,
        "versions": list(versions.defer("declaration")),
        "ratings": visible_ratings(request.user).filter(methodology=methodology)[:RATINGS_LISTED],
    }
    return render(request, "scoring/method.html", context | _description(methodology.method))


def _description(method: Method) -> dict[str, Any]:
    sectors = sector_names() if method.overrides else {}
    return {
        "method": method,
        "steps": description.scoring_steps(method),
        "groups": list(description.grouped_rows(method)),
        "scale_name": SCALE_NAMES.get(method.normalise, ""),
        "has_shares": description.has_shares(method),
        "has_weights": description.has_weights(method),
        "classes": description.class_ranges(method),
        "conversion": description.conversion(method),
        "rule_steps": list(description.rule_steps(method)),
        "overrides": [
            (o, sectors.get(o.scope, ""), method.indicators[o.indicator], description.exact(o.norm))
            for o in method.overrides
        ],
        "supporting": description.supporting_definitions(method),
        "lines": description.lines_used(method),
    }


@readers
@require_safe
def export(request: HttpRequest, slug: str) -> HttpResponse:
    methodology = asked_version(request, slug)
    declaration = methodology.method.to_json()
    content = json.dumps(declaration, ensure_ascii=False, indent=1).encode()
    if len(content) > MAX_FILE_BYTES:  # Indentation must not make it too large to import.
        content = json.dumps(declaration, ensure_ascii=False, separators=(",", ":")).encode()
    name = f"{slug}-v{methodology.version}.json"
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(content, "application/json; charset=utf-8", headers=headers)
