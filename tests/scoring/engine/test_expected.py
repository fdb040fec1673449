"""Real statements against the scores that a separate program computed for them."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from enterprises.statements.readers import read_file
from scoring.engine import find_method
from scoring.engine.cohort import Cohort
from scoring.engine.tables import rate_statements

FOOD_METHODS = [
    "altman-general", "altman-private", "comprehensive", "distance", "express", "express-sector",
    "fuzzy", "investment", "investment-1998", "places", "potential", "springate",
]  # fmt: skip
CASES = [
    *(("zhytomyr-food", method) for method in FOOD_METHODS),
    ("zhytomyr-oblast", "investment"),
    ("zhytomyr-oblast", "potential"),
]
PEERS = "zhytomyr-oblast.potential-peers.csv"


@cache
def statements_in(path):
    return read_file(path).statements


def by_filing(frame):
    return frame.set_index(["year", "edrpou"]).sort_index()


def test_every_expected_file_is_a_case(shared):
    files = {path.name for path in (shared / "expected").iterdir()}
    assert files == {PEERS, *(f"{table}.{method}.csv" for table, method in CASES)}


def test_the_caution_of_the_1998_bounds_is_true(shared):
    method = find_method("investment-1998")
    statements = statements_in(shared / "real" / "zhytomyr-food.csv")
    classes = rate_statements(statements, method, Cohort(), 2022)["class"].dropna()
    assert set(classes) == {"below_average"}
    assert f"all {len(classes)} rated" in method.caution.en


@pytest.mark.parametrize(("table", "method"), CASES)
def test_scores_match_the_expected_file(shared, table, method):
    path = shared / "expected" / f"{table}.{method}.csv"
    expected = by_filing(pd.read_csv(path, dtype={"edrpou": str, "rank": "Int64"}))
    statements = statements_in(shared / "real" / f"{table}.csv")

    found = by_filing(rate_statements(statements, find_method(method), Cohort()))

    assert found.index.tolist() == expected.index.tolist()
    for column in ("note", "class", "rank"):
        assert found[column].astype("string").equals(expected[column].astype("string")), column
    np.testing.assert_allclose(found["score"], expected["score"], rtol=0, atol=1e-6)
    rated = expected["note"].isna()
    np.testing.assert_allclose(found["coverage"][rated], expected["coverage"][rated], atol=1e-4)


def test_sector_peers_match_the_expected_file(shared):
    types = {"edrpou": str, "peers": str, "peer_rank": "Int64"}
    expected = by_filing(pd.read_csv(shared / "expected" / PEERS, dtype=types))
    statements = statements_in(shared / "real" / "zhytomyr-oblast.csv")

    cohort = Cohort(peers="sector")
    found = by_filing(rate_statements(statements, find_method("potential"), cohort, 2022))

    assert found.index.tolist() == expected.index.tolist()
    for column in ("note", "class", "peers", "peer_rank"):
        assert found[column].astype("string").equals(expected[column].astype("string")), column
    np.testing.assert_allclose(found["score"], expected["score"], rtol=0, atol=1e-6)
    places = expected["score"].rank(method="min", ascending=False)
    assert (found["rank"] - places).abs().max() <= 1  # The file's scores have 6 decimals.
