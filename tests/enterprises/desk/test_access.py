"""Every role against every route of the desk, the users' pages and the supplement."""

import pytest
from django.urls import reverse

from enterprises.desk import urls as desk_urls
from enterprises.desk.models import Collection, Draft
from enterprises.models import Filing, StoredFile, Upload
from rating_site.accounts import urls as account_urls
from rating_site.accounts.models import AuditEvent
from scoring import urls as scoring_urls
from scoring.engine.cohort import Cohort
from scoring.methodologies import find_methodology
from scoring.ratings import create_rating
from tests.support.desk import assigned, drafted, send, step, submitted, table
from tests.support.jobs import finish_jobs
from tests.support.statement_files import CODE, OTHER_CODE

VISITORS = ["anonymous", "viewer", "stranger", "colleague", "owner", "analyst", "administrator"]
# The first visitor who gets in. A stranger files for another enterprise, a colleague for the same.
OPEN_FROM = {
    **dict.fromkeys(["login", "password_reset", "password_reset_confirm"], "anonymous"),
    **dict.fromkeys(["account", "password_change", "filing", "logout"], "viewer"),
    **dict.fromkeys(["uploads", "blank", "drafts", "drafts-submit"], "stranger"),
    **dict.fromkeys(["supplement", "objection"], "colleague"),
    **dict.fromkeys(
        ["upload", "original", "answer", "draft", "draft-step", "draft-typed"], "owner"
    ),
    **dict.fromkeys(["review", "objections", "collections", "collection"], "analyst"),
    **dict.fromkeys(["state-archive", "collection-remind", "collection-contacts"], "analyst"),
    **dict.fromkeys(["invitations", "invitation-links"], "administrator"),
    **dict.fromkeys(
        ["upload-undo", "upload-conflicts", "filing-restore", "filing-withdraw"], "analyst"
    ),
    **dict.fromkeys(
        ["users", "invitation", "user", "user-link", "user-enterprises", "audit"], "administrator"
    ),
}
ROUTES = [
    *desk_urls.urlpatterns,
    *account_urls.urlpatterns,
    *(r for r in scoring_urls.urlpatterns if r.name == "supplement"),
]


@pytest.fixture
def visitors(client, client_of, accountant, analyst):
    step(analyst, submitted(accountant), "accept")
    drafted(accountant, table({1011: 1}))
    Collection.objects.create(year=2022, deadline="2023-03-01")
    return {
        "anonymous": client,
        "viewer": assigned(client_of("viewer"), CODE),
        "stranger": assigned(client_of("accountant", "stranger"), OTHER_CODE),
        "colleague": assigned(client_of("accountant", "colleague"), CODE),
        "owner": accountant,
        "analyst": analyst,
        "administrator": client_of("administrator"),
    }


def path_of(route):
    draft = Draft.objects.get(status="draft")
    known = {
        **{"upload_id": Upload.objects.first().pk, "file_id": StoredFile.objects.last().pk},
        **{"draft_id": draft.pk, "user_id": draft.author_id, "edrpou": CODE, "year": 2022},
        **{"kind": "small", "revision": 1, "uidb64": "x", "token": "x"},
    }
    return reverse(route.name, kwargs={name: known[name] for name in route.pattern.converters})


def is_kept_out(response):
    asks_to_sign_in = response.get("Location", "").startswith("/accounts/login/?next=")
    return asks_to_sign_in or response.status_code in (403, 404)


def publish(settings):
    settings.PUBLIC_RATINGS = True
    create_rating(methodology=find_methodology("potential"), cohort=Cohort(), publish=True)
    finish_jobs()


def test_every_route_has_a_rule():
    assert {route.name for route in ROUTES} == set(OPEN_FROM)


@pytest.mark.parametrize("name", VISITORS)
def test_each_visitor_gets_in_where_the_rule_says_and_nowhere_else(visitors, name):
    visitor = visitors[name]
    for route in ROUTES:
        path = path_of(route)
        if VISITORS.index(name) >= VISITORS.index(OPEN_FROM[route.name]):
            response = visitor.get(path, follow=True)
            assert response.status_code in (200, 405), path
            assert not any("/login/?next=" in url for url, _ in response.redirect_chain), path
            continue
        draft, events = Draft.objects.get(status="draft"), AuditEvent.objects.count()
        change = {"version": draft.version, "step": "discard", "year": 2020, "codes": CODE}
        read, write = visitor.get(path), visitor.post(path, change)
        assert is_kept_out(read) or read.status_code == 405, path
        assert is_kept_out(write) or write.status_code == 405, path
        assert (read.status_code, write.status_code) != (405, 405), path
        assert AuditEvent.objects.count() == events, path


@pytest.mark.parametrize("name", VISITORS)
def test_a_filings_papers_show_only_to_those_entitled(visitors, settings, name):
    publish(settings)
    page = visitors[name].get(f"/enterprises/{CODE}/filings/2022/").text
    is_entitled = VISITORS.index(name) >= VISITORS.index("owner")
    assert "1,220.3" in page
    assert ("statement.csv" in page) == is_entitled
    assert (Filing.objects.get().drafts.get().get_absolute_url() in page) == is_entitled


def test_the_public_sees_only_revisions_that_an_edition_rated(client, analyst, settings):
    send(analyst, table())
    publish(settings)
    send(analyst, table({1011: 777.7}), table({1011: 777.7}, year=2021), table(edrpou=OTHER_CODE))
    path = f"/enterprises/{CODE}/filings/2022/"
    page = client.get(path)
    assert (page.context["filing"].revision, "777.7" in page.text) == (1, False)
    for hidden in (
        f"{path}?revision=2",
        path.replace("2022", "2021"),
        path.replace(CODE, OTHER_CODE),
    ):
        assert is_kept_out(client.get(hidden))
        assert analyst.get(hidden).status_code == 200


def test_lists_hold_nothing_of_a_colleagues(visitors):
    for path in ("/uploads/", "/drafts/"):
        assert len(visitors["owner"].get(path).context["page"]) == 2
        assert len(visitors["colleague"].get(path).context["page"]) == 0


def test_drafts_close_when_the_enterprise_is_taken_away(accountant):
    draft = drafted(accountant)
    accountant.user.enterprises.clear()
    assert accountant.get(draft.get_absolute_url()).status_code == 404
