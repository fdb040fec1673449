"""Inviting accountants, following a year's filings, and objections to places."""

from collections import Counter
from collections.abc import Mapping
from operator import attrgetter
from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request

from enterprises.desk.collecting import invitations, letters, objections, progress
from enterprises.desk.collecting.progress import Stage
from enterprises.desk.models import Collection, Expected, Objection
from enterprises.desk.review import MAX_COMMENT_LENGTH
from enterprises.desk.transitions import ConflictError, checked_code
from enterprises.models import Region
from enterprises.reference import region_names
from rating_site.accounts.access import signed_in
from rating_site.accounts.invitations import MAX_DAYS, USUAL_DAYS
from rating_site.accounts.mail import site_address
from rating_site.accounts.models import User
from rating_site.api.access import ACCOUNTANTS, ANALYSTS, FILING, INVITING, REVIEWING
from rating_site.api.endpoint import Endpoint, operation
from rating_site.api.errors import as_conflict
from rating_site.api.fields import Body, Flag, check_choices, year_field
from rating_site.api.paging import PageQuery, next_url, page_of, read_cursor
from rating_site.language import say

from .answers import Data, address, job_of
from .runs import Query
from .shapes import collecting as shapes
from .shapes.common import Job

Sent = Mapping[str, Any]


class LinkLife(Body):
    days = serializers.IntegerField(min_value=1, max_value=MAX_DAYS, default=USUAL_DAYS)


class InvitationTable(LinkLife):
    file = serializers.FileField(help_text="Columns: edrpou, and email, name, phone or username.")


class CollectionTerms(Body):
    year = year_field()
    deadline = serializers.DateField()
    expected = serializers.ChoiceField(Expected.choices, default=Expected.ASSIGNED)
    region = serializers.CharField(required=False, max_length=2)

    def validate_region(self, code: str) -> Region:
        check_choices((code,), region_names(), "region")
        return Region.objects.get(pk=code)


class FilerQuery(PageQuery):
    stage = serializers.ChoiceField([*Stage.values, "owing"], required=False)
    raion = serializers.RegexField("^(UA[0-9]{4}|none)$", required=False)
    section = serializers.RegexField("^([A-U]|none)$", required=False)


class ObjectionQuery(PageQuery):
    answered = Flag()


class NewObjection(Body):
    edrpou = serializers.CharField(max_length=20)
    text = serializers.CharField(max_length=MAX_COMMENT_LENGTH)


class ObjectionAnswer(Body):
    answer = serializers.CharField(max_length=MAX_COMMENT_LENGTH)


