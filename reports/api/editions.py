"""Publishing, the editions that it makes, and who moved between them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from rest_framework import serializers
from rest_framework.request import Request

from rating_site.accounts.access import signed_in
from rating_site.api.access import RATING, READERS
from rating_site.api.endpoint import Endpoint, operation
from rating_site.api.errors import as_conflict
from rating_site.api.fields import Body, year_field
from rating_site.api.paging import PageQuery, next_url, page_of
from rating_site.jobs.queue import enqueue
from scoring.models import Edition
from scoring.ratings import publish_rating
from scoring.results.moves import Move, Reason, YearChange, compare_runs, previous_edition
from scoring.results.standing import Standing
from scoring.tasks import VERIFY
from scoring.withdrawing import MAX_REASON, withdraw_edition

from .answers import address, basis_of, job_of
from .ratings import find_rating
from .runs import EditionQuery, Query, resumed
from .shapes import ratings as shapes
from .shapes.common import Job

_WITHDRAWAL = {"reason": "Звітність за 2022 рік завантажено як за 2024."}


class Publication(Body):
    fingerprint = serializers.CharField(
        default="",
        max_length=64,
        help_text="Of the draft that you looked at. If it has been replaced, nothing is published.",
    )


class Withdrawal(Body):
    reason = serializers.CharField(max_length=MAX_REASON, help_text="Readers are shown it.")


class EditionListQuery(PageQuery):
    changed_since = serializers.DateTimeField(
        required=False,
        help_text="Published or withdrawn at or after this ISO 8601 time.",
    )


class MoveQuery(PageQuery, EditionQuery):
    year = year_field(required=False)
    reason = serializers.ChoiceField(Reason.values, required=False)


class Editions(Endpoint):
    @operation("list_editions", READERS, shapes.EditionPage, query=EditionListQuery)
    def get(self, request: Request, rating_id: int, query: Query) -> shapes.EditionPage:
        """From the latest, withdrawn ones included."""
        return _page(request, query, find_rating(request, rating_id).editions.all())


class AllEditions(Endpoint):
    @operation("list_all_editions", READERS, shapes.EditionPage, query=EditionListQuery)
    def get(self, request: Request, query: Query) -> shapes.EditionPage:
        """Of every rating. With `changed_since`, all that a copy needs to keep in step."""
        return _page(request, query, Edition.objects.select_related("rating"))


class OneEdition(Endpoint):
    @operation("read_edition", READERS, shapes.Edition)
    def get(self, request: Request, rating_id: int, number: int) -> shapes.Edition:
        """Its scores never change, but it may be withdrawn."""
        editions = find_rating(request, rating_id).editions
        return _edition(request, get_object_or_404(editions, number=number))


class Publish(Endpoint):
    @operation("publish_rating", RATING, shapes.Edition, body=Publication)
    def post(self, request: Request, rating_id: int, body: Mapping[str, str]) -> shapes.Edition:
        """Freezes the draft as the next edition. If nothing differs, answers with the latest."""
        rating, user = find_rating(request, rating_id), signed_in(request)
        with as_conflict():
            edition = publish_rating(rating=rating, user=user, fingerprint=body["fingerprint"])
        return _edition(request, edition)


class Withdraw(Endpoint):
    @operation(
        "withdraw_edition",
        RATING,
        shapes.Edition,
        body=Withdrawal,
        example=_WITHDRAWAL,
    )
    def post(
        self, request: Request, rating_id: int, number: int, body: Mapping[str, str]
    ) -> shapes.Edition:
        """Readers then get the edition before it, if any, and its own scores answer 410."""
        rating = get_object_or_404(Edition, rating_id=rating_id, number=number).rating
        with as_conflict():
            edition = withdraw_edition(
                rating=rating, number=number, user=signed_in(request), reason=body["reason"]
            )
        return _edition(request, edition)


class Verify(Endpoint):
    @operation("verify_edition", RATING, Job, status=202)
    def post(self, request: Request, rating_id: int, number: int) -> Job:
        """Computes it again from its recorded inputs. The job's result lists any `differences`."""
        edition = get_object_or_404(Edition, rating_id=rating_id, number=number)
        path = reverse("editions", args=[rating_id])
        job = enqueue(VERIFY, {"edition": edition.pk}, user=signed_in(request), path=path)
        return job_of(request, job)


class Moves(Endpoint):
    @operation("list_moves", READERS, shapes.MovePage, query=MoveQuery, errors=[409, 410])
    def get(self, request: Request, rating_id: int, query: Query) -> shapes.MovePage:
        """Who moved since the edition before, and why. For a draft: since the latest edition."""
        shown, start = resumed(request, rating_id, query)
        before = previous_edition(shown.edition) if shown.edition else shown.rating.edition
        by_year = compare_runs(before.run, shown.run, shown.hidden) if before else {}
        changes = [
            replace(change, reason=query.get("reason", ""))
            for year, change in by_year.items()
            if query.get("year") in (None, year)
        ]
        end, count = start + query["page_size"], sum(map(len, changes))
        return shapes.MovePage(
            count=count,
            since=before.number if before else None,
            rating=basis_of(request, shown),
            results=list(_moves(changes, start, end)),
            next=next_url(request, [shown.run.pk, end]) if end < count else None,
        )


def _page(request: Request, query: Query, rows: QuerySet[Edition]) -> shapes.EditionPage:
    if since := query.get("changed_since"):
        rows = rows.filter(Q(published_at__gte=since) | Q(withdrawn_at__gte=since))
    page, following = page_of(request, query, rows.select_related("run__methodology"))
    return shapes.EditionPage(results=[_edition(request, e) for e in page], next=following)


def _edition(request: Request, edition: Edition) -> shapes.Edition:
    methodology = edition.run.methodology
    return shapes.Edition(
        rating=edition.rating_id,
        number=edition.number,
        url=address(request, "edition", edition.rating_id, edition.number),
        published_at=edition.published_at,
        is_latest=edition.pk == edition.rating.edition_id,
        withdrawn_at=edition.withdrawn_at,
        withdrawal_reason=edition.withdrawal_reason or None,
        fingerprint=edition.run.fingerprint,
        method=methodology.slug,
        method_version=methodology.version,
        scores_url=address(request, "scores", edition.rating_id, edition=edition.number),
    )


def _moves(changes: Sequence[YearChange], start: int, end: int) -> Iterator[shapes.Move]:
    for change in changes:
        if start < len(change) and end > 0:
            yield from (_move(change.year, move) for move in change[max(start, 0) : end])
        start, end = start - len(change), end - len(change)


def _move(year: int, move: Move) -> shapes.Move:
    return shapes.Move(
        year=year,
        edrpou=move.enterprise.edrpou,
        name=move.enterprise.name,
        reason=move.reason.value,
        reason_text=str(move.reason.label),
        before=_place(move.before),
        after=_place(move.after),
        gain=move.gain,
        filings=move.filings,
    )


def _place(standing: Standing | None) -> shapes.Place | None:
    if not standing:
        return None
    grade = standing.grade.id if standing.grade else None
    return shapes.Place(
        score=standing.score, rank=standing.place, grade_id=grade, note=standing.note
    )
