import re

import pytest
from playwright.sync_api import expect

from scoring.demo.invention import invent
from tests.support.browsing import assert_sound, open_page, sign_in
from tests.support.faults import query
from tests.support.installation import PASSWORD, Installation
from tests.support.mail import Mailbox
from tests.support.processes import wait_for

expect.set_options(timeout=60_000)
FILED = invent(200, years=(2023,))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("collecting")
    FILED.to_csv(folder / "filed.csv", index=False)
    with Mailbox() as box, Installation(folder, EMAIL_URL=f"smtp://127.0.0.1:{box.port}") as site:
        site.run("import_statements", folder / "filed.csv")
        site.run("run_rating", "--publish")
        site.add_user("chief", "administrator")
        site.mailbox = box
        site.serve()
        yield site


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).click()


def test_two_hundred_accountants_from_one_table_to_a_reminder(browser, site):
    sign_in(chief := open_page(browser, site, "en"), "chief")
    chief.on("dialog", lambda dialog: dialog.accept())
    chief.goto("/users/")
    chief.get_by_role("link", name="Invite accountants from a table").click()
    rows = "".join(f"{code};{code}@example.org\n" for code in FILED["edrpou"])
    file = {
        "name": "invented.csv",
        "mimeType": "text/csv",
        "buffer": f"ЄДРПОУ;Пошта\n{rows}".encode(),
    }
    chief.set_input_files("[name=file]", file)
    chief.fill("#id_days", "14")
    press(chief, "Invite")
    expect(chief.locator("#invited")).to_contain_text(f"Invited: {len(FILED)}.")
    assert_sound(chief)
    wait_for(lambda: len(site.mailbox.letters) == len(FILED), "the invitations")

    chief.goto("/collections/")
    chief.fill("[name=year]", "2024")
    chief.fill("[name=deadline]", "2025-03-01")
    press(chief, "Begin")

    address = f"{FILED['edrpou'][0]}@example.org"
    books = open_page(browser, site, "uk", 375)
    books.goto(re.search(r"http\S+", site.mailbox.to(address)[0])[0])
    for field in ("new_password1", "new_password2"):
        books.fill(f"[name={field}]", PASSWORD)
    with books.expect_navigation():
        books.click("main button.primary")
    sign_in(books, address)
    expect(books.locator(".own")).to_contain_text("01.03.2025")
    assert_sound(books)
    books.click(".own a[href$='/objection/']")
    books.fill("[name=text]", "Вигадане заперечення")
    assert_sound(books)
    with books.expect_navigation():
        books.click("main button.primary")
    books.fill("#start [name=year]", "2024")
    books.click("#start button")
    for line in (1165, 1400):
        books.fill(f"[name=c{line}]", "100")
    with books.expect_navigation():
        books.click("[value=submit]")

    chief.reload()
    expect(chief.locator("#stages")).to_contain_text(f"{len(FILED) - 1}Not started")
    assert_sound(chief)
    chief.get_by_role("button", name="Remind them by email").click()
    expect(chief.locator("#letters")).to_contain_text(f": {len(FILED) - 1}.")
    assert len(site.mailbox.letters) == 2 * len(FILED) - 1
    assert len(site.mailbox.to(address)) == 1
    chief.goto("/review/")
    chief.get_by_role("link", name="Objections").click()
    chief.fill("[name=answer]", "An invented answer")
    assert_sound(chief)
    press(chief, "Send the answer")
    books.goto("/drafts/")
    expect(books.locator(".own")).to_contain_text("An invented answer")


def test_typed_figures_survive_a_closed_tab_a_lost_connection_and_an_expired_sign_in(browser, site):
    sign_in(page := open_page(browser, site, "en"), "chief")
    context = page.context
    page.goto("/drafts/")
    page.fill("[name=edrpou]", FILED["edrpou"][1])
    page.fill("[name=year]", "2015")
    press(page, "Open the form")
    url = page.url

    def wait_until_stored(page, line, value):
        expect(page.locator("#saving")).to_have_text("Saved")
        [(entries,)] = query(site, "SELECT entries FROM desk_draft WHERE year = 2015")
        assert f'"c{line}": {value}' in entries

    page.fill("[name=c1165]", "11")
    page.close()
    (page := context.new_page()).goto(url)
    expect(page.locator("[name=c1165]")).to_have_value("11")

    context.set_offline(True)
    page.fill("[name=c1400]", "22")
    page.get_by_role("button", name="Save and check").click()
    expect(page.locator("#saving")).to_contain_text("No connection")
    context.set_offline(False)
    wait_until_stored(page, 1400, 22)

    context.clear_cookies(name="sessionid")
    page.fill("[name=c2000]", "33")
    expect(page.locator("#saving")).to_contain_text("sign-in has expired")
    page.reload()
    page.fill("[name=username]", "chief")
    page.fill("[name=password]", PASSWORD)
    page.click("main button.primary")
    wait_until_stored(page, 2000, 33)

    (other := context.new_page()).goto(url)
    other.fill("[name=c2000]", "44")
    wait_until_stored(other, 2000, 44)
    page.fill("[name=c2000]", "55")
    expect(page.locator("#saving")).to_contain_text("changed elsewhere")
    press(page, "Save and check")
    expect(page.locator("#unsaved tr", has_text="2000")).to_contain_text("44")
    press(page, "Save and check")
    assert [page.input_value(f"[name=c{n}]") for n in (1165, 1400, 2000)] == ["11", "22", "55"]
