import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from enterprises.desk.drafts import start_draft
from scoring.demo.invention import invent
from tests.support.api import YEARS, correct
from tests.support.invented import make_rating, store_table


@pytest.mark.slow
def test_the_number_of_queries_does_not_grow_with_the_data(analyst, public, path, table):
    code = table["edrpou"].iloc[-1]
    open_to_all = [f"{path}{part}" for part in ("", "scores/", "editions/", "moves/")]
    open_to_all += [f"enterprises/{part}" for part in ("", f"{code}/scores/", f"{code}/filings/")]
    open_to_all += ["ratings/", "methods/", "sectors/", f"{path}scores/{code}/2024/"]
    calls = [(client, url) for client in (public, analyst) for url in open_to_all]
    calls += [(analyst, url) for url in ("uploads/", "jobs/", "drafts/")]

    def grow(row):
        start_draft(user=analyst.user, edrpou=correct(table, row), year=2024)
        analyst.finish(analyst.post(f"{path}recompute/", 202))
        analyst.post(f"{path}publish/", 200)

    def count(client, url):
        client.get(url, year=2024)
        with CaptureQueriesContext(connection) as queries:
            client.get(url, year=2024)
        return len(queries)

    grow(-1)
    before = [count(*call) for call in calls]
    store_table(invent(300, 1, YEARS, first_code=9_910_000))
    grow(-4)
    for method in ("size", "express"):
        make_rating(method, years=[2024])

    for (client, url), few in zip(calls, before, strict=True):
        assert count(client, url) <= few <= 14, url
