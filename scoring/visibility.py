"""Which run of a rating a visitor sees. Every page, export and API view starts here."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from django.db.models import F, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from enterprises.statements.packing import Integers
from rating_site.accounts.access import Visitor, has_role
from rating_site.accounts.models import Role
from rating_site.parameters import number_or_404

from .engine.declaration import Method
from .labels import ShownGrade, cohort_parts, grades_of
from .models import Edition, Rating, Run, YearResult
from .results.scores import remembered, scores_of, stored_rows

DRAFT = "draft"


class NotComputedError(Http404):
    """The visitor may see the rating, but it has no complete run yet."""

    def __init__(self, rating: Rating) -> None:
        self.rating = rating
        super().__init__()


@dataclass
class VisibleRun:
    rating: Rating
    run: Run
    edition: Edition | None
    """None for a draft."""
    results: dict[int, YearResult]
    """By year, in rising order."""

    @property
    def method(self) -> Method:
        return self.run.methodology.method

    @property
    def years(self) -> list[int]:
        return list(self.results)

    @property
    def has_statements(self) -> bool:
        return self.rating.has_statements

    @property
    def is_superseded(self) -> bool:
        return self.edition is not None and self.edition.pk != self.rating.edition_id

    @property
    def has_newer_draft(self) -> bool:
        latest = self.rating.run
        return latest is not None and latest.fingerprint != self.run.fingerprint

    @property
    def choice(self) -> str:
        """The `?edition=` that links must carry to stay on this run. Empty for the usual one."""
        if self.edition:
            return str(self.edition.number) if self.is_superseded else ""
        return DRAFT if self.rating.edition_id else ""

    @cached_property
    def grades(self) -> list[ShownGrade]:
        return grades_of(self.method)

    @cached_property
    def cohort_parts(self) -> list[str]:
        return cohort_parts(self.rating.cohort)

    def result(self, year: int | str | None = None) -> YearResult:
        """The last year's, unless another is asked for."""
        by_text = {str(each): result for each, result in self.results.items()}
        if result := by_text.get(str(year or self.years[-1])):
            return result
        raise Http404


def visible_ratings(visitor: Visitor) -> QuerySet[Rating]:
    ratings = Rating.objects.select_related(
        "methodology", "job", "run__methodology", "edition__run__methodology"
    )
    return ratings if has_role(visitor, Role.ANALYST) else ratings.filter(edition__isnull=False)


def show(visitor: Visitor, rating_id: int, edition: int | str | None = None) -> VisibleRun:
    """The latest edition; else, for analysts, the draft. `edition` is a number or `draft`."""
    rating = get_object_or_404(visible_ratings(visitor), pk=rating_id)
    chosen, asked = rating.edition, str(edition or "")
    if asked == DRAFT and has_role(visitor, Role.ANALYST):
        is_published = chosen and rating.run and chosen.run.fingerprint == rating.run.fingerprint
        chosen = chosen if is_published else None
    elif asked:
        editions = rating.editions.select_related("run__methodology")
        chosen = get_object_or_404(editions, number=number_or_404(asked))
    if found := _with_results([(rating, chosen)]):
        return found[0]
    raise NotComputedError(rating)


def show_all(ratings: Iterable[Rating]) -> list[VisibleRun]:
    """The usual run of each of the `visible_ratings` that has one, in one more query."""
    return _with_results((rating, rating.edition) for rating in ratings)


def _with_results(choices: Iterable[tuple[Rating, Edition | None]]) -> list[VisibleRun]:
    runs = [(r, run, e) for r, e in choices if (run := e.run if e else r.run)]
    by_run = defaultdict(list)
    found = YearResult.objects.filter(runs__in=[run.pk for _, run, _ in runs])
    for result in found.annotate(run_id=F("runs")):
        by_run[result.run_id].append(result)
    for _, run, _ in runs:
        for result in by_run[run.pk]:
            result.methodology = run.methodology
    return [
        VisibleRun(rating, run, edition, {result.year: result for result in by_run[run.pk]})
        for rating, run, edition in runs
    ]


def may_see_enterprise(visitor: Visitor, edrpou: str) -> bool:
    """The public sees an enterprise only once it is in a published rating."""
    if visitor.is_authenticated:
        return True
    return bool(scores_of(edrpou, YearResult.objects.filter(runs__editions__isnull=False)))


def visible_keys(visitor: Visitor) -> Integers | None:
    """The sorted keys of all that `may_see_enterprise` allows. None: everyone."""
    if visitor.is_authenticated:
        return None
    results = list(YearResult.objects.filter(runs__editions__isnull=False).distinct())

    def gather() -> Integers:
        keys = [stored_rows(result)["key"].copy() for result in results]
        return np.unique(np.concatenate([np.zeros(0, np.int64), *keys]))

    return remembered(("public", frozenset(result.pk for result in results)), gather)
