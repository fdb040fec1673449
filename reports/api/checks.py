"""Checks of a whole cohort. GET answers for a small one; a large one needs a POST first."""

from typing import Any

from django.utils.translation import gettext
from rest_framework import serializers
from rest_framework.request import Request

from rating_site.accounts.access import signed_in
from rating_site.api.access import RATING, READERS
from rating_site.api.endpoint import Endpoint, operation
from rating_site.api.errors import ApiError, as_conflict
from rating_site.api.fields import CommaList, year_field
from rating_site.api.paging import PageQuery, next_url
from reports.defence import agreement, backtest, soundness
from reports.defence.studies import Findings, StudyRequest
from reports.defence.visible import visible_agreement, visible_soundness
from scoring.visibility import VisibleRun

from .answers import basis_of, job_of
from .runs import EditionQuery, Query, chosen, resumed
from .shapes import checks as shapes
from .shapes.common import Job


class CheckQuery(EditionQuery):
    year = year_field(required=False, help_text="The last otherwise.")


class AgreementOptions(CheckQuery):
    methods = CommaList("Ids of the methods to compare with. The usual built-in ones otherwise.")


class AgreementQuery(PageQuery, AgreementOptions):
    ordering = serializers.ChoiceField(["consensus", "-gap"], default="consensus")


class SoundnessQuery(CheckQuery):
    target = serializers.CharField(
        default="", max_length=50, help_text="The indicator that the regression explains."
    )


class BacktestQuery(EditionQuery):
    year = year_field(required=False, help_text="The last but one otherwise.")


class Check(Endpoint):
    def question(self, shown: VisibleRun, query: Query) -> StudyRequest:
        raise NotImplementedError

    def answer(
        self, shown: VisibleRun, query: Query
    ) -> tuple[StudyRequest, Findings, dict[str, Any]]:
        question = self.question(shown, query)
        with as_conflict():
            findings = question.findings()
        if findings is None:
            message = gettext("The cohort is large. POST to this address, and follow the job.")
            raise ApiError(409, "not_computed", message)
        about = {"year": question.result.year, "rating": basis_of(self.request, shown)}
        return question, findings, about

    def start(self, rating_id: int, query: Query) -> Job:
        question = self.question(chosen(self.request, rating_id, query), query)
        return job_of(self.request, question.start(user=signed_in(self.request)))


class Agreement(Check):
    def question(self, shown: VisibleRun, query: Query) -> StudyRequest:
        return agreement.ask_agreement(shown.result(query.get("year")), query.get("methods", ()))

    @operation("read_agreement", READERS, shapes.Agreement, query=AgreementQuery, errors=[409, 410])
    def get(self, request: Request, rating_id: int, query: Query) -> shapes.Agreement:
        """Places by several methods, their rank correlations, and a consensus place."""
        shown, start = resumed(request, rating_id, query)
        _, findings, about = self.answer(shown, query)
        findings = visible_agreement(shown, findings)
        order = agreement.agreement_order(findings, by_gap=query["ordering"] == "-gap")
        end = start + query["page_size"]
        return shapes.Agreement(
            **about,
            **agreement.agreement_data(findings),
            results=agreement.agreement_rows(findings, order[start:end]),
            next=next_url(request, [shown.run.pk, end]) if end < len(order) else None,
        )

    @operation("compute_agreement", RATING, Job, status=202, query=AgreementOptions)
    def post(self, request: Request, rating_id: int, query: Query) -> Job:
        """For a large cohort. When the job is done, GET with the same options."""
        return self.start(rating_id, query)


class Soundness(Check):
    def question(self, shown: VisibleRun, query: Query) -> StudyRequest:
        return soundness.ask_soundness(shown.result(query.get("year")), query["target"])

    @operation("read_soundness", READERS, shapes.Soundness, query=SoundnessQuery, errors=[409])
    def get(self, request: Request, rating_id: int, query: Query) -> shapes.Soundness:
        """The indicators' correlations and regression, with notes on weak ones."""
        shown = chosen(request, rating_id, query)
        question, findings, about = self.answer(shown, query)
        return shapes.Soundness(**about, **visible_soundness(shown, question.result, findings))

    @operation("compute_soundness", RATING, Job, status=202, query=SoundnessQuery)
    def post(self, request: Request, rating_id: int, query: Query) -> Job:
        """For a large cohort. When the job is done, GET with the same options."""
        return self.start(rating_id, query)


class Backtest(Check):
    def question(self, shown: VisibleRun, query: Query) -> StudyRequest:
        return backtest.ask_backtest(shown.result(query.get("year", shown.years[-2:][0])))

    @operation("read_backtest", READERS, shapes.Backtest, query=BacktestQuery, errors=[409])
    def get(self, request: Request, rating_id: int, query: Query) -> shapes.Backtest:
        """Whether a year's scores foresaw negative equity in the next."""
        shown = chosen(request, rating_id, query)
        _, findings, about = self.answer(shown, query)
        with as_conflict():
            return shapes.Backtest(**about, **backtest.backtest_data(findings, public=shown.public))

    @operation("compute_backtest", RATING, Job, status=202, query=BacktestQuery)
    def post(self, request: Request, rating_id: int, query: Query) -> Job:
        """For a large cohort. When the job is done, GET with the same options."""
        return self.start(rating_id, query)
