"""Statements from several files, with each enterprise's forms for a year joined into one."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from .catalogue import COMPUTED
from .continuity import continuity_problems
from .given import Cell, whole_column
from .identifiers import part_of
from .packing import unpack
from .problems import CELL_FAULTS, Problem
from .register.new_sectors import settle_sectors
from .source import Reading, Refusal
from .statement import Statement, merge_all


def refuse_repeats(reading: Reading) -> None:
    """Where one file gives an enterprise's year twice with other figures, keep the first."""
    first: dict[tuple[str, int], Statement] = {}
    more: dict[tuple[str, int], list[Statement]] = defaultdict(list)
    for statement in reading.statements:
        earlier = first.setdefault(key := (statement.edrpou, statement.year), statement)
        if earlier is statement or statement in (taken := [earlier, *more[key]]):
            continue
        if rival := next((other for other in taken if _contradict(other, statement)), None):
            problem = Problem("repeated", {"row": rival.row})
            if rival.sheet != statement.sheet:
                problem = Problem("repeated_elsewhere", {"row": rival.row, "other": rival.sheet})
            problem = problem.at(statement.sheet)
            reading.refusals.append(Refusal(statement.file, statement.row, statement.name, problem))
        else:
            more[key].append(statement)
    first |= _merge_in_turn([s for key, rest in more.items() for s in (first[key], *rest)])
    reading.statements = list(first.values())
    reading.refusals.sort(key=lambda refusal: refusal.row or 0)


def _contradict(first: Statement, second: Statement) -> bool:
    """Tables may share a statement's lines out among them, and may agree on some."""
    if any(first.supplied.get(name, said) != said for name, said in second.supplied.items()):
        return True
    if not (first.given or second.given):
        return bool(set(first.forms) & set(second.forms))
    ours, theirs = _said(first), _said(second)
    shared = ours.keys() & theirs.keys()
    if shared and first.given == second.given:
        return True
    faulty = {p.line for p in (*first.problems, *second.problems) if p.code in CELL_FAULTS}
    return any(ours[cell] != theirs[cell] or cell[0] in faulty for cell in shared)


def _said(statement: Statement) -> dict[Cell, float]:
    """What it gives for each line that it speaks of. Computed totals are not among them."""
    columns = unpack(statement.current), unpack(statement.previous)
    if given := statement.given:
        cells = {cell for cell in given.cells if cell[0] not in COMPUTED} | given.totals
    else:
        cells = {cell for form in statement.forms for cell in whole_column(int(form), False)}
    return {(line, old): columns[old].get(line, 0) for line, old in cells}


def add_share(reading: Reading, whole: Reading, share: tuple[int, int] | None) -> None:
    """Add to `reading` its part of something that was read whole. Part 0 gets the refusals."""
    part, parts = share or (0, 1)
    reading.statements += [s for s in whole.statements if part_of(s.edrpou, parts) == part]
    reading.refusals += [] if part else whole.refusals
    reading.entries += [e for e in whole.entries if part_of(e.edrpou, parts) == part]
    reading.layouts += whole.layouts
    reading.sector_names |= whole.sector_names
    for notice in whole.notices:
        reading.notify(notice)


def collect(readings: Iterable[Reading]) -> list[Statement]:
    """One statement for each enterprise and year, in that order. A later file corrects."""
    merged = _merge_in_turn([s for reading in readings for s in reading.statements])
    statements = [merged[key] for key in sorted(merged)]
    settle_sectors(statements)
    return statements


def _merge_in_turn(statements: Sequence[Statement]) -> dict[tuple[str, int], Statement]:
    merged: dict[tuple[str, int], Statement] = {}
    later: dict[tuple[str, int], list[Statement]] = defaultdict(list)
    for statement in statements:
        if merged.setdefault(key := statement.key, statement) is not statement:
            later[key].append(statement)
    for turn in zip_longest(*later.values()):
        pairs = [(merged[statement.key], statement) for statement in turn if statement]
        merged.update((statement.key, statement) for statement in merge_all(pairs))
    return merged


def fill_gaps(statements: Sequence[Statement]) -> None:
    """Give a statement with no region or sector those of the enterprise's latest that has them."""
    settle_sectors(statements)
    gaps = {s.edrpou for s in statements if not (s.region and s.kved)}
    affected = sorted((s for s in statements if s.edrpou in gaps), key=lambda s: s.year)
    regions = {s.edrpou: s.region for s in affected if s.region}
    kveds = {s.edrpou: s.kved for s in affected if s.kved}
    for statement in affected:
        statement.region = statement.region or regions.get(statement.edrpou, "")
        statement.kved = statement.kved or kveds.get(statement.edrpou, "")


def all_problems(statements: Sequence[Statement]) -> list[list[Problem]]:
    """Each statement's own problems, then those that show against its year before."""
    by_key = {statement.key: statement for statement in statements}
    last_years = [by_key.get((s.edrpou, s.year - 1)) for s in statements]
    across_years = continuity_problems(statements, last_years)
    return [[*s.problems, *more] for s, more in zip(statements, across_years, strict=True)]
