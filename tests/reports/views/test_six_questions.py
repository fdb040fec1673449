"""A head of department's questions about a real oblast, each three clicks from the home page."""

import io
import re

import docx
import pandas as pd
import pypdf
import pytest
import requests
from playwright.sync_api import expect

from tests.support.browsing import assert_sound, open_page
from tests.support.installation import Installation

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def site(tmp_path_factory, shared):
    with Installation(tmp_path_factory.mktemp("oblast"), PUBLIC_RATINGS="true") as site:
        for name in ("oblast", "territories"):
            site.run("import_statements", shared / "real" / f"zhytomyr-{name}.csv")
        site.run("rate_region", "--region", "18", "--publish")
        site.run("run_rating", "--method=potential", "--sector=10,11", "--top=17", "--publish")
        site.serve()
        yield site


@pytest.fixture
def page(browser, site):
    page = open_page(browser, site, "uk")
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto("/")
    yield page
    page.context.close()


def click(page, *selectors):
    assert len(selectors) <= 3
    for selector in selectors:
        with page.expect_navigation():
            page.locator(selector).first.click()


def api(site, path):
    return requests.get(f"{site.url}/api/v1/ratings/1/{path}", timeout=60).json()


def figures(row):
    texts = row.locator("td").all_inner_texts()
    return [re.sub(r"\s", "", text).replace(",", ".").replace("−", "-") for text in texts]


def test_which_large_employers_are_in_trouble(page, site):
    assert_sound(page)
    click(page, "#attention a:text-is('Увесь список')")
    first = page.locator(".watched > li").first
    for words in ("33529350", "1 067", "Збиток 965 млн грн", "активи на 2,0 млрд грн"):
        expect(first).to_contain_text(words)
    assert 4 * api(site, "watch/")["count"] < api(site, "scores/?year=2022")["count"]


def test_how_berdychiv_raion_did(page):
    click(page, ".map a:has(title:text('Бердичівський')) path")
    expect(page.locator("h2").first).to_have_text("Підсумки 2022 року · Бердичівський район")
    expect(page.locator(".totals")).to_contain_text(re.compile("8,0.млрд.грн.*порівнянних", re.S))
    expect(page.locator("#territories tbody th").first).to_contain_text("Бердичівська громада")
    assert_sound(page)


def test_how_municipal_enterprises_rank(page):
    click(page, "#types a[href$='overview/?type=municipal']", ".tabs a:text-is('Таблиця')")
    names = page.locator(".standings .name").all_inner_texts()
    assert sum(bool(re.search("КП|омунальн|ОМУНАЛЬН", name)) for name in names) > 0.8 * len(names)
    places = page.locator("td.place b").all_inner_texts()
    assert len(places) > 20
    assert places == sorted(places, key=int)
    assert page.locator(".standings tbody tr").first.bounding_box()["y"] < 480


def test_what_food_makers_earned_each_year(page, site, shared):
    click(page, "#sectors a:text('Переробна')", "#sectors a:text('харчових продуктів')")
    file, columns = shared / "real/zhytomyr-oblast.csv", ["edrpou", "year", "2000", "2350", "2355"]
    table = pd.read_csv(file, sep=";", decimal=",", usecols=columns, dtype={"edrpou": str})
    rows = page.locator("#years tbody tr").all()
    for year, row in zip(range(2019, 2023), rows, strict=True):
        members = api(site, f"scores/?year={year}&sector=10")["results"]
        sound = [each["edrpou"] for each in members if each["note"] != "invalid"]
        filed = table[(table["year"] == year) & table["edrpou"].isin(sound)]
        count, revenue, _, result = figures(row)[:4]
        earned = filed["2350"].sum() - filed["2355"].abs().sum()
        assert (int(count), revenue) == (len(filed), f"{filed['2000'].sum() / 1000:.1f}")
        assert result == f"{earned / 1000:.1f}"


def test_why_an_enterprise_fell(page):
    click(page, "#falls li:has-text('Сігнет') a:has-text('Чому')")
    expect(page.locator("#change")).to_contain_text(re.compile(r"382\sмлн.*272\sмлн", re.S))


def test_give_me_the_brief(page):
    with page.expect_download() as download:
        page.click("a:has-text('Довідка')")
    brief = docx.Document(io.BytesIO(download.value.path().read_bytes()))
    assert "ЦЕРСАНІТ" in brief.element.xml


def test_the_seventeen_largest_food_makers_print_on_one_page(page):
    page.goto("/ratings/2/")
    (sheet,) = pypdf.PdfReader(io.BytesIO(page.pdf(format="A4"))).pages
    assert len(re.findall(r"\d{8} ·", sheet.extract_text())) == 17
