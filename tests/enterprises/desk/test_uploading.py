import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from enterprises.desk.models import Draft
from enterprises.models import Filing, StoredFile, Upload
from tests.support.desk import (
    decide,
    drafted,
    edit,
    follow_job,
    lines,
    lost_minus,
    offer,
    send,
    step,
    submitted,
    table,
)
from tests.support.statement_files import (
    CODE,
    OTHER_CODE,
    as_csv,
    as_zip,
    full,
    print_header,
    print_table,
)

NO_YEAR = f"edrpou;1165;1400\n{CODE};5;5\n".encode()


def answer(client, report, **answers):
    file = report.context["questions"][0].file
    return client.post(f"/uploads/files/{file.pk}/answer/", answers)


def test_an_analysts_report_names_each_outcome(analyst):
    rows = f"edrpou;year;1300;1900\n{CODE};2021;5;90\n99000012;2021;1;1\n".encode()
    report = send(analyst, table(), rows, b"%PDF-1.7 a scan")
    counts = report.context["counts"]
    assert [counts[n] for n in ("stored", "refused", "errors", "unreadable")] == [2, 1, 1, 1]
    assert "wrong check digit" in report.text
    assert "(2) statement.csv, row 3" in report.text
    assert "“(3) statement.csv” was not read" in report.text
    errors = analyst.get(report.request["PATH_INFO"], {"show": "error"})
    assert f"/enterprises/{CODE}/filings/2021/" in errors.text
    assert send(analyst, table()).context["counts"]["unchanged"] == 1
    assert not Draft.objects.exists()


def test_an_accountant_gets_drafts_for_their_own_enterprises_only(accountant):
    report = send(accountant, table(), table(edrpou=OTHER_CODE))
    assert [draft.edrpou for draft in Draft.objects.all()] == [CODE]
    assert f"Enterprise {OTHER_CODE} is not assigned to you" in report.text
    assert not Filing.objects.exists()


def test_the_same_file_again_undoes_neither_edits_nor_the_submission(accountant, analyst):
    draft = drafted(accountant, lost_minus())
    edit(accountant, draft, c1420="-30.7", c1495="-29.7", step="submit")
    version = draft.version
    assert send(accountant, lost_minus()).context["counts"]["unchanged"] == 1
    assert Draft.objects.get().version == version
    step(analyst, draft, "accept")
    for content in (lost_minus(), table()):
        assert "accepted already" in send(accountant, content).text
    assert (Draft.objects.count(), Filing.objects.count(), lines()[1420]) == (1, 1, -30.7)


def test_another_file_takes_a_submission_out_of_the_queue(accountant):
    draft = submitted(accountant)
    send(accountant, table({2050: 2385.0}))
    draft.refresh_from_db()
    assert (draft.status, draft.entries["c2050"]) == ("draft", 2385)


def test_forms_sent_apart_join_in_one_draft(accountant):
    for form in (1, 2):
        send(accountant, as_csv(print_header(full()) + print_table(full(), form)))
    draft = Draft.objects.get()
    assert (draft.forms, draft.entries["c1300"], draft.entries["c2000"]) == ("12", 5700, 12400)
    assert draft.uploads.count() == 2


def test_a_stored_filing_with_errors_opens_as_a_draft_when_sent_again(accountant, analyst):
    send(analyst, lost_minus())
    assert drafted(accountant, lost_minus()).errors == 1


def test_questions_are_asked_one_by_one_and_answers_kept(analyst):
    report = offer(analyst, b"name;1165;1300;1400;1900\nA;1,234;1,234;1,234;1,234\n")
    given = {"edrpou": CODE, "year": "2022", "decimal": ","}
    while questions := report.context["questions"]:
        assert not Filing.objects.exists()
        asks = questions[0].asks
        report = follow_job(analyst, answer(analyst, report, **{asks: given.pop(asks)}))
    decide(analyst, report, "confirm")
    assert (given, lines()[1165], Upload.objects.count()) == ({}, 1.234, 1)
    assert analyst.get(Upload.objects.last().get_absolute_url()).context["questions"] == []


def test_a_question_from_inside_an_archive(accountant):
    report = send(accountant, as_zip({"a.csv": NO_YEAR}), name="all.zip")
    follow_job(accountant, answer(accountant, report, year="2020"))
    assert Draft.objects.get().year == 2020


@pytest.mark.parametrize("bad", [{"year": "22"}, {"edrpou": "99000012"}, {"decimal": ";"}, {}])
def test_a_bad_answer_leaves_the_question_open(accountant, bad):
    response = answer(accountant, send(accountant, NO_YEAR), **bad)
    page = accountant.get(response.url)
    assert [message.level_tag for message in page.context["messages"]] == ["error"]
    assert (len(page.context["questions"]), Upload.objects.count()) == (1, 1)


def test_an_analyst_cannot_answer_an_accountants_file_past_review(accountant, analyst):
    assert answer(analyst, send(accountant, NO_YEAR), year="2020").status_code == 403


def test_too_much_or_nothing_is_refused(analyst, settings):
    settings.MAX_UPLOAD_BYTES = 1024**2
    files = [SimpleUploadedFile(name, b"1" * (512 * 1024 + 1)) for name in "ab"]
    response = analyst.post("/uploads/", {"files": files})
    assert response.status_code in (400, 413)
    assert "1 MB" in response.text
    assert "Choose at least one file" in analyst.post("/uploads/").text
    assert not Upload.objects.exists()


def test_the_original_downloads_as_sent_and_never_as_a_page(accountant):
    send(accountant, content := b"<html><b>text</b></html>", name="звіт.html")
    response = accountant.get(f"/uploads/files/{StoredFile.objects.get().pk}/")
    assert b"".join(response.streaming_content) == content
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"].startswith("attachment")


def test_a_template_downloads(accountant):
    content = b"".join(accountant.get("/uploads/templates/micro.xlsx").streaming_content)
    assert zipfile.is_zipfile(io.BytesIO(content))
    assert accountant.get("/uploads/templates/other.xlsx").status_code == 404
