"""Invitations from a table, a year's progress, reminders and objections."""

import csv
import io
import re
from datetime import date, datetime, timedelta
from importlib import import_module

import pytest
from django.apps import apps
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import Workbook

from enterprises.desk.collecting.progress import filers_of
from enterprises.desk.models import Collection, Draft, Objection
from enterprises.models import Enterprise
from rating_site.accounts.models import AuditEvent, User
from rating_site.jobs import queue
from rating_site.jobs.models import Job
from scoring.demo.invention import invented_code
from tests.support.api import Api, as_file
from tests.support.desk import assigned, drafted, lost_minus, send, step, submitted, table
from tests.support.invented import make_rating, store_invented
from tests.support.jobs import finish_jobs
from tests.support.mail import Mailbox
from tests.support.processes import free_port
from tests.support.statement_files import CODE, OTHER_CODE

CODES = [invented_code(9_900_100 + n) for n in range(8)]


@pytest.fixture
def chief(client_of):
    return client_of("administrator")


@pytest.fixture
def mailbox(settings):
    with Mailbox() as box:
        settings.MAIL_IS_SET_UP = True
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", box.port
        yield box


def invite(client, content, days=3):
    file = SimpleUploadedFile("list", content if isinstance(content, bytes) else content.encode())
    return client.post("/users/invitations/", {"file": file, "days": days})


def rows_of(response):
    return list(csv.reader(io.StringIO(response.content.decode("utf-8-sig")), delimiter=";"))[1:]


def collect(analyst, deadline="2023-03-01", expected="assigned"):
    analyst.post("/collections/", {"year": 2022, "deadline": deadline, "expected": expected})
    return Collection.objects.get()


def stages(collection):
    return {filer.enterprise.pk: filer.stage for filer in filers_of(collection)}


def test_one_table_makes_accounts_and_a_bad_row_stops_no_other(chief):
    text = (
        "Список бухгалтерів\nКод ЄДРПОУ;Підприємство;ПІБ;Ел. пошта;Телефон\n"
        f"{CODES[0]};А;Бухгалтер 1;One@example.org;1\n{CODES[1]};Б;;one@example.org;\n"
        f"{CODES[2]};В;Бухгалтер 2;;\n99000012;Г;;two@example.org;\n{CODES[3]};Д;;no mail;\n"
    )
    invited = invite(chief, text.encode("cp1251")).context["invited"]
    assert [row for row, _reason in invited.refused] == [6, 7]
    assert invited.ignored_columns == ["Підприємство"]
    people = User.objects.filter(role="accountant")
    assert {p.username: sorted(e.pk for e in p.enterprises.all()) for p in people} == {
        "one@example.org": CODES[:2],
        CODES[2]: [CODES[2]],
    }
    again = invite(chief, text).context["invited"]
    assert (again.new, len(again.known), people.count()) == ([], 2, 2)


def test_a_workbook_with_a_code_that_lost_its_zeros_is_read(chief):
    (book := Workbook()).active.append(["edrpou", "email"])
    book.active.append([990014, "books@example.org"])
    book.save(content := io.BytesIO())
    invite(chief, content.getvalue())
    assert User.objects.get(email="books@example.org").enterprises.get().pk == "00990014"


def test_a_table_cannot_take_over_another_account(chief, analyst):
    User.objects.create_user("books", "own@example.org", role="accountant")
    text = f"edrpou,username,email\n{CODE},analyst,\n{CODE},books,other@example.org\n"
    assert len(invite(chief, text).context["invited"].refused) == 2
    assert not Enterprise.objects.exclude(accountants=None).exists()


def test_a_table_without_codes_is_explained(chief):
    page = invite(chief, "name,email\nA,a@example.org\n")
    assert (page.status_code, "needs a heading" in page.text) == (400, True)


@pytest.mark.parametrize(
    ("days", "later", "works"), [(14, 13, True), (14, 15, False), (1, 2, False)]
)
def test_downloaded_links_last_as_long_as_was_chosen(
    chief, client, monkeypatch, days, later, works
):
    invite(chief, f"edrpou;name\n{CODE};=1+1\n")
    [row] = rows_of(chief.post("/users/invitations/links.csv", {"days": days}))
    assert row[:2] == [CODE, "'=1+1"]
    then = datetime.now() + timedelta(days=later)
    monkeypatch.setattr(PasswordResetTokenGenerator, "_now", lambda self: then)
    assert client.get(row[5], follow=True).context["validlink"] is works


