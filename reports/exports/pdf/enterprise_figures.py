"""The enterprise report's tables: indicators, other methods and statements."""

from collections.abc import Iterator
from itertools import groupby

from django.utils.translation import gettext

from enterprises.models import Filing
from enterprises.statements.problems import Problem
from rating_site.templatetags.formats import NOTHING, number, say, text
from reports.tables.standing import LinkedStanding

from ...card.card import Card
from ...card.indicators import IndicatorRow
from ...card.profile import Profile
from ...card.statements import FigureRow, Opinion
from ...defence.peers import place_among_peers
from .. import about
from ..rating_sheet import doubts, remarks
from . import document as doc

INDICATOR_YEARS = 3
STATEMENT_YEARS = 5
"""As many as fit across the page."""


def indicators(profile: Profile) -> Iterator[doc.Block]:
    year = profile.selection.year
    years = [each.year for each in profile.history if each.year <= year][-INDICATOR_YEARS:]
    columns = [
        doc.words(gettext("Indicator")),
        *(doc.fixed(str(each), 18) for each in years),
        doc.fixed(gettext("Sector’s median and quartiles"), 31),
        doc.fixed(gettext("In the sector"), 33, "left"),
    ]
    rows: list[list[doc.Cell]] = []
    for group, members in groupby(profile.indicators, key=lambda each: each.group):
        rows += [[group], *(_indicator(each, years) for each in members)]
    compared = gettext("Compared for {year} with: {sector} (rated enterprises: {count}).")
    hint = compared.format(
        year=year, sector=profile.sector_name, count=number(profile.sector.count)
    )
    note = gettext(
        "“Best” or “worst” stands where a ratio has no meaning, as with no debts or with "
        "negative equity. The quartiles leave those out. A dash is an unknown value."
    )
    if rows:
        blocks = doc.table(columns, rows), doc.hint(note)
        yield doc.section(gettext("Indicators against the sector"), *blocks, hint=hint, whole=False)


def _indicator(row: IndicatorRow, years: list[int]) -> list[doc.Cell]:
    low, median, high = row.quartiles
    return [
        doc.cell(row.name, under=gettext("lower is better") if row.lower_is_better else ""),
        *(doc.cell(row.values[year], strong=year == years[-1]) for year in years),
        doc.cell(median, under="" if median == NOTHING else f"{low} … {high}"),
        row.verdict,
    ]


def by_each_method(card: Card) -> Iterator[doc.Block]:
    if not (rows := [*map(_in_rating, card.other_ratings), *map(_opinion, card.opinions)]):
        return
    columns = [
        doc.words(gettext("Method"), 2.6),
        doc.fixed(gettext("Year"), 11),
        doc.fixed(gettext("Score"), 17),
        doc.fixed(gettext("Place"), 24),
        doc.words(gettext("Class"), 1.2),
    ]
    yield doc.section(
        gettext("By other ratings and methods"), doc.table(columns, rows), whole=False
    )


def _in_rating(standing: LinkedStanding) -> list[doc.Cell]:
    shown, grade = standing.shown, standing.grade
    whom = " · ".join([*shown.cohort_parts, about.state(shown)])
    source = f"{whom}\n{text(shown.method.caution)}"
    place = doc.cell(
        " / ".join(map(number, place_among_peers(standing, standing.among))),
        under=gettext("in its sector") if standing.has_sector_peers else "",
    )
    return [
        doc.cell(str(shown.run.methodology), under=source.strip()),
        str(standing.year),
        standing.score_text,
        place if standing.is_rated else NOTHING,
        doc.cell(grade.name if grade else NOTHING, grade=grade, under="; ".join(remarks(standing))),
    ]


def _opinion(opinion: Opinion) -> list[doc.Cell]:
    source = gettext("Computed from the current statements. Not published.")
    return [
        doc.cell(opinion.name, under=f"{source}\n{opinion.caution}".strip()),
        str(opinion.year),
        opinion.score_text,
        NOTHING,
        doc.cell(opinion.grade.name, grade=opinion.grade, under="; ".join(doubts(opinion))),
    ]


def statements(card: Card) -> Iterator[doc.Block]:
    if not (filings := card.filings[-STATEMENT_YEARS:]):
        return
    columns = [doc.words(gettext("Indicator")), *(doc.fixed(str(f.year), 26) for f in filings)]
    *amounts, staff = card.figures
    rows = [*(_figures(row, decimals=1) for row in amounts), _figures(staff, decimals=0)]
    rows += [[gettext("Form of statement"), *(each.get_kind_display() for each in filings)]]
    checked = card.checked_filings[-STATEMENT_YEARS:]
    rows += [[gettext("Checks"), *(_checks(*each) for each in checked)]]
    hint = gettext("Amounts are in thousands of hryvnias.")
    yield doc.section(gettext("Statements by year"), doc.table(columns, rows), hint=hint)
    yield doc.notices(_problems(card))


def _figures(row: FigureRow, decimals: int) -> list[str]:
    return [row.name, *(number(value, decimals) for value in row.values[-STATEMENT_YEARS:])]


def _checks(filing: Filing, problems: list[Problem]) -> str:
    if filing.has_errors:
        return gettext("Has errors")
    return gettext("Has warnings") if problems else gettext("Passed")


def _problems(card: Card) -> list[str]:
    """Paper has no link to the statement, so the year's findings are spelt out."""
    return [f"{card.year}: {say(problem.message)}" for problem in card.problems]
