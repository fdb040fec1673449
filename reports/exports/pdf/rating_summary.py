"""The first pages of a rating report: totals, sectors, classes, leaders and trend."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from django.utils.translation import gettext

from rating_site.messages import excerpt
from rating_site.templatetags.formats import number
from reports.charts.trend import CHARTED_UNASKED
from reports.tables.coverage import coverage_notes
from reports.tables.rows import Row, rows_of
from reports.tables.selection import Selection
from reports.tables.summary import class_counts
from reports.tables.totals import has_amounts, totals_of
from scoring.engine.rating import NOTES
from scoring.labels import NOTE_NAMES

from .. import money
from ..about import direction, score_notes
from . import charts
from . import document as doc
from .rating_table import legend, standings_table

LEADERS = 10
_WIDTHS = (19, 20, 19, 16, 21, 19)


def summary(selection: Selection, rows: Sequence[Row]) -> Iterator[doc.Block]:
    table = selection.shown.table(selection.year)
    members = table[table.index.isin(selection.keys())]
    rated = members[members["place"] > 0]
    yield _counts(selection, rated)
    yield from totals(selection)
    if _is_whole_scope(selection):
        yield from _breakdown(money.TotalsTable.of(selection, "sector"), gettext("Sectors"))
        yield from _breakdown(money.TotalsTable.of(selection, "territory"), gettext("Territories"))
        yield from _classes(selection)
        yield from _leaders(selection, rated)
    yield from trend(selection, rows)
    yield from _unrated(selection, members)


def _is_whole_scope(selection: Selection) -> bool:
    """Among those picked out by class, state or name, totals, shares and leaders would mislead."""
    return not (selection.grade or selection.q or selection.status)


def _counts(selection: Selection, rated: pd.DataFrame) -> doc.Block:
    year, count = selection.year, selection.count()
    return doc.figures(
        (gettext("Enterprises in the selection"), number(count)),
        (gettext("Rated in {year}").format(year=year), number(len(rated))),
        (gettext("Without a score in {year}").format(year=year), number(count - len(rated))),
    )


def totals(selection: Selection) -> Iterator[doc.Block]:
    found = totals_of(selection)
    if _is_whole_scope(selection) and has_amounts(selection) and found.enterprises:
        change = [money.change_in_words(found.change)] if found.change else []
        yield doc.paragraph(" ".join([money.year_in_words(found), *change]))
        yield doc.notices(note.text for note in coverage_notes(selection) if note.is_warning)


def _breakdown(found: money.TotalsTable | None, title: str) -> Iterator[doc.Block]:
    if found and has_amounts(found.selection):
        columns = [doc.words(""), *map(doc.fixed, found.headings(), _WIDTHS)]
        yield doc.section(title, doc.table(columns, list(found.rows())), doc.hint(found.note()))


def _classes(selection: Selection) -> Iterator[doc.Block]:
    """Where scores are relative, the classes' shares say nothing of how the years went."""
    grades, scope = selection.shown.grades, selection.scope.description()
    counts = {str(year): row for year, row in class_counts(selection).items() if sum(row)}
    if counts and not selection.shown.method.compares_peers:
        whom = " · ".join(scope) or gettext("The whole cohort")
        hint = gettext("{scope}. The number of rated enterprises is on the right.")
        chart = charts.class_shares(counts, grades), doc.legend(grades)
        yield doc.section(gettext("Classes by year"), *chart, hint=hint.format(scope=whom))


def _leaders(selection: Selection, rated: pd.DataFrame) -> Iterator[doc.Block]:
    """A short table needs no extract."""
    if len(rated) <= 2 * LEADERS:
        return
    rows = rows_of(selection, rated["place"].nsmallest(LEADERS).index.to_numpy())
    title = gettext("Leaders in {year}").format(year=selection.year)
    hint = " ".join(direction(selection.shown))
    yield doc.section(title, standings_table(rows), legend(selection.shown), hint=hint)


def trend(selection: Selection, first_rows: Sequence[Row]) -> Iterator[doc.Block]:
    shown, picks = selection.shown, selection.picks
    rows = rows_of(selection, picks) if picks else first_rows[:CHARTED_UNASKED]
    whom = gettext("The chosen enterprises.") if picks else gettext("The table’s first rows.")
    series = [
        (excerpt(str(row.enterprise), charts.LABEL_LENGTH), scores)
        for row in rows
        if np.isfinite(scores := [s.score if s else math.nan for s in row.standings.values()]).any()
    ]
    if series and len(shown.years) > 1:
        chart = charts.lines(shown.years, series, falling=shown.method.lower_is_better)
        hint = " ".join([whom, *score_notes(shown)])
        yield doc.section(gettext("Scores by year"), chart, hint=hint)


def _unrated(selection: Selection, members: pd.DataFrame) -> Iterator[doc.Block]:
    notes = members.loc[members["place"] == 0, "note"].to_numpy()
    counts = dict(zip(NOTES, np.bincount(notes, minlength=len(NOTES)).tolist(), strict=True))
    reasons = {str(name): counts[note] for note, name in NOTE_NAMES.items()}
    reasons[gettext("In the rating in other years only")] = selection.count() - len(members)
    ordered = sorted(reasons.items(), key=lambda pair: -pair[1])
    if rows := [[name, number(count)] for name, count in ordered if count]:
        columns = [doc.words(gettext("Reason")), doc.fixed(gettext("Enterprises"), 30)]
        title = gettext("Why there is no score in {year}").format(year=selection.year)
        yield doc.section(title, doc.table(columns, rows))
