"""Withdrawn editions, archived ratings, undone imports, hidden enterprises and the sweep."""

import json
from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from enterprises.models import Upload
from enterprises.register.entries import take_entries
from enterprises.statements.register.entry import Entry
from rating_site.accounts.models import AuditEvent
from scoring.demo.invention import invent
from scoring.models import Rating, Run, YearResult
from scoring.ratings import publish_rating, start_computing
from scoring.results.verify import verify_edition
from scoring.sweeping import drop_unused
from scoring.withdrawing import withdraw_edition
from tests.support.api import Api, correct
from tests.support.invented import make_rating, store_invented, store_table
from tests.support.jobs import finish_jobs
from tests.support.studio import recomputed

pytestmark = pytest.mark.django_db
REASON = "Wrong <b>year</b>"


@pytest.fixture(autouse=True)
def _public(settings):
    settings.PUBLIC_RATINGS, settings.RECOMPUTE_DELAY_SECONDS = True, 0


@pytest.fixture
def table():
    return store_invented(12, years=(2021, 2022))


@pytest.fixture
def rating(table):
    """Its second edition has one more enterprise, `.newcomer`."""
    rating = make_rating()
    store_table(added := invent(1, years=(2022,), first_code=9_950_000))
    rating = recomputed(rating)
    rating.newcomer = added["edrpou"].item()
    return rating


def command(name, *arguments):
    call_command(name, *map(str, arguments), stdout=(out := StringIO()), stderr=StringIO())
    return json.loads(out.getvalue())


def test_the_public_gets_the_edition_before_and_loses_those_only_in_this_one(rating, client):
    api, card = Api(), f"/enterprises/{rating.newcomer}/"
    assert client.get(card).status_code == 200
    state = command("withdraw_edition", rating.pk, "--reason", REASON)
    assert state == {"id": rating.pk, "withdrawn": 2, "edition": 1}
    assert api.get(f"ratings/{rating.pk}/")["edition"] == 1
    for path in (card, f"{card}filings/2022/", f"/api/v1{card}", f"/api/v1{card}filings/"):
        assert client.get(path).status_code in (302, 404), path
    assert rating.newcomer not in [each["edrpou"] for each in api.everything("enterprises/")]
    assert REASON in AuditEvent.objects.get(action="rating.withdraw").message["params"].values()
    assert {each["confirmed"] for each in command("verify_edition")} == {True}


def test_every_address_of_it_shows_the_notice_to_everyone(rating, table, client, analyst):
    withdraw_edition(rating=rating, reason=REASON)
    base, code = f"/ratings/{rating.pk}/", table["edrpou"].iloc[-1]
    score = f"scores/{code}/2022/"
    pages = ["", "editions/2/", "editions/", "overview/", "watch/", "agreement/", score]
    pages += ["export.csv", "export.xlsx", "export.pdf"]
    for visitor in (client, analyst):
        for path in (*(f"{base}{p}?" for p in pages), f"/enterprises/{code}/?rating={rating.pk}&"):
            page = visitor.get(f"{path}edition=2")
            assert (page.status_code, "Wrong &lt;b&gt;year" in page.text) == (410, True), path
    for route in ("", "scores/", "scores.csv", score, f"{score}change/", "moves/", "soundness/"):
        error = Api().get(f"/api/v1{base}{route}", 410, edition=2)["error"]
        assert (error["code"], REASON in error["message"]) == ("withdrawn", True), route


def test_a_cursor_that_was_reading_it_stops(rating):
    api = Api()
    following = api.get(f"ratings/{rating.pk}/scores/", page_size=2)["next"]
    withdraw_edition(rating=rating, reason=REASON)
    assert api.get(following, 410)["error"]["code"] == "withdrawn"


def test_with_none_left_the_rating_is_unlisted_but_its_address_explains(rating, client, analyst):
    for number in (1, 2):
        path = f"/ratings/{rating.pk}/editions/{number}/withdraw/"
        assert "required" in analyst.post(path, {"reason": " "}).text
        assert analyst.post(path, {"reason": REASON}).status_code == 302
    assert Api().everything("ratings/") == Api().everything("enterprises/") == []
    assert client.get(rating.get_absolute_url()).status_code == 410
    assert client.get(f"{rating.get_absolute_url()}?edition=draft").status_code == 404
    assert "very same scores" in analyst.get(f"/ratings/{rating.pk}/manage/").text
    assert "cannot be deleted" in analyst.post(f"/ratings/{rating.pk}/delete/", follow=True).text
    with pytest.raises(CommandError, match="no such published edition"):
        command("withdraw_edition", rating.pk, "--reason", "Again")


