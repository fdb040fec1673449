import pytest
from django.core.management import call_command

from reports.defence.studies import StudyRequest
from scoring.engine.library import builtin_methods
from scoring.models import Rating
from tests.support.invented import make_rating


def score_path(path, row):
    return f"{path}scores/{row['edrpou']}/{row['year']}/"


@pytest.fixture
def last(public, path):
    return public.get(f"{path}scores/", year=2024, ordering="-rank")["results"][0]


@pytest.mark.slow
def test_every_method_explains_a_score_with_contributions_that_add_up(public, table):
    for method in builtin_methods().values():
        path = f"ratings/{make_rating(method.id, years=[2024]).pk}/"
        first, *_, unrated = public.everything(f"{path}scores/")
        detail = public.get(score_path(path, first))

        assert detail.items() >= first.items()
        assert public.get(score_path(path, unrated))["note"] == "no_revenue"
        if first["rank"]:
            parts = detail["indicators"]
            assert [part["id"] for part in parts] == [item.indicator for item in method.items]
            total = detail["start"] + sum(part["contribution"] for part in parts)
            assert total == pytest.approx(first["score"], abs=1e-6), method.id
            assert detail["rank_interval"][0] <= detail["rank"] <= detail["rank_interval"][1]
            public.get(f"{score_path(path, first)}what-if/", revenue=10)
            public.get(f"{path}soundness/")


def test_a_score_that_does_not_exist_is_not_found(public, path, last):
    for wrong in ({"year": 0}, {"year": 2001}, {"edrpou": "99999999"}, {"edrpou": "abc"}):
        assert public.get(score_path(path, last | wrong), 404)["error"]["code"] == "not_found"


def test_the_two_parts_of_a_change_add_up(public, path, last):
    change = public.get(f"{score_path(path, last)}change/")
    assert change["own"] + change["peers"] == pytest.approx(change["total"])
    assert change["total"] == pytest.approx(last["score"] - change["before"]["score"])
    public.get(f"{score_path(path, last | {'year': 2022})}change/", 409)


def test_a_suggestion_tried_as_a_what_if_reaches_its_class(public, path, last):
    base = score_path(path, last)
    found = public.get(f"{base}suggestions/")["suggestions"][0]
    tried = public.get(f"{base}what-if/", **{found["lever"]: found["amount"]})

    assert tried["before"]["class"] == last["class"] != found["class"] == tried["after"]["class"]
    refusal = public.get(f"{base}what-if/", 400, revenue=-200, percent="true")["error"]
    assert "cannot fall" in refusal["message"]


def test_checks_of_a_small_cohort_answer_at_once(public, path):
    rated = public.get(path)["summary"][-1]["rated"]
    rows = public.everything(f"{path}agreement/", methods="express", page_size=10, ordering="-gap")
    backtest, soundness = public.get(f"{path}backtest/"), public.get(f"{path}soundness/")

    assert len({row["edrpou"] for row in rows}) == rated == soundness["size"]
    assert [row["gap"] for row in rows] == sorted((row["gap"] for row in rows), reverse=True)
    assert backtest["year"] == 2023
    assert backtest["n"] == sum(rate["n"] for rate in backtest["classes"].values()) > 0
    assert "2025" in public.get(f"{path}backtest/", 400, year=2024)["error"]["message"]


@pytest.mark.parametrize("check", ["agreement", "soundness", "backtest"])
def test_a_check_of_a_large_cohort_is_a_job(public, analyst, path, check, monkeypatch):
    monkeypatch.setattr(StudyRequest, "needs_job", True)
    assert public.get(f"{path}{check}/", 409)["error"]["code"] == "not_computed"
    analyst.finish(analyst.post(f"{path}{check}/", 202))
    assert public.get(f"{path}{check}/")["rating"]["state"] == "published"


@pytest.mark.slow
def test_a_papers_table_has_scores_but_nothing_behind_them(public, db):
    call_command("load_demo")
    path = f"ratings/{Rating.objects.get(source='published').pk}/"
    page = public.get(f"{path}scores/", year=2007, sector="10", ordering="-revenue")
    row = public.get(f"{path}scores/", year=2007)["results"][0]

    assert page["rating"]["source"] == "published"
    assert (row["revenue"], row["coverage"]) == (None, None)
    assert public.get(score_path(path, row))["indicators"] == []
    assert public.get(f"enterprises/{row['edrpou']}/")["origin"] == "published"
    public.get(f"{score_path(path, row)}what-if/", 409)
    public.get(f"{path}soundness/", 400)
