"""The demo, as a visitor walks it."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.browsing import assert_sound, open_page, sign_in
from tests.support.installation import Installation

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("site")) as site:
        site.serve("--demo")
        yield site


def follow(page, selector):
    with page.expect_navigation():
        page.locator(selector).first.click()


def open_table(browser, site):
    page = open_page(browser, site, "en")
    page.goto("/")
    follow(page, ".tabs a:text-is('Table')")
    return page


@pytest.mark.parametrize(("language", "width"), [("uk", 375), ("en", 1280)])
def test_every_page_is_sound(browser, site, language, width):
    page = open_page(browser, site, language, width)
    page.goto("/")
    assert_sound(page)
    assert page.locator("#territories th a").count() == page.locator(".map a").count() > 1
    for step in (
        "#territories th a",
        "#sectors td a",
        ".switch a[href*='show=groups']",
        ".tabs a[href*='/watch/']",
        ".watched .name",
        "main a[href*='/comparison/']",
        ".site-nav a[href='/ratings/']",
        ".entry:last-of-type h2 a",
        ".site-search button",
    ):
        if "search" in step:
            page.fill(".site-search input", "ХЛIБ")
        follow(page, step)
        assert_sound(page)
        headings = " ".join(page.locator(".site-nav, .tabs, thead, label, h2").all_inner_texts())
        assert language == "en" or not re.search("[a-z]{3}", headings), page.url
    assert page.locator(".roll .name").count() > 1

    page.goto("/nowhere/")
    page.faults.clear()  # The browser logs the 404 itself.
    assert_sound(page)


def test_ticked_rows_reach_the_chart_survive_paging_and_filters_and_are_compared(browser, site):
    page = open_table(browser, site)
    legend = page.locator("#trend .legendtext")
    expect(legend).to_have_count(5)
    names = [page.locator("tbody .name").nth(7).inner_text()]
    page.locator("[name=pick]").nth(7).check()
    expect(legend).to_have_text(names)

    follow(page, "a[rel=next]")
    names.append(page.locator("tbody .name").first.inner_text())
    page.locator("[name=pick]").first.check()
    expect(legend).to_have_text(names)
    with page.expect_navigation():
        page.select_option("[name=class]", "crisis")
    assert re.fullmatch(r"year=2024&class=crisis(&pick=\d+){2}", page.url.split("?")[1])

    follow(page, "#tray .primary")
    expect(page.locator(".side-by-side thead .name")).to_have_text(names)
    assert page.faults == []


def test_a_seventh_row_cannot_be_ticked_until_one_is_removed(browser, site):
    page = open_table(browser, site)
    boxes = page.locator("[name=pick]")
    for at in range(6):
        boxes.nth(at).check()
    expect(boxes.nth(6)).to_be_disabled()
    expect(page.locator("[data-unpick]")).to_have_count(6)
    page.locator("[data-unpick]").first.click()
    expect(boxes.nth(6)).to_be_enabled()
    expect(boxes.first).not_to_be_checked()


def test_the_head_stays_in_view_and_arrow_keys_do_not_submit_a_filter(browser, site):
    page = open_table(browser, site)
    page.wait_for_selector(".fixed-head.fits")
    page.locator("tbody tr").last.scroll_into_view_if_needed()
    assert page.locator("thead").bounding_box()["y"] == pytest.approx(0, abs=1)

    page.focus("[name=class]")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("ArrowDown")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert "class=normal" in page.url


def test_a_bar_of_the_chart_leads_to_its_enterprises(browser, site):
    page = open_table(browser, site)
    bar = page.locator("#shares .point path").first
    bar.scroll_into_view_if_needed()
    with page.expect_navigation():
        bar.click(force=True)
    assert page.url.endswith("?year=2020&class=crisis")


def test_the_first_run_page_is_sound(browser, installation):
    installation.serve()
    installation.add_user("head", "administrator")
    page = open_page(browser, installation, "uk", 375)
    sign_in(page, "head")
    for language in ("uk", "en"):
        page.goto(f"/?lang={language}")
        assert page.locator(".first-steps li").count() == 3
        assert_sound(page)
