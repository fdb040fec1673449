from dataclasses import replace

import pytest
from django.urls import reverse

from enterprises.filings import accept
from enterprises.models import Enterprise
from reports.defence import backtest
from tests.support.analysis import code, statement
from tests.support.invented import make_rating
from tests.support.jobs import finish_jobs

SECRET = code(99)


@pytest.fixture
def rating(filed, settings):
    """The hidden enterprise sets the range of an indicator, and then loses its equity."""
    settings.PUBLIC_RATINGS = True
    years = {2021: {1165: 1e6, 1615: 1, 2000: 900}, 2022: {1165: 1, 1615: 9, 2000: 1}}
    accept([statement(99, year, lines) for year, lines in years.items()])
    Enterprise.objects.filter(pk=SECRET).update(hidden=True)
    return make_rating(years=[2021], enterprises=[code(n) for n in (*range(10), 99)])


def answer(client, rating, study, query=""):
    return client.get(f"/api/v1/ratings/{rating.pk}/{study}/{query}")


@pytest.mark.parametrize(("study", "query"), [("agreement", "?methods=express"), ("soundness", "")])
def test_the_public_is_not_told_of_a_hidden_enterprise(rating, client, client_of, study, query):
    for visitor, sees in ((client_of("viewer"), True), (client, False)):
        page = visitor.get(reverse(study, args=[rating.pk]) + "?m=express")
        for response in (page, answer(visitor, rating, study, query)):
            assert response.status_code == 200
            assert (SECRET in response.text, "Вигадане 99" in response.text) == (sees, sees)


@pytest.mark.parametrize("most_at_once", [0, 100])
def test_nor_is_it_counted_in_the_backtest(rating, client, client_of, monkeypatch, most_at_once):
    monkeypatch.setattr(backtest, "BACKTEST", replace(backtest.BACKTEST, most_at_once=most_at_once))
    viewer = client_of("viewer")
    viewer.post(reverse("backtest", args=[rating.pk]))
    finish_jobs()
    whole, public = (answer(each, rating, "backtest").json() for each in (viewer, client))
    assert (whole["n"] - public["n"], whole["events"] - public["events"]) == (1, 1)
    assert client.get(reverse("backtest", args=[rating.pk])).context["found"]["n"] == public["n"]


def test_with_only_hidden_enterprises_the_public_gets_no_backtest(rating, client):
    alone = make_rating("risk", years=[2021], enterprises=[SECRET])
    assert answer(client, alone, "backtest").status_code == 409


@pytest.mark.parametrize(("year", "was_seen"), [(2020, True), (2021, False)])
def test_the_backtest_of_a_probability_shows_its_predictions(filed, client_of, year, was_seen):
    client, rating = client_of("viewer"), make_rating("risk", years=[year])
    page = client.get(reverse("backtest", args=[rating.pk])).text
    found = answer(client, rating, "backtest").json()
    assert f"with {found['predicted'] * 100:.1f}" in page
    assert ("not a fair test" in page) == found["seen_in_fitting"] == was_seen
