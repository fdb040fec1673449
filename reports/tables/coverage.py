"""What a reader must know before drawing conclusions from totals, or from relative scores."""

from dataclasses import dataclass

from django.utils.translation import gettext, ngettext

from enterprises.statements.register.territories import OBLAST, region_of
from rating_site.templatetags.formats import hryvnias, number, percent
from scoring.visibility import VisibleRun

from .names import UNPLACED, UNSTATED
from .roster import members
from .rows import rows_of
from .selection import Selection
from .totals import Totals, totals_of

_GIANTS_SHARE = 0.25
_LEAST_FOR_A_GIANT = 10


@dataclass(frozen=True)
class Note:
    text: str
    url: str = ""
    """Of the enterprises that it speaks of."""
    is_warning: bool = False


def coverage_notes(selection: Selection) -> list[Note]:
    scope, totals = selection.scope, totals_of(selection)
    covered = ngettext(
        "The totals cover {count} enterprise of this rating, not the whole economy.",
        "The totals cover {count} enterprises of this rating, not the whole economy.",
        totals.enterprises,
    )
    return [
        Note(covered.format(count=number(totals.enterprises))),
        *_of_change(totals),
        *_of_gaps(scope, totals),
        *_of_implausible(scope, totals),
        *_of_largest(scope, totals),
        *_of_hidden(scope),
    ]


def _of_change(totals: Totals) -> list[Note]:
    if not (change := totals.change):
        return []
    paired = ngettext(
        "Changes are taken over the {count} enterprise that reported both {before} and {year}.",
        "Changes are taken over the {count} enterprises that reported both {before} and {year}.",
        change.enterprises,
    )
    if change.has_prices:
        prices = gettext("Constant prices allow for inflation of {rate}.")
    else:
        prices = gettext(
            "The price index for {year} is not known, so inflation is not allowed for."
        )
    values = {"count": number(change.enterprises), "rate": percent(change.inflation, 1)}
    return [
        Note(words.format(before=totals.year - 1, year=totals.year, **values))
        for words in (paired, prices)
    ]


def _of_gaps(scope: Selection, totals: Totals) -> list[Note]:
    invalid, silent = scope.but(status="invalid"), scope.but(status="not_filed", sort="employees")
    left = scope.but(status="left", sort="employees")
    oblast = scope.territory[:OBLAST] if scope.territory.startswith("UA") else ""
    unplaced = scope.but(status="counted", territory=UNSTATED)
    unplaced = unplaced.but(region=region_of(oblast) or scope.region)
    gaps = [
        (gettext("Left out for an error in the statement: {count}."), invalid.count(), invalid),
        (gettext("Filed the year before, but not now: {count}."), silent.count(), silent),
        (
            gettext("Left the rating, such as by becoming micro, and not counted: {count}."),
            left.count(),
            left,
        ),
        (
            gettext("With no known headcount: {count}."),
            totals.without_headcount,
            scope.but(status="no_headcount"),
        ),
        (_unplaced_words(scope), unplaced.count(), unplaced),
    ]
    return [
        Note(words.format(count=number(count)), listed.url())
        for words, count, listed in gaps
        if count
    ]


def _unplaced_words(scope: Selection) -> str:
    if len(scope.territory.removesuffix(UNPLACED)) > OBLAST:
        return gettext("Not counted here, as their raion is not known: {count} in the oblast.")
    return gettext("With no known raion: {count}.")


def _of_implausible(scope: Selection, totals: Totals) -> list[Note]:
    if not totals.implausible:
        return []
    words = ngettext(
        "The totals include {count} statement with implausible amounts, and its revenue of "
        "{revenue}.",
        "The totals include {count} statements with implausible amounts, and their revenue of "
        "{revenue}.",
        totals.implausible,
    )
    text = words.format(
        count=number(totals.implausible), revenue=hryvnias(totals.implausible_revenue)
    )
    return [Note(text, scope.but(status="implausible", sort="revenue").url(), totals.is_doubtful)]


def _of_largest(scope: Selection, totals: Totals) -> list[Note]:
    """One trader's year must not be taken for a raion's."""
    if totals.enterprises < _LEAST_FOR_A_GIANT or not totals.revenue > 0:
        return []
    largest = scope.but(status="counted", sort="revenue")
    (row,) = rows_of(largest, largest.keys()[:1])
    if (share := row.nearest.revenue / totals.revenue) < _GIANTS_SHARE:
        return []
    words = gettext("{name} alone has {share} of the revenue.")
    return [Note(words.format(name=row.enterprise, share=percent(share)), largest.url())]


def _of_hidden(scope: Selection) -> list[Note]:
    if scope.shown.public:
        return [Note(gettext("Any enterprises that are hidden from the public are left out."))]
    table = members(scope.shown, scope.year)
    if not (count := (table["hidden"] & table["counted"] & scope.within(table)).sum()):
        return []
    words = gettext("Counted here, but hidden from the public: {count}.")
    return [Note(words.format(count=number(count)))]


def relativity(shown: VisibleRun) -> str:
    """Empty for a method whose scores do not depend on the other enterprises."""
    if not shown.method.compares_peers:
        return ""
    if shown.has_sector_peers:
        return gettext(
            "Scores are relative: they show who is ahead within a sector, not whether the year "
            "was good."
        )
    return gettext(
        "Scores are relative: they show who is ahead of the others, not whether the year was good."
    )
