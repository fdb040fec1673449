"""Puts the lines of print forms' tables into statements, by enterprise and year."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from rating_site.messages import Message, excerpt
from rating_site.messages import gettext_noop as _

from ..assembly import Head
from ..catalogue import BALANCE, CASH_FLOW, COMPUTED, PER_SHARE, RESULTS
from ..indirect import flow_line
from ..legacy import old_line
from ..problems import Problem, placed
from ..recoding import form_of_cell
from ..source import AttachmentError, Options, Reading, UnreadableError
from ..understanding import UNITS
from .captions import Period
from .headers import Role
from .print_assembly import Printed, assemble_printed
from .print_header import OF_SHARES
from .print_lines import FormLine, is_amount, old_form, with_wrapped_rows_joined
from .print_table import Column, Table
from .questions import given_code, given_year
from .units import Unit, unit_in

_MISTYPED_CODE = re.compile(r"(?=(?:\D*\d){3})[\w .,]{3,6}")
_OTHER_FORMS = Message(_("Forms 4 to 6, and form 3 from before 2013, are not needed: skipped."))
_OTHER_REPORT = _(
    "This is some other report, not a financial statement. If it is a balance sheet or a "
    "statement of results, keep the form's title above the table."
)
_OTHER_TABLE = Message(_("A table that is not part of forms 1, 2 or 3 was left out."))
_NO_HEADINGS = Message(
    _("The headings do not say which column is for which year. Keep the form's own headings.")
)
_UNITS_DIFFER = Message(_("The forms in the file give their amounts in different units."))
_UNKNOWN_UNIT = Message(
    _("The form's unit is not understood. Write “тис. грн”, “грн” or “млн грн”.")
)
_BESIDE = _("“{text}” stands beside the table, under no heading. Such numbers were left out.")
_OTHER_COLUMN = _("The column “{heading}” is not a year's reported amounts, and was left out.")
_STAMP = _("The date in the box of codes is not the end of {year}. The title's year was used.")


@dataclass
class PrintedStatements:
    reading: Reading
    options: Options
    _printed: dict[tuple[str, str, str], Printed] = field(default_factory=dict)
    _codes: dict[tuple[str | None, Period | None], set[int]] = field(
        default_factory=lambda: defaultdict(set)
    )
    """The lines that were met, by the enterprise and period of their header."""
    _last_old_line: int | None = None
    _other_reports: list[tuple[str, str, int]] = field(default_factory=list)

    def add_table(self, table: Table, rows: Sequence[FormLine]) -> bool:
        """Say whether it is a form's table."""
        lines = with_wrapped_rows_joined(rows)
        coded = [line for line in lines if line.code]
        before, self._last_old_line = self._last_old_line, None
        form = None
        if old := [line for line in coded if (line.code or 0) < 1000]:
            form = old_form(table, old, before)
            self._last_old_line = form and old_line(form, old[-1].code or 0)
        if (len(old) == len(coded) and not form) or self._only_repeats(table, coded):
            self._other_reports.append(coded[0].place.of(table.code))
            return False
        near = next(line for line in coded if form or (line.code or 0) >= 1000)
        for line in lines:
            code = line.code or 0
            near = line if code >= (1 if form else 1000) else near
            if 0 < code < 1000 and form:
                code = old_line(form, code) if form in (BALANCE, RESULTS) else 9000
            if code < 1000:
                self._add_uncoded(table, line, near, form or form_of_cell(near.code or 0))
            elif form_of_cell(code) > CASH_FLOW:
                self.reading.notify(_OTHER_FORMS)
            else:
                self._add_line(table, line, code)
        self._tell_what_is_left_out(table, coded)
        return True

    def finish(self) -> None:
        filled = [printed for printed in self._printed.values() if printed.filled_forms()]
        if self._other_reports and not self._codes and not self.reading.notices:
            reason = placed(Message(_OTHER_REPORT), *self._other_reports[0])
            raise AttachmentError(reason.template, **reason.params)
        if self._codes and not filled and not self.reading.notices:
            raise UnreadableError(_("The form has no figures. Fill it in and send it again."))
        for place in self._other_reports[:20]:
            self.reading.notify(placed(_OTHER_TABLE, *place))
        assemble_printed(self.reading, filled, self.options.decimal)

    def _met(self, line: FormLine) -> set[int]:
        return self._codes[line.header.fields.get("edrpou"), line.header.period]

    def _only_repeats(self, table: Table, coded: Sequence[FormLine]) -> bool:
        """A report's notes cite lines that its forms have given, under headings of their own."""
        if not self._codes or table.amount_columns:
            return False
        return all(line.code in self._met(line) for line in coded)

    def _add_line(self, table: Table, line: FormLine, code: int) -> None:
        form = form_of_cell(code)
        columns = [
            pair for pair in zip(table.columns, line.texts, strict=False) if pair[0].holds_amounts
        ]
        by_dates = any(column.role in (Role.OPENING, Role.CLOSING) for column in table.columns)
        if not columns or (by_dates and form != BALANCE):
            raise _unreadable(_NO_HEADINGS, line, table.code)
        self._met(line).add(code)
        for column, text in columns:
            # An untouched template has only its totals' formulas.
            if code in COMPUTED and (text == "0" or text.startswith("=")):
                text = ""
            if text or self._printed:
                printed, previous = self._place(table, line, column, form)
                is_flow = column.outflow is not None and form == CASH_FLOW
                filed = flow_line(code, outflow=bool(column.outflow)) if is_flow else code
                printed.put_at(filed, previous, text, line.place.of(column.start))

    def _add_uncoded(self, table: Table, line: FormLine, near: FormLine, form: int) -> None:
        if form > CASH_FLOW:
            return
        for column, text in zip(table.columns, line.texts, strict=False):
            if column.holds_amounts and is_amount(text):
                printed, _previous = self._place(table, near, column, form)
                if _MISTYPED_CODE.fullmatch(line.written_code) and not line.place.page:
                    problem = Problem("unreadable_row", {"row": line.place.row})
                    printed.flag(problem.at(*line.place.of(table.code)))
                else:
                    printed.uncoded.append((form, excerpt(text), line.place.of(column.start)))
                return

    def _tell_what_is_left_out(self, table: Table, coded: Sequence[FormLine]) -> None:
        coded = [line for line in coded if (line.code or 0) < 4000 and (line.header.form or 0) < 4]
        for at, column in enumerate(table.columns):
            if column.holds_amounts or column.is_derived:
                continue
            if line := next((line for line in coded if is_amount(line.texts[at])), None):
                notice = Message(_OTHER_COLUMN, {"heading": excerpt(column.heading)})
                self.reading.notify(placed(notice, *line.place.of(column.start)))
        beside = [line for line in coded if any(map(is_amount, line.texts[-1].split(" | ")))]
        if beside and table.end is None:
            notice = Message(_BESIDE, {"text": excerpt(beside[0].texts[-1])})
            self.reading.notify(placed(notice, *beside[0].place.of(table.edge([]))))

    def _place(
        self, table: Table, line: FormLine, column: Column, form: int
    ) -> tuple[Printed, bool]:
        """The statement that a column belongs to, and whether it is that one's last year."""
        period, previous = table.period_of(column, form, line.header.period)
        unit = _unit_of(table, line, column)
        refusals = {
            "consolidated": line.header.consolidated,
            "not_annual": not period.annual,
            "foreign_currency": unit.currency,
        }
        printed = self._statement(line, period, next(filter(refusals.get, refusals), ""))
        if not (printed.head.refusal or printed.is_unit_corrected or line.code in PER_SHARE):
            if unit.scale not in UNITS.values():
                raise _unreadable(_UNKNOWN_UNIT, line, column.start)
            if printed.scale not in (None, unit.scale):
                raise _unreadable(_UNITS_DIFFER, line, column.start)
            printed.scale = printed.head.scale = unit.scale or 1
        return printed, previous

    def _statement(self, line: FormLine, period: Period, refusal: str) -> Printed:
        header = line.header
        code = header.fields.get("edrpou") or ("" if refusal else given_code(self.options))
        year = str(period.year) if period.year or refusal else given_year(self.options)
        key = code.lstrip("0"), year, refusal
        if not (printed := self._printed.get(key)):
            row = None if line.place.page else line.place.row
            head = Head(code, year, forms="", row=row, refusal=refusal, sheet=line.place.sheet)
            printed = self._printed[key] = Printed(
                head, first=line.place, key=f"form:{code}:{year}"
            )
            printed.correct(self.options.tables.get(printed.key, {}))
            if period.short:
                printed.flag(Problem("short_period"))
        printed.take_header(header)
        if header.is_stamp_amiss and header.period and not refusal:
            self.reading.notify(Message(_STAMP, {"year": header.period.year}))
        return printed


def _unreadable(reason: Message, line: FormLine, column: int) -> UnreadableError:
    reason = placed(reason, *line.place.of(column))
    return UnreadableError(reason.template, **reason.params)


def _unit_of(table: Table, line: FormLine, column: Column) -> Unit:
    """From the nearest text that names one."""
    texts = [column.heading, *(other.heading for other in table.amount_columns)]
    if not OF_SHARES.search(line.label.lower()) and line.code not in PER_SHARE:
        texts.insert(0, f"unit {line.unit}" if line.unit else line.label)
    return next(filter(None, map(unit_in, texts)), line.header.unit or Unit(1.0))
