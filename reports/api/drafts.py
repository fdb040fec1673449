"""Drafts: beginning, correcting, submitting and reviewing them."""

from collections.abc import Callable, Mapping
from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from rest_framework import serializers
from rest_framework.request import Request

from enterprises.as_json import statement_json
from enterprises.desk import drafts, review
from enterprises.desk.entries import written
from enterprises.desk.findings import check_draft, stale_ids
from enterprises.desk.models import Draft, State
from enterprises.desk.permissions import drafts_of
from enterprises.desk.transitions import ConflictError
from enterprises.models import KINDS
from enterprises.statements.catalogue import LINES
from enterprises.statements.causes import Cause
from rating_site.accounts.access import signed_in
from rating_site.api.access import ACCOUNTANTS, FILING, REVIEWING
from rating_site.api.endpoint import Endpoint, operation
from rating_site.api.errors import as_conflict
from rating_site.api.fields import Body, Finite, year_field
from rating_site.api.paging import PageQuery, page_of
from rating_site.language import say
from rating_site.messages import excerpt

from .answers import Data, address
from .runs import Query
from .shapes.desk import DraftDetail, DraftPage

Sent = Mapping[str, Any]

_HEADER = {"name": "name", "form": "kind", "kved": "kved", "region": "region"}
_LINE_CODES = set(map(str, LINES))
_SEEN = {"version": 1}


class DraftQuery(PageQuery):
    status = serializers.ChoiceField(State.values, required=False)
    edrpou = serializers.CharField(required=False, max_length=9)
    year = year_field(required=False)


class NewDraft(Body):
    edrpou = serializers.CharField(max_length=20)
    year = year_field()
    form = serializers.ChoiceField(list(KINDS), required=False, help_text="For an empty form.")


class Version(Body):
    version = serializers.IntegerField(min_value=0, help_text="The version that you last read.")


class Comment(Version):
    comment = serializers.CharField(max_length=review.MAX_COMMENT_LENGTH)


class Cells(Body):
    current = Finite(required=False)
    previous = Finite(required=False)


class Correction(Version):
    name = serializers.CharField(required=False, max_length=499)
    form = serializers.ChoiceField(list(KINDS), required=False)
    kved = serializers.CharField(required=False, max_length=10, allow_blank=True)
    region = serializers.CharField(required=False, max_length=100, allow_blank=True)
    employees = Finite(required=False, allow_null=True, min_value=0, max_value=10**7)
    lines = serializers.DictField(
        child=Cells(), required=False, help_text="By line code. 0 clears a cell."
    )
    confirm = serializers.BooleanField(
        default=False, help_text="The figures are right despite the uploaded file's faults."
    )

    def validate_lines(self, lines: dict[str, Any]) -> dict[str, Any]:
        if unknown := sorted(lines.keys() - _LINE_CODES):
            message = gettext("The forms have no field “{name}”.")
            raise serializers.ValidationError(message.format(name=excerpt(unknown[0])))
        return lines


class Drafts(Endpoint):
    @operation("list_drafts", ACCOUNTANTS, DraftPage, query=DraftQuery)
    def get(self, request: Request, query: Query) -> DraftPage:
        """Your own. Analysts see everyone's; `status=submitted` is their queue."""
        filters = {name: query[name] for name in ("status", "edrpou", "year") if name in query}
        rows = drafts_of(user=request.user).filter(**filters).select_related("author")
        page, following = page_of(request, query, rows)
        return DraftPage(results=[_brief(request, draft) for draft in page], next=following)

    @operation(
        "start_draft",
        FILING,
        DraftDetail,
        status=201,
        body=NewDraft,
        example={"edrpou": "99000011", "year": 2024},
    )
    def post(self, request: Request, body: Sent) -> DraftDetail:
        """Your unfinished draft; else a correction of the accepted filing; else an empty form."""
        key = {"edrpou": body["edrpou"], "year": body["year"], "kind": body.get("form", "")}
        return draft_detail(request, drafts.start_draft(user=signed_in(request), **key))


