import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from enterprises.statements.catalogue import Kind
from enterprises.statements.collection import collect
from enterprises.statements.packing import pack
from enterprises.statements.readers import read_all
from enterprises.statements.source import Options
from rating_site.messages import UserError
from scoring.engine.analysis.ledger import LEVERS, Ledger
from scoring.engine.analysis.suggestions import suggest
from scoring.engine.analysis.what_if import try_changes
from scoring.engine.filings import Record, history_of
from scoring.engine.rating import rate_year
from tests.support.analysis import (
    METHODS,
    code,
    cohort,
    picked,
    picks,
    quick,
    rating_of,
    seeds,
    settled,
    statement,
    subject_of,
)

PLAIN = {1010: 500, 1100: 200, 1165: 100, 1615: 400, 2000: 2000, 2050: 1900}
WITH_CLASSES = [name for name, method in METHODS.items() if method.classes]
shares = st.dictionaries(st.sampled_from(list(LEVERS)), st.integers(-100, 300))


def alone(method, lines, **fields):
    statements = [statement(1, 2022, lines, **fields)]
    return subject_of(rate_year(METHODS[method], history_of(statements), 2022), statements, code(1))


def rated_afresh(subject, statements, amounts):
    """The changed filing, through the whole engine."""
    changed = pack(Ledger(subject.record).post(amounts).lines)
    key = (subject.record.edrpou, subject.year)
    statements = [replace(s, current=changed) if s.key == key else s for s in statements]
    return rate_year(subject.method, history_of(statements), subject.year).result


@settings(quick, max_examples=300)
@given(seed=seeds, pick=picks, percents=shares)
def test_a_changed_statement_passes_every_check(seed, pick, percents):
    filed = cohort(seed)[pick % len(cohort(seed))]
    ledger = Ledger(Record.of(filed))
    amounts = {lever: ledger.figures()[lever] * p / 100 for lever, p in percents.items()}
    lines = ledger.post(amounts).lines
    assert settled(lines, filed.kind)[1] == ()
    assert lines[1300] == pytest.approx(lines[1900], abs=1e-4)
    may_be_negative = {1420, 1495, 3195, 3395, 3400} | (
        set() if filed.kind is Kind.FULL else {2290, 2350}
    )
    assert {line for line, value in lines.items() if value < -1e-5} <= may_be_negative
    if filed.holds(3):
        cash, flow = (lines.get(n, 0) - ledger.lines.get(n, 0) for n in (1165, 3400))
        assert cash == pytest.approx(flow, abs=1e-4)


def test_real_statements_keep_whatever_discrepancy_they_had(shared):
    files = [shared / "real" / "zhytomyr-food.csv", *sorted((shared / "filings").iterdir())]
    percents = {"revenue": -40, "costs": 15, "debt": -100, "long_term_debt": 50, "inventories": -30}
    for filed in collect(reading for file in files for reading in read_all(file, Options())):
        ledger = Ledger(Record.of(filed))
        amounts = {
            lever: max(n, 0) * percents[lever] / 100 for lever, n in ledger.figures().items()
        }
        lines = ledger.post(amounts).lines
        assets, sources = (lines.get(n, 0) - ledger.lines.get(n, 0) for n in (1300, 1900))
        assert assets == pytest.approx(sources, abs=1e-4)
        assert filed.problems or settled(lines, filed.kind)[1] == ()


def test_a_loss_beyond_the_cash_is_left_owing():
    outcome = try_changes(alone("express", PLAIN), {"costs": 250})
    assert outcome.unpaid == 150
    assert {n: outcome.lines[n] for n in (1165, 1495, 1690, 2350, 2355)} == {
        1165: (100, 0),
        1495: (400, 150),
        1690: (0, 150),
        2350: (100, 0),
        2355: (0, 150),
    }


def test_debt_is_repaid_from_cash_and_then_by_the_owners():
    outcome = try_changes(alone("express", PLAIN), {"debt": -300})
    assert (outcome.from_owners, outcome.unpaid) == (200, 0)
    assert (outcome.lines[1695], outcome.lines[1300]) == ((400, 100), (800, 700))


@pytest.mark.parametrize("method", METHODS)
def test_changing_nothing_keeps_the_score(method):
    subject, column = picked(method, 0, 3)
    outcome = try_changes(subject, {})
    assert (outcome.score, outcome.lines) == (rating_of(method).result.scores[column], {})


@pytest.mark.slow
@pytest.mark.parametrize("method", WITH_CLASSES)
@settings(quick, max_examples=5)
@given(seed=seeds, pick=picks)
def test_a_suggestion_reaches_the_class_and_a_step_less_does_not(method, seed, pick):
    subject, column = picked(method, seed, pick)
    grade = rating_of(method, seed).result.classes[column]
    for found in suggest(subject):
        assert 0 <= try_changes(subject, {found.lever: found.amount}).grade == found.grade < grade
        less = try_changes(subject, {found.lever: found.amount - math.copysign(0.1, found.amount)})
        assert less.grade >= grade
        if not subject.method.compares_peers:
            afresh = rated_afresh(subject, cohort(seed), {found.lever: found.amount})
            assert afresh.classes[column] == found.grade


def test_the_smallest_change_can_be_worked_by_hand():
    # Z″ is 1.86. An extra x of revenue makes it
    # (648 + 16.54 x) / (800 + x) + 1.05 (400 + x) / 400, which is 2.5988 at 34.4, then 2.6009.
    found = suggest(alone("altman-general", PLAIN | {2050: 2000}))
    assert {s.lever: s.amount for s in found}["revenue"] == 34.5
    assert [abs(s.amount) for s in found] == sorted(abs(s.amount) for s in found)


def test_the_best_class_gets_no_suggestion():
    assert suggest(alone("altman-general", PLAIN | {1615: 10})) == []


def test_without_classes_the_aim_is_the_next_place():
    result = rating_of("size").result
    column = int(np.argsort(result.scores)[20])
    subject, rival = (
        picked("size", 0, column)[0],
        result.scores[result.scores < result.scores[column]].max(),
    )
    found = suggest(subject, rival)
    assert found
    assert all(try_changes(subject, {s.lever: s.amount}).score < rival for s in found)


def test_with_no_revenue_left_it_is_not_rated():
    outcome = try_changes(alone("springate", PLAIN), {"revenue": -2000})
    assert (outcome.note, math.isnan(outcome.score)) == ("no_revenue", True)


@pytest.mark.parametrize(
    ("amounts", "complaint"),
    [
        ({"debt": -400.1}, "it is 400 thousand UAH and cannot fall"),
        ({"revenue": 1}, "was not filed"),
        ({"debt": math.nan}, "too large"),
        ({"debt": 1e300}, "too large"),
        ({"luck": 1}, "cannot be changed"),
    ],
)
def test_an_impossible_change_is_refused(amounts, complaint):
    balance_only = alone("express", {n: v for n, v in PLAIN.items() if n < 2000})
    with pytest.raises(UserError, match=complaint):
        try_changes(balance_only, amounts)
