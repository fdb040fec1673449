"""Intervals, explanations, what-ifs and studies of a rating with sector peers."""

import numpy as np
import pytest

from reports.defence.agreement import ask_agreement
from reports.defence.change import change_of
from reports.defence.evidence import Evidence
from reports.defence.soundness import ask_soundness
from reports.defence.what_if import what_if
from scoring.engine import find_method, rate_table, vary
from scoring.engine.filings import code_of
from scoring.methodologies import save_version
from scoring.results.scores import year_table
from scoring.results.verify import verify_edition
from tests.support.invented import in_sectors, make_rating, store_table

pytestmark = pytest.mark.django_db
TOPSIS = {"id": "topsis", "normalise": "minmax", "aggregate": "topsis", "weighting": "critic"}


@pytest.fixture
def table():
    store_table(table := in_sectors({"10.51": 23, "16.10": 6, "49.41": 5}, years=(2021, 2022)))
    return table


def results_of(method, **cohort):
    if method == "topsis":
        save_version(method=vary(find_method("distance"), **TOPSIS), user=None)
    rating = make_rating(method, **cohort)
    return rating, {result.year: result for result in rating.run.results.all()}


@pytest.mark.slow
@pytest.mark.parametrize("method", ["potential", "places", "topsis"])
def test_everything_about_a_score_is_as_in_a_rating_of_its_group(table, method):
    rating, results = results_of(method, peers="sector")
    assert verify_edition(rating.edition) == []
    scores = year_table(results[2022])
    assert ((scores["best"] <= scores["place"]) & (scores["place"] <= scores["worst"])).all()
    assert (scores["best"] < scores["worst"]).any()
    for name in ("10", "C", "all"):
        alone = results_of(method, sectors=[] if name == "all" else [name])[1]
        own = scores[(scores["peers"] == name) & scores["revenue_before"].notna()]
        code = code_of(own.index[0])
        among, apart = Evidence.of(results[2022], code), Evidence.of(alone[2022], code)
        assert among.subject.score == among.standing.score == apart.standing.score
        assert among.standing.peer_count == alone[2022].rated
        assert among.standing.stay == apart.standing.stay or not alone[2022].method.classes
        assert among.peer_interval() == (apart.standing.best, apart.standing.worst)
        assert among.score_ahead() == apart.score_ahead()

        tried, expected = (
            what_if(each[2022], code, {"revenue": 8}, percent=True)["after"]
            for each in (results, alone)
        )
        assert (tried["score"], tried["peer_rank"]) == (expected["score"], expected["rank"])
        change, expected = (change_of(each, code, 2022) for each in (results, alone))
        assert (change["own"], change["peers"]) == (expected["own"], expected["peers"])


def test_the_same_filings_with_and_without_peers_are_two_results(table):
    plain, among = (results_of("potential", peers=peers)[1][2022] for peers in ("", "sector"))
    assert plain.fingerprint != among.fingerprint
    assert set(year_table(plain)["peers"]) == {"all"}
    assert year_table(plain)["peer_place"].equals(year_table(plain)["place"])


def test_other_methods_are_compared_among_the_same_peers(table):
    result = results_of("potential", peers="sector")[1][2022]
    keys, _consensus, places, _gaps = ask_agreement(result, ["investment"]).findings().arrays
    expected = rate_table(table, "investment", year=2022, peers="sector").set_index("edrpou")
    assert np.array_equal(places[1], expected["rank"][list(map(code_of, keys))])


def test_an_extreme_value_is_sought_within_each_group(table):
    def extreme(code):
        row = table[(table["edrpou"] == code) & (table["year"] == 2022)]
        return row.assign(**{line: row[line] * 10_000 for line in table if line[0] == "2"})

    maker, carrier = table["edrpou"].iloc[[0, -1]]
    store_table(extreme(maker))
    store_table(extreme(carrier))
    save_version(method=vary(find_method("investment"), id="untrimmed", trim=0), user=None)

    def named(**cohort):
        found = ask_soundness(results_of("untrimmed", **cohort)[1][2022]).findings()
        return [note["edrpou"] for note in found.data["findings"]].count(maker)

    assert named(peers="sector") > named()
