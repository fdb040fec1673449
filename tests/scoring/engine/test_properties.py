"""What must hold for every method, on invented cohorts full of zeros, losses and gaps."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scoring.engine import find_method, ranking
from scoring.engine.cohort import Cohort
from scoring.engine.evaluation import BEST, WORST
from scoring.engine.filings import history_of
from scoring.engine.rating import rate_year, score_values
from scoring.engine.tables import rate_statements
from scoring.engine.yardstick import Yardstick
from tests.support.engine import METHODS, YEAR, code, lines, random_cohort, seeded, statement

every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
seeds = st.integers(0, 2**32)


def rated(method, statements):
    return rate_year(method, history_of(statements), YEAR)


def wild_values(method, seed, size):
    """Numbers from 1e-12 to 1e12 of both signs, among unknown, best and worst."""
    random, shape = np.random.default_rng(seed), (len(method.items), size)
    numbers = random.normal(size=shape) * 10.0 ** random.integers(-12, 13, shape)
    odd = random.choice([np.nan, BEST, WORST, 0.0, 1.0], shape)
    return np.where(random.random(shape) < random.random((shape[0], 1)) * 1.3, odd, numbers)


@pytest.mark.slow
@every_method
@seeded
@given(seed=seeds)
def test_row_order_changes_nothing(method, seed):
    statements, random = random_cohort(seed), np.random.default_rng(seed)
    shuffled = [statements[row] for row in random.permutation(len(statements))]
    pd.testing.assert_frame_equal(
        *(rate_statements(rows, method, Cohort(), YEAR) for rows in (statements, shuffled))
    )
    values = rated(method, statements).values
    order = random.permutation(values.shape[1])
    straight, turned = score_values(method, values), score_values(method, values[:, order])
    np.testing.assert_array_equal(straight.scores[order], turned.scores)
    np.testing.assert_array_equal(straight.places[order], turned.places)


@every_method
@seeded
@given(seed=seeds, size=st.integers(0, 45))
def test_everyone_has_a_finite_score_or_a_reason(method, seed, size):
    from_statements = rated(method, random_cohort(seed, size)).result
    for result in from_statements, score_values(method, wild_values(method, seed, size)):
        assert (np.isfinite(result.scores) == result.rated).all()
        assert ((result.places > 0) == result.rated).all()
        assert np.isfinite(result.coverage[result.rated]).all()
        assert np.isfinite(result.yardstick.weights).all()


@every_method
@seeded
@given(seed=seeds)
def test_equal_enterprises_share_a_place(method, seed):
    twins = [statement(n, year=year) for n in (90, 99) for year in (YEAR - 1, YEAR)]
    between = [replace(s, edrpou=code(95)) for s in random_cohort(seed + 1, 1)]
    result = rated(method, random_cohort(seed) + twins + between).result
    assert result.places[-3] == result.places[-1] > 0


@every_method
@seeded
@given(seed=seeds, loss=st.integers(1, 10**6), hole=st.integers(1, 10**6))
def test_a_loss_on_negative_equity_is_never_a_good_return(method, seed, loss, hole):
    def sunk(number, profit):
        figures = lines(creditors=900 + hole, profit=profit)
        return [statement(number, figures, year) for year in (YEAR - 1, YEAR)]

    rating = rated(method, random_cohort(seed) + sunk(98, profit=0) + sunk(99, profit=-loss))
    assert rating.result.places[-1] >= rating.result.places[-2] > 0
    for item, scaled in zip(method.items, rating.result.aggregator.scaled, strict=True):
        if item.indicator in ("roe", "average_roe") and not np.isnan(scaled).all():
            worst = np.nanmax(scaled) if method.normalise == "place" else np.nanmin(scaled)
            assert scaled[-1] == worst


@every_method
@seeded
@given(seed=seeds)
def test_a_stored_yardstick_gives_the_same_scores(method, seed):
    rating = rated(method, random_cohort(seed))
    result, text = rating.result, json.dumps(rating.result.yardstick.to_json(), allow_nan=False)
    yardstick = Yardstick.from_json(method, json.loads(text), result.yardstick.ordered)
    for column in np.flatnonzero(result.rated)[:3]:
        alone = yardstick.apply(rating.values[:, [column]])
        assert ranking.settled(alone.scores(yardstick.weights))[0] == result.scores[column]


@every_method
@seeded
@given(seed=seeds)
def test_contributions_add_up_to_the_score(method, seed):
    result = rated(method, random_cohort(seed)).result
    start, parts = result.aggregator.breakdown(result.yardstick.weights)
    totals = (start + parts.sum(axis=0))[result.rated[result.takes_part]]
    np.testing.assert_allclose(totals, result.scores[result.rated], atol=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("row", range(25))
@seeded
@given(seed=seeds)
def test_improving_one_fuzzy_input_never_lowers_the_score(row, seed):
    method, random = find_method("fuzzy"), np.random.default_rng(seed)
    edges = np.array([(i.breakpoints[0], i.breakpoints[-1]) for i in method.items])
    bad, span = edges[:, :1], edges[:, 1:] - edges[:, :1]
    values = bad + span * random.uniform(-1, 2, (25, 200))
    values[random.random(values.shape) < 0.15] = np.nan
    steps = [WORST, *(bad[row] + span[row] * np.linspace(-0.5, 1.5, 9)), BEST]
    scores = []
    for step in steps:
        values[row] = step
        scores.append(score_values(method, values).scores)
    assert (np.diff(scores, axis=0) >= 0).all()
    assert (scores[-1] > scores[0]).any()
