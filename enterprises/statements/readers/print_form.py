"""Print forms, as accounting programs export them: any number, on any number of sheets."""

import re
from collections.abc import Iterable
from dataclasses import replace

from rating_site.messages import Message
from rating_site.messages import gettext_noop as _

from ..assembly import Head
from ..catalogue import BALANCE, CASH_FLOW, COMPUTED, RESULTS, Kind
from ..indirect import flow_line
from ..legacy import old_line
from ..numbers import Notation
from ..problems import Problem
from ..recoding import form_of_cell
from ..source import Options, Reading, UnreadableError
from .captions import scale_in
from .headers import Role, Row
from .partial import PartialStatement, assemble_partials
from .print_header import FormHeader
from .print_table import Column, Table, tables_in
from .questions import given_code, given_year

MAX_FORM_ROWS = 100_000
_CODE = re.compile(r"'?0?([0-9]{2,4})(?:[.,]0+)?\*?")
_MISTYPED_CODE = re.compile(r"(?=(?:\D*\d){3})[\w .,]{3,6}")
_OTHER_FORMS = Message(_("Forms 4 to 6, and form 3 from before 2013, are not needed: skipped."))


class PrintForms:
    def __init__(self, reading: Reading, options: Options) -> None:
        self._reading, self._options = reading, options
        self._drafts: dict[tuple[str, str, str], PartialStatement] = {}
        self._header = FormHeader()
        self._next_header: FormHeader | None = None
        self._tables: list[Table] = []
        self._rows = self._lines = 0

    def read_sheet(self, rows: Iterable[Row]) -> bool:
        """Say whether the sheet had any line of a form."""
        lines_before = self._lines
        self._tables = []
        for number, cells in rows:
            if not any(map(str.strip, cells)):
                continue
            self._rows += 1
            if self._rows > MAX_FORM_ROWS:
                raise UnreadableError(
                    _("The print forms have more than {limit} rows."), limit=float(MAX_FORM_ROWS)
                )
            self._read_row(number, cells)
        return self._lines > lines_before

    def finish(self) -> None:
        partials = [partial for partial in self._drafts.values() if partial.filled_forms()]
        if self._lines and not partials and not self._reading.notices:
            raise UnreadableError(_("The form has no figures. Fill it in and send it again."))
        for partial in partials:
            is_short = partial.head.kind in (Kind.SMALL, Kind.MICRO)
            forms = {*partial.filled_forms(), *(partial.head.forms if is_short else "")}
            partial.head.forms = "".join(sorted(forms))
        assemble_partials(self._reading, partials, Notation.with_decimal(self._options.decimal))

    def _read_row(self, number: int, cells: list[str]) -> None:
        if tables := tables_in(cells):
            self._tables = tables
            if scale := scale_in(" ".join(cells)):
                self._next_header = replace(self._next_header or FormHeader(), scale=scale)
            return
        if sum(table.refine(cells) for table in self._tables):
            return
        header = self._next_header or FormHeader()
        coded = [(t, int(m[1])) for t in self._tables if (m := _CODE.fullmatch(t.code_in(cells)))]
        # A title's year or a headcount may stand in the column of codes.
        is_title = not coded or len("".join(cells[: coded[0][0].code]).strip()) < 5
        has_fields = header.take_fields(cells)
        if has_fields and not re.search(r"форма|form", " ".join(cells), re.IGNORECASE):
            self._next_header = header
        elif is_title and (header.take_title(cells) or not coded):
            self._next_header = header
            self._flag_mistyped(number, cells)
        elif not has_fields:
            for table, code in coded:
                self._read_line(number, table, code, cells)

    def _flag_mistyped(self, number: int, cells: list[str]) -> None:
        for table in self._tables:
            code = table.code_in(cells)
            if table.has_lines and _MISTYPED_CODE.fullmatch(code) and not _CODE.fullmatch(code):
                for column, text in table.amounts_in(cells):
                    if re.search(r"[1-9]", text):
                        partial, _previous = self._place(number, table, column, BALANCE)
                        partial.flag(Problem("unreadable_row", {"row": number}))
                        return

    def _read_line(self, number: int, table: Table, code: int, cells: list[str]) -> None:
        if self._next_header:
            self._header, self._next_header = self._next_header.after(self._header), None
        table.has_lines = True
        self._lines += 1
        by_dates = any(column.role in (Role.OPENING, Role.CLOSING) for column in table.columns)
        if code < 1000:
            form = self._old_form(table, by_dates)
            code = old_line(form, code) if form in (BALANCE, RESULTS) else 0
        if not code or form_of_cell(code) > CASH_FLOW:
            self._reading.notify(_OTHER_FORMS)
            return
        form, amounts = form_of_cell(code), table.amounts_in(cells)
        if not amounts or (by_dates and form != BALANCE):
            raise UnreadableError(
                _(
                    "In row {row}, the headings above do not say which column is for which year. "
                    "Keep the form's own headings."
                ),
                row=number,
            )
        for column, text in amounts:
            # An untouched template has only its totals' formulas.
            if code in COMPUTED and (text == "0" or text.startswith("=")):
                text = ""
            if text or self._drafts:
                partial, previous = self._place(number, table, column, form)
                if str(form) not in partial.head.forms:
                    partial.head.forms += str(form)
                is_flow = column.outflow is not None and form == CASH_FLOW
                line = flow_line(code, outflow=bool(column.outflow)) if is_flow else code
                partial.put(line, previous, text)

    def _old_form(self, table: Table, by_dates: bool) -> int:
        """Three-digit codes repeat between forms, so the title or the headings must tell."""
        titled = self._header.form
        if titled and titled > RESULTS:
            return titled
        if by_dates:
            return BALANCE
        if any(column.role is Role.THIS_YEAR for column in table.columns) and titled is None:
            return RESULTS
        if titled is None:
            raise UnreadableError(
                _("Three-digit lines repeat between forms. Keep each form's title above it.")
            )
        by_periods = {Role.THIS_YEAR, Role.LAST_YEAR} <= {c.role for c in table.columns}
        return RESULTS if by_periods else titled

    def _place(
        self, number: int, table: Table, column: Column, form: int
    ) -> tuple[PartialStatement, bool]:
        """The statement that a column belongs to, and whether it is that one's last year."""
        period = self._header.period
        year, annual = (period.year, period.annual) if period else (None, True)
        previous = column.role is not None and column.role.is_previous(form)
        if column.year:
            years = sorted({other.year for other in table.columns if other.year})
            previous = years == [column.year, column.year + 1]
            year = column.year + previous
            # A stamp with the day of filing says less than the column's own date.
            annual = all(other.annual for other in table.columns)
        return self._draft(number, year, annual), previous

    def _draft(self, number: int, year: int | None, annual: bool) -> PartialStatement:
        header = self._header
        refusal = "consolidated" if header.consolidated else "" if annual else "not_annual"
        code = header.fields.get("edrpou") or ("" if refusal else given_code(self._options))
        year_text = str(year) if year or refusal else given_year(self._options)
        head = Head(code, year_text, forms="", row=number, scale=header.scale or 1, refusal=refusal)
        partial = self._drafts.setdefault(
            (code.lstrip("0"), year_text, refusal), PartialStatement(head)
        )
        if partial.head.scale != head.scale:
            raise UnreadableError(_("The forms in the file give their amounts in different units."))
        for name in ("name", "kved", "employees"):
            setattr(partial.head, name, getattr(partial.head, name) or header.fields.get(name, ""))
        partial.head.region = partial.head.region or header.region
        partial.head.kind = partial.head.kind or header.kind or ""
        return partial
