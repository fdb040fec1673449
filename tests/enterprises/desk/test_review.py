from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Barrier

import pytest
from django.db import connection

from enterprises.desk.models import Draft
from enterprises.desk.review import accept_drafts
from enterprises.models import Enterprise, Filing, Origin
from rating_site.accounts.models import AuditEvent
from scoring.engine.cohort import Cohort
from scoring.methodologies import find_methodology
from scoring.models import StaleYear
from scoring.ratings import create_rating
from tests.support.desk import (
    assigned,
    drafted,
    edit,
    filing,
    lines,
    lost_minus,
    queries,
    send,
    step,
    submitted,
    table,
)
from tests.support.statement_files import CODE

FILING = f"/enterprises/{CODE}/filings/2022/"


def decide(analyst, name, drafts, **fields):
    ticked = [f"{draft.pk}:{draft.version}" for draft in drafts]
    return analyst.post("/review/", {"step": name, "drafts": ticked, **fields}, follow=True)


def test_a_submission_is_returned_corrected_and_accepted(accountant, analyst):
    draft = submitted(accountant)
    assert "Write a comment" in step(analyst, draft, "return", comment=" ").text
    step(analyst, draft, "return", comment="Перевірте <рядок> 1011")
    assert "Перевірте &lt;рядок&gt; 1011" in accountant.get("/drafts/").text
    assert not Filing.objects.exists()
    edit(accountant, draft, c1011="4", step="submit")
    step(analyst, draft, "accept")
    assert (draft.filing, lines()[1011], filing().accepted_by) == (filing(), 4, analyst.user)
    trail = AuditEvent.objects.filter(action__startswith="draft.").reverse()
    assert [f"{event.actor} {event.action[6:]}" for event in trail] == [
        *("accountant upload", "accountant submit", "analyst return"),
        *("accountant save", "accountant submit", "analyst accept"),
    ]


@pytest.mark.parametrize("name", ["accept", "return"])
def test_an_accountant_cannot_review_their_own(accountant, name):
    draft = submitted(accountant)
    assert step(accountant, draft, name, comment="x").status_code == 403
    step(accountant, draft, "withdraw")
    assert edit(accountant, draft, step="publish").status_code == 403
    assert (draft.status, Filing.objects.count()) == ("draft", 0)


def test_in_bulk_what_changed_since_the_analyst_looked_is_left(accountant, analyst):
    seen = [submitted(accountant, table(year=year)) for year in (2020, 2021, 2022)]
    changed = Draft.objects.get(year=2021)
    step(accountant, changed, "withdraw")
    edit(accountant, changed, c1011="4", step="submit")
    page = decide(analyst, "accept", seen)
    assert "Accepted: 2." in page.text
    assert "2021: This draft has been changed" in page.text
    assert sorted(Filing.objects.values_list("year", flat=True)) == [2020, 2022]


@pytest.mark.parametrize(("is_set_up", "letters"), [(True, 1), (False, 0)])
def test_the_author_gets_one_letter_in_their_language(
    accountant,
    analyst,
    settings,
    mailoutbox,
    django_capture_on_commit_callbacks,
    is_set_up,
    letters,
):
    settings.MAIL_IS_SET_UP, settings.SITE_URL = is_set_up, "https://rating.example"
    accountant.user.email = "books@example.org"
    accountant.user.save()
    drafts = [submitted(accountant, table(year=year)) for year in (2021, 2022)]
    with django_capture_on_commit_callbacks(execute=True):
        decide(analyst, "return", drafts, comment="Немає форми 3")
    assert len(mailoutbox) == letters
    for letter in mailoutbox:
        assert (letter.to, letter.subject) == (["books@example.org"], "Вашу звітність перевірено")
        assert letter.body.count("Немає форми 3") == 2
        assert letter.body.endswith("https://rating.example/drafts/")


