"""The multi-year table as a sheet: a row for each enterprise, with all that its page can show."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext

from enterprises.models import TYPE_LABELS
from enterprises.register.facts import facts_of
from enterprises.statements.packing import Integers
from enterprises.statements.register.territories import HROMADA, RAION
from rating_site.templatetags.formats import text
from scoring.results.scores import rows_in

from ..card.statements import Opinion
from ..tables.groups import level_decimals
from ..tables.lines import lines_of
from ..tables.predicates import unit_of
from ..tables.rows import Row, rows_of
from ..tables.selection import Selection
from ..tables.standing import LinkedStanding
from ..tables.trouble import REASON_NAMES, troubled
from ..tables.watch_list import trouble_sentence
from .about import about
from .sheet import Column, Sheet

Progress = Callable[[float], None]

BATCH = 2000
SHORT_ROWS = 100
"""A longer table is for filtering rather than printing."""


@dataclass(frozen=True)
class Line:
    """All that one row of the sheet is made from."""

    row: Row
    levels: list[float]
    absence: str
    facts: Mapping[str, Any]
    """The register's, for the chosen year."""
    trouble: Mapping[str, Any] | None
    """Its figures and reasons, if it is on the watch list."""


Field = tuple[Column, Callable[[Line], Any]]


def rating_sheet(selection: Selection, progress: Progress) -> Sheet:
    heads, added, keys = _heads(selection), list(_added(selection)), selection.keys()
    fields = [*heads, *_groups(selection), *_years(selection), *_details(selection), *added]
    rows = ([_cell(read(line)) for _, read in fields] for line in _lines(selection, keys, progress))
    columns, is_short = [column for column, _ in fields], len(keys) <= SHORT_ROWS
    return Sheet(columns, rows, about(selection), len(heads), is_short, len(added))


def _lines(selection: Selection, keys: Integers, progress: Progress) -> Iterator[Line]:
    for start in range(0, len(keys), BATCH):
        progress(start / len(keys))
        batch = keys[start : start + BATCH]
        lines, troubles = (
            lines_of(selection, rows_of(selection, batch)),
            troubles_of(selection, batch),
        )
        for line, facts in zip(lines, rows_in(facts_of(batch, selection.year)), strict=True):
            yield Line(line.row, line.levels, line.absence, facts, troubles.get(line.row.key))


def troubles_of(selection: Selection, keys: Sequence[int] | Integers) -> dict[int, dict[str, Any]]:
    watched = troubled(selection.shown, selection.year)
    return {row["key"]: row for row in rows_in(watched[watched.index.isin(keys)])}


def _detail(field: Field) -> Field:
    return replace(field[0], is_detail=True), field[1]


def _cell(value: Any) -> Any:
    is_unknown = isinstance(value, float) and not math.isfinite(value)
    return None if is_unknown or value == "" else value


def _in_year(year: int, read: Callable[[LinkedStanding], Any]) -> Callable[[Line], Any]:
    return lambda line: (standing := line.row.standings[year]) and read(standing)


def _heads(selection: Selection) -> list[Field]:
    place = Column(gettext("Place"), "number", 7), _in_year(selection.year, _place)
    code_title = str(capfirst(gettext("ЄДРПОУ code")))
    code: Field = Column(code_title, "code"), lambda line: line.row.enterprise.shown_code
    name: Field = Column(gettext("Enterprise"), width=34), lambda line: str(line.row.enterprise)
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
    score = Column(f"{gettext('Score')} {year}", "number", 9, shown.method.decimals)
    yield score, _in_year(year, lambda standing: standing.score)
    is_chosen = year == selection.year
    place = Column(f"{gettext('Place')} {year}", "number", 7, is_detail=is_chosen)
    yield place, _in_year(year, _place)
    if shown.grades:
        width = min(max(len(grade.name) for grade in shown.grades) + 2, 30)
        grade = Column(f"{gettext('Class')} {year}", "grade", max(width, 10), 0, not is_chosen)
        yield grade, _in_year(year, lambda standing: standing.grade)
    if shown.has_statements:
        coverage = Column(f"{gettext('Coverage')} {year}", "share", 11, is_detail=True)
        yield coverage, _in_year(year, lambda standing: standing.coverage)
    note = _in_year(year, lambda standing: "; ".join(remarks(standing)))
    noted = (lambda line: line.absence or note(line)) if is_chosen else note
    yield Column(f"{gettext('Note')} {year}", width=20, is_detail=not is_chosen), noted


