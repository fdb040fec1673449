"""Computes an edition again from the revisions that it read, and reports what differs."""

import json
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from django.utils.translation import gettext_noop as _

from enterprises.models import Origin
from enterprises.statements.packing import Flags
from enterprises.statements.source import Progress, no_progress
from rating_site.messages import Message, UserError
from scoring.results.compute import run_fingerprint

from ..engine.filings import code_of
from ..models import Edition, YearResult
from . import blocks
from .compute import Computed, compute, read_by
from .inputs import recorded_inputs
from .scores import all_values, input_ids, stored_rows

# Scores are rounded to 9 decimals, and another processor may round the last one the other way.
_TOLERANCE = 2e-9


def verify_edition(
    edition: Edition, *, fingerprint: str = "", progress: Progress = no_progress
) -> list[Message]:
    """Nothing, if it is confirmed. `fingerprint` is a copy kept elsewhere, or its beginning."""
    if edition.rating.source == Origin.PUBLISHED:
        raise UserError(_("These scores have no statements behind them, so cannot be computed."))
    run, differences = edition.run, []
    results = list(run.results.select_related("methodology").defer(None))
    if not run.fingerprint.startswith(fingerprint.lower()):
        differences.append(Message(_("The edition’s fingerprint is not the one that you gave.")))
    if run_fingerprint(results) != run.fingerprint:
        differences.append(Message(_("The edition’s years do not match its fingerprint.")))
    if any(result.methodology_id != run.methodology_id for result in results):
        differences.append(Message(_("The edition names another method than its scores do.")))
    for done, result in enumerate(results):
        progress(done / len(results))
        differences += _verify_year(result)
    return differences


def _verify_year(result: YearResult) -> list[Message]:
    try:
        return list(_year_differences(result))
    except (ValueError, KeyError, IndexError, TypeError, zlib.error):  # It no longer unpacks.
        return [Message(_("{year}: the stored data is damaged."), {"year": result.year})]


def _year_differences(result: YearResult) -> Iterator[Message]:
    method, about = result.method, {"year": result.year}
    inputs = recorded_inputs(result.year, input_ids(result))
    if method.fingerprint != result.methodology.fingerprint:
        yield Message(_("{year}: the method has been altered since it was saved."), about)
    elif not read_by(result, inputs):
        yield Message(_("{year}: the filings do not match the fingerprint."), about)
    fresh, stored = compute(result, inputs), stored_rows(result)
    if not np.array_equal(fresh.rows["key"], stored["key"]):
        yield Message(_("{year}: the list of enterprises differs."), about)
        return
    unlike = {name: _unlike(stored[name], fresh.rows[name]) for name in stored.dtype.names or ()}
    unlike.pop("risk", None)  # Not the rating's own method: a later release may fit it anew.
    unlike["indicators"] = np.any(_unlike(all_values(result), fresh.rating.values), axis=0)
    if len(keys := stored["key"][np.any(list(unlike.values()), axis=0)]):
        fields = ", ".join(name for name, flags in unlike.items() if flags.any())
        template = _("{year}: enterprises that differ: {count}, first {code}; fields: {fields}.")
        yield Message(
            template, about | {"count": len(keys), "code": code_of(keys[0]), "fields": fields}
        )
    if not _same_summary(result, fresh):
        yield Message(_("{year}: the cohort’s totals or statistics differ."), about)


def _unlike(stored: Any, fresh: Any) -> Flags:
    if stored.dtype.kind == "f":
        return np.asarray(~np.isclose(stored, fresh, 1e-12, _TOLERANCE, equal_nan=True))
    return np.asarray(stored != fresh)


def _same_summary(result: YearResult, fresh: Computed) -> bool:
    rows, (yardsticks, ordered) = fresh.rows, fresh.yardsticks()
    by_class = [np.count_nonzero(rows["grade"] == at) for at in range(len(result.method.classes))]
    counts = [len(rows), np.count_nonzero(rows["place"]), *by_class]
    stored_order = blocks.unpack_arrays(bytes(result.ordered))
    pairs: list[tuple[Any, Any]] = [
        ([result.members, result.rated, *result.class_counts], counts),
        (_numbers(json.loads(result.yardstick)), _numbers(yardsticks)),
        *zip(stored_order, ordered, strict=True),
    ]
    return not any(
        len(stored) != len(new) or _unlike(np.array(stored, float), np.array(new, float)).any()
        for stored, new in pairs
    )


def _numbers(yardstick: dict[str, Any]) -> list[float | None]:
    own = [*yardstick["weights"], *(n for s in yardstick["spreads"] for n in s.values())]
    return own + [n for sector in yardstick.get("peers", {}).values() for n in _numbers(sector)]
