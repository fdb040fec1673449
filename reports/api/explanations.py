"""One enterprise's score in one year: why it is so, why it changed, and what would move it."""

from typing import Any

from django.http import Http404
from django.utils.translation import gettext
from rest_framework.request import Request

from rating_site.api.access import READERS
from rating_site.api.endpoint import Endpoint, operation
from rating_site.api.errors import ApiError, as_conflict
from rating_site.api.fields import Finite, Flag
from reports.defence.change import change_of
from reports.defence.evidence import Evidence
from reports.defence.explanation import explanation_of
from reports.defence.what_if import levers_of, suggestions_of, what_if
from scoring.engine.analysis.ledger import LEVERS
from scoring.visibility import VisibleRun, is_hidden_from

from .answers import basis_of
from .runs import EditionQuery, Query, chosen
from .score_rows import score_fields, with_names
from .shapes import explanations as shapes


def _find(
    request: Request, query: Query, rating_id: int, edrpou: str, year: int
) -> tuple[VisibleRun, Evidence]:
    shown = chosen(request, rating_id, query)
    if year not in shown.results or is_hidden_from(request.user, edrpou):
        raise Http404
    return shown, Evidence.of(shown.results[year], edrpou)


class ScoreDetail(Endpoint):
    @operation("explain_score", READERS, shapes.ScoreDetail, query=EditionQuery, errors=[409])
    def get(self, request: Request, query: Query, **path: Any) -> shapes.ScoreDetail:
        """One score, with each indicator's value, formula and contribution."""
        shown, evidence = _find(request, query, **path)
        found = explanation_of(evidence.result, evidence.edrpou)
        (row,) = with_names([score_fields(evidence.standing, evidence.result.year)])
        basis = basis_of(request, shown)
        return shapes.ScoreDetail(**found | row, alert_details=found["alerts"], rating=basis)


class Change(Endpoint):
    @operation("explain_change", READERS, shapes.Change, query=EditionQuery, errors=[409])
    def get(self, request: Request, query: Query, **path: Any) -> shapes.Change:
        """The change since the year before, split into its own figures and its peers' movement."""
        shown, evidence = _find(request, query, **path)
        if not (found := change_of(shown.results, evidence.edrpou, evidence.result.year)):
            message = gettext("It was not rated from statements in both this year and the last.")
            raise ApiError(409, "conflict", message)
        return shapes.Change(**found, rating=basis_of(request, shown))


class WhatIfQuery(EditionQuery):
    percent = Flag("The changes are in per cent of the filed figures.")

    def get_fields(self) -> Any:
        about = "The change, in thousands of hryvnias."
        levers = {lever: Finite(required=False, help_text=about) for lever in LEVERS}
        return levers | super().get_fields()


class WhatIf(Endpoint):
    @operation("try_changes", READERS, shapes.WhatIf, query=WhatIfQuery, errors=[409])
    def get(self, request: Request, query: Query, **path: Any) -> shapes.WhatIf:
        """The score with some figures changed, against the unchanged cohort. Nothing is stored."""
        shown, evidence = _find(request, query, **path)
        with as_conflict():
            levers = levers_of(evidence.result, evidence.edrpou)
        changes = {lever: query[lever] for lever in LEVERS if lever in query}
        found = what_if(
            evidence.result, evidence.edrpou, changes, percent=query.get("percent", False)
        )
        return shapes.WhatIf(**found, levers=levers, rating=basis_of(request, shown))


class Suggestions(Endpoint):
    @operation("suggest_changes", READERS, shapes.Suggestions, query=EditionQuery, errors=[409])
    def get(self, request: Request, query: Query, **path: Any) -> shapes.Suggestions:
        """The smallest single changes that reach the next class, or place."""
        shown, evidence = _find(request, query, **path)
        with as_conflict():
            found = suggestions_of(evidence.result, evidence.edrpou)
        return shapes.Suggestions(**found, rating=basis_of(request, shown))
