import pytest
from playwright.sync_api import expect

from tests.support.browsing import assert_sound, open_page, sign_in
from tests.support.desk import lost_minus, table
from tests.support.installation import PASSWORD, Installation
from tests.support.statement_files import CODE

expect.set_options(timeout=60_000)
FILING = f"/enterprises/{CODE}/filings/2022/"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("desk")
    (folder / "filed.csv").write_bytes(table())
    with Installation(folder) as site:
        site.run("import_statements", folder / "filed.csv")
        site.add_user("chief", "administrator")
        site.serve()
        yield site


def signed_in(browser, site, username="chief", language="en", width=1280):
    sign_in(page := open_page(browser, site, language, width), username)
    return page


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).click()


def upload(page, *contents):
    page.goto("/uploads/")
    files = [{"name": "звіт.csv", "mimeType": "text/csv", "buffer": each} for each in contents]
    page.set_input_files("[name=files]", files)
    page.click("main button.primary")
    page.wait_for_url("**/uploads/*/")


def invite_accountant(chief, page):
    chief.goto("/users/invite/")
    chief.fill("[name=username]", "books")
    press(chief, "Invite")
    page.goto(chief.inner_text("#password-link"))
    chief.fill("[name=codes]", CODE)
    press(chief, "Assign")
    for field in ("new_password1", "new_password2"):
        page.fill(f"[name={field}]", PASSWORD)
    assert_sound(page)
    press(page, "Set the password")
    sign_in(page, "books")


def test_from_a_broken_file_to_an_accepted_correction(browser, site):
    chief, page = signed_in(browser, site), open_page(browser, site, "en")
    invite_accountant(chief, page)
    upload(page, table({1420: 30.7, 1495: 29.7, 2000: 2400}))
    page.click("main table a")
    expect(page.locator("#balance")).to_have_text("Assets 1 220.3, equity and liabilities 1 279.7")
    expect(page.locator("#problems-1900")).to_contain_text("add up to 1,279.7")
    assert_sound(page)
    while page.locator("[name=fix]").count():
        press(page, "Correct it so")
    expect(page.locator("[name=c1420]")).to_have_value("-30.7")
    page.fill("[name=c2000]", "2500")
    press(page, "Submit for review")
    expect(page.locator("#status")).to_have_text("Awaiting review")

    chief.goto("/review/")
    chief.check("#tick-all")
    assert_sound(chief)
    press(chief, "Accept")
    page.reload()
    expect(page.locator("#status")).to_have_text("Accepted")
    page.get_by_role("link", name="Revision 2").click()
    expect(page.locator("#difference tr", has_text="2000")).to_contain_text("+190")
    with page.expect_download() as download:
        page.get_by_role("link", name="звіт.csv").click()
    assert download.value.suggested_filename == "звіт.csv"


def test_totals_follow_the_typing_and_agree_with_the_server(browser, site):
    page = signed_in(browser, site, language="uk")
    page.goto("/drafts/")
    page.fill("[name=edrpou]", CODE)
    page.fill("[name=year]", "2015")
    page.select_option("[name=kind]", "full")
    press(page, "Відкрити форму")
    for line, text in {1165: "1 200,5", 1400: "1200,5", 2000: "100", 2050: "(130)"}.items():
        page.fill(f"[name=c{line}]", text)
    shown = {1300: "1 200,5", 1900: "1 200,5", 2090: "", 2095: "30", 2355: "30"}
    assert {n: page.get_attribute(f"[name=c{n}]", "placeholder") for n in shown} == shown
    expect(page.locator("#balance")).to_have_text("Баланс зведено")
    press(page, "Зберегти й прийняти")
    expect(page.locator("#line-2355")).to_contain_text("30")
    page.get_by_role("link", name="Редакція 1").click()
    press(page, "Внести виправлення")
    page.fill("[name=c2000]", "150")
    assert [page.input_value(f"[name=c{line}]") for line in (2350, 2355)] == ["20", ""]
    press(page, "Зберегти й перевірити")
    expect(page.get_by_text("Перевірки не виявили зауважень")).to_be_visible()


@pytest.mark.parametrize(("language", "width"), [("uk", 375), ("en", 1280)])
def test_every_page_is_sound(browser, site, language, width):
    page = signed_in(browser, site, language=language, width=width)
    upload(page, lost_minus(year=2021), f"edrpou;1300\n{CODE};5\n".encode(), b"%PDF-1.7")
    assert_sound(page)
    page.click("button[value=confirm]")
    page.wait_for_selector("#count-stored")
    assert_sound(page)
    page.goto(FILING.replace("2022", "2021"))
    with page.expect_navigation():
        page.click("main button.primary")
    assert_sound(page)
    desk = ["/uploads/", "/drafts/", "/review/", FILING, f"{FILING}supplement/"]
    people = ["/users/", "/users/1/", "/users/invite/", "/audit/", "/accounts/"]
    for path in [*desk, *people, "/accounts/password/", "/accounts/reset/"]:
        assert page.goto(path).ok, path
        assert_sound(page)
