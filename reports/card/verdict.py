"""An enterprise's result in plain sentences."""

from collections.abc import Sequence
from operator import itemgetter

from django.utils.translation import gettext

from rating_site.templatetags.formats import number, percent

from ..defence.peers import peers_name, place_text
from ..tables.rows import Row
from ..tables.standing import LinkedStanding

STRONG, WEAK = 2 / 3, 1 / 3
"""Positions among the rated. The best side of a weak enterprise is not called a strength."""


def verdict_of(row: Row, spokes: Sequence[tuple[str, float]]) -> list[str]:
    now = row.nearest
    sentences = [_result(row), _movement(row), _overall(now), *_sides(spokes), *_reservations(now)]
    return [sentence for sentence in sentences if sentence]


def _result(row: Row) -> str:
    now = row.nearest
    if not now.is_rated:
        template = gettext("The enterprise is not rated for {year}: {reason}.")
        return template.format(year=now.year, reason=now.reason[:1].lower() + now.reason[1:])
    place = place_text(now, now.among, peers_name(now, row.selection.names))
    if now.grade:
        template = gettext(
            "For {year}, the enterprise is in the class “{grade}” and takes {place}."
        )
        return template.format(year=now.year, grade=now.grade.name, place=place)
    return gettext("For {year}, the enterprise takes {place}.").format(year=now.year, place=place)


def _movement(row: Row) -> str:
    now, before = row.nearest, row.before
    if not (before and before.is_rated):
        return ""
    sector = "" if before.peers == now.peers else peers_name(before, row.selection.names)
    values = {"year": before.year, "place": place_text(before, before.among, sector)}
    if not before.grade:
        return gettext("For {year} it took {place}.").format(**values)
    if not now.grade:
        template = gettext("For {year} it was in the class “{grade}”, in {place}.")
    elif row.class_change > 0:
        template = gettext("It has risen from “{grade}” and {place} for {year}.")
    elif row.class_change < 0:
        template = gettext("It has dropped from “{grade}” and {place} for {year}.")
    else:
        template = gettext("Its class is the same as for {year}, when it took {place}.")
    return template.format(grade=before.grade.name, **values)


def _overall(now: LinkedStanding) -> str:
    if now.has_sector_peers:
        template = gettext("Across all sectors it takes place {place} of {total}.")
        return template.format(place=number(now.place), total=number(now.among))
    if now.is_rated and now.shown.has_sector_peers:
        return gettext("Its sector has too few enterprises, so it is compared with all of them.")
    return ""


def _sides(spokes: Sequence[tuple[str, float]]) -> list[str]:
    if len(spokes) < 2:
        return []
    (best, high), (worst, low) = max(spokes, key=itemgetter(1)), min(spokes, key=itemgetter(1))
    return [
        gettext("Its strongest side is “{name}”.").format(name=best) if high >= STRONG else "",
        gettext("Its weakest side is “{name}”.").format(name=worst) if low <= WEAK else "",
    ]


def _reservations(now: LinkedStanding) -> list[str]:
    partial = gettext("The score rests on incomplete data: coverage is {share}.")
    return [
        gettext("Its equity is negative.") if now.has_negative_equity else "",
        partial.format(share=percent(now.coverage)) if now.has_low_coverage else "",
    ]
