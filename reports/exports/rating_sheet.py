"""The multi-year table as a sheet: a row for each enterprise, with all that its page can show."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext

from enterprises.statements.packing import Integers
from rating_site.templatetags.formats import text

from ..card.statements import Opinion
from ..tables.groups import level_decimals
from ..tables.lines import Line, lines_of
from ..tables.rows import Row, rows_of
from ..tables.selection import Selection
from ..tables.standing import LinkedStanding
from .about import about
from .sheet import Column, Sheet

Progress = Callable[[float], None]
Field = tuple[Column, Callable[[Line], Any]]

BATCH = 2000


def rating_sheet(selection: Selection, progress: Progress) -> Sheet:
    heads = _heads(selection)
    fields = [*heads, *_groups(selection), *_years(selection), *_details(selection)]
    rows = (
        [_cell(read(line)) for _, read in fields]
        for line in _lines(selection, selection.keys(), progress)
    )
    return Sheet([column for column, _ in fields], rows, about(selection), len(heads))


def _lines(selection: Selection, keys: Integers, progress: Progress) -> Iterator[Line]:
    for start in range(0, len(keys), BATCH):
        progress(start / len(keys))
        yield from lines_of(selection, rows_of(selection, keys[start : start + BATCH]))


def _cell(value: Any) -> Any:
    is_unknown = isinstance(value, float) and not math.isfinite(value)
    return None if is_unknown or value == "" else value


def _in_year(year: int, read: Callable[[LinkedStanding], Any]) -> Callable[[Line], Any]:
    return lambda line: (standing := line.row.standings[year]) and read(standing)


def _heads(selection: Selection) -> list[Field]:
    place = Column(gettext("Place"), "number", 9), _in_year(selection.year, _place)
    code_title = str(capfirst(gettext("ЄДРПОУ code")))
    code: Field = Column(code_title, "code"), lambda line: line.row.enterprise.shown_code
    name: Field = Column(gettext("Enterprise"), width=44), lambda line: str(line.row.enterprise)
    return [place, code, name] if selection.shown.has_statements else [place, name]


def _place(standing: LinkedStanding) -> int | None:
    return standing.place or None


def _groups(selection: Selection) -> list[Field]:
    method = selection.shown.method

    def level(position: int, name: str) -> Field:
        column = Column(f"{name}, {selection.year}", "number", 18, level_decimals(method))
        return column, lambda line: line.levels[position]

    groups = method.groups if selection.show == "groups" else ()
    return [level(position, text(group.name)) for position, group in enumerate(groups)]


def _years(selection: Selection) -> list[Field]:
    """The chosen year comes first, beside the place that it explains."""
    years = sorted(selection.shown.years, key=lambda year: (year != selection.year, -year))
    return [field for year in years for field in _year(selection, year)]


def _year(selection: Selection, year: int) -> Iterator[Field]:
    shown = selection.shown
    score = Column(f"{gettext('Score')} {year}", "number", 11, shown.method.decimals)
    yield score, _in_year(year, lambda standing: standing.score)
    yield Column(f"{gettext('Place')} {year}", "number", 9), _in_year(year, _place)
    if shown.grades:
        width = min(max(len(grade.name) for grade in shown.grades) + 3, 40)
        grade = Column(f"{gettext('Class')} {year}", "grade", max(width, 10))
        yield grade, _in_year(year, lambda standing: standing.grade)
    if shown.has_statements:
        coverage = Column(f"{gettext('Coverage')} {year}", "share", 11)
        yield coverage, _in_year(year, lambda standing: standing.coverage)
    note = _in_year(year, lambda standing: "; ".join(remarks(standing)))
    noted = (lambda line: line.absence or note(line)) if year == selection.year else note
    yield Column(f"{gettext('Note')} {year}", width=32), noted


def remarks(standing: LinkedStanding) -> list[str]:
    """Why it has no score, or why its score calls for care."""
    if not standing.note:
        return list(doubts(standing))
    return [gettext("Not rated: {reason}").format(reason=standing.reason), *doubts(standing)]


def doubts(scored: LinkedStanding | Opinion) -> Iterator[str]:
    if scored.has_low_coverage:
        yield gettext("Incomplete data")
    if scored.has_negative_equity:
        yield gettext("Negative equity")


def _details(selection: Selection) -> Iterator[Field]:
    if selection.year_before:
        yield Column(gettext("Change of place"), "number", 10), lambda line: line.row.change
    if selection.shown.has_statements:
        yield from _certainty(selection)
        yield from _description(selection)


def _certainty(selection: Selection) -> Iterator[Field]:
    year = selection.year
    best, worst = gettext("Range of place: from"), gettext("Range of place: to")
    yield Column(best, "number"), _in_year(year, lambda standing: standing.best or None)
    yield Column(worst, "number"), _in_year(year, lambda standing: standing.worst or None)
    if selection.shown.grades:
        yield Column(gettext("Keeps its class"), "share"), _in_year(year, lambda s: s.stay)
    warnings = Column(f"{gettext('Early warnings')} {year}", width=40)
    yield warnings, lambda line: "; ".join(warning_signs(line.row))


def warning_signs(row: Row) -> list[str]:
    """Why it is on the watch list."""
    fall = [gettext("Dropped a class")] if row.class_change < 0 else []
    return [*fall, *(gettext(alert.title) for alert in row.now.raised_alerts)] if row.now else []


def _description(selection: Selection) -> Iterator[Field]:
    """A bare КВЕД code such as 10.11 would turn into a date in Excel, so its name follows it."""
    year, region = selection.year, selection.names.region
    revenue = Column(f"{gettext('Revenue, thousand UAH')}, {year}", "number", 16, 1)
    yield revenue, _in_year(year, lambda standing: standing.revenue)
    employees = Column(f"{gettext('Employees')}, {year}", "number", 14)
    yield employees, _in_year(year, lambda standing: standing.employees)
    yield Column(gettext("Size"), width=23), lambda line: line.row.nearest.size_name
    yield Column(gettext("Region"), width=26), lambda line: region(line.row.nearest.region)
    yield Column(gettext("Sector"), width=50), lambda line: line.row.sector
    yield Column(gettext("Full name"), width=80), lambda line: line.row.enterprise.name
