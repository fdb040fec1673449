"""An analyst sees how a table was understood, corrects that, and only then stores it."""

import pytest
from playwright.sync_api import expect

from enterprises.desk.models import Draft
from enterprises.models import Filing, Upload
from tests.support import statement_files as files
from tests.support.browsing import assert_sound, open_page, sign_in
from tests.support.desk import decide, filing, lines, offer, send, step, table
from tests.support.installation import Installation
from tests.support.printing import Style, as_pdf, typst_source
from tests.support.statement_files import CODE, as_zip

SALES = (
    f"Дані за 2021 рік\nЄДРПОУ;Назва;Продано;1165;1400\n{CODE};ТОВ «Їжак»;9000;5000;5000\n".encode()
)
CORRECTED = {"0-C": "2000", "0-unit": "hryvnias", "0-year": "2022"}


def told(client, preview, **fields):
    held = preview.context["upload"]
    page = client.post(held.get_absolute_url(), {"seen": held.job_id, **fields}, follow=True)
    return " ".join(map(str, page.context["messages"]))


def test_nothing_is_stored_before_it_is_confirmed(analyst):
    preview = offer(analyst, SALES)
    (shown,) = preview.context["tables"]
    assert [(c.heading, c.meaning, c.values) for c in shown["columns"][2:4]] == [
        ("Продано", "ignore", ["9000"]),
        ("1165", "1165", ["5000"]),
    ]
    assert (shown["layout"].year, shown["layout"].unit) == (2021, "thousands")
    assert not Filing.objects.exists()
    assert "Not stored yet" in analyst.get("/uploads/").text
    assert decide(analyst, preview, "confirm").context["counts"]["stored"] == 1


@pytest.mark.parametrize("pack", [bytes, lambda content: as_zip({"a.csv": content})])
def test_corrections_add_up_and_are_what_is_stored(analyst, pack):
    preview = offer(analyst, pack(SALES))
    for name, value in CORRECTED.items():
        preview = decide(analyst, preview, "correct", {name: value})
    decide(analyst, preview, "confirm")
    assert (lines()[2000], lines()[1165], Upload.objects.count()) == (9, 5, 1)


def test_confirming_with_changes_on_the_page_shows_them_first(analyst):
    preview = decide(analyst, offer(analyst, SALES), "confirm", CORRECTED)
    assert preview.context["upload"].is_held
    assert not Filing.objects.exists()


def test_what_would_be_overwritten_and_a_repeated_year_are_shown(analyst):
    send(analyst, table())
    assert "To be overwritten: " in offer(analyst, table({2050: 2385.0})).text
    assert offer(analyst, table(year=2023)).text.count("Check that the year is right") == 1
    assert Filing.objects.count() == 1


@pytest.mark.parametrize("fields", [{"0-year": "22"}, {"0-unit": "dollars"}, {"seen": "0"}])
def test_a_bad_correction_or_an_old_page_changes_nothing(analyst, fields):
    preview = offer(analyst, SALES)
    assert told(analyst, preview, step="confirm", **fields)
    assert Upload.objects.get().job_id == preview.context["upload"].job_id


def test_a_meaning_that_does_not_fit_can_be_corrected_again(analyst):
    preview = decide(analyst, offer(analyst, SALES), "correct", {"0-C": "1165"})
    assert "hold the same thing" in preview.text
    assert 'value="confirm"' not in preview.text
    assert 'value="confirm"' in decide(analyst, preview, "correct", {"0-C": "2000"}).text


def test_a_unit_that_stopped_the_reading_can_be_given(analyst):
    preview = offer(analyst, "Одиниця виміру: умовні облікові одиниці\n".encode() + SALES)
    assert preview.context["unread"]
    decide(analyst, decide(analyst, preview, "correct", {"0-unit": "thousands"}), "confirm")
    assert lines(2021)[1165] == 5000


def test_a_discarded_upload_is_gone(analyst):
    assert "Nothing was stored" in told(analyst, offer(analyst, SALES), step="discard")
    assert not Upload.objects.exists()


def test_a_stored_upload_is_not_decided_twice(analyst):
    decide(analyst, preview := offer(analyst, SALES), "confirm")
    assert "already been stored" in told(analyst, preview, step="discard")


def test_only_the_sender_decides(analyst, client_of):
    held = offer(analyst, SALES).context["upload"]
    fields = {"seen": held.job_id, "step": "confirm"}
    assert client_of("administrator").post(held.get_absolute_url(), fields).status_code == 403


def test_filed_xml_is_stored_at_once_and_the_regional_rating_offered(analyst):
    report = offer(analyst, files.tax_xml(files.small()))
    assert filing().kind == "small"
    assert "Make the regional rating" in report.text
    assert "Undo this import" in report.text


def test_a_pdf_that_does_not_add_up_is_rated_only_after_a_person_has_checked_it(
    analyst, accountant
):
    filed = files.full()
    filed.current[2130] += 9
    content = as_pdf(typst_source(filed, Style(every_line=False)))
    assert "may have been misread" in send(analyst, content).text
    assert filing().has_errors
    send(accountant, content)
    draft = Draft.objects.get()
    step(accountant, draft, "submit")
    assert draft.status == "draft"
    accountant.post(draft.get_absolute_url(), {"version": draft.version, "confirm": "on"})
    step(accountant, draft, "submit")
    step(analyst, draft, "accept")
    assert not filing().has_errors


def test_correcting_a_table_in_a_browser(browser, tmp_path):
    with Installation(tmp_path) as site:
        site.serve()
        site.add_user("analyst", "analyst")
        sign_in(page := open_page(browser, site, "en", width=375), "analyst")
        page.goto("/uploads/")
        page.set_input_files(
            "[name=files]", {"name": "a.csv", "mimeType": "text/csv", "buffer": SALES}
        )
        page.click("main button.primary")
        page.wait_for_url("**/uploads/1/")
        assert_sound(page)
        page.get_by_label("Продано").select_option("2000")
        page.get_by_label("Unit of the amounts").select_option("hryvnias")
        page.get_by_label("Year", exact=True).fill("2022")
        expect(page.get_by_role("button", name="Confirm and store")).to_be_hidden()
        page.get_by_role("button", name="Read again with my corrections").click()
        page.locator("#effect th[scope=row]", has_text="2022").wait_for()
        expect(page.get_by_label("Продано")).to_have_value("2000")
        page.get_by_role("button", name="Confirm and store").click()
        assert page.inner_text("#count-stored strong") == "1"
        assert_sound(page)
        page.goto(f"/enterprises/{CODE}/filings/2022/")
        assert "9" in page.inner_text("#line-2000").split()
