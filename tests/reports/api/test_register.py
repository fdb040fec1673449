"""The register in the API, and keeping a copy in step."""

import threading

import pytest
from django.db import connection, transaction

from enterprises.filings import accept
from enterprises.statements.statement import Statement
from tests.support.api import Api, correct
from tests.support.invented import make_rating


def codes(api, **query):
    return [row["edrpou"] for row in api.everything("enterprises/", **query)]


def test_a_correction_shows_in_the_enterprise_and_the_filters(table, analyst):
    code = table["edrpou"][0]
    sent = {"territory": "UA18020030010047029", "type": "state", "closed": 2024}
    answer = analyst.patch(f"enterprises/{code}/", 200, **sent)
    assert answer == answer | sent | {"territory": "UA1802003", "type_is_guessed": False}
    assert codes(analyst, territory="UA1802,UA0502", type="state") == [code]
    assert code not in codes(analyst, type="private")
    assert analyst.patch(f"enterprises/{code}/", 200, closed=None)["closed"] is None


@pytest.mark.parametrize(
    "body", [{}, {"territory": "UA1899"}, {"kved": "x"}, {"typ": "state"}, {"closed": 2099}]
)
def test_a_bad_correction_is_refused(table, analyst, body):
    analyst.patch(f"enterprises/{table['edrpou'][0]}/", 400, **body)


def test_only_an_analyst_corrects(table):
    for api in (Api("accountant"), Api("analyst", scopes=["read"])):
        api.patch(f"enterprises/{table['edrpou'][0]}/", 403, hidden=False)


@pytest.mark.parametrize("query", [{"territory": "UA1899"}, {"type": "x"}, {"changed_since": "1"}])
def test_a_filter_that_means_nothing_is_refused(analyst, query):
    analyst.get("enterprises/", 400, **query)


def test_territories(analyst):
    raions = analyst.get("territories/", within="UA18", level="raion")["results"]
    assert [(r["code"], r["parent"]) for r in raions] == [(f"UA180{n}", "UA18") for n in "2468"]
    assert len(analyst.get("territories/")["results"]) == 27 + 136 + 1772


def test_a_copy_keeps_in_step_through_corrections_and_undoing(table, analyst):
    copy, since = {"enterprises/": {}, "filings/": {}}, {}

    def keyed(rows):
        return {(r["edrpou"], r.get("year"), r.get("revision")): r for r in rows}

    def catch_up():
        fetched = 0
        for path, held in copy.items():
            page = analyst.get(path, page_size=20, **since.get(path, {}))
            since[path], rows = {"changed_since": page["as_of"]}, page["results"]
            while page["next"]:
                rows += (page := analyst.get(page["next"]))["results"]
                assert page["as_of"] == since[path]["changed_since"]
            fetched += len(rows)
            held |= keyed(rows)
            kept = {k: r for k, r in held.items() if r.get("is_current", not r.get("withdrawn"))}
            assert kept == keyed(analyst.everything(path))
        return fetched

    everything = catch_up()
    correct(table)
    # On PostgreSQL the test's own open transaction rightly holds `as_of` back.
    assert catch_up() < everything / 10 or connection.vendor == "postgresql"
    upload = analyst.upload(table.tail(2).assign(edrpou="99555000", year=[2020, 2021]))
    analyst.patch(f"enterprises/{table['edrpou'][0]}/", 200, kved="25.40")
    catch_up()
    analyst.finish(analyst.post(f"uploads/{upload['id']}/undo/", 202))
    catch_up()
    assert copy["filings/"]["99555000", 2020, 1]["taken_back"] == "undone"
    analyst.get("enterprises/99555000/", 404)


def test_the_public_learns_of_an_enterprise_that_an_edition_brings(table, public):
    page = public.get("enterprises/")
    make_rating()
    assert not page["results"]
    assert codes(public, changed_since=page["as_of"]) == codes(public)


def test_a_change_that_commits_after_the_look_is_not_missed(transactional_db):
    api, written, looked = Api("viewer"), threading.Event(), threading.Event()
    api.get("filings/")

    def write():
        with transaction.atomic():
            accept([Statement("99000011", 2022)])
            written.set()
            looked.wait(30)
        connection.close()

    (writer := threading.Thread(target=write)).start()
    assert written.wait(30)
    first = api.get("filings/")
    looked.set()
    writer.join()
    assert first["results"] == []
    assert len(api.get("filings/", changed_since=first["as_of"])["results"]) == 1
