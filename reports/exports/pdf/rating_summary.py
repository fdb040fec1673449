"""The first pages of a rating report: totals, classes, leaders, trend and sectors."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from django.utils.translation import gettext

from rating_site.messages import excerpt
from rating_site.templatetags.formats import number
from reports.charts.trend import CHARTED_UNASKED
from reports.tables.rows import Row, rows_of
from reports.tables.selection import Selection
from reports.tables.summary import class_counts
from scoring.engine.rating import NOTES
from scoring.labels import NOTE_NAMES
from scoring.results.scores import year_table

from ..about import direction
from . import charts
from . import document as doc
from .rating_table import legend, standings_table

LEADERS = 10
SECTORS = 12


def summary(selection: Selection, rows: Sequence[Row]) -> Iterator[doc.Block]:
    table = year_table(selection.result)
    members = table[table.index.isin(selection.keys())]
    rated = members[members["place"] > 0]
    yield _totals(selection, rated)
    # Among those picked out by class, state or name, shares and leaders would mislead.
    if not (selection.grade or selection.q or selection.status not in ("", "rated")):
        yield from _classes(selection)
        yield from _leaders(selection, rated)
    yield from _trend(selection, rows)
    yield from _sectors(selection, rated)
    yield from _unrated(selection, members)


def _totals(selection: Selection, rated: pd.DataFrame) -> doc.Block:
    year, count = selection.year, selection.count()
    median = number(_median(rated), selection.shown.method.decimals)
    return doc.figures(
        (gettext("Enterprises in the selection"), number(count)),
        (gettext("Rated in {year}").format(year=year), number(len(rated))),
        (gettext("Without a score in {year}").format(year=year), number(count - len(rated))),
        (gettext("Median score"), median),
    )


def _median(rated: pd.DataFrame) -> float:
    return float(rated["score"].median()) if len(rated) else math.nan


def _classes(selection: Selection) -> Iterator[doc.Block]:
    grades, scope = selection.shown.grades, selection.scope.description()
    counts = {str(year): row for year, row in class_counts(selection).items() if sum(row)}
    if counts:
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


def _trend(selection: Selection, first_rows: Sequence[Row]) -> Iterator[doc.Block]:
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
        yield doc.section(
            gettext("Scores by year"), chart, hint=" ".join([whom, *direction(shown)])
        )


def _sectors(selection: Selection, rated: pd.DataFrame) -> Iterator[doc.Block]:
    shown = selection.shown
    by_division = sorted(rated.groupby("division", observed=True), key=lambda pair: -len(pair[1]))
    if len(by_division) < 2:
        return
    largest = {
        excerpt(selection.names.sector(str(code)), charts.LABEL_LENGTH): part
        for code, part in by_division[:SECTORS]
    }
    hint = gettext("The sectors with the most rated enterprises: {shown} of {count}.")
    hints = [gettext("Only the enterprises in the selection.")] if selection.description() else []
    if len(by_division) > SECTORS:
        hints.append(hint.format(shown=SECTORS, count=len(by_division)))
    if grades := shown.grades:
        counts = {
            name: np.bincount(part["grade"], minlength=len(grades)).tolist()
            for name, part in largest.items()
        }
        title = gettext("Classes by sector in {year}")
        blocks = [charts.class_shares(counts, grades), doc.legend(grades)]
    else:
        medians = {name: _median(part) for name, part in largest.items()}
        bars = [charts.Bar(k, v, number(v, shown.method.decimals)) for k, v in medians.items()]
        title, blocks = gettext("Median score by sector in {year}"), [charts.bars(bars)]
        hints += direction(shown)
    yield doc.section(title.format(year=selection.year), *blocks, hint=" ".join(hints))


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