class OneDraft(Endpoint):
    @operation("read_draft", ACCOUNTANTS, DraftDetail)
    def get(self, request: Request, draft_id: int) -> DraftDetail:
        """With its figures, its problems and their likely causes."""
        return draft_detail(request, _find(request, draft_id))

    @operation(
        "correct_draft",
        FILING,
        DraftDetail,
        body=Correction,
        example=_SEEN | {"lines": {"2000": {"current": 8400}}},
    )
    def patch(self, request: Request, draft_id: int, body: Sent) -> DraftDetail:
        """Only what is sent changes. A total that is cleared is computed again."""
        header = {own: body[name] for name, own in _HEADER.items() if name in body}
        if "employees" in body:
            header["employees"] = written(body["employees"])
        cells = {
            (int(code), column == "previous"): value
            for code, columns in body.get("lines", {}).items()
            for column, value in columns.items()
        }
        changes = {"header": header, "cells": cells, "confirm": body["confirm"]}
        return _act(request, draft_id, drafts.save_draft, version=body["version"], **changes)


class Submit(Endpoint):
    @operation("submit_draft", FILING, DraftDetail, body=Version, example=_SEEN)
    def post(self, request: Request, draft_id: int, body: Sent) -> DraftDetail:
        """Refused while it has errors."""
        return _act(request, draft_id, review.submit_draft, **body)


class Withdraw(Endpoint):
    @operation("withdraw_draft", FILING, DraftDetail, body=Version, example=_SEEN)
    def post(self, request: Request, draft_id: int, body: Sent) -> DraftDetail:
        """Takes a submitted draft back, to change it."""
        return _act(request, draft_id, review.withdraw_draft, **body)


class Discard(Endpoint):
    @operation("discard_draft", FILING, DraftDetail, body=Version, example=_SEEN)
    def post(self, request: Request, draft_id: int, body: Sent) -> DraftDetail:
        """The accepted filing, if there is one, stays."""
        return _act(request, draft_id, drafts.discard_draft, **body)


class UpdateBase(Endpoint):
    @operation("update_draft_base", FILING, DraftDetail, body=Version, example=_SEEN)
    def post(self, request: Request, draft_id: int, body: Sent) -> DraftDetail:
        """Takes in a newer revision. Where both changed a field, the draft's value stays."""
        return _act(request, draft_id, drafts.update_base, **body)


class Accept(Endpoint):
    @operation("accept_draft", REVIEWING, DraftDetail, body=Version, example=_SEEN)
    def post(self, request: Request, draft_id: int, body: Sent) -> DraftDetail:
        """Stores a submitted draft as the filing's next revision."""
        return _act(request, draft_id, review.accept_draft, **body)


class Return(Endpoint):
    @operation(
        "return_draft", REVIEWING, DraftDetail, body=Comment, example=_SEEN | {"comment": "1165?"}
    )
    def post(self, request: Request, draft_id: int, body: Sent) -> DraftDetail:
        """Sends a submitted draft back to its author."""
        return _act(request, draft_id, review.return_draft, **body)


def _find(request: Request, draft_id: int) -> Draft:
    return get_object_or_404(drafts_of(user=request.user), pk=draft_id)


def _act(request: Request, draft_id: int, act: Callable[..., Draft], **sent: Any) -> DraftDetail:
    with as_conflict(ConflictError):
        draft = act(draft=_find(request, draft_id), user=signed_in(request), **sent)
    return draft_detail(request, draft)


def _brief(request: Request, draft: Draft) -> Data:
    url = address(request, "draft", draft.pk)
    return vars(draft) | {"url": url, "name": draft.name, "author": draft.author.username}


def draft_detail(request: Request, draft: Draft) -> DraftDetail:
    findings = check_draft(draft=draft)
    return DraftDetail(
        **_brief(request, draft),
        statement=statement_json(findings.statement, findings.problems),
        causes=list(map(_cause, findings.causes)) if draft.is_live else [],
        is_stale=bool(stale_ids([draft])),
    )


def _cause(cause: Cause) -> Data:
    lines: dict[str, dict[str, float]] = {}
    for (line, is_previous), value in cause.corrections.items():
        lines.setdefault(str(line), {})["previous" if is_previous else "current"] = value
    return {"code": cause.code, "message": say(cause.message), "lines": lines}
