"""The brief: totals, sectors, territories, leaders and who needs attention, in a few pages."""

import math
from collections.abc import Iterator
from typing import IO

from django.utils.translation import gettext

from rating_site.messages import excerpt
from rating_site.templatetags.formats import hryvnias, number

from ...tables.coverage import coverage_notes
from ...tables.roster import members
from ...tables.rows import rows_of
from ...tables.selection import Selection
from ...tables.totals import Totals, has_amounts, totals_of
from ...tables.watch_list import watch_list
from .. import about, money
from .chart import add_chart
from .document import Heading, WordFile
from .lists import add_leaders, add_watch_list, watch_in_words

NAMED_MOVERS = 3
_WIDTHS = (23, 21, 21, 15, 18, 19)
_NAME_LENGTH = 60


def write_brief(selection: Selection, file: IO[bytes]) -> None:
    shown, scope = selection.shown, selection.scope
    title = gettext("Brief on the financial state of enterprises in {year}").format(year=scope.year)
    brief = WordFile(title, about.footer(str(shown.rating), shown))
    brief.paragraph(" · ".join([*scope.description(), *shown.cohort_parts]), "Subtitle")
    for caution in [*about.cautions(shown), *_unused_filters(selection)]:
        brief.paragraph(caution, "Caution")
    if not scope.count():
        brief.paragraph(gettext("No enterprise matches these filters"))
    elif has_amounts(scope):
        _add_money(brief, scope)
        add_watch_list(brief, scope)
    add_leaders(brief, scope)
    brief.heading(gettext("About these figures"))
    brief.paragraph(" ".join(_sources(scope)), "Note")
    brief.save(file)


def _unused_filters(selection: Selection) -> list[str]:
    unused = [part for part in selection.description() if part not in selection.scope.description()]
    words = gettext("The brief is not narrowed by these filters of the table: {filters}.")
    return [words.format(filters="; ".join(unused))] if unused else []


def _add_money(brief: WordFile, scope: Selection) -> None:
    totals = totals_of(scope)
    if not totals.enterprises:
        brief.paragraph(gettext("None of these enterprises has a sound statement for this year."))
        return
    brief.heading(gettext("Main points"))
    for point in _main_points(scope, totals):
        brief.paragraph(point, "List Bullet")
    for note in coverage_notes(scope):
        brief.paragraph(note.text if note.is_warning else "", "Caution")
    sectors, places = (money.TotalsTable.of(scope, by) for by in ("sector", "territory"))
    _add_breakdown(brief, sectors, gettext("Sectors"), gettext("Sector"))
    add_chart(brief, scope, sectors)
    _add_breakdown(brief, places, gettext("Territories"), gettext("Territory"))


def _main_points(scope: Selection, totals: Totals) -> Iterator[str]:
    yield " ".join([money.year_in_words(totals), *_jobs(totals)])
    if totals.change:
        yield money.change_in_words(totals.change)
        yield _movers(scope, has_fallen=totals.change.net_profit_gain < 0)
    yield watch_in_words(watch_list(scope))


def _jobs(totals: Totals) -> Iterator[str]:
    if not math.isnan(totals.employees):
        yield gettext("People employed: {count}.").format(count=number(totals.employees, 0))


def _movers(scope: Selection, has_fallen: bool) -> str:
    """A few enterprises often make most of a total's change."""
    table = members(scope.shown, scope.year)
    table = table[scope.within(table) & table["counted"].to_numpy()]
    moves = (table["net_profit"] - table["net_profit_before"]) * (-1 if has_fallen else 1)
    largest = moves[moves > 0].nlargest(NAMED_MOVERS)
    if len(table) <= NAMED_MOVERS or largest.empty:
        return ""
    named = (
        gettext("{name} (by {amount})").format(
            name=excerpt(str(row.enterprise), _NAME_LENGTH), amount=hryvnias(amount)
        )
        for row, amount in zip(rows_of(scope, largest.index), largest, strict=True)
    )
    fell = gettext("The net result worsened most at: {enterprises}.")
    grew = gettext("The net result improved most at: {enterprises}.")
    return (fell if has_fallen else grew).format(enterprises="; ".join(named))


def _add_breakdown(brief: WordFile, found: money.TotalsTable | None, title: str, of: str) -> None:
    if found:
        brief.heading(title)
        figures = map(Heading, found.headings(), _WIDTHS)
        brief.table([Heading(of, is_number=False), *figures], list(found.rows()), has_total=True)
        brief.paragraph(found.note(), "Note")


def _sources(scope: Selection) -> Iterator[str]:
    shown = scope.shown
    if has_amounts(scope):
        yield gettext("The source is the enterprises’ annual statements, not official statistics.")
        yield from (note.text for note in coverage_notes(scope) if not note.is_warning)
    yield f"{gettext('Rating')}: {shown.rating} · {about.state(shown)}."
    yield f"{gettext('Method')}: {shown.run.methodology}."
