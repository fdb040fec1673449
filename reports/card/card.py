"""Everything on an enterprise's card, for a visitor and the card's URL parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_noop as _

from enterprises.models import Enterprise, Filing
from enterprises.statements.problems import Problem
from rating_site.accounts.access import Visitor
from rating_site.messages import UserError, excerpt
from rating_site.parameters import is_code, number_or_404
from scoring.engine.filings import key_of
from scoring.results.scores import scores_of
from scoring.visibility import VisibleRun, may_see_enterprise, show, show_all, visible_ratings

from ..tables.names import Names
from ..tables.relevance import by_relevance
from ..tables.roster import usual_year
from ..tables.selection import Selection
from ..tables.standing import LinkedStanding
from .profile import Profile
from .statements import FigureRow, Opinion, filings_of, key_figures, opinions_of

Record = dict[int, LinkedStanding]
"""An enterprise's years in one rating."""


@dataclass
class Card:
    enterprise: Enterprise
    profile: Profile | None
    """None when it is in no rating that the visitor may see."""
    ratings: list[LinkedStanding]
    """In each rating: the card's year, or failing that its usual one."""
    filings: list[Filing]
    """The public sees only those that a published rating has read."""
    is_public: bool
    names: Names

    @property
    def year(self) -> int | None:
        if self.profile:
            return self.profile.selection.year
        return self.filings[-1].year if self.filings else None

    @property
    def sector(self) -> str:
        return self.enterprise.kved and self.names.sector(self.enterprise.kved)

    @property
    def region(self) -> str:
        return self.names.region(self.enterprise.region_id) if self.enterprise.region_id else ""

    @property
    def missed_year(self) -> int | None:
        """The rating's latest year, when the enterprise had left it by then."""
        if not self.profile:
            return None
        latest = usual_year(self.profile.selection.shown)
        return latest if self.profile.history[-1].year < latest else None

    @cached_property
    def checked_filings(self) -> list[tuple[Filing, list[Problem]]]:
        by_year = {filing.year: filing for filing in self.filings}
        return [(each, each.problems_after(by_year.get(each.year - 1))) for each in self.filings]

    @property
    def problems(self) -> list[Problem]:
        """Of the statement for the card's year."""
        return [p for each, found in self.checked_filings if each.year == self.year for p in found]

    @property
    def scale_jump(self) -> Problem | None:
        """The one warning that can make every amount on the card a thousand times too large."""
        return next((problem for problem in self.problems if problem.code == "scale_jump"), None)

    @cached_property
    def figures(self) -> list[FigureRow]:
        return key_figures(self.filings)

    @cached_property
    def opinions(self) -> list[Opinion]:
        if self.is_public or not self.year:
            return []
        rated_by = {each.shown.method.id for each in self.ratings if each.year == self.year}
        return opinions_of(self.filings, self.year, rated_by)


def card_of(visitor: Visitor, edrpou: str, params: Mapping[str, Any]) -> Card:
    """`params` may name a `rating`, its `edition` and a `year`. Raises Http404 or UserError."""
    if not is_code(edrpou):
        raise Http404
    enterprise = get_object_or_404(Enterprise, pk=edrpou)
    if not may_see_enterprise(visitor, edrpou):
        raise Http404
    asked, names = _asked_rating(visitor, params), Names()
    others = by_relevance(show_all(visible_ratings(visitor)))
    ratings = [asked, *(r for r in others if r.rating != asked.rating)] if asked else others
    records = _records(edrpou, ratings)
    if asked and not records[0]:
        raise UserError(_("Enterprise “{code}” is not in this rating."), code=edrpou)
    records = [record for record in records if record]
    main = _chosen(records[:1] if asked else records, str(params.get("year") or ""))
    is_public = not visitor.is_authenticated
    read = {each.filing for record in records for each in record.values()}
    return Card(
        enterprise,
        Profile(Selection(main.shown, main.year, names=names), key_of(edrpou)) if main else None,
        [record.get(main.year) or _usual(record) for record in records] if main else [],
        filings_of(edrpou, read if is_public else None),
        is_public,
        names,
    )


def _asked_rating(visitor: Visitor, params: Mapping[str, Any]) -> VisibleRun | None:
    if not (asked := str(params.get("rating") or "")):
        return None
    return show(visitor, number_or_404(asked), params.get("edition"))


def _records(edrpou: str, ratings: Sequence[VisibleRun]) -> list[Record]:
    scores = scores_of(edrpou, [result for shown in ratings for result in shown.results.values()])
    return [
        {
            year: LinkedStanding.of(shown, year, scores[result.pk])
            for year, result in shown.results.items()
            if result.pk in scores
        }
        for shown in ratings
    ]


def _usual(record: Record) -> LinkedStanding:
    latest = record[max(record)]
    return record.get(usual_year(latest.shown), latest)


def _chosen(records: Sequence[Record], year: str) -> LinkedStanding | None:
    """Of equally recent ones, the most relevant rating's."""
    if year:
        standings = [each for r in records for each in r.values() if str(each.year) == year]
        if not standings:
            raise UserError(_("The enterprise has no result for “{year}”."), year=excerpt(year))
    else:
        standings = list(map(_usual, records))
    return max(standings, key=lambda s: (s.shown.edition is not None, s.year), default=None)
