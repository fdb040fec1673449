from tests.support.analysis import code
from tests.support.browsing import assert_sound, open_page, sign_in

STORE = """
from enterprises.filings import accept
from tests.support.analysis import cohort
from tests.support.invented import make_rating
accept(cohort())
make_rating("fuzzy")
"""


def test_the_pages_work_in_both_languages_and_on_a_phone(installation, browser):
    installation.run("migrate")
    installation.python(STORE)
    installation.add_user("reader", "viewer")
    installation.serve()
    for language, width in (("uk", 375), ("en", 1280)):
        page = open_page(browser, installation, language, width)
        sign_in(page, "reader")
        page.goto(f"/ratings/1/scores/{code(4)}/2022/")
        page.click("a[href^='#indicator-']")
        page.locator(".waterfall details[open]").wait_for()
        page.click("[data-open-all]")
        assert page.locator(".waterfall details:not([open])").count() == 0
        assert_sound(page)

        page.click("main a[href$='/what-if/']")
        wanted = page.locator("#suggestions .grade").last.inner_text()
        page.click("#suggestions li a")
        assert page.locator("#outcome .grade").inner_text() == wanted
        assert_sound(page)

        for name in ("agreement", "soundness", "backtest"):
            page.goto(f"/ratings/1/{name}/")
            assert_sound(page)
