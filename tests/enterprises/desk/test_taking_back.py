"""Undoing, restoring, withdrawing and settling, on the pages and in the API."""

import pytest

from enterprises.desk.drafts import start_draft
from enterprises.models import Filing
from rating_site.accounts.models import AuditEvent
from tests.support.api import Api
from tests.support.desk import edit, step
from tests.support.jobs import finish_jobs
from tests.support.statement_files import CODE
from tests.support.storing import by_hand, csv_of, current, figures, imported, row, undone

pytestmark = pytest.mark.django_db
PAGE = f"/enterprises/{CODE}/filings/2022/"


def test_an_import_is_undone_from_its_page(analyst, client_of):
    imported(csv_of(row()))
    upload = imported(csv_of(row(revenue=1), row(year=2024)))
    path = upload.get_absolute_url()
    assert f"{path}undo/" in analyst.get(path).text
    job = analyst.post(f"{path}undo/").url
    finish_jobs()
    report = analyst.get(job, follow=True).text
    assert "Back at the revision before: 1. Removed: 1." in report
    assert f"{path}undo/" not in report

    viewer, false_year = client_of("viewer"), PAGE.replace("2022", "2024")
    page = viewer.get(PAGE)
    assert (page.context["filing"].revision, page.context["years"]) == (1, [2022])
    assert viewer.get(false_year).status_code == 404
    assert "was undone" in analyst.get(false_year).text


def test_a_filing_is_withdrawn_and_restored_from_its_page(analyst):
    for revenue in (901, 902):
        imported(csv_of(row(revenue=revenue)))
    assert "Only the current" in analyst.post(f"{PAGE}revisions/1/withdraw/", follow=True).text
    page = analyst.post(f"{PAGE}revisions/2/withdraw/", follow=True).text
    assert ("has no filing for this year" in page, current()) == (True, None)
    analyst.post(f"{PAGE}revisions/1/restore/")
    assert (figures(2000), current().revision, current().accepted_by) == ([901], 3, analyst.user)
    actions = AuditEvent.objects.filter(actor=analyst.user).values_list("action", flat=True)
    assert {"filing.withdraw", "filing.restore"} <= set(actions)


def test_a_conflict_is_settled_from_its_page(analyst):
    imported(csv_of(row()))
    by_hand({2050: 800})
    upload = imported(csv_of(row()))
    path = f"{upload.get_absolute_url()}conflicts/"
    assert path in analyst.get(upload.get_absolute_url()).text
    assert "820" in analyst.get(path).text
    analyst.post(path, {"conflict": upload.conflicts.get().pk, "settlement": "take"})
    assert figures(2050) == [820]
    assert path not in analyst.get(upload.get_absolute_url()).text


@pytest.mark.parametrize("has_earlier", [False, True])
def test_a_draft_of_an_undone_revision_waits_until_its_author_has_looked(accountant, has_earlier):
    if has_earlier:
        imported(csv_of(row()))
    upload = imported(csv_of(row(revenue=1)))
    edit(accountant, draft := start_draft(user=accountant.user, edrpou=CODE, year=2022), c2050="7")
    undone(upload)
    assert "was taken back" in step(accountant, draft, "submit").text
    assert draft.status == "draft"
    step(accountant, draft, "update")
    step(accountant, draft, "submit")
    assert draft.status == "submitted"
    assert (draft.entries["c2000"], draft.entries["c2050"]) == (900 if has_earlier else 1, 7)


def test_the_api_does_the_same():
    api, filings = Api("analyst"), f"enterprises/{CODE}/filings/"
    api.upload(csv_of(row()))
    wrong = api.upload(csv_of(row(revenue=1), row(year=2024)))
    [changed] = api.everything(wrong["report_url"], outcome="changed")
    assert (changed["edrpou"], changed["year"]) == (CODE, 2022)
    assert api.finish(api.post(f"{wrong['url']}undo/", 202))["result"]["removed"] == 1
    api.post(f"{wrong['url']}undo/", 409)
    assert api.get(wrong["url"])["undone_at"]
    assert [(f["year"], f["revision"]) for f in api.everything(filings)] == [(2022, 1)]

    assert api.post(f"{filings}2022/revisions/2/restore/", 200)["revision"] == 3
    again = api.upload(csv_of(row()))
    [conflict] = api.everything(f"{again['url']}conflicts/")
    assert conflict["changes"][0] == {"part": "current", "name": "2000", "before": 1, "after": 900}
    api.post(f"{again['url']}conflicts/{conflict['id']}/settle/", 200, settlement="take")
    api.post(f"{filings}2022/revisions/3/withdraw/", 409)
    assert api.post(f"{filings}2022/revisions/4/withdraw/", 200)["taken_back"] == "withdrawn"
    assert Filing.objects.filter(is_current=True).count() == 0
