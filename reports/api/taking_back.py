"""Undoing an import, settling its conflicts, and restoring or withdrawing a filing."""

from collections.abc import Mapping
from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request

from enterprises import revising
from enterprises.differences import differences
from enterprises.models import Conflict, Filing, Settlement, Upload
from enterprises.undoing import start_undo
from rating_site.accounts.access import signed_in
from rating_site.accounts.models import Role
from rating_site.api.access import REVIEWING, Access
from rating_site.api.endpoint import Endpoint, operation
from rating_site.api.errors import as_conflict
from rating_site.api.fields import Body
from rating_site.api.paging import PageQuery, page_of
from rating_site.messages import UserError

from .answers import job_of
from .runs import Query
from .shapes import desk as shapes
from .shapes.common import Job


class Decision(Body):
    settlement = serializers.ChoiceField(
        Settlement.values, help_text="`keep` what was done by hand, or `take` the file's figures."
    )


class Undo(Endpoint):
    @operation("undo_import", REVIEWING, Job, status=202, errors=[409])
    def post(self, request: Request, upload_id: int) -> Job:
        """Its filings return to the revision before, or go away.

        Later changes stay, and the upload's report lists them with the outcome `kept`.
        """
        upload = get_object_or_404(Upload, pk=upload_id)
        with as_conflict(UserError):
            return job_of(request, start_undo(upload=upload, user=signed_in(request)))


class Conflicts(Endpoint):
    @operation("list_conflicts", Access(Role.ANALYST), shapes.ConflictPage, query=PageQuery)
    def get(self, request: Request, upload_id: int, query: Query) -> shapes.ConflictPage:
        """Statements that were not stored, because they would revert what was done by hand."""
        conflicts = get_object_or_404(Upload, pk=upload_id).conflicts.select_related("filing")
        page, following = page_of(request, query, conflicts, ["id"])
        return shapes.ConflictPage(results=list(map(_conflict, page)), next=following)


class Settle(Endpoint):
    @operation(
        "settle_conflict",
        REVIEWING,
        shapes.Conflict,
        body=Decision,
        example={"settlement": "keep"},
        errors=[409],
    )
    def post(
        self, request: Request, upload_id: int, conflict_id: int, body: Mapping[str, Any]
    ) -> shapes.Conflict:
        """Taking the file's figures stores a revision that belongs to the upload."""
        conflict = get_object_or_404(Conflict, upload=upload_id, pk=conflict_id)
        choice, user = Settlement(body["settlement"]), signed_in(request)
        with as_conflict(UserError):
            conflict = revising.settle_conflict(conflict=conflict, settlement=choice, user=user)
        return _conflict(conflict)


class Restore(Endpoint):
    @operation("restore_revision", REVIEWING, shapes.Revision, errors=[409])
    def post(self, request: Request, edrpou: str, year: int, revision: int) -> shapes.Revision:
        """Stores this revision's figures as a new one, and gives that."""
        filing = get_object_or_404(Filing, enterprise=edrpou, year=year, revision=revision)
        with as_conflict(UserError):
            return _revision(revising.restore_revision(filing=filing, user=signed_in(request)))


class Withdraw(Endpoint):
    @operation("withdraw_filing", REVIEWING, shapes.Revision, errors=[409])
    def post(self, request: Request, edrpou: str, year: int, revision: int) -> shapes.Revision:
        """Name the current revision. The enterprise then has no filing for the year."""
        filing = get_object_or_404(Filing, enterprise=edrpou, year=year, revision=revision)
        with as_conflict(UserError):
            return _revision(revising.withdraw_filing(filing=filing, user=signed_in(request)))


def _revision(filing: Filing) -> shapes.Revision:
    return shapes.Revision(
        edrpou=filing.enterprise_id,
        year=filing.year,
        revision=filing.revision,
        is_current=filing.is_current,
        taken_back=filing.taken_back or None,
    )


def _conflict(conflict: Conflict) -> shapes.Conflict:
    changes = differences(conflict.filing.statement(), conflict.statement())
    return shapes.Conflict(
        id=conflict.pk,
        filing=_revision(conflict.filing),
        changes=[change._asdict() for change in changes],
        settlement=conflict.settlement or None,
    )
