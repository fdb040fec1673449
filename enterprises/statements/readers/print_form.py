"""Print forms, as accounting programs export them: any number, on any number of sheets."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from rating_site.messages import gettext_noop as _

from ..catalogue import LINES
from ..source import Options, Reading, UnreadableError
from .captions import Period, period_in
from .cells import Row
from .headers import folded
from .print_header import FormHeader, bare_period, is_title, names_form
from .print_lines import FormLine, Place, is_amount
from .print_statements import PrintedStatements
from .print_table import Table, heading_period, tables_in

MAX_FORM_ROWS = 100_000
_CODE = re.compile(r"'?0?([0-9]{2,4})(?:[.,]0+)?[*¹²³]?")
_DATED_ROW = re.compile(r"(?:станом |дані |звіт )?(?:на|за|for|as at) |фінансов\w+ звіт|консолід")


@dataclass
class _OpenTable:
    table: Table
    header: FormHeader | None = None
    lines: list[FormLine] = field(default_factory=list)


class PrintForms:
    """Parts the rows of headers from those of tables, and gives each line its header."""

    def __init__(self, reading: Reading, options: Options) -> None:
        self._statements = PrintedStatements(reading, options)
        self._header = FormHeader()
        self._above: list[list[str]] = []
        """The header's rows that no line has followed yet."""
        self._open: list[_OpenTable] = []
        self._tables: list[_OpenTable] = []
        self._sheet_period: Period | None = None
        self._has_ended = False
        """A title or a field has come since the open tables' last line."""
        self._rows = 0

    def read_sheet(self, rows: Iterable[Row], name: str = "") -> bool:
        """Say whether the sheet had any line of a form."""
        self._sheet_period = _period_of_sheet(name)
        return self._read((Place(number, name), cells) for number, cells in rows)

    def read_pages(self, rows: Iterable[tuple[int, list[str]]]) -> bool:
        """The same for a PDF, whose rows come with their page's number."""
        return self._read((Place(at, page=page), cells) for at, (page, cells) in enumerate(rows))

    def finish(self) -> None:
        self._statements.finish()

    def _read(self, rows: Iterable[tuple[Place, list[str]]]) -> bool:
        self._open, self._tables = [], []
        for place, cells in rows:
            if not any(map(str.strip, cells)):
                continue
            self._rows += 1
            if self._rows > MAX_FORM_ROWS:
                raise UnreadableError(
                    _("The print forms have more than {limit} rows."), limit=float(MAX_FORM_ROWS)
                )
            self._read_row(place, cells)
        tables = [own for own in self._tables if any(line.code for line in own.lines)]
        if tables:
            self._take_footer(tables)
        else:
            self._keep_cover()
        found = [self._statements.add_table(own.table, own.lines) for own in tables]
        return any(found)

    def _read_row(self, place: Place, cells: list[str]) -> None:
        if tables := tables_in(cells):
            self._open = [_OpenTable(table) for table in tables]
            self._tables += self._open
            self._above += [[cell] for cell in cells[: tables[0].code]]
            self._has_ended = False
            return
        if sum(own.table.refine(cells) for own in self._open if not own.header):
            return
        if _numbers_columns(cells):
            return
        lines = [self._line(place, own.table, cells) for own in self._open]
        if _is_header_row(cells, lines):
            self._above.append(cells)
            self._has_ended = any(own.header for own in self._open)
            return
        if any(line.code for line in lines):
            self._take_header()
        elif self._has_ended or not any(line.amounts for line in lines):
            self._above.append(cells)
            return
        for own, line in zip(self._open, lines, strict=True):
            if line.code or line.amounts:
                own.lines.append(replace(line, header=own.header or self._header))

    def _line(self, place: Place, table: Table, cells: list[str]) -> FormLine:
        written = table.code_in(cells)
        code = int(match[1]) if (match := _CODE.fullmatch(written)) else None
        unit = "".join(cells[table.unit : table.unit + 1]) if table.unit is not None else ""
        label, texts = table.label_in(cells), table.texts_in(cells)
        pairs = zip(table.columns, texts, strict=False)
        amounts = [text for column, text in pairs if column.holds_amounts and text]
        merged = table.is_code_merged_down(cells)
        return FormLine(place, self._header, label, code, texts, amounts, written, merged, unit)

    def _take_header(self) -> None:
        """The rows since the last line are the header of the lines that follow."""
        is_within = all(own.header for own in self._open)
        rows, self._above = self._above, []
        if is_within and not self._has_ended:
            return  # They were sections' names and remarks.
        self._has_ended = False
        own = FormHeader.of(rows)
        if self._sheet_period and not (own.period or "year" in own.fields):
            own.period = self._sheet_period
        self._sheet_period = None
        self._header = own.after(self._header)
        ends = [each.table.start for each in self._open[1:]]
        for each, end in zip(self._open, [*ends, None], strict=True):
            # Tables that stand side by side may each have a title.
            beside = FormHeader.of(cells[each.table.start : end] for cells in rows if ends)
            each.header = beside.after(self._header) if beside.is_titled else self._header

    def _take_footer(self, tables: list[_OpenTable]) -> None:
        """A note under the tables may be all that names their unit."""
        footer, self._above = FormHeader.of(self._above), []
        for line in (line for own in tables for line in own.lines):
            line.header.unit = line.header.unit or footer.unit

    def _keep_cover(self) -> None:
        """A sheet with no table speaks for the forms only if it names the enterprise."""
        if not FormHeader.of(self._above).fields.keys() & {"edrpou", "name"}:
            self._above = []


def _is_header_row(cells: list[str], lines: list[FormLine]) -> bool:
    """A title's year or a headcount may stand in the column of codes."""
    text = folded(" ".join(cells))
    coded = [line for line in lines if line.code]
    has_amounts = any(is_amount(text) for line in lines for text in line.amounts)
    if any(line.code in LINES and len(line.label) >= 5 for line in coded) and has_amounts:
        return bool(
            re.search(r"кількість працівн|чисельність|дата \(|^(?:баланс|звіт).* (?:на|за) ", text)
        )
    if FormHeader().take_fields(cells):
        return True
    if coded and len(coded[0].label) >= 5 and not is_title(text):
        return False
    if is_title(text) or _DATED_ROW.match(text) or names_form(cells):
        return bool(period_in(text) or "форма" in text) or not (has_amounts or coded)
    return bare_period(text) is not None and not any(line.code in LINES for line in coded)


def _numbers_columns(cells: list[str]) -> bool:
    digits = [cell.strip().removesuffix(".0") for cell in cells if cell.strip()]
    return len(digits) > 2 and digits == [str(number + 1) for number in range(len(digits))]


def _period_of_sheet(name: str) -> Period | None:
    """From names such as “2022”, “Баланс 2022” and “Ф2 9 міс 2022”."""
    years = re.findall(r"(?<![0-9])20[0-9]{2}(?![0-9])", name)
    return heading_period(folded(name)) or Period(int(years[0])) if len(years) == 1 else None
