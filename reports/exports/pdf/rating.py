"""The rating report: a summary with charts, the table, and the method."""

from collections.abc import Iterator

from django.utils.translation import gettext

from enterprises.models import Origin
from rating_site.messages import excerpt
from rating_site.templatetags.formats import number
from reports.tables.lines import lines_of
from reports.tables.rows import rows_of
from reports.tables.selection import Selection
from scoring.visibility import VisibleRun

from .. import about
from . import document as doc
from .rating_summary import summary
from .rating_table import rating_table

MOST_ROWS = 1000
_FOOTER_NAME_LENGTH = 45


def rating_report(selection: Selection) -> bytes:
    shown = selection.shown
    kicker = gettext("Rating report for {year}").format(year=selection.year)
    lead = " · ".join([str(shown.run.methodology), *shown.cohort_parts, about.state(shown)])
    return doc.render(
        str(shown.rating), kicker, lead, footer(str(shown.rating), shown), _blocks(selection)
    )


def footer(subject: str, shown: VisibleRun | None) -> str:
    """A loose page still says where it comes from."""
    parts = [
        excerpt(subject, _FOOTER_NAME_LENGTH),
        about.state(shown) if shown else "",
        gettext("Invented data") if shown and shown.rating.source == Origin.INVENTED else "",
        gettext("Printed on {date}").format(date=about.day()),
    ]
    return " · ".join(filter(None, parts))


def _blocks(selection: Selection) -> Iterator[doc.Block]:
    keys, described = selection.keys(), about.about(selection)
    rows = rows_of(selection, keys[:MOST_ROWS])
    cut = [_cut(len(keys))] if len(keys) > MOST_ROWS else []
    if filters := " · ".join(selection.description()):
        yield doc.paragraph(gettext("Selected: {filters}").format(filters=filters), large=True)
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
