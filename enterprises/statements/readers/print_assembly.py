"""Assembles printed statements, and holds what was read against the forms' own totals."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..catalogue import BALANCE, CASH_FLOW, COMPUTED, RESULTS, Kind, form_of
from ..given import whole_column
from ..numbers import Notation
from ..problems import Problem
from ..recoding import FIRST_RECODED, form_of_cell, stored_line
from ..register.columns import entry_of
from ..register.entry import Source
from ..source import QuestionError, Reading
from ..statement import Statement, in_form_order
from ..understanding import SAMPLE_ROWS, UNITS, Column, Correction, Layout
from .partial import PartialStatement, assemble_partials
from .print_header import FormHeader
from .print_lines import Place, is_amount

Address = tuple[str, str, int]

_MISMATCHES = {
    *("unbalanced", "side_mismatch", "rounding_imbalance", "total_mismatch"),
    *("previous_unbalanced", "previous_total_mismatch"),
}
_LAST_LINES = {BALANCE: (1900,), RESULTS: (2350, 2355), CASH_FLOW: (3400, 3415)}
_MAX_LAYOUTS = _MAX_UNCODED = 10


@dataclass(slots=True)
class Printed(PartialStatement):
    first: Place = field(default_factory=lambda: Place(0))
    key: str = ""
    """Names it in `Options.tables`."""
    addresses: dict[tuple[int, bool], Address] = field(default_factory=dict)
    """Of every cell that the forms have, filled or not."""
    uncoded: list[tuple[int, str, Address]] = field(default_factory=list)
    """Amounts in rows with no line code, each with its form."""
    facts: dict[str, str] = field(default_factory=dict)
    scale: float | None = None
    """Of the amounts that were put so far."""
    is_unit_corrected: bool = False

    def put_at(self, code: int, previous: bool, text: str, address: Address) -> None:
        if text or (code, previous) not in self.addresses:
            self.addresses[code, previous] = address
        self.put(code, previous, text, address)

    def correct(self, correction: Correction) -> None:
        self.head.year = str(correction.get("year", self.head.year))
        if unit := correction.get("unit"):
            self.head.scale, self.is_unit_corrected = UNITS[unit], True

    def take_header(self, header: FormHeader) -> None:
        for name in ("name", "kved", "employees"):
            setattr(self.head, name, getattr(self.head, name) or header.fields.get(name, ""))
        self.head.region = self.head.region or header.region
        self.head.kind = self.head.kind or header.kind or ""
        for name in header.fields.keys() & {"territory", "legal_form"}:
            self.facts.setdefault(name, header.fields[name])

    def is_whole(self, form: int) -> bool:
        """Whether the form is printed down to its last line."""
        printed = {stored_line(code) for code, _previous in self.addresses}
        return not printed.isdisjoint(_LAST_LINES[form])

    def address_of(self, line: int, previous: bool = False) -> Address:
        own = (
            at
            for (code, _), at in reversed(self.addresses.items())
            if form_of_cell(code) == form_of(line)
        )
        return self.addresses.get((line, previous)) or next(own, self.first.of(0))


def assemble_printed(reading: Reading, printed: Sequence[Printed], decimal: str | None) -> None:
    for each in printed:
        _complete_head(each)
    notation = Notation.with_decimal(decimal) if decimal else _proven_notation(printed)
    for each in printed:
        done = len(reading.statements)
        assemble_partials(reading, [each], notation)
        for statement in reading.statements[done:]:
            statement.problems = in_form_order([*statement.problems, *_doubts(each, statement)])
            year = str(statement.year)
            entry, _faults = entry_of(statement.edrpou, each.facts, year=year, source=Source.FILING)
            reading.entries += [entry] if entry else []
            if len(reading.layouts) < _MAX_LAYOUTS:
                reading.layouts.append(_layout(each, statement))


def _complete_head(printed: Printed) -> None:
    head, cells = printed.head, printed.addresses
    is_short = head.kind in (Kind.SMALL, Kind.MICRO)
    shown = {str(form_of_cell(code)) for code, _previous in cells} if is_short else set()
    head.forms = "".join(sorted({*printed.filled_forms(), *shown}))
    head.address = lambda _head, code, previous: cells.get((code, previous), ("", "", 0))
    # An excerpt of a form changes only its own lines, as any table does.
    forms = [int(form) for form in head.forms]
    whole = [form for form in forms if printed.is_whole(form)]
    if whole != forms and not printed.first.page and max(cells)[0] < FIRST_RECODED:
        columns = (whole_column(form, previous) for form in whole for previous in (False, True))
        head.cells = frozenset(cells).union(*columns)


def _proven_notation(printed: Sequence[Printed]) -> Notation:
    """Where no number shows what the mark in 4,200 means, the totals may."""
    own = _trial(printed, learnt := Notation())
    if own is not None and "ambiguous_number" not in own:
        return learnt
    faults = {
        mark: sum(
            code in _MISMATCHES for code in _trial(printed, Notation.with_decimal(mark)) or ()
        )
        for mark in ",."
    }
    best, worst = sorted(faults, key=faults.__getitem__)
    return Notation.with_decimal(best) if faults[worst] > 2 * faults[best] else learnt


def _trial(printed: Sequence[Printed], notation: Notation) -> list[str] | None:
    """The codes of the problems that this notation gives; None if it leaves a question."""
    reading = Reading("")
    try:
        assemble_partials(reading, printed, notation)
    except QuestionError:
        return None
    return [problem.code for statement in reading.statements for problem in statement.problems]


def _doubts(printed: Printed, statement: Statement) -> list[Problem]:
    """What a person must look at before the statement is rated."""
    mismatches = {p.form: p for p in reversed(statement.problems) if p.code in _MISMATCHES}
    totalled = {form_of_cell(code) for code in printed.columns[0] if stored_line(code) in COMPUTED}
    doubts = []
    for form, text, address in printed.uncoded[:_MAX_UNCODED]:
        is_spare = form in totalled and form not in mismatches
        code = "amount_left_out" if is_spare else "amount_without_line"
        doubts.append(Problem(code, {"line": _LAST_LINES[form][0], "text": text}).at(*address))
    for form in map(int, statement.forms if printed.first.page else ""):
        if not printed.is_whole(form):
            line = _LAST_LINES[form][0]
            doubts.append(Problem("pdf_incomplete", {"line": line}).at(*printed.address_of(line)))
        elif line := (form in mismatches and mismatches[form].line) or 0:
            doubts.append(Problem("pdf_totals", {"line": line}).at(*printed.address_of(line)))
    return doubts


def _layout(printed: Printed, statement: Statement) -> Layout:
    current, previous = printed.columns
    lines = [code for code in current if code < FIRST_RECODED and is_amount(current[code])]
    lines.sort(key=lambda code: code not in (1300, 1495, 2000, 2350, 2355))
    rows = [
        [str(code), current[code], previous.get(code, "")] for code in sorted(lines[:SAMPLE_ROWS])
    ]
    columns = [Column("", "", meaning) for meaning in ("line", "current", "previous")]
    unit = next(name for name, scale in UNITS.items() if scale == printed.head.scale)
    title = f"{statement.name} {statement.edrpou}".strip()
    return Layout(
        printed.key, title, printed.head.row or 0, "print", columns, unit, statement.year, rows
    )
