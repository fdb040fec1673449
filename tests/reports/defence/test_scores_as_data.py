import json

import pytest
from django.db import connection
from django.http import Http404
from django.test.utils import CaptureQueriesContext

from enterprises.filings import accept
from rating_site.messages import UserError
from reports.defence.change import change_of
from reports.defence.explanation import explanation_of
from reports.defence.what_if import suggestions_of, what_if
from scoring.engine import builtin_methods
from scoring.engine.yardstick import Yardstick
from scoring.results.scores import year_table
from tests.support.analysis import code, statement
from tests.support.invented import make_rating

pytestmark = pytest.mark.usefixtures("filed")

WEAK = {1010: 500, 1100: 200, 1165: 20, 1615: 650, 2000: 900, 2050: 890}


def results_of(method, **cohort):
    return {result.year: result for result in make_rating(method, **cohort).run.results.all()}


@pytest.mark.slow
@pytest.mark.parametrize("method", builtin_methods())
def test_every_method_is_explained_from_what_was_stored(method, monkeypatch):
    accept([statement(99, year, WEAK | {2000: 900 + year % 10}) for year in (2020, 2021, 2022)])
    results = results_of(method, years=[2021, 2022])
    monkeypatch.delattr(Yardstick, "measure")  # Scoring a cohort would need it.

    found, change = explanation_of(results[2022], code(99)), change_of(results, code(99), 2022)
    contributions = sum(each["contribution"] for each in found["indicators"])
    assert found["start"] + contributions == pytest.approx(found["score"], abs=1e-8)
    assert found["rank_interval"][0] <= found["rank"] <= found["rank_interval"][1]
    assert change["before"]["score"] + change["own"] + change["peers"] == pytest.approx(
        found["score"], abs=1e-8
    )

    unchanged = what_if(results[2022], code(99), {})["after"]
    assert (unchanged["score"], unchanged["rank"]) == (found["score"], found["rank"])
    advice = suggestions_of(results[2022], code(99))
    for each in advice["suggestions"]:
        after = what_if(results[2022], code(99), {each["lever"]: each["amount"]})["after"]
        assert (after["class"], after["rank"]) == (each["class"], each["rank"])
        assert (
            after["rank"] < found["rank"]
            if advice["goal"] == "place"
            else after["class"] != found["class"]
        )
    json.dumps([found, change, advice], allow_nan=False)


def test_a_formula_is_filled_in_from_the_revision_that_was_rated():
    accept([statement(99, 2022, WEAK)])
    result = results_of("potential")[2022]
    accept([statement(99, 2022, WEAK | {1615: 10})])
    found = explanation_of(result, code(99))
    formula = found["indicators"][0]["formula"]
    assert formula["filled_in"] == "70 / 720"
    assert [(line["code"], line["value"]) for line in formula["lines"]] == [(1495, 70), (1300, 720)]
    assert found["filing"] == {"revision": 1, "is_current": False, "problems": []}


@pytest.mark.parametrize("costs", [-30, 30])
def test_a_what_ifs_place_is_among_the_others_as_they_stand(costs):
    result = results_of("springate")[2022]
    after = what_if(result, code(4), {"costs": costs}, percent=True)["after"]
    others = year_table(result)["score"].drop(int("1" + code(4)))
    assert after["rank"] == 1 + (others > after["score"]).sum()


def test_a_what_if_writes_nothing():
    result = results_of("potential")[2022]
    with CaptureQueriesContext(connection) as queries:
        what_if(result, code(4), {"revenue": 50})
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}


def test_per_cent_of_nothing_is_refused():
    accept([statement(99, 2022, WEAK)])
    with pytest.raises(UserError, match="give the change as an amount"):
        what_if(results_of("potential")[2022], code(99), {"long_term_debt": 10}, percent=True)


def test_a_term_is_shown_as_a_word():
    accept([statement(99, 2022, WEAK, supplied={"manager": "medium"})])
    indicators = explanation_of(results_of("fuzzy")[2022], code(99))["indicators"]
    manager = next(each for each in indicators if each["id"] == "manager")
    assert (manager["term"], manager["value_text"], manager["scaled"]) == ("medium", "Medium", 1)


def test_low_coverage_shows_what_is_unknown_and_no_contributions():
    accept([statement(99, 2022, {}, supplied={"autonomy": 0.5})])
    results = results_of("potential")
    found = explanation_of(results[2022], code(99))
    assert (found["note"], found["score"], found["rank_interval"]) == ("low_coverage", None, None)
    assert [each["value"] for each in found["indicators"]] == [0.5] + [None] * 11
    assert {each["contribution"] for each in found["indicators"]} == {None}
    assert change_of(results, code(99), 2022) is None
    with pytest.raises(UserError, match="not rated"):
        suggestions_of(results[2022], code(99))


@pytest.mark.parametrize("edrpou", [code(98), "abc", "9" * 30, "٩٩"])
def test_a_stranger_is_not_found(edrpou):
    with pytest.raises(Http404):
        explanation_of(results_of("springate", years=[2022])[2022], edrpou)
