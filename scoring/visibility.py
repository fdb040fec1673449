"""Which run of a rating a visitor sees. Every page, export and API view starts here."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from django.db.models import Exists, F, OuterRef, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from enterprises.register.facts import hidden_keys, register_version
from enterprises.statements.packing import Integers
from rating_site.accounts.access import Visitor, has_role
from rating_site.accounts.models import Role
from rating_site.parameters import number_or_404

from .engine.declaration import Method
from .engine.filings import find, key_of
from .labels import ShownGrade, cohort_parts, grades_of
from .models import Edition, Rating, Run, YearResult
from .results.scores import remembered, stored_rows, stored_rows_of, year_table

DRAFT = "draft"


class NotComputedError(Http404):
    """The visitor may see the rating, but it has no complete run yet."""

    def __init__(self, rating: Rating) -> None:
        self.rating = rating
        super().__init__()


class WithdrawnError(Http404):
    """The visitor is shown the edition's notice, and none of its scores."""

    def __init__(self, edition: Edition) -> None:
        self.edition = edition
        super().__init__()


@dataclass
class VisibleRun:
    rating: Rating
    run: Run
    edition: Edition | None
    """None for a draft."""
    results: dict[int, YearResult]
    """By year, in rising order."""
    public: bool = True
    """Whether the visitor is not signed in, and so may not see hidden enterprises."""

    @cached_property
    def hidden(self) -> Integers:
        """The sorted keys that this visitor may not see."""
        return hidden_keys() if self.public else np.zeros(0, np.int64)

    @cached_property
    def cache_key(self) -> Hashable:
        """Names the scores, the state of the register, and what of them the visitor sees."""
        return (tuple(r.pk for r in self.results.values()), register_version(), self.public)

    def table(self, year: int) -> pd.DataFrame:
        """The `year_table` without the `hidden`. Places stay as they are, with gaps."""
        whole = year_table(self.results[year])
        rows, present = find(whole.index.to_numpy(), self.hidden)
        if not present.any():
            return whole
        key = ("visible", self.results[year].pk, rows[present].tobytes())
        return remembered(key, lambda: whole.drop(whole.index[rows[present]]))

    @property
    def has_sector_peers(self) -> bool:
        return bool(self.rating.cohort.peers)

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
        return latest is None or latest.fingerprint != self.run.fingerprint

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


def addressable_ratings(visitor: Visitor) -> QuerySet[Rating]:
    """Once published, a rating's address answers for ever, if only with a notice."""
    ratings = Rating.objects.select_related(
        "methodology", "job", "run__methodology", "edition__run__methodology"
    )
    if has_role(visitor, Role.ANALYST):
        return ratings
    return ratings.filter(Exists(Edition.objects.filter(rating=OuterRef("pk"))))


def visible_ratings(visitor: Visitor) -> QuerySet[Rating]:
    ratings = addressable_ratings(visitor)
    return ratings if has_role(visitor, Role.ANALYST) else ratings.filter(edition__isnull=False)


def listed_ratings(visitor: Visitor) -> QuerySet[Rating]:
    """An archived rating keeps its address, but is offered nowhere."""
    return visible_ratings(visitor).filter(archived_at=None)


def show(visitor: Visitor, rating_id: int, edition: int | str | None = None) -> VisibleRun:
    """The latest edition; else, for analysts, the draft. `edition` is a number or `draft`."""
    rating = get_object_or_404(addressable_ratings(visitor), pk=rating_id)
    chosen, asked = rating.edition, str(edition or "")
    if asked == DRAFT and has_role(visitor, Role.ANALYST):
        is_published = chosen and rating.run and chosen.run.fingerprint == rating.run.fingerprint
        chosen = chosen if is_published else None
    elif asked:
        editions = rating.editions.select_related("run__methodology")
        chosen = get_object_or_404(editions, number=number_or_404(asked))
    elif not chosen and not has_role(visitor, Role.ANALYST):
        chosen = rating.last_edition
    if chosen and chosen.withdrawn_at:
        raise WithdrawnError(chosen)
    if found := _with_results([(rating, chosen)], visitor):
        return found[0]
    raise NotComputedError(rating)


def show_all(ratings: Iterable[Rating], visitor: Visitor | None = None) -> list[VisibleRun]:
    """The usual run of each of the `visible_ratings` that has one, in one more query.

    Without a `visitor`, it is as the public sees it.
    """
    return _with_results(((rating, rating.edition) for rating in ratings), visitor)


def _with_results(
    choices: Iterable[tuple[Rating, Edition | None]], visitor: Visitor | None
) -> list[VisibleRun]:
    runs = [(r, run, e) for r, e in choices if (run := e.run if e else r.run)]
    by_run = defaultdict(list)
    found = YearResult.objects.filter(runs__in=[run.pk for _, run, _ in runs])
    for result in found.annotate(run_id=F("runs")):
        by_run[result.run_id].append(result)
    for _, run, _ in runs:
        for result in by_run[run.pk]:
            result.methodology = run.methodology
    public = not (visitor and visitor.is_authenticated)
    return [
        VisibleRun(rating, run, edition, {result.year: result for result in by_run[run.pk]}, public)
        for rating, run, edition in runs
    ]


def ratings_version() -> Hashable:
    """For cache keys: it changes with anything that any visitor may be told of any rating."""
    told = ("pk", "created_at", "name", "name_en", "is_main", "run", "edition", "archived_at")
    return (
        frozenset(Rating.objects.values_list(*told, "stale_years__year")),
        Edition.objects.exclude(withdrawn_at=None).count(),
    )


def published_results() -> QuerySet[YearResult]:
    """Those of the editions that have not been withdrawn."""
    return YearResult.objects.filter(runs__editions__in=Edition.objects.filter(withdrawn_at=None))


def is_hidden_from(visitor: Visitor, edrpou: str) -> bool:
    return not visitor.is_authenticated and key_of(edrpou) in hidden_keys()


def may_see_enterprise(visitor: Visitor, edrpou: str) -> bool:
    """The public sees an enterprise only while it is in a published rating, and is not hidden."""
    if visitor.is_authenticated:
        return True
    return not is_hidden_from(visitor, edrpou) and bool(stored_rows_of(edrpou, published_results()))


def visible_keys(visitor: Visitor) -> Integers | None:
    """The sorted keys of all that `may_see_enterprise` allows. None: everyone."""
    if visitor.is_authenticated:
        return None
    results = list(published_results().distinct())

    def gather() -> Integers:
        keys = [stored_rows(result)["key"].copy() for result in results]
        return np.sort(pd.unique(np.concatenate([np.zeros(0, np.int64), *keys])))

    published = frozenset(result.pk for result in results)
    return remembered(
        ("public", published, register_version()),
        lambda: np.setdiff1d(
            remembered(("published", published), gather), hidden_keys(), assume_unique=True
        ),
    )
