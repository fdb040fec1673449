"""Puts the register's corrections on statements, and lifts them again."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..models import OverruledHeader, Upload
from ..statements.problems import HEADER_FAULTS, Problem
from ..statements.register.record import CORRECTORS, Record, records_of
from ..statements.statement import Statement, in_form_order
from .stored import stored_entries

_FIELDS = ("kved", "region", "employees")


def correctors_of(codes: Collection[str]) -> dict[str, Record]:
    """What analysts and tables have said, of those of which they have said anything."""
    return records_of((), stored_entries(codes, CORRECTORS))


def corrected(
    statements: Sequence[Statement], upload: Upload | None = None, *, keep: bool = True
) -> list[Statement]:
    """With the sector, region and headcount that an analyst or a table gave.

    What the statements themselves said is stored; a dry run does not `keep` it.
    """
    records = correctors_of({statement.edrpou for statement in statements})
    if not records:
        return list(statements)
    after = [records[s.edrpou].corrected(s) if s.edrpou in records else s for s in statements]
    pairs = [(filed, now) for filed, now in zip(statements, after, strict=True) if filed is not now]
    if keep and pairs:
        known = _overruled({filed.edrpou for filed, _now in pairs})
        headers = []
        for filed, now in pairs:
            fields = {f: getattr(filed, f) for f in _FIELDS if getattr(filed, f) != getattr(now, f)}
            if answered := [p.to_json() for p in filed.problems if p not in now.problems]:
                fields["problems"] = answered
            if not fields.items() <= known[filed.key].items():
                headers.append(
                    OverruledHeader(
                        enterprise_id=filed.edrpou, year=filed.year, fields=fields, upload=upload
                    )
                )
        OverruledHeader.objects.bulk_create(headers)
    return after


def as_filed(statements: Sequence[Statement], correctors: Mapping[str, Record]) -> list[Statement]:
    """Stored statements without what these `correctors` put on them."""
    overruled = _overruled(correctors)

    def lifted(s: Statement) -> Statement:
        filed = overruled[s.key]
        blank = correctors[s.edrpou].corrected(replace(s, kved="", region="", employees=None))
        put = [f for f in _FIELDS if getattr(blank, f) and getattr(blank, f) == getattr(s, f)]
        answered = map(Problem.from_json, filed.get("problems", ()))
        problems = in_form_order(
            [*s.problems, *(p for p in answered if HEADER_FAULTS[p.code] in put)]
        )
        return replace(s, problems=problems, **{f: filed[f] for f in put if f in filed})

    return [lifted(s) if s.key in overruled else s for s in statements]


def _overruled(codes: Collection[str]) -> dict[tuple[str, int], dict[str, Any]]:
    found: dict[tuple[str, int], dict[str, Any]] = defaultdict(dict)
    rows = OverruledHeader.objects.filter(enterprise_id__in=list(codes)).order_by("pk")
    for code, year, fields in rows.values_list("enterprise_id", "year", "fields"):
        # A problem belongs to the values that it came with.
        earlier = found[code, year]
        kept = [p for p in earlier.get("problems", ()) if HEADER_FAULTS[p["code"]] not in fields]
        added = [p for p in fields.get("problems", ()) if p not in kept]
        earlier |= fields | {"problems": kept + added}
    return found
