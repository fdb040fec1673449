from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from enterprises.filings import accept
from reports.charts.bars import waterfall
from reports.defence import agreement
from scoring.demo.published import load_published
from scoring.engine import builtin_methods
from scoring.engine.filings import code_of
from scoring.models import Rating
from scoring.results.scores import year_table
from tests.support.analysis import code, cohort, statement
from tests.support.invented import make_rating
from tests.support.jobs import finish_jobs

pytestmark = pytest.mark.usefixtures("filed")

PLAIN = {1010: 500, 1100: 200, 1165: 100, 1615: 400, 2000: 2000, 2050: 1900}


def pages(rating, edrpou=None, year=2022):
    of_score = ("explanation", "what-if")
    urls = {name: reverse(name, args=[rating.pk, edrpou or code(4), year]) for name in of_score}
    return urls | {n: reverse(n, args=[rating.pk]) for n in ("agreement", "soundness", "backtest")}


@pytest.mark.slow
@pytest.mark.parametrize("method", builtin_methods())
def test_every_page_opens_for_every_method(client_of, method):
    client, urls = client_of("viewer"), pages(make_rating(method, years=[2021, 2022]))
    urls["what-if"] += "?revenue=10&debt=-20"
    urls["agreement"] += "?m=springate&m=express"
    expected = [
        "How the score adds up",
        "With these changes",
        "By consensus",
        "Multiple regression",
        "How often trouble came",
    ]
    for url, heading in zip(urls.values(), expected, strict=True):
        assert heading in client.get(url).text


@pytest.mark.parametrize(
    ("method", "lines", "rule"),
    [
        ("altman-general", {}, "1.1 ≤ score ≤ 2.6"),
        ("altman-general", {1615: 10}, "2.6 &lt; score"),
        ("springate", {2050: 3000, 1615: 900}, "score &lt; 0.862"),
    ],
)
def test_the_class_is_shown_with_its_bounds(client_of, method, lines, rule):
    accept([statement(99, 2022, PLAIN | {2050: 2000} | lines)])
    url = pages(make_rating(method, years=[2022]), code(99))["explanation"]
    assert f"</strong>{rule}</div>" in client_of("viewer").get(url).text


def test_each_bar_starts_where_the_last_one_ended():
    steps = [{"contribution": step, "group": "g", "meets_norm": None} for step in (3, -1, 2)]
    rows = waterfall({"start": 0, "indicators": steps, "groups": [{"id": "g"}]}, False)["groups"][
        0
    ]["rows"]
    assert [(row["bar"]["x"], row["bar"]["width"], row["tone"]) for row in rows] == [
        ("1.00%", "73.50%", "good"),
        ("50.00%", "24.50%", "bad"),
        ("50.00%", "49.00%", "good"),
    ]


@pytest.mark.parametrize(
    ("page", "query", "complaint"),
    [
        ("what-if", "debt=-101", "cannot fall by more"),
        ("what-if", "revenue=nan", "Enter a number"),
        ("what-if", "revenue=1e200", "too large"),
        ("what-if", "revenue=5&unit=tons", "Select a valid choice"),
        ("what-if", "revenue=-100", "It would not be rated"),
        ("agreement", "m=luck", "There is no method"),
        ("agreement", "m=express&q=nobody", "No compared enterprise"),
        ("soundness", "target=luck", "There is no indicator"),
        ("backtest", "year=2022", "no filings for 2023"),
    ],
)
def test_bad_input_is_named_on_the_page(client_of, page, query, complaint):
    url = pages(make_rating(years=[2022]))[page]
    assert complaint in client_of("viewer").get(f"{url}?{query}").text


@pytest.mark.parametrize(
    ("size", "explained", "tried"),
    [(1, "Too few enterprises", "Too few enterprises"), (4, "supplied", "only on a score that")],
)
def test_indicators_with_no_statement_are_explained_but_not_tried(
    client_of, size, explained, tried
):
    ids = [item.indicator for item in builtin_methods()["potential"].items]
    accept([statement(90 + n, 2022, {}, supplied=dict.fromkeys(ids, n)) for n in range(size)])
    rating = make_rating(enterprises=[code(90 + n) for n in range(size)])
    shown = {name: client_of("viewer").get(url) for name, url in pages(rating, code(90)).items()}
    assert {response.status_code for response in shown.values()} == {200}
    assert explained in shown["explanation"].text
    assert tried in shown["what-if"].text


def test_a_name_stays_text(client_of):
    accept([statement(99, 2022, PLAIN, name="<b>Поганий</b> {x}")])
    client, urls = client_of("viewer"), pages(make_rating(years=[2022]), code(99))
    for url in (urls["explanation"], urls["agreement"] + "?q=поганий"):
        assert "&lt;b&gt;Поганий&lt;/b&gt; {x}" in client.get(url).text


def test_drafts_are_for_analysts_and_the_public_needs_the_setting(client, client_of, settings):
    draft, published = make_rating("express", publish=False), make_rating("springate")
    for url in pages(draft).values():
        assert client_of("viewer").get(url).status_code == 404
        assert client_of("analyst").get(url).status_code == 200
    for is_public, status in ((False, 302), (True, 200)):
        settings.PUBLIC_RATINGS = is_public
        assert {client.get(url).status_code for url in pages(published).values()} == {status}


def test_published_scores_say_that_they_have_no_statements(client_of):
    load_published()
    rating, client = Rating.objects.get(), client_of("viewer")
    edrpou = code_of(year_table(rating.run.results.get(year=2007)).index[0])
    for url in pages(rating, edrpou, 2007).values():
        assert "no statements behind them" in client.get(url).text


def test_a_large_cohort_is_checked_by_a_job(client, client_of, settings, monkeypatch):
    monkeypatch.setattr(agreement, "AGREEMENT", replace(agreement.AGREEMENT, most_at_once=10))
    settings.PUBLIC_RATINGS = True
    url = pages(make_rating(years=[2022]))["agreement"] + "?order=gap"
    starter, other = client_of("viewer"), client_of("viewer", "another")
    assert "has to start it" in client.get(url).text
    assert "login" in client.post(url).url

    job_page = starter.post(url).url
    assert "being worked out" in other.post(url, follow=True).text
    finish_jobs()
    assert starter.get(job_page).url == url
    gaps = [row["gap"] for row in client.get(url).context["rows"]]
    assert gaps == sorted(gaps, reverse=True) != sorted(gaps)


def test_queries_do_not_grow_with_the_cohort(client_of):
    client = client_of("viewer")

    def counts(rating):
        for url in pages(rating).values():
            with CaptureQueriesContext(connection) as queries:
                client.get(url)
            yield len(queries)

    before = list(counts(make_rating()))
    accept(cohort(size=300))
    assert list(counts(make_rating())) == before
