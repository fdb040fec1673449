import numpy as np
import pandas as pd
import pytest

from rating_site.messages import UserError
from scoring.engine import simple_method
from scoring.engine.analysis.regression import regress
from scoring.engine.analysis.soundness import examine
from tests.support.analysis import METHODS, rating_of
from tests.support.expected import PUBLISHED

NOISE = np.random.default_rng(1).normal(size=(4, 60))


def findings(*rows):
    found = examine(simple_method("abcdef"[: len(rows)]), np.array(rows, float))
    return {(finding.id, finding.rows): finding for finding in found.findings}


@pytest.mark.parametrize(
    ("method", "statistics", "correlations"),
    [
        ("express", [0.894, 0.799, 0.685, 0.062], [0.331, 0.781, 0.577, -0.530]),
        ("express-sector", [0.945, 0.892, 0.831, 0.045], [0.331, 0.781, -0.373, 0.716]),
    ],
)
def test_the_papers_regressions_are_reproduced(method, statistics, correlations):
    table = pd.read_csv(PUBLISHED / "express-observations.csv")
    method = METHODS[method]
    found = examine(method, table[[item.indicator for item in method.items]].to_numpy().T)
    fit = found.regression
    assert method.items[found.target].indicator == "express_stability"
    assert [
        round(n, 3) for n in (fit.r, fit.r_squared, fit.adjusted, fit.standard_error)
    ] == statistics
    assert (
        np.delete(found.correlations[found.target], found.target).round(3).tolist() == correlations
    )
    assert found.findings[0].id == "small_cohort"


def test_coefficients_and_their_errors_match_the_textbook_formulas():
    xs = NOISE[:3] * [[1e6], [1], [1e-3]]
    y = 2 + NOISE[0] - 3 * NOISE[1] + NOISE[3]
    design = np.vstack([np.ones(60), xs]).T
    coefficients, squares = np.linalg.lstsq(design, y)[:2]
    errors = np.sqrt(squares / 56 * np.diag(np.linalg.inv(design.T @ design)))
    fit = regress(y, xs)
    assert [fit.intercept, *(t.coefficient for t in fit.terms)] == pytest.approx(coefficients)
    assert [t.standard_error for t in fit.terms] == pytest.approx(errors[1:])


def test_a_copied_or_constant_predictor_gets_no_term():
    fit = regress(NOISE[0], np.array([np.ones(60), NOISE[1], 2 * NOISE[1], NOISE[2]]))
    assert [term.row for term in fit.terms] == [1, 3]


def test_too_few_observations_give_no_regression():
    assert regress(NOISE[0, :4], NOISE[1:, :4]) is None


def test_a_sound_set_has_no_findings():
    assert findings(*NOISE) == {}


def test_redundant_constant_and_missing_indicators_are_named():
    rare = np.where(np.arange(60) < 10, NOISE[1], np.nan)
    found = findings(NOISE[0], 2 * NOISE[0], np.ones(60), np.full(60, np.nan), rare)
    assert set(found) == {
        ("redundant", (0, 1)),
        ("constant", (2,)),
        ("unknown", (3,)),
        ("rare", (4,)),
    }


@pytest.mark.parametrize(("inverted", "finding"), [([], "opposed"), (["b"], "redundant")])
def test_mirrored_indicators_cancel_unless_one_is_inverted(inverted, finding):
    found = examine(simple_method("ab", inverted), np.array([NOISE[0], -NOISE[0]]))
    assert [each.id for each in found.findings] == [finding]


def test_the_enterprise_that_sets_the_range_is_named():
    found = findings(NOISE[0], np.where(np.arange(60) == 7, 1000, NOISE[1]))
    assert found["sets_range", (1,)].column == 7


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("size", [0, 1, 3, 45])
def test_any_method_and_size_can_be_examined(method, size):
    found = examine(METHODS[method], rating_of(method).values[:, :size])
    assert found.size == size
    assert not (np.abs(found.correlations) > 1 + 1e-9).any()
    assert size == 45 or found.findings[0].id == "small_cohort"


def test_an_unknown_target_is_refused():
    with pytest.raises(UserError, match="no indicator “luck”"):
        examine(simple_method("ab"), NOISE[:2], "luck")
