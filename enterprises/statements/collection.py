"""Statements from several files, with each enterprise's forms for a year joined into one."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from .continuity import continuity_problems
from .identifiers import part_of
from .problems import Problem
from .source import Reading, Refusal
from .statement import Statement, merge, merge_all


def refuse_repeats(reading: Reading) -> None:
    """Where one file gives an enterprise's year twice with other figures, keep the first."""
    first: dict[tuple[str, int], Statement] = {}
    for statement in reading.statements:
        earlier = first.setdefault(statement.key, statement)
        if earlier is statement or earlier == statement:
            continue
        if set(earlier.forms) & set(statement.forms):
            problem = Problem("repeated", {"row": earlier.row})
            reading.refusals.append(Refusal(statement.file, statement.row, statement.name, problem))
        else:
            first[statement.key] = merge(earlier, statement)
    reading.statements = list(first.values())
    reading.refusals.sort(key=lambda refusal: refusal.row or 0)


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
    return [merged[key] for key in sorted(merged)]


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
