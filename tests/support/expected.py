"""Compares scores with a file of expected ones."""

import numpy as np
import pandas as pd

from .installation import ROOT

PUBLISHED = ROOT / "tests/scoring/engine/published"


def read_scores(source):
    return pd.read_csv(source, dtype={"edrpou": str})


def assert_scores_match(found, expected):
    found, expected = (
        table.set_index(["year", "edrpou"]).sort_index() for table in (found, expected)
    )
    assert found.index.tolist() == expected.index.tolist()
    rated = expected["score"].notna()
    np.testing.assert_allclose(found["score"].astype(float), expected["score"], 0, 1e-6)
    np.testing.assert_allclose(found["coverage"][rated], expected["coverage"][rated], 0, 1e-4)
    np.testing.assert_array_equal(found["rank"].astype(float), expected["rank"])
    for column in ("class", "note"):
        assert found[column].fillna("").tolist() == expected[column].fillna("").tolist()
