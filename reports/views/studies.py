"""The pages that check a rating as a whole."""

from abc import ABC, abstractmethod
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views import View

from rating_site.accounts.access import signed_in
from rating_site.jobs.models import Job
from rating_site.jobs.queue import jobs_of
from rating_site.language import say
from rating_site.messages import UserError
from rating_site.parameters import page_of
from scoring.visibility import show

from ..charts import bars
from ..defence import agreement
from ..defence.backtest import ask_backtest, backtest_data, verdict_on
from ..defence.plain import Data, decimals_for, named
from ..defence.soundness import ask_soundness
from ..defence.studies import Findings, StudyRequest
from ..defence.visible import visible_agreement, visible_soundness

PAGE_SIZE = 50
_LONGEST_PATH = Job._meta.get_field("path").max_length or 0


class StudyPage(View, ABC):
    """The findings; or why there are none; or an offer to start the job, which a POST takes up."""

    tab: str

    @abstractmethod
    def question(self) -> StudyRequest: ...

    @abstractmethod
    def choices(self) -> Data:
        """What the page shows even without findings."""

    @abstractmethod
    def present(self, findings: Findings) -> Data: ...

    def usual_year(self) -> int | None:
        return None

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        self.shown = show(request.user, kwargs["rating_id"], request.GET.get("edition"))
        self.result = self.shown.result(request.GET.get("year") or self.usual_year())
        try:
            return super().dispatch(request)
        except UserError as error:
            return self.page({"refusal": say(error.message)})

    def get(self, request: HttpRequest) -> HttpResponse:
        question = self.question()
        if findings := question.findings():
            return self.page(self.present(findings))
        return self.page({"is_waiting": True, "job": question.job()})

    def post(self, request: HttpRequest) -> HttpResponse:
        here, question = request.get_full_path(), self.question()
        if not request.user.is_authenticated:
            return redirect_to_login(here)
        if not question.needs_job:
            return redirect(here)
        user = signed_in(request)
        job = question.start(user=user, path=here if len(here) <= _LONGEST_PATH else "")
        leads_here = job.path == here and jobs_of(user).filter(pk=job.pk).exists()
        return redirect(job if leads_here else here)

    def page(self, context: Data) -> HttpResponse:
        shared = {
            "shown": self.shown,
            "tab": self.tab,
            "year": self.result.year,
            "members": self.result.members,
            "query": f"?edition={self.shown.choice}" if self.shown.choice else "",
        }
        return render(
            self.request, f"reports/defence/{self.tab}.html", shared | self.choices() | context
        )


class AgreementPage(StudyPage):
    tab = "agreement"

    def question(self) -> StudyRequest:
        return agreement.ask_agreement(self.result, self.request.GET.getlist("m"))

    def choices(self) -> Data:
        offered, asked = agreement.other_methods(self.result), self.request.GET.getlist("m")
        return {"offered": offered, "chosen": asked or agreement.usual_methods(offered)}

    def present(self, findings: Findings) -> Data:
        findings = visible_agreement(self.shown, findings)
        found, query = agreement.agreement_data(findings), self.request.GET
        order = agreement.agreement_order(findings, by_gap=query.get("order") == "gap")
        if search := query.get("q", "").strip():
            order = agreement.agreement_matching(findings, order, search)
        page = page_of(self.request, range(len(order)), PAGE_SIZE)
        return {
            "found": found,
            "matrix": bars.shaded_matrix(found["methods"], found["correlations"]),
            "page": page,
            "rows": agreement.agreement_rows(findings, order[list(page.object_list)]),
        }


class SoundnessPage(StudyPage):
    tab = "soundness"

    def question(self) -> StudyRequest:
        return ask_soundness(self.result, self.request.GET.get("target", ""))

    def choices(self) -> Data:
        method = self.shown.method
        targets = {item.indicator: named(method, item) for item in method.items}.values()
        return {"targets": targets, "target": self.request.GET.get("target")}

    def present(self, findings: Findings) -> Data:
        found = visible_soundness(self.shown, self.result, findings)
        terms = found["regression"]["terms"] if found["regression"] else ()
        return {
            "found": found,
            "matrix": bars.shaded_matrix(found["indicators"], found["correlations"]),
            "terms": [t | {"decimals": decimals_for(t["standard_error"], 4)} for t in terms],
            "target": found["target"]["id"],
        }


class BacktestPage(StudyPage):
    tab = "backtest"

    def usual_year(self) -> int | None:
        return max((y for y in self.shown.years if y + 1 in self.shown.results), default=None)

    def question(self) -> StudyRequest:
        return ask_backtest(self.result)

    def choices(self) -> Data:
        return {"next_year": self.result.year + 1}

    def present(self, findings: Findings) -> Data:
        found = backtest_data(findings, public=self.shown.public)
        by_class = [found["classes"][grade.id] | {"grade": grade} for grade in self.shown.grades]
        if (
            self.shown.method.gives_probability
        ):  # The class of those with no equity is always empty.
            by_class = [row for row in by_class if row["n"]]
        return {
            "found": found,
            "verdict": verdict_on(found),
            "rates": bars.rate_bars(by_class or found["fifths"]),
            "figure": found["curve"] and bars.roc_figure(found["curve"]),
        }
