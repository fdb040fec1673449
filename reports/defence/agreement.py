"""Whether other methods put a stored cohort in the same order."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np
from django.utils.translation import gettext_noop as _

from enterprises.models import Enterprise
from enterprises.search import matching
from enterprises.statements.packing import Integers
from enterprises.statements.source import Progress
from rating_site.messages import UserError, excerpt
from scoring.engine.analysis.agreement import Order, compare
from scoring.engine.cohort import Cohort
from scoring.engine.filings import code_of, keys_of
from scoring.engine.rating import rate_year
from scoring.methodologies import all_methodologies
from scoring.models import Methodology, YearResult
from scoring.results.inputs import recorded_inputs, years_read
from scoring.results.scores import input_ids, year_table

from .plain import Data, finite
from .studies import Findings, StudyKind, StudyRequest

MOST_METHODS = 20
_NOT_BY_DEFAULT = ("dynamics", "express-sector", "investment-1998", "risk", "size")
"""They measure growth, risk or size, need one sector, or have outdated bounds."""
_LOADED = 0.4


def other_methods(result: YearResult) -> list[Methodology]:
    """Those that need no earlier filings than the result read."""
    first_year = years_read(result.method, result.year).start
    return [
        each
        for each in all_methodologies()
        if each.slug != result.methodology.slug
        and years_read(each.method, result.year).start >= first_year
    ]


def usual_methods(offered: Iterable[Methodology]) -> list[str]:
    return [each.slug for each in offered if each.builtin and each.slug not in _NOT_BY_DEFAULT]


def ask_agreement(result: YearResult, slugs: Collection[str] = ()) -> StudyRequest:
    """The result's own method is always compared. With no `slugs`, so are the usual built-ins."""
    offered = {each.slug: each for each in other_methods(result)}
    chosen = set(slugs) - {result.methodology.slug} or set(usual_methods(offered.values()))
    if unknown := sorted(chosen - offered.keys()):
        template = _("There is no method “{name}”. Choose one of: {methods}.")
        raise UserError(template, name=excerpt(unknown[0]), methods=", ".join(offered))
    if len(chosen) > MOST_METHODS:
        raise UserError(_("Choose at most {limit} methods."), limit=MOST_METHODS)
    methods = [each.pk for slug, each in offered.items() if slug in chosen]
    return StudyRequest(AGREEMENT, result, {"methods": methods})


def _work(result: YearResult, options: Data, progress: Progress) -> Findings:
    """On the very revisions that the result read, so a later correction changes nothing."""
    history = recorded_inputs(result.year, input_ids(result)).history
    places, ids = year_table(result)["place"], options["methods"]
    places, stored = places[places > 0], Methodology.objects.in_bulk(ids)
    orders = {str(result.methodology_id): Order(places.index.to_numpy(), places.to_numpy())}
    among = Cohort(peers=result.peers)
    for done, pk in enumerate(ids):
        progress(_LOADED + (1 - _LOADED) * done / len(ids))
        orders[str(pk)] = Order.of(rate_year(stored[pk].method, history, result.year, among))
    found = compare(orders)
    data = {
        "methods": list(map(int, found.methods)),
        "left_out": list(map(int, found.left_out)),
        "correlations": [list(map(finite, row)) for row in found.correlations],
        "with_consensus": list(map(finite, found.with_consensus)),
    }
    narrow = (array.astype(np.int32) for array in (found.consensus, found.places, found.gaps))
    return Findings(data, [found.keys, *narrow])


AGREEMENT = StudyKind("agreement", _("Comparing methods"), _work, 2_000)


def agreement_data(findings: Findings) -> Data:
    """`correlations`, and each row's `places`, follow the order of `methods`."""
    data = findings.data
    stored = Methodology.objects.in_bulk([*data["methods"], *data["left_out"]])

    def method(pk: int) -> Data:
        return {"id": stored[pk].slug, "version": stored[pk].version, "name": str(stored[pk])}

    return {
        "compared": len(findings.arrays[0]),
        "methods": [
            method(pk) | {"with_consensus": r}
            for pk, r in zip(data["methods"], data["with_consensus"], strict=True)
        ],
        "left_out": list(map(method, data["left_out"])),
        "correlations": data["correlations"],
    }


def agreement_order(findings: Findings, *, by_gap: bool = False) -> Integers:
    """Positions for `agreement_rows`: by the consensus, or from the widest disagreement."""
    gaps = findings.arrays[3]
    return np.argsort(-gaps, kind="stable") if by_gap else np.arange(len(gaps))


def agreement_rows(findings: Findings, positions: Sequence[int] | Integers) -> list[Data]:
    keys, consensus, places, gaps = findings.arrays
    codes = [code_of(keys[at]) for at in positions]
    enterprises = Enterprise.objects.in_bulk(codes)
    return [
        {
            "edrpou": code,
            "name": enterprises[code].name,
            "consensus": int(consensus[at]),
            "places": places[:, at].tolist(),
            "gap": int(gaps[at]),
        }
        for code, at in zip(codes, positions, strict=True)
    ]


def agreement_matching(findings: Findings, positions: Integers, search: str) -> Integers:
    """Those of the positions whose enterprise a search by name or code finds."""
    codes = matching(Enterprise.objects.all(), search).values_list("pk", flat=True)
    return positions[np.isin(findings.arrays[0][positions], keys_of(codes))]