def test_a_stale_draft_overwrites_nothing_until_the_newer_is_brought_in(accountant, analyst):
    send(analyst, table())
    draft = submitted(accountant, table({1011: 1, 1012: 1}))
    send(analyst, table({1001: 2, 1012: 2}))
    assert analyst.get("/review/").context["stale"] == {draft.pk}
    page = step(analyst, draft, "accept")
    assert ([change.line for change in page.context["newer"]], filing().revision) == (
        [1001, 1012],
        2,
    )
    step(analyst, draft, "update")
    step(analyst, draft, "accept")
    assert [lines()[line] for line in (1001, 1011, 1012)] == [2, 1, 1]


def test_two_first_filings_do_not_mix_their_lines(accountant, analyst, client_of):
    colleague = assigned(client_of("accountant", "colleague"), CODE)
    first, second = submitted(colleague, table({1011: 9})), submitted(accountant, table({1001: 3}))
    assert "newer revision" in decide(analyst, "accept", [first, second]).text
    step(analyst, second, "update")
    step(analyst, second, "accept")
    assert (lines()[1001], lines().get(1011)) == (3, None)


def test_a_correction_is_a_revision_with_its_difference(accountant, analyst, client_of):
    send(analyst, table({1011: 5}))
    step(analyst, submitted(accountant, table({1011: 7.5})), "accept")
    viewer = client_of("viewer")
    changes = viewer.get(FILING).context["changes"]
    assert [(c.line, c.before, c.after, c.by) for c in changes] == [(1011, 5, 7.5, 2.5)]
    assert "has been replaced" in viewer.get(FILING, {"revision": 1}).text
    assert viewer.get(FILING, {"revision": "x"}).status_code == 404


def test_accepting_marks_ratings_out_of_date(accountant, analyst):
    send(analyst, table())
    potential = find_methodology("potential")
    create_rating(methodology=potential, cohort=Cohort(), user=analyst.user)
    draft = submitted(accountant, table({1011: 1}))
    assert not StaleYear.objects.exists()
    step(analyst, draft, "accept")
    assert StaleYear.objects.get().year == 2022


def test_an_invented_enterprise_stays_invented(accountant, analyst):
    Enterprise.objects.update(origin=Origin.INVENTED)
    step(analyst, submitted(accountant), "accept")
    assert (filing().invented, filing().enterprise.origin) == (True, Origin.INVENTED)


@pytest.mark.slow
def test_pages_take_no_more_queries_with_more_data(accountant, analyst):
    def counts(years):
        for year in years:
            send(analyst, table({1011: year}))
            submitted(accountant, table(year=year))
        report = send(accountant, *(table(year=year) for year in years)).request["PATH_INFO"]
        pages = [(analyst, path) for path in ("/review/", "/uploads/", FILING)]
        return [queries(*page) for page in [*pages, (accountant, "/drafts/"), (accountant, report)]]

    assert counts([2010, 2011]) == counts(range(2012, 2018))
    assert drafted(accountant, table({1011: 1})).base.revision == 8


def test_several_are_submitted_at_once_but_only_ones_own(accountant, client_of):
    colleague = assigned(client_of("accountant", "colleague"), CODE)
    drafts = [drafted(accountant, table(year=2020)), drafted(accountant, lost_minus(year=2021))]
    ticked = [f"{draft.pk}:{draft.version}" for draft in [*drafts, drafted(colleague)]]
    page = accountant.post("/drafts/submit/", {"drafts": ticked}, follow=True)
    assert "2021: The draft is saved, but its errors" in page.text
    assert [draft.year for draft in Draft.objects.filter(status="submitted")] == [2020]


@pytest.mark.django_db(transaction=True)
def test_of_two_accepted_at_the_same_moment_one_is_stale(accountant, analyst, client_of):
    send(analyst, table())
    colleague = assigned(client_of("accountant", "colleague"), CODE)
    drafts = [submitted(accountant, table({1011: 1})), submitted(colleague, table({1011: 2}))]
    together = Barrier(2)

    def accept(draft):
        together.wait()
        with closing(connection):
            return len(accept_drafts(versions={draft.pk: draft.version}, user=analyst.user).done)

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(accept, drafts)) == [0, 1]
    assert filing().revision == 2
