"""Results in format 1 stay as they were published, and a −0.0 breaks no edition."""

import numpy as np
import pytest

from enterprises.models import Filing
from scoring.engine.filings import code_of
from scoring.models import Rating, Run
from scoring.results import blocks
from scoring.results.compute import compute, run_fingerprint
from scoring.results.fetching import Fetched
from scoring.results.inputs import recorded_inputs
from scoring.results.scores import all_values, input_ids, scores_of, year_table
from scoring.results.verify import verify_edition
from tests.support.invented import make_rating, store_invented
from tests.support.studio import recomputed

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _filed(db):
    store_invented(12, years=(2021, 2022))


def in_format_1(rating):
    """Its results as the first release stored them. `tests/releases` has that release's own."""
    results = list(rating.run.results.all())
    for result in results:
        inputs, result.format = recorded_inputs(result.year, input_ids(result)), 1
        rows, layout = compute(result, inputs).rows, blocks.ROW_OF_FORMAT[1]
        result.blocks.update(rows=rows[list(layout.names)].astype(layout).tobytes())
        result.fingerprint = inputs.fingerprint(result)
        result.save(update_fields=["format", "fingerprint"])
    Run.objects.update(fingerprint=run_fingerprint(results))
    return Rating.objects.get(pk=rating.pk)


def test_format_1_is_read_with_the_figures_that_it_did_not_store():
    rating = make_rating()
    result = rating.run.results.get(year=2022)
    expected = compute(result, recorded_inputs(2022, input_ids(result))).rows
    result = in_format_1(rating).run.results.get(year=2022)
    table, code = year_table(result), code_of(expected["key"][3])
    for name in ("net_profit", "revenue_before", "risk", "peer_place", "peer_count"):
        np.testing.assert_array_equal(table[name], expected[name])
        np.testing.assert_equal(scores_of(code, [result])[result.pk][name], expected[name][3])
    assert set(table["peers"]) == {"all"}


def test_an_upgrade_alone_publishes_nothing_new():
    rating = in_format_1(make_rating())
    assert verify_edition(rating.edition) == []
    assert recomputed(rating).edition == rating.edition
    Filing.objects.filter(year=2022).update(employees=7)
    formats = recomputed(rating).edition.run.results.values_list("year", "format")
    assert dict(formats) == {2021: 1, 2022: 2}


@pytest.fixture
def move_to_postgresql(monkeypatch):
    """Until it is called, the database seems to keep the sign of the zeros given as −1e-300."""
    read = Fetched._supplied

    def supplied(zero):
        def with_zeros(fetched):
            return {
                row: {name: zero if value == -1e-300 else value for name, value in given.items()}
                for row, given in read(fetched).items()
            }

        monkeypatch.setattr(Fetched, "_supplied", with_zeros)

    supplied(-0.0)
    return lambda: supplied(0.0)


@pytest.mark.parametrize("stored_format", [1, 2])
def test_a_negative_zero_that_loses_its_sign_still_verifies(move_to_postgresql, stored_format):
    for at, filing in enumerate(Filing.objects.all()):
        filing.supplied = {"roe": -1e-300 if at % 2 else 0.0, "unread": 0.0 if at else -1e-300}
        filing.save()
    rating = make_rating()
    assert np.signbit(values := all_values(rating.run.results.first()))[values == 0].any()
    rating = in_format_1(rating) if stored_format == 1 else rating
    move_to_postgresql()
    assert verify_edition(rating.edition) == []

    Filing.objects.update(supplied=None)
    Filing.objects.filter(pk=filing.pk).update(supplied={"unread": 0.0})
    assert "do not match" in verify_edition(rating.edition)[0].render()
