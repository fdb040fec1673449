"""The papers' worked examples, and those of the building blocks."""

import json

import numpy as np
import pandas as pd
import pytest

from scoring.engine import find_method, ranking, score_table, simple_method
from scoring.engine.rating import score_values
from tests.support.expected import PUBLISHED
from tests.support.installation import ROOT

SCORED_BLOCKS = {
    "topsis_minmax_opricovic2004": ("minmax", "topsis"),
    "topsis_vector_tzeng2011": ("vector", "topsis"),
    "wpm_chakraborty2015": ("best", "geometric"),
    "wpm_wikipedia": ("share", "geometric"),
    "wsm_ratio_to_best_chakraborty2015": ("best", "mean"),
    "wsm_sum_kracka2010": ("share", "mean"),
}
WEIGHED_BLOCKS = ["critic_diakoulaki1995", "critic_tus2019", "entropy_elsayed2017"]


@pytest.fixture
def investment_example():
    return pd.read_csv(PUBLISHED / "investment-example.csv")


def block(shared, name, **fields):
    case = json.loads((shared / "published" / "blocks" / f"{name}.json").read_text())
    directions = {f"c{n}": direction for n, direction in enumerate(case["directions"])}
    weights = (
        dict(zip(directions, case["weights"], strict=True)) if case["weights"] else [*directions]
    )
    method = simple_method(weights, [c for c in directions if directions[c] < 0], **fields)
    return case, score_values(method, np.array(case["matrix"], float).T)


def test_investment_example_scores_29_739(investment_example):
    table = pd.DataFrame([investment_example.groupby("indicator")["value"].first()])
    result = score_table(table, "investment-1998").iloc[0]
    assert result["score"] == pytest.approx(29.739, abs=5e-4)
    assert (result["class"], result["coverage"]) == ("below_average", pytest.approx(1))


def test_investment_example_item_by_item(investment_example):
    method = find_method("investment-1998")
    result = score_values(method, investment_example[["value"]].to_numpy())
    points = result.aggregator.breakdown(result.yardstick.weights)[1][:, 0]
    assert [item.label for item in method.items] == investment_example["item"].tolist()
    np.testing.assert_allclose(points, investment_example["correct_points"], atol=1e-4)


def test_fuzzy_example_scores_0_1429():
    table = pd.read_csv(PUBLISHED / "fuzzy-example.csv", index_col="indicator").T
    result = score_table(table, "fuzzy").iloc[0]
    assert result["score"] == pytest.approx(0.1429, abs=5e-5)
    assert (result["class"], result["coverage"]) == ("critical", pytest.approx(24 / 25))


def test_the_papers_2007_scores_fall_into_its_classes():
    scores = pd.read_csv(ROOT / "scoring/demo/zhytomyr-2003-2007.csv")["2007"].to_numpy()
    assert np.bincount(ranking.classes(find_method("potential"), scores)).tolist() == [1, 10, 5, 1]


def test_every_block_is_a_case(shared):
    names = {path.stem for path in (shared / "published" / "blocks").iterdir()}
    assert names == {*SCORED_BLOCKS, *WEIGHED_BLOCKS, "minmax_matrix"}


@pytest.mark.parametrize("name", SCORED_BLOCKS)
def test_block_scores(shared, name):
    normalise, aggregate = SCORED_BLOCKS[name]
    case, result = block(shared, name, normalise=normalise, aggregate=aggregate)
    scores = np.log10(result.scores) if "log10" in case["method"] else result.scores
    np.testing.assert_allclose(scores, case["expected_scores"], rtol=0, atol=case["abs_tolerance"])
    assert result.places.tolist() == case["expected_ranks"]


@pytest.mark.parametrize("name", WEIGHED_BLOCKS)
def test_block_weights(shared, name):
    case, result = block(shared, name, weighting=name.split("_")[0])
    expected = pytest.approx(case["expected_weights"], abs=case["abs_tolerance"])
    assert result.yardstick.weights.tolist() == expected


def test_minmax_block(shared):
    case, result = block(shared, "minmax_matrix")
    np.testing.assert_allclose(result.aggregator.scaled.T, case["expected_normalised"], atol=1e-8)