def remarks(standing: LinkedStanding) -> list[str]:
    """Why it has no score, or why its score calls for care."""
    unrated = [gettext("Not rated: {reason}").format(reason=standing.reason)] * bool(standing.note)
    implausible = [gettext("Implausible amounts")] if standing.has_implausible_amounts else []
    return [*unrated, *doubts(standing), *implausible]


def doubts(scored: LinkedStanding | Opinion) -> Iterator[str]:
    if scored.has_low_coverage:
        yield gettext("Incomplete data")
    if scored.has_negative_equity:
        yield gettext("Negative equity")


def _details(selection: Selection) -> Iterator[Field]:
    if selection.year_before:
        yield (
            Column(gettext("Change of place"), "number", 10, 0, True),
            lambda line: line.row.change,
        )
    if selection.shown.has_statements:
        yield from map(_detail, _certainty(selection))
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
    """Its weak signals."""
    fall = [gettext("Dropped a class")] if row.class_change < 0 else []
    return [*fall, *(gettext(alert.title) for alert in row.now.raised_alerts)] if row.now else []


def _description(selection: Selection) -> Iterator[Field]:
    year, region = selection.year, selection.names.region
    revenue = Column(f"{gettext('Revenue, thousand UAH')}, {year}", "number", 14, 1)
    yield revenue, _in_year(year, lambda standing: standing.revenue)
    employees = Column(f"{gettext('Employees')}, {year}", "number", 14)
    yield employees, _in_year(year, lambda standing: standing.employees)
    yield from map(_detail, _names(region))


def _names(region: Callable[[str], str]) -> Iterator[Field]:
    """A bare КВЕД code such as 10.11 would turn into a date in Excel, so its name follows it."""
    yield Column(gettext("Size"), width=23), lambda line: line.row.nearest.size_name
    yield Column(gettext("Region"), width=26), lambda line: region(line.row.nearest.region)
    yield Column(gettext("Sector"), width=50), lambda line: line.row.sector
    yield Column(gettext("Full name"), width=80), lambda line: line.row.enterprise.name


def _added(selection: Selection) -> Iterator[Field]:
    """Programs find the other columns by position, so new ones go at the end of these."""
    if not selection.shown.has_statements:
        return
    year = selection.year
    result = Column(f"{gettext('Profit or loss (−), thousand UAH')}, {year}", "number", 14, 1)
    yield result, _in_year(year, lambda standing: standing.net_profit)
    equity = Column(f"{gettext('Equity, thousand UAH')}, {year}", "number", 14, 1, True)
    yield equity, _in_year(year, lambda standing: standing.equity)
    yield from map(_detail, [*_register(selection), *_watch(year), *_peers(selection)])


def _register(selection: Selection) -> Iterator[Field]:
    def unit(level: int) -> Callable[[Line], str]:
        name = selection.names.territory
        return lambda line: (code := unit_of(line.facts["territory"], level)) and name(code)

    yield Column(gettext("Raion"), width=24), unit(RAION)
    yield Column(gettext("Hromada"), width=32), unit(HROMADA)
    yield Column(gettext("Type"), width=20), lambda line: str(TYPE_LABELS[line.facts["type"]])
    guessed = gettext("yes")
    is_guessed = Column(gettext("Type is guessed"))
    yield is_guessed, lambda line: guessed if line.facts["type_is_guessed"] else None
    closed = Column(gettext("Year of closing"))
    yield closed, lambda line: str(line.facts["closed"] or "")


def _watch(year: int) -> Iterator[Field]:
    def reasons(line: Line) -> str:
        found = line.trouble or {}
        return "; ".join(str(name) for reason, name in REASON_NAMES.items() if found.get(reason))

    yield Column(f"{gettext('Needs attention')} {year}", width=40), reasons
    figures = Column(f"{gettext('What the statement shows')} {year}", width=80)
    yield figures, lambda line: line.trouble and trouble_sentence(line.trouble)


def _peers(selection: Selection) -> Iterator[Field]:
    if not selection.shown.has_sector_peers:
        return
    year, everyone = selection.year, gettext("The whole cohort")

    def name(standing: LinkedStanding) -> str:
        if standing.has_sector_peers:
            return selection.names.sector(standing.peers)
        return everyone if standing.is_rated else ""

    yield Column(gettext("Compared with"), width=40), _in_year(year, name)
    yield (
        Column(gettext("Place among them"), "number"),
        _in_year(year, lambda s: s.peer_place or None),
    )
    yield Column(gettext("Their number"), "number"), _in_year(year, lambda s: s.peer_count or None)
    overall = Column(gettext("Place across all sectors"), "number")
    yield overall, _in_year(year, lambda s: s.overall_place or s.place or None)
