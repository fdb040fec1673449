"""An analyst's day in a real browser: adapt a method, rate by it, publish, correct, verify."""

import pytest
from playwright.sync_api import expect

from scoring.demo.invention import invent
from tests.support.browsing import assert_sound, open_page, sign_in
from tests.support.installation import Installation

TABLE = invent(30, years=(2022, 2023))
expect.set_options(timeout=60_000)


def store(site, table):
    table.to_csv(path := site.folder / "invented.csv", index=False)
    site.run("import_statements", path)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("studio")) as site:
        store(site, TABLE)
        site.add_user("analyst", "analyst")
        site.serve()
        yield site


def press(page, selector):
    with page.expect_navigation():
        page.locator(selector).first.click()


def adapt_a_method(page, slug):
    page.goto("/methods/")
    assert_sound(page)
    press(page, "a[href^='/methods/express/']")
    assert_sound(page)
    press(page, "a[href*='/copy/']")
    page.fill("[name=id]", slug)
    expect(page.locator("[name='groups.0.items.0.norm']")).to_be_visible()
    page.select_option("[name=normalise]", "minmax")
    expect(page.locator("[name='groups.0.items.0.norm']")).to_be_hidden()
    press(page, "[value='add-formula:groups.0']")
    expect(page.locator("[name='indicators.0.name_uk']")).to_be_focused()
    page.keyboard.type("Частка грошей")
    page.fill("[name='indicators.0.formula']", "[1165] / asets")
    expect(page.locator(".reading mark")).to_have_text("asets")
    press(page, "[value=save]")
    expect(page.locator("#verdict li")).to_have_count(1)
    assert_sound(page)
    page.fill("[name='indicators.0.formula']", "[1165] / ")
    page.select_option(".formula .adding select", "assets")
    page.click(".formula .adding button")
    expect(page.locator(".reading")).to_contain_text("1300")
    press(page, "[value=preview]")
    expect(page.locator("#moved")).to_be_in_viewport()
    assert_sound(page)
    press(page, "[value=save]")
    expect(page.locator(".formulas")).to_contain_text("Частка грошей")


def rate_and_publish(page, slug):
    press(page, f"a[href='/ratings/new/?method={slug}']")
    page.fill("[data-searchable]:has(#id_sectors) [type=search]", "46")
    expect(page.locator("#id_sectors label:visible")).to_have_count(1)
    assert_sound(page)
    page.click("main button.primary")
    page.wait_for_url("**/?edition=draft")
    press(page, "a[href$='/manage/']")
    assert_sound(page)
    press(page, "main button.primary")
    return page.url


@pytest.mark.parametrize(("language", "width"), [("uk", 375), ("en", 1280)])
def test_from_a_copied_method_to_a_verified_second_edition(browser, site, language, width):
    page, slug = open_page(browser, site, language, width), f"ours-{language}"
    page.on("dialog", lambda dialog: dialog.accept())
    sign_in(page, "analyst")
    adapt_a_method(page, slug)
    rating = rate_and_publish(page, slug)

    last = TABLE.tail(1)
    store(site, last.assign(**{"1165": last["1165"] + width, "1100": last["1100"] - width}))
    site.run("recompute_rating", rating.split("/")[-2])
    page.goto(f"{rating}editions/?edition=draft")
    expect(page.locator(".moves tbody tr").first).to_contain_text(last["edrpou"].item())
    assert_sound(page)
    press(page, ".publish button")
    page.goto(f"{rating}editions/")
    page.locator("form[action$='/1/verify/'] button").click()
    expect(page.locator(".editions .good")).to_be_visible()
    for path in ("/methods/file/import/", "/methods/fuzzy/"):
        page.goto(path)
        assert_sound(page)
