"""One enterprise's statement for one year, and how separately filed forms join into one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType

from .amending import OTHER_OF_PAIR, Figures, amend, settle_all
from .catalogue import BALANCE, CASH_FLOW, RESULTS, Kind, form_of
from .given import Given, columns_of, joined_cells
from .packing import first_line, pack, unpack
from .problems import HEADER_FAULTS, Problem

NOTHING_SUPPLIED: Mapping[str, float | str] = MappingProxyType({})
FORMS = (BALANCE, RESULTS, CASH_FLOW)
_NO_BALANCE = (Problem("no_balance"),)
_BATCH = 4000
_AMENDMENTS = ("line_cleared", "tax_as_expense")


@dataclass(slots=True)
class Statement:
    edrpou: str
    year: int
    name: str = ""
    kind: Kind = Kind.FULL
    forms: str = "12"
    """The numbers of the forms that it holds, in order."""
    kved: str = ""
    region: str = ""
    employees: float | None = None
    current: bytes = b""
    """Closing balances and this year's flows, packed."""
    previous: bytes = b""
    """Opening balances and last year's flows, packed; empty when none were filed."""
    supplied: Mapping[str, float | str] = field(default_factory=lambda: NOTHING_SUPPLIED)
    """Indicators and supplementary figures that were given directly."""
    problems: tuple[Problem, ...] = ()
    file: str = field(default="", compare=False)
    row: int | None = field(default=None, compare=False)
    sheet: str = field(default="", compare=False)
    given: Given | None = field(default=None, compare=False)
    """Which lines a table gave. None where its forms are whole, as a stored filing's are."""

    @property
    def key(self) -> tuple[str, int]:
        return self.edrpou, self.year

    @property
    def has_errors(self) -> bool:
        return any(problem.level == "error" for problem in self.problems)

    @property
    def gaps(self) -> tuple[Problem, ...]:
        """Warnings of what it lacks. They are not stored: the missing form may come later."""
        has_balance = self.current and form_of(first_line(self.current)) == BALANCE
        return () if has_balance or (self.supplied and not self.forms) else _NO_BALANCE

    def holds(self, form: int) -> bool:
        return str(form) in self.forms


def lines_of(form: int, packed: bytes) -> dict[int, float]:
    return {code: value for code, value in unpack(packed).items() if form_of(code) == form}


def merge(earlier: Statement, later: Statement) -> Statement:
    """A whole form of `later` replaces that form; a table changes only the lines that it gives."""
    return merge_all([(earlier, later)])[0]


def merge_all(pairs: Sequence[tuple[Statement, Statement]]) -> list[Statement]:
    """`merge` for each (earlier, later), and for tables many times faster than one at a time."""
    merged: list[Statement] = []
    for start in range(0, len(pairs), _BATCH):
        batch = pairs[start : start + _BATCH]
        joined = [None if earlier == later else _join(earlier, later) for earlier, later in batch]
        settle_all([figures for figures in joined if figures])
        merged += [
            _merged(earlier, later, figures) if figures else later
            for (earlier, later), figures in zip(batch, joined, strict=True)
        ]
    return merged


def _given_by(statement: Statement) -> Given:
    return statement.given or Given(whole=statement.forms)


def _figures_of(statement: Statement) -> Figures:
    columns = unpack(statement.current), unpack(statement.previous)
    return Figures(statement.kind, columns, [p for p in statement.problems if p.line])


def _join(earlier: Statement, later: Statement) -> Figures:
    given, old, new = _given_by(later), _figures_of(earlier), _figures_of(later)
    replaced = {int(form) for form in given.whole if not _only_repeats(int(form), earlier, later)}
    for column, source in zip(old.columns, new.columns, strict=True):
        for line in [line for line in column if form_of(line) in replaced]:
            del column[line]
        column.update(item for item in source.items() if form_of(item[0]) in replaced)
    old.problems = [p for p in old.problems if p.form not in replaced]
    old.problems += [p for p in new.problems if p.form in replaced]
    if RESULTS in replaced or (BALANCE in replaced and not earlier.holds(RESULTS)):
        old.kind = later.kind
    if given.cells:
        amend(old, new, given)
    return old


def _merged(earlier: Statement, later: Statement, figures: Figures) -> Statement:
    given = _given_by(later)
    forms = {*given.whole, *(str(form) for form, _previous in columns_of(given.cells))}
    has_header = later.holds(BALANCE)  # The other forms' files have a shorter one.
    is_anew = str(BALANCE) in forms and not figures.keeps_lines
    kept = [p for p in earlier.problems if not (p.line or is_anew or _is_answered(p, later))]
    added = [p for p in later.problems if not p.line and p not in kept]
    problems = [p for at, p in enumerate(figures.problems) if p not in figures.problems[:at]]
    current, previous = map(pack, figures.columns)
    if (current, previous) == (earlier.current, earlier.previous):
        # The same table again must change nothing, not even the remarks on its first coming.
        problems += [p for p in earlier.problems if p.code in _AMENDMENTS and p not in problems]
    return replace(
        later,
        name=(later.name or earlier.name) if has_header else (earlier.name or later.name),
        kind=figures.kind,
        forms="".join(sorted({*earlier.forms, *forms})),
        kved=later.kved or earlier.kved,
        region=later.region or earlier.region,
        employees=later.employees or earlier.employees,
        current=current,
        previous=previous,
        supplied={**earlier.supplied, **later.supplied},
        problems=in_form_order(problems + kept + added),
        given=_joined_given(earlier, later, figures),
    )


def _is_answered(problem: Problem, later: Statement) -> bool:
    """Whether the later statement gives the header field that the problem is about."""
    if problem.code == "figure_not_a_number":
        return problem.params["figure"] in later.supplied
    return problem.code in HEADER_FAULTS and bool(getattr(later, HEADER_FAULTS[problem.code]))


def _joined_given(earlier: Statement, later: Statement, figures: Figures) -> Given | None:
    """What the two give together, for when they in turn are merged into a stored statement."""
    first, second = _given_by(earlier), _given_by(later)
    whole = "".join(sorted({*first.whole, *second.whole}))
    if not first.cells and not second.cells:
        return Given(whole=whole) if earlier.given else None
    before = _figures_of(earlier).columns if first.totals else figures.columns
    unchanged = {
        (line, old)
        for line, old in first.totals - second.cells
        if before[old].get(line) == figures.columns[old].get(line)
    }
    # A loss moves to another line when the kind of form changes.
    moved = {(OTHER_OF_PAIR.get(line, line), old) for line, old in second.totals | unchanged}
    cells = joined_cells(first.cells, second.cells, whole)
    names_kind = first.names_kind or second.names_kind
    return Given(cells, second.totals | unchanged | moved, names_kind, whole)


def _only_repeats(form: int, earlier: Statement, later: Statement) -> bool:
    """A copy that repeats a filed form must not wipe out the form's second column."""
    return (
        bool(lines_of(form, earlier.previous))
        and not lines_of(form, later.previous)
        and lines_of(form, earlier.current) == lines_of(form, later.current)
        and not any(
            p.level == "error" and p.form == form for p in earlier.problems + later.problems
        )
    )


def in_form_order(problems: Iterable[Problem]) -> tuple[Problem, ...]:
    return tuple(sorted(problems, key=lambda problem: (problem.line or 0, problem.code)))