def test_invitations_go_out_by_smtp_and_a_refused_one_is_named(chief, client, mailbox):
    invite(chief, f"edrpou;email\n{CODE};a@example.org\n{OTHER_CODE};gone@example.org\n", days=10)
    finish_jobs()
    [letter] = mailbox.to("a@example.org")
    assert client.get(re.search(r"http\S+", letter)[0], follow=True).context["validlink"]
    assert "refused those to: gone@example.org" in chief.get("/users/invitations/").text


def test_letters_wait_for_a_mail_server_that_is_away_and_none_goes_twice(chief, mailbox, settings):
    invite(chief, "edrpou;email\n" + "".join(f"{code};{code}@example.org\n" for code in CODES))
    Job.objects.update(
        payload=(job := Job.objects.get()).payload | {"sent": job.payload["people"][:1]}
    )
    settings.EMAIL_PORT = free_port()
    finish_jobs()
    assert "does not take letters" in chief.get("/users/invitations/").text
    settings.EMAIL_PORT = mailbox.port
    queue.retry(job)
    finish_jobs()
    assert sorted(each["To"][:8] for each in mailbox.letters) == CODES[1:]


def test_progress_follows_each_step_and_leaves_out_the_closed(accountant, analyst):
    assigned(accountant, OTHER_CODE)
    Enterprise.objects.filter(pk=OTHER_CODE).update(closed=2022)
    collection = collect(analyst)
    assert stages(collection) == {CODE: "not_started"}
    draft = drafted(accountant)
    seen = [stages(collection)[CODE]]
    for client, name in ((accountant, "submit"), (analyst, "return"), (accountant, "submit")):
        step(client, draft, name, comment="Check 1165")
        seen.append(stages(collection)[CODE])
    step(analyst, draft, "accept")
    drafted(accountant, table({1011: 1}))
    seen.append(stages(collection)[CODE])
    assert seen == ["draft", "submitted", "returned", "submitted", "accepted"]


def test_a_stored_filing_with_errors_is_still_owed(accountant, analyst):
    from_file = as_file(lost_minus())
    Api("analyst").finish(Api("analyst").post("uploads/", 202, file=from_file))
    assert stages(collect(analyst)) == {CODE: "returned"}
    assert "Stored with an error" in accountant.get("/drafts/").text


def test_last_years_filers_can_be_expected_with_or_without_micro_enterprises(analyst):
    filed = store_invented(30, years=(2021,))
    assert stages(collect(analyst)) == {}
    assert set(stages(collect(analyst, expected="filed"))) == set(filed["edrpou"])
    larger = stages(collect(analyst, expected="larger"))
    rating = make_rating(sizes=["small", "medium", "large"])
    assert len(larger) == rating.run.results.get().members < len(filed)
    for each in analyst.get("/collections/", follow=True).context["tables"]:
        assert sum(row[2] for row in each["rows"]) == len(larger)


def test_one_action_reminds_only_those_who_owe(client_of, accountant, analyst, mailbox):
    late = assigned(client_of("accountant", "late"), OTHER_CODE, CODES[0])
    for client in (accountant, late):
        User.objects.filter(pk=client.user.pk).update(email=f"{client.user}@example.org")
    submitted(accountant)
    collect(analyst)
    first, second = (analyst.post("/collections/2022/remind/").url for _ in range(2))
    finish_jobs()
    [letter] = mailbox.letters
    assert (first, letter["To"]) == (second, "late@example.org")
    assert "01.03.2023" in letter["Subject"]
    assert {OTHER_CODE, CODES[0]} <= set(re.findall(r"\d{8}", letter.get_content()))
    listed = rows_of(analyst.get("/collections/2022/contacts.csv?stage=owing"))
    assert {(row[0].strip('="'), row[6]) for row in listed} == {
        (c, letter["To"]) for c in (OTHER_CODE, CODES[0])
    }


def test_without_mail_a_reminder_says_what_to_do(accountant, analyst):
    collect(analyst)
    assert "Download the list" in analyst.post("/collections/2022/remind/", follow=True).text


def test_an_accountant_lands_on_what_is_due_and_returned(client, accountant, analyst):
    collect(analyst, deadline=date.today() + timedelta(days=2))
    step(analyst, submitted(accountant), "return", comment="Check 1165")
    accountant.user.set_password("invented-1")
    accountant.user.save()
    form = {"username": "accountant", "password": "invented-1"}
    page = client.post("/accounts/login/?next=/", form, follow=True)
    assert page.request["PATH_INFO"] == "/drafts/"
    assert "Due by" in page.text
    assert "Correct the statement for 2022</a>: Check 1165" in page.text