class Invitations(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("invite_accountants", INVITING, shapes.Invited, body=InvitationTable)
    def post(self, request: Request, body: Sent) -> shapes.Invited:
        """Creates their accounts and assigns their enterprises. A bad row stops no other."""
        site, user = site_address(request), signed_in(request)
        done = invitations.invite_from_table(**body, site=site, user=user)
        return shapes.Invited(
            invited=[person.username for person in done.new],
            known=sorted(person.username for person in done.known),
            refused=[{"row": row, "message": say(reason)} for row, reason in done.refused],
            ignored_columns=done.ignored_columns,
            job=job_of(request, done.job) if done.job else None,
        )


class Links(Endpoint):
    # No receipt is kept for a retry, as it would hold the links.
    @operation("make_links", INVITING, shapes.PasswordLinkPage, body=LinkLife, only_reads=True)
    def post(self, request: Request, body: Sent) -> shapes.PasswordLinkPage:
        """For every accountant who is yet to choose a password."""
        links = invitations.make_links(**body, site=site_address(request), user=signed_in(request))
        return shapes.PasswordLinkPage(results=[_contact(e.person) | vars(e) for e in links])


class Collections(Endpoint):
    @operation("list_collections", ACCOUNTANTS, shapes.CollectionPage)
    def get(self, request: Request) -> shapes.CollectionPage:
        """The years that are being collected, with their deadlines."""
        return shapes.CollectionPage(results=[_terms(request, c) for c in Collection.objects.all()])

    @operation(
        "set_collection",
        REVIEWING,
        shapes.Collection,
        body=CollectionTerms,
        example={"year": 2024, "deadline": "2025-03-31"},
    )
    def post(self, request: Request, body: Sent) -> shapes.Collection:
        """Begins a year, or changes its terms."""
        collection = progress.set_collection(**body, user=signed_in(request))
        return shapes.Collection(**_terms(request, collection))


class OneCollection(Endpoint):
    @operation("read_collection", ANALYSTS, shapes.CollectionDetail)
    def get(self, request: Request, year: int) -> shapes.CollectionDetail:
        """How many are at each stage: in all, by raion and by section."""
        collection = get_object_or_404(Collection, pk=year)
        filers, names = progress.filers_of(collection), progress.group_names()
        groups = {
            f"{by}s": [
                _progress(code, names[by](code), counts)
                for code, counts in progress.tally(filers, attrgetter(by)).items()
            ]
            for by in names
        }
        total = _progress("", "", Counter(filer.stage for filer in filers))
        return shapes.CollectionDetail(**_terms(request, collection), total=total, **groups)


class Filers(Endpoint):
    @operation("list_expected", ANALYSTS, shapes.FilerPage, query=FilerQuery)
    def get(self, request: Request, year: int, query: Query) -> shapes.FilerPage:
        """Who is expected, by code, with contacts. `stage=owing`: those a reminder is for."""
        asked = {name: query.get(name, "") for name in ("stage", "raion", "section")}
        filers = progress.chosen(
            progress.filers_of(get_object_or_404(Collection, pk=year)), **asked
        )
        [after] = read_cursor(query["cursor"], [str]) if query.get("cursor") else [""]
        rest = sorted((f for f in filers if f.enterprise.pk > after), key=lambda f: f.enterprise.pk)
        people = progress.accountants_of(page := rest[: query["page_size"]])
        return shapes.FilerPage(
            next=next_url(request, [page[-1].enterprise.pk]) if len(rest) > len(page) else None,
            results=[_filer(filer, people[filer.enterprise.pk]) for filer in page],
        )


class Remind(Endpoint):
    @operation("send_reminders", REVIEWING, Job, status=202)
    def post(self, request: Request, year: int) -> Job:
        """One letter to each accountant whose statement has not been submitted."""
        collection, site = get_object_or_404(Collection, pk=year), site_address(request)
        with as_conflict():
            job = letters.remind(collection=collection, site=site, user=signed_in(request))
        return job_of(request, job)


class Objections(Endpoint):
    @operation("list_objections", ACCOUNTANTS, shapes.ObjectionPage, query=ObjectionQuery)
    def get(self, request: Request, query: Query) -> shapes.ObjectionPage:
        """Your own. Analysts see everyone's."""
        rows = objections.objections_of(signed_in(request))
        if "answered" in query:
            rows = rows.filter(answered_at__isnull=not query["answered"])
        page, following = page_of(request, query, rows)
        return shapes.ObjectionPage(results=[_objection(request, o) for o in page], next=following)

    @operation("make_objection", FILING, shapes.Objection, status=201, body=NewObjection)
    def post(self, request: Request, body: Sent) -> shapes.Objection:
        """Against the enterprise's latest place in the main rating."""
        code, user = checked_code(body["edrpou"]), signed_in(request)
        with as_conflict(ConflictError):
            made = objections.object_to_place(edrpou=code, text=body["text"], user=user)
        return _objection(request, made)


class OneObjection(Endpoint):
    @operation("read_objection", ACCOUNTANTS, shapes.Objection)
    def get(self, request: Request, objection_id: int) -> shapes.Objection:
        """With its answer, once there is one."""
        return _objection(request, _find(request, objection_id))


class AnswerObjection(Endpoint):
    @operation("answer_objection", REVIEWING, shapes.Objection, body=ObjectionAnswer)
    def post(self, request: Request, objection_id: int, body: Sent) -> shapes.Objection:
        """Its author is told by mail."""
        found, user = _find(request, objection_id), signed_in(request)
        with as_conflict(ConflictError):
            answered = objections.answer_objection(objection=found, **body, user=user)
        return _objection(request, answered)


def _find(request: Request, objection_id: int) -> Objection:
    return get_object_or_404(objections.objections_of(signed_in(request)), pk=objection_id)


def _contact(person: User) -> Data:
    return vars(person) | {"name": person.get_full_name()}


def _terms(request: Request, collection: Collection) -> Data:
    url = address(request, "collection", collection.year)
    return vars(collection) | {"url": url, "region": collection.region_id}


def _progress(code: str, name: str, counts: Counter[Stage]) -> Data:
    stages = {stage.value: count for stage, count in counts.items()}
    return {"code": code, "name": name, "expected": counts.total(), **stages}


def _filer(filer: progress.Filer, people: list[User]) -> Data:
    return {
        "edrpou": filer.enterprise.pk,
        "name": filer.enterprise.name,
        "raion": filer.raion,
        "section": filer.section,
        "stage": filer.stage.value,
        "is_late": filer.is_late,
        "accountants": list(map(_contact, people)),
    }


def _objection(request: Request, objection: Objection) -> shapes.Objection:
    return shapes.Objection(
        **vars(objection),
        url=address(request, "objection", objection.pk),
        edrpou=objection.enterprise_id,
        rank=objection.place["place"] or None,
        author=objection.author.username,
    )