def test_numbering_goes_on_and_moves_pass_over_the_withdrawn(rating, client):
    api, path = Api("analyst"), f"ratings/{rating.pk}/"
    assert api.post(f"{path}editions/2/withdraw/", 200, reason=REASON)["withdrawn_at"]
    api.post(f"{path}editions/2/withdraw/", 409, reason=REASON)
    api.post(f"{path}editions/1/withdraw/", 400, reason="x" * 1001)
    assert publish_rating(rating=rating).number == 3
    assert api.get(f"{path}moves/")["since"] == 1
    assert "Edition 1 → Edition 3" in client.get(f"/{path}editions/").text


def test_what_changed_since_has_publications_and_withdrawals(rating):
    def since(time, path="editions/"):
        found = Api().everything(path, changed_since=time.isoformat())
        return [(each["rating"], each["number"], each["withdrawal_reason"]) for each in found]

    assert since(rating.edition.published_at) == [(rating.pk, 2, None)]
    assert since(synced := timezone.now()) == []
    for number in (1, 2):
        withdraw_edition(rating=rating, number=number, reason=REASON)
    other = make_rating("express")
    withdrawn = [(rating.pk, 2, REASON), (rating.pk, 1, REASON)]
    assert since(synced) == [(other.pk, 1, None), *withdrawn]
    assert since(synced, f"ratings/{rating.pk}/editions/") == withdrawn
    assert "changed_since" in Api().get("editions/", 400, changed_since="soon")["error"]["fields"]


def test_an_archived_rating_keeps_its_address_and_is_left_alone(rating, table, analyst, client):
    path, api = f"ratings/{rating.pk}/", Api("analyst")
    analyst.post(f"/{path}archive/", {"on": "1"})
    assert api.everything("ratings/") == []
    assert [each["id"] for each in api.everything("ratings/", archived=True)] == [rating.pk]
    assert str(rating) not in client.get("/ratings/").text + client.get("/").text
    assert str(rating) in client.get("/ratings/?archived=1").text
    assert client.get(f"/{path}").status_code == 200
    api.post(f"{path}recompute/", 409)
    correct(table)
    finish_jobs()
    assert Rating.objects.get().run == rating.run
    assert api.patch(path, 200, archived=False)["archived_at"] is None
    finish_jobs()
    assert Rating.objects.get().run != rating.run


def test_a_false_year_vanishes_when_its_import_is_undone(table, analyst):
    rating = make_rating()
    store_table(table[table["year"] == 2022].assign(year=2024))
    rating, only_false = recomputed(rating), make_rating(years=[2024], top=5)
    command("undo_import", Upload.objects.first().pk)
    finish_jobs()
    for each in (rating, only_false):
        each.refresh_from_db()
        assert (verify_edition(each.edition), each.outdated_years) == ([], [])
    assert rating.run.fingerprint == rating.editions.get(number=1).run.fingerprint
    assert only_false.run is None
    assert "has been taken back" in analyst.get(only_false.job.path).text

    store_table(table[table["year"] == 2022].assign(year=2024))
    finish_jobs()
    only_false.refresh_from_db()
    assert only_false.run.results.get().year == 2024


def test_a_hidden_enterprise_is_in_no_move_and_no_cohort_of_the_public(table, client, analyst):
    codes = table["edrpou"].unique().tolist()
    rating = make_rating(enterprises=codes)
    code = correct(table)
    recomputed(rating)
    take_entries([Entry(code, hidden=True)], None)
    base = f"/ratings/{rating.pk}/"
    for path in (f"{base}editions/", f"/api/v1{base}moves/", f"/api/v1{base}", "/api/v1/ratings/"):
        assert (code in analyst.get(path).text, code in client.get(path).text) == (True, False)
    assert Api().get(f"/api/v1{base}moves/", reason="own")["count"] == 0


def test_the_sweep_drops_only_what_was_replaced_long_enough_ago(table):
    rating = make_rating()
    for row in (-1, -3, -5):
        correct(table, row)
        rating = recomputed(rating, publish=False)
    assert drop_unused(grace=timedelta(hours=1)) == {"runs": 0, "results": 0}
    assert drop_unused(grace=timedelta())["runs"] == 2
    assert set(Run.objects.all()) == {rating.run, rating.edition.run}
    assert not YearResult.objects.filter(runs=None).exists()
    assert verify_edition(rating.edition) == []


def test_the_sweep_spares_results_that_an_unfinished_job_has_stored(table):
    rating = make_rating(publish=False)
    start_computing(rating=rating)
    rating.run.results.update(used_at=timezone.now())
    rating.run.results.clear()
    assert drop_unused(grace=timedelta())["results"] == 0
