"""The rating report: a summary with charts, the table, and the method."""

from collections.abc import Iterator

from django.utils.translation import gettext

from rating_site.templatetags.formats import number
from reports.tables.lines import lines_of
from reports.tables.rows import rows_of
from reports.tables.selection import Selection

from .. import about
from . import document as doc
from .rating_summary import summary, totals, trend
from .rating_table import rating_table

MOST_ROWS = 1000
ONE_PAGE_ROWS = 20
"""So short a table is printed without the summary and the method's description."""


def rating_report(selection: Selection) -> bytes:
    shown = selection.shown
    kicker = gettext("Rating report for {year}").format(year=selection.year)
    lead = " · ".join([str(shown.run.methodology), *shown.cohort_parts, about.state(shown)])
    title, is_short = str(shown.rating), 0 < selection.count() <= ONE_PAGE_ROWS
    blocks = [*_selected(selection), *(_one_page if is_short else _blocks)(selection)]
    return doc.render(title, kicker, lead, about.footer(title, shown), blocks, one_page=is_short)


def _selected(selection: Selection) -> Iterator[doc.Block]:
    if filters := " · ".join(selection.description()):
        yield doc.paragraph(gettext("Selected: {filters}").format(filters=filters), large=True)


def _one_page(selection: Selection) -> Iterator[doc.Block]:
    rows, described = rows_of(selection, selection.keys()), about.about(selection)
    yield doc.notices(described.cautions)
    yield from totals(selection)
    yield from rating_table(selection, lines_of(selection, rows))
    yield doc.hint(" ".join([f"{about.order_name(selection)}.", *described.reading_notes]))
    yield doc.hint(" · ".join(map(": ".join, about.identity(selection.shown))))
    if selection.picks:
        yield from trend(selection, rows)


def _blocks(selection: Selection) -> Iterator[doc.Block]:
    keys, described = selection.keys(), about.about(selection)
    rows = rows_of(selection, keys[:MOST_ROWS])
    cut = [_cut(len(keys))] if len(keys) > MOST_ROWS else []
    yield doc.notices(described.cautions + cut)
    if rows:
        yield from summary(selection, rows)
        table = rating_table(selection, lines_of(selection, rows))
        hint = " ".join([f"{about.order_name(selection)}.", *described.reading_notes])
        yield doc.section(gettext("Rating table"), *table, doc.notices(cut), hint=hint, whole=False)
    else:
        yield doc.paragraph(gettext("No enterprise matches these filters"))
    facts = doc.facts(described.facts + described.method)
    yield doc.section(gettext("About the rating"), facts, whole=False)


def _cut(count: int) -> str:
    return gettext(
        "The table in this report stops at row {most} of {count}. The totals count them all. "
        "The Excel and CSV files have every row."
    ).format(most=number(MOST_ROWS), count=number(count))
