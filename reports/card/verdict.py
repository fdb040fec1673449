"""An enterprise's result in plain sentences."""

from collections.abc import Sequence
from operator import itemgetter

from django.utils.translation import gettext

from rating_site.templatetags.formats import number, percent

from ..tables.rows import Row
from ..tables.standing import LinkedStanding

STRONG, WEAK = 2 / 3, 1 / 3
"""Positions among the rated. The best side of a weak enterprise is not called a strength."""


def verdict_of(row: Row, spokes: Sequence[tuple[str, float]]) -> list[str]:
    now = row.nearest
    sentences = [_result(now), _movement(row), *_sides(spokes), *_reservations(now)]
    return [sentence for sentence in sentences if sentence]


def _result(now: LinkedStanding) -> str:
    if not now.is_rated:
        template = gettext("The enterprise is not rated for {year}: {reason}.")
        return template.format(year=now.year, reason=now.reason[:1].lower() + now.reason[1:])
    values = {"year": now.year, "place": number(now.place), "total": number(now.among)}
    if now.grade:
        template = gettext(
            "For {year}, the enterprise is in the class “{grade}” and takes place {place} of "
            "{total}."
        )
        return template.format(grade=now.grade.name, **values)
    return gettext("For {year}, the enterprise takes place {place} of {total}.").format(**values)


def _movement(row: Row) -> str:
    before = row.before
    if not (before and before.is_rated):
        return ""
    values = {"year": before.year, "place": number(before.place), "total": number(before.among)}
    if not before.grade:
        return gettext("For {year} it took place {place} of {total}.").format(**values)
    if not row.nearest.grade:
        template = gettext("For {year} it was in the class “{grade}”, in place {place} of {total}.")
    elif row.class_change > 0:
        template = gettext("It has risen from “{grade}” and place {place} of {total} for {year}.")
    elif row.class_change < 0:
        template = gettext("It has dropped from “{grade}” and place {place} of {total} for {year}.")
    else:
        template = gettext(
            "Its class is the same as for {year}, when it took place {place} of {total}."
        )
    return template.format(grade=before.grade.name, **values)


def _sides(spokes: Sequence[tuple[str, float]]) -> list[str]:
    if len(spokes) < 2:
        return []
    (best, high), (worst, low) = max(spokes, key=itemgetter(1)), min(spokes, key=itemgetter(1))
    return [
        gettext("Its strongest side is “{name}”.").format(name=best) if high >= STRONG else "",
        gettext("Its weakest side is “{name}”.").format(name=worst) if low <= WEAK else "",
    ]


def _reservations(now: LinkedStanding) -> list[str]:
    negative = gettext("Its equity is negative: its liabilities exceed its assets.")
    partial = gettext("The score rests on incomplete data: coverage is {share}.")
    return [
        negative if now.has_negative_equity else "",
        partial.format(share=percent(now.coverage)) if now.has_low_coverage else "",
    ]
