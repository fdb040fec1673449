"""The multi-year table on paper."""

from collections.abc import Sequence

from django.utils.translation import gettext

from rating_site.templatetags.formats import NOTHING, number, signed, text
from reports.tables.groups import level_decimals
from reports.tables.lines import Line
from reports.tables.rows import Row
from reports.tables.selection import Selection
from reports.tables.standing import LinkedStanding
from reports.tables.statuses import SIGNALS
from reports.tables.watch_list import REASONS, trouble_sentence
from scoring.visibility import VisibleRun

from ..rating_sheet import remarks, troubles_of, warning_signs
from . import document as doc

MOST_YEARS = 5
_LEAST_YEAR_WIDTH, _ROOM_FOR_YEARS = 11, 105


def rating_table(selection: Selection, lines: Sequence[Line]) -> list[doc.Block]:
    cells = {
        year: [score_cell(line.row.standings[year], selection.show) for line in lines]
        for year in _years(selection)
    }
    # Very long scores would leave no room for names, so the farthest years give way.
    while len(cells) > 1 and sum(map(doc.width_of, cells.values())) > _ROOM_FOR_YEARS:
        del cells[max(cells, key=lambda year: abs(year - selection.year))]
    columns = [doc.fixed(gettext("Place"), 13), doc.words(gettext("Enterprise"))]
    columns += [doc.fixed(gettext("Change of place"), 13)] if selection.year_before else []
    columns += [doc.fixed(str(year), _LEAST_YEAR_WIDTH) for year in cells]
    troubles = _troubles(selection, lines)
    rows = [
        [*_heads(line, troubles.get(line.row.key, "")), *scores]
        for line, *scores in zip(lines, *cells.values(), strict=True)
    ]
    if selection.shown.has_statements:
        columns.append(doc.fixed(gettext("Profit or loss (−), thousand UAH"), 22))
        for row, line in zip(rows, lines, strict=True):
            row.append(_result_cell(line.row.now))
    return [*_notes(selection, list(cells)), legend(selection.shown), doc.table(columns, rows)]


def _troubles(selection: Selection, lines: Sequence[Line]) -> dict[int, str]:
    """Why each row is there, in a table of the watch list or of a weak signal."""
    if selection.status in SIGNALS:
        return {line.row.key: "; ".join(warning_signs(line.row)) for line in lines}
    if selection.status not in REASONS:
        return {}
    found = troubles_of(selection, [line.row.key for line in lines])
    return {key: trouble_sentence(figures) for key, figures in found.items()}


def _result_cell(now: LinkedStanding | None) -> doc.Cell:
    if not now:
        return NOTHING
    staff = gettext("staff: {count}").format(count=number(now.employees, 0))
    return doc.cell(number(now.net_profit, 0), under=staff if now.employees > 0 else "")


def standings_table(rows: Sequence[Row], own: int | None = None) -> doc.Block:
    """A few enterprises in the chosen year, with their size."""
    columns = [
        doc.fixed(gettext("Place"), 15),
        doc.words(gettext("Enterprise")),
        doc.fixed(gettext("Employees"), 22),
        doc.fixed(gettext("Revenue, thousand UAH"), 27),
        doc.fixed(gettext("Profit or loss (−), thousand UAH"), 24),
        doc.fixed(gettext("Score"), 20),
    ]
    cells = [
        [
            place_cell(row.now),
            doc.cell(str(row.enterprise), under=_sector(row), strong=row.key == own),
            number(row.nearest.employees, 0),
            number(row.nearest.revenue, 0),
            number(row.nearest.net_profit, 0),
            score_cell(row.now),
        ]
        for row in rows
    ]
    return doc.table(columns, cells)


def _sector(row: Row) -> str:
    doubt = gettext("Implausible amounts") if row.nearest.has_implausible_amounts else ""
    return " · ".join(filter(None, [row.sector, doubt]))


def _years(selection: Selection) -> list[int]:
    """Sub-scores and reasons for watching need the room of the other years."""
    if selection.show == "groups":
        return [selection.year]
    if selection.status in REASONS:
        return list(filter(None, [selection.year_before, selection.year]))
    years = selection.shown.years
    end = max(years.index(selection.year) + 1, MOST_YEARS)
    return years[:end][-MOST_YEARS:]


def _notes(selection: Selection, years: list[int]) -> list[doc.Block]:
    if years == selection.shown.years:
        return []
    note = gettext("Years in this table: {years}. The Excel and CSV files have every year.")
    return [doc.hint(note.format(years=", ".join(map(str, years))))]


def legend(shown: VisibleRun) -> doc.Block:
    signs = {"!": gettext("Negative equity"), "?": gettext("Incomplete data")}
    return doc.legend(shown.grades, signs if shown.has_statements else {})


def _heads(line: Line, trouble: str) -> list[doc.Cell]:
    row, now = line.row, line.row.now
    notes = remarks(now) if now else [line.absence]
    details = [row.enterprise.shown_code, _kved(row.nearest), _sorted_by(row), *notes]
    under = "\n".join(filter(None, [" · ".join(filter(None, details)), trouble, _levels(line)]))
    heads = [place_cell(now), doc.cell(str(row.enterprise), under=under)]
    return [*heads, signed(row.change)] if row.selection.year_before else heads


def _kved(standing: LinkedStanding) -> str:
    return gettext("КВЕД {code}").format(code=standing.kved) if standing.kved else ""


def _sorted_by(row: Row) -> str:
    """The figure that explains the order of rows, when no column has it."""
    sort = row.selection.sort.removeprefix("-")
    if sort == "employees" and not row.now:
        return f"{gettext('Employees')}: {number(row.nearest.employees, 0)}"
    if sort == "revenue" and row.now:
        return f"{gettext('Revenue, thousand UAH')}: {number(row.now.revenue, 0)}"
    return ""


def _levels(line: Line) -> str:
    """A method may have twenty groups, which would not fit as columns."""
    method = line.row.selection.shown.method
    levels = zip(method.groups, line.levels, strict=False)
    if not (line.row.now and line.row.now.is_rated):
        return ""
    return "; ".join(f"{text(g.name)}:\u00a0{number(v, level_decimals(method))}" for g, v in levels)


def place_cell(standing: LinkedStanding | None) -> doc.Cell:
    if not (standing and standing.is_rated):
        return NOTHING
    span = f"{number(standing.best)}–{number(standing.worst)}" if standing.has_interval else ""
    return doc.cell(number(standing.place), under=span, strong=True)


def score_cell(standing: LinkedStanding | None, show: str = "score") -> doc.Cell:
    if not (standing and standing.is_rated):
        return NOTHING
    shown = {"place": number(standing.place), "class": ""}.get(show, standing.score_text)
    signs = "!" if standing.has_negative_equity else ""
    signs += "?" if standing.has_low_coverage else ""
    return doc.cell(f"{signs}\u00a0{shown}" if signs else shown, grade=standing.grade)