def test_an_objection_is_made_and_answered(
    client_of, analyst, mailbox, django_capture_on_commit_callbacks
):
    code = store_invented(20, years=(2022,))["edrpou"][0]
    rating, books = make_rating(), assigned(client_of("accountant"), code)
    User.objects.filter(pk=books.user.pk).update(email="books@example.org")
    [score] = Api("viewer").everything(f"ratings/{rating.pk}/scores/", edrpou=code)
    assert f"Place {score['rank']} of" in books.get("/drafts/").text
    path = f"/enterprises/{code}/objection/"
    assert books.post(path, {"text": "<b>Too low"}).status_code == 302
    again = books.post(path, {"text": "Twice"})
    assert ("still awaiting" in again.text, ">Twice<" in again.text) == (True, True)
    assert "&lt;b&gt;Too low" in analyst.get("/review/objections/").text
    answer = {"objection": Objection.objects.get().pk, "answer": "Line 1495 is low"}
    with django_capture_on_commit_callbacks(execute=True):
        analyst.post("/review/objections/", answer)
    assert "already been answered" in analyst.post("/review/objections/", answer).text
    assert "Line 1495 is low" in books.get("/drafts/").text
    assert "Line 1495 is low" in mailbox.to("books@example.org")[0]
    assert AuditEvent.objects.filter(action__startswith="objection.").count() == 2


def test_all_of_it_works_through_the_api(db, mailbox):
    codes = store_invented(20, years=(2021,))["edrpou"][:3].tolist()
    make_rating()
    chief = Api("administrator")
    text = "edrpou,username,email\n" + "".join(f"{c},books,books@example.org\n" for c in codes)
    assert chief.post("invitations/", 200, file=as_file(text.encode()))["invited"] == ["books"]
    [link] = chief.post("invitations/links/", 200, days=5)["results"]
    assert "/accounts/reset/" in link["url"]
    assert "password" not in link
    chief.post("collections/", 200, year=2022, deadline="2023-03-01")
    assert chief.get("collections/2022/")["total"]["not_started"] == 3
    late = chief.everything("collections/2022/enterprises/", stage="owing", page_size=2)
    assert [(each["edrpou"], each["is_late"]) for each in late] == [
        (c, True) for c in sorted(codes)
    ]
    assert chief.finish(chief.post("collections/2022/remind/", 202))["result"]["sent"] == 1
    books = Api("accountant", username="books")
    made = books.post("objections/", 201, edrpou=codes[0], text="Why?")
    Api("accountant", username="other").get(made["url"], 404)
    chief.post(f"{made['url']}answer/", 200, answer="Because")
    assert [each["answer"] for each in books.everything("objections/", answered=True)] == [
        "Because"
    ]


def test_a_draft_lists_only_its_own_files(accountant):
    assigned(accountant, OTHER_CODE)
    send(accountant, table(), table(edrpou=OTHER_CODE), table(year=2021))
    listed = {
        (draft.edrpou, draft.year): [
            f.name for f in accountant.get(draft.get_absolute_url()).context["originals"]
        ]
        for draft in accountant.user.drafts.all()
    }
    assert listed == {
        (CODE, 2022): ["statement.csv"],
        (OTHER_CODE, 2022): ["(2) statement.csv"],
        (CODE, 2021): ["(3) statement.csv"],
    }
    migration = import_module("enterprises.desk.migrations.0003_files_of_drafts")
    links = Draft.files.through.objects
    before = set(links.values_list("draft", "storedfile"))
    links.all().delete()
    migration.link_files(apps, None)
    assert set(links.values_list("draft", "storedfile")) == before


def test_a_sitting_of_typing_is_one_audit_event_and_a_stale_tab_saves_nothing(accountant):
    draft = drafted(accountant)
    path, version = f"{draft.get_absolute_url()}typed/", draft.version
    for text in ("1", "12"):
        version = accountant.post(path, {"version": version, "c1165": text}).json()["version"]
    assert accountant.post(path, {"version": version - 1, "c1165": "9"}).status_code == 409
    draft.refresh_from_db()
    assert (draft.entries["c1165"], AuditEvent.objects.filter(action="draft.save").count()) == (
        12,
        1,
    )
