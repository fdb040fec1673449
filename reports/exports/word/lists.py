"""The enterprises that the brief names: the leaders, and those that need attention."""

import math

import numpy as np
from django.utils.translation import gettext

from rating_site.messages import excerpt
from rating_site.templatetags.formats import hryvnias, number

from ...defence.figures import net_result_text
from ...tables.rows import Row, rows_of
from ...tables.selection import Selection
from ...tables.watch_list import Entry, WatchList, watch_list
from .. import about
from ..rating_sheet import remarks
from .document import Heading, WordFile

LEADERS, WATCHED = 5, 10
_NAME_LENGTH = 70


def watch_in_words(watched: WatchList) -> str:
    if not watched.count:
        return gettext("No enterprise is on the watch list.")
    said = [
        gettext("Enterprises that need attention: {count}.").format(count=number(watched.count))
    ]
    if not math.isnan(watched.jobs):
        said.append(gettext("Jobs there: {count}.").format(count=number(watched.jobs, 0)))
    if new := watched.new:
        words = gettext("Of these enterprises, not on last year’s list: {count}.")
        said.append(words.format(count=number(new.count)))
    selection = watched.selection
    if former := len(np.setdiff1d(watched.keys, selection.shown.table(selection.year).index)):
        words = gettext(
            "The list includes some that have left the rating since last year: {count}."
        )
        said.append(words.format(count=number(former)))
    return " ".join(said)


def add_watch_list(brief: WordFile, scope: Selection) -> None:
    watched = watch_list(scope)
    if not watched.count:
        return
    entries = watched.entries(watched.keys[:WATCHED])
    brief.heading(gettext("Who needs attention"))
    words = gettext(
        "The largest employers on the watch list: {shown} of {count}. The list is a reason to "
        "talk to them, not a forecast of bankruptcy."
    )
    brief.paragraph(words.format(shown=len(entries), count=number(watched.count)), "Lead-in")
    headings = [
        Heading(gettext("Enterprise"), 55, is_number=False),
        Heading(gettext("Employees"), 22),
        Heading(gettext("What the statement shows"), is_number=False),
    ]
    brief.table(headings, [_watched(entry) for entry in entries])


def _watched(entry: Entry) -> list[str]:
    notes = [
        entry.sentence,
        gettext("New on the list.") if entry.is_new else "",
        f"{gettext('Implausible amounts')}." if entry.is_implausible else "",
    ]
    return [_name(entry.row), number(entry.employees, 0), " ".join(filter(None, notes))]


def add_leaders(brief: WordFile, scope: Selection) -> None:
    shown, rated = scope.shown, scope.but(status="rated")
    if not (rows := rows_of(scope, rated.keys()[:LEADERS])):
        return
    brief.heading(gettext("Leaders of the rating"))
    meaning = gettext("A place shows the score by the method, not importance to the region.")
    said = [meaning, *about.score_notes(shown), scope.places_meaning()]
    brief.paragraph(" ".join(said), "Lead-in")
    headings = [Heading(gettext("Place"), 13), Heading(gettext("Enterprise"), is_number=False)]
    if shown.has_statements:
        headings += [Heading(gettext("Employees"), 22), Heading(gettext("Revenue"), 25)]
        headings.append(Heading(gettext("Net result"), 38))
    else:
        headings.append(Heading(gettext("Score"), 25))
    brief.table(headings, [_leader(row) for row in rows])


def _leader(row: Row) -> list[str]:
    now = row.nearest
    heads = [number(now.place), "\n".join(filter(None, [_name(row), "; ".join(remarks(now))]))]
    if not now.shown.has_statements:
        return [*heads, now.score_text]
    return [
        *heads,
        number(now.employees, 0),
        hryvnias(now.revenue),
        net_result_text(now.net_profit),
    ]


def _name(row: Row) -> str:
    enterprise = row.enterprise
    closed = enterprise.closed and gettext("closed in {year}").format(year=enterprise.closed)
    details = ", ".join(filter(None, [enterprise.shown_code, closed or ""]))
    name = excerpt(str(enterprise), _NAME_LENGTH)
    return f"{name} ({details})" if details else name
