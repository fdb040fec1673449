"""Everything on an enterprise's card, for a visitor and the card's URL parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _

from enterprises.models import Enterprise, Filing
from enterprises.reference import region_names, sector_names
from enterprises.statements.problems import Problem
from enterprises.statements.register.territories import OBLAST
from rating_site.accounts.access import Visitor
from rating_site.messages import UserError, excerpt
from rating_site.parameters import is_code, number_or_404
from scoring.engine.filings import key_of
from scoring.labels import cohort_parts
from scoring.main_rating import main_among
from scoring.models import Rating
from scoring.results.scores import scores_of
from scoring.visibility import VisibleRun, listed_ratings, may_see_enterprise, show, show_all

from ..defence.evidence import Evidence
from ..tables.names import Names
from ..tables.relevance import by_relevance
from ..tables.roster import usual_year
from ..tables.selection import Selection
from ..tables.standing import LinkedStanding
from ..tables.watch_list import entry_of
from .condition import Condition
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
    main: Rating | None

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
    def register_facts(self) -> list[str]:
        """Its raion, hromada, type and closing, as they stand now."""
        enterprise = self.enterprise
        if not enterprise.shown_code:
            return []
        kind = enterprise.get_type_display()
        if enterprise.type_is_guessed:
            kind = gettext("{type} (guessed from the name and sector)").format(type=kind)
        closed = gettext("closed in {year}").format(year=enterprise.closed)
        places = [name for code, name in enterprise.places if len(code) > OBLAST]
        return [*places, kind, *([closed] if enterprise.closed else [])]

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

    @cached_property
    def condition(self) -> Condition | None:
        """From the very filings behind the verdict, if there is one."""
        if profile := self.profile:
            has_filings = profile.selection.shown.has_statements
            evidence = Evidence(profile.selection.result, profile.standing)
            filings = evidence.filings if has_filings else {}
        else:
            filings = {filing.year: filing for filing in self.filings}
        return Condition(filings, self.year) if self.year and self.year in filings else None

    @cached_property
    def since_it_left(self) -> list[str]:
        """An enterprise that collapses may become too small for the rating."""
        if not (self.profile and self.missed_year):
            return []
        left = self.profile.history[-1].year + 1
        words = gettext(
            "The enterprise is not in this rating for %(year)s, so an earlier year is shown."
        )
        said = [words % {"year": self.missed_year}]
        if left in self.profile.selection.shown.years and (
            entry := entry_of(self.profile.selection.but(year=left), self.profile.key)
        ):
            said += [
                gettext("It is on the watch list for {year}.").format(year=left),
                entry.sentence,
            ]
        sound = {each.year: each for each in self.filings if each.forms and not each.has_errors}
        if max(sound, default=0) >= left:
            latest = Condition(sound, max(sound))
            said += [latest.in_short(), *latest.cautions]
        return said

    @property
    def other_ratings(self) -> list[LinkedStanding]:
        own = self.profile.selection.shown.rating if self.profile else None
        return [each for each in self.ratings if each.shown.rating != own]

    @property
    def other_cohorts(self) -> list[tuple[LinkedStanding, list[str]]]:
        names = cache(region_names), cache(sector_names)
        return [(s, cohort_parts(s.shown.rating.cohort, *names)) for s in self.other_ratings]

    @property
    def not_main(self) -> str:
        """Why the verdict is not the main rating's."""
        if not (self.profile and self.main) or self.main == self.profile.selection.shown.rating:
            return ""
        if any(each.shown.rating == self.main for each in self.ratings):
            return gettext("This is not the main rating. Its result there is below.")
        return gettext("It is not in the main rating, so this result is from another one.")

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
    others = by_relevance(show_all(listed_ratings(visitor), visitor))
    main = found.rating if (found := main_among(others)) else None
    ratings = [asked, *(r for r in others if r.rating != asked.rating)] if asked else others
    records = _records(edrpou, ratings)
    if asked and not records[0]:
        raise UserError(_("Enterprise “{code}” is not in this rating."), code=edrpou)
    records = [record for record in records if record]
    year = str(params.get("year") or "")
    chosen = _chosen(records[:1], year) if asked else _chosen(_preferred(records, main, year), year)
    key, is_public = key_of(edrpou), not visitor.is_authenticated
    read = {each.filing for record in records for each in record.values()}
    return Card(
        enterprise,
        Profile(Selection(chosen.shown, chosen.year, names=names), key) if chosen else None,
        [record.get(chosen.year) or _usual(record) for record in records] if chosen else [],
        filings_of(edrpou, read if is_public else None),
        is_public,
        names,
        main,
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


def _preferred(records: list[Record], main: Rating | None, year: str) -> list[Record]:
    """The main rating's alone, if that has the enterprise in the year that was asked for."""
    in_main = [r for r in records if _usual(r).shown.rating == main]
    return [r for r in in_main if not year or year in map(str, r)] or records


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
