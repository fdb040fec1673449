import csv
import io
import math

import pytest
from django.contrib.auth.models import AnonymousUser
from python_calamine import CalamineWorkbook

from enterprises.statements.register.territories import territories
from rating_site.templatetags.formats import hryvnias
from reports.charts.map import map_of, outlines
from reports.tables.breakdown import around, breakdown
from reports.tables.coverage import coverage_notes
from reports.tables.selection import Selection
from reports.tables.totals import GROUPINGS, totals_by, totals_of
from scoring.visibility import show
from tests.support.district import (
    BERDYCHIV,
    CODES,
    ITS_TOWN,
    ZHYTOMYR,
    district_rating,
    hide,
    statement,
    store,
)
from tests.support.invented import make_rating
from tests.support.site import listed, rolled_back, text_of


@pytest.fixture(scope="module")
def _rating(django_db_setup, django_db_blocker):
    with rolled_back(django_db_blocker):
        yield district_rating()


@pytest.fixture
def rating(_rating, db):
    return _rating


def scope(rating, **params):
    return Selection.of(show(AnonymousUser(), rating.pk), params)


def test_totals_cover_the_members_whose_filing_has_no_error_rated_or_not(rating):
    totals = totals_of(scope(rating))
    assert (totals.enterprises, totals.revenue, totals.net_profit) == (7, 590_000, -62_000)
    assert (totals.profits, totals.losses) == (28_000, 90_000)
    assert (totals.assets, totals.equity) == (700_000, 407_000)
    assert (totals.employees, totals.without_headcount, totals.without_territory) == (1655, 1, 1)
    assert (totals.loss_making, totals.loss_share) == (4, 4 / 7)


def test_a_newcomer_is_not_growth_and_neither_is_inflation(rating):
    change = totals_of(scope(rating)).change
    assert (change.enterprises, change.revenue_before, change.revenue) == (6, 480_000, 390_000)
    assert (change.net_profit_before, change.net_profit) == (37_000, -70_000)
    assert (change.loss_making_before, change.loss_making) == (1, 4)
    assert change.real_revenue_growth == pytest.approx(390 / 480 / 1.2018 - 1)
    assert totals_of(scope(rating, year=2021)).change is None


def test_one_headcount_for_all_years_is_not_steady_employment(rating, reader):
    assert math.isnan(totals_of(scope(rating)).change.employees_growth)
    assert "no separate headcount for each year" in text_of(reader.get("/"))
    store(statement("indebted", 2022, 60, -50, -40, employees=674))
    change = totals_of(scope(make_rating(sizes=["small", "medium"]))).change
    assert change.employees_growth == pytest.approx(-0.2)


def test_without_a_price_index_growth_is_not_called_real(rating, reader):
    store(statement("dairy", 2025, 100, 1, 80), statement("dairy", 2026, 110, 1, 80))
    page = text_of(reader.get(f"/ratings/{make_rating('springate').pk}/overview/"))
    assert "+10.0% in each year’s prices" in page
    assert "The price index for 2026 is not known" in page
    assert "constant prices" not in page


@pytest.mark.parametrize("grouping", GROUPINGS)
def test_the_groups_add_up_to_the_total(rating, grouping):
    groups = totals_by(scope(rating), grouping).values()
    assert sum(each.enterprises for each in groups) == 7
    assert sum(each.revenue for each in groups) == 590_000
    assert sum(each.change.enterprises for each in groups if each.change) == 6


def test_an_unknown_territory_is_a_group_of_its_own_and_comes_last(rating):
    def revenues(grouping):
        return [(code, each.revenue) for code, each in totals_by(scope(rating), grouping).items()]

    assert revenues("raion") == [(ZHYTOMYR, 320_000), (BERDYCHIV, 270_000), ("", 0)]
    assert revenues("hromada") == [(ITS_TOWN, 200_000), ("", 390_000)]


@pytest.mark.parametrize(
    ("dimension", "params"),
    [
        *((each, {}) for each in ("sector", "territory", "type", "year")),
        ("territory", {"territory": BERDYCHIV}),
        ("sector", {"sector": "C"}),
    ],
)
def test_every_figure_leads_to_its_enterprises(rating, reader, dimension, params):
    rows = breakdown(scope(rating, **params), dimension).rows
    assert len(rows) > 1
    for part in rows:
        assert listed(reader, part.links["revenue"]) == part.totals.enterprises
        assert listed(reader, part.links["loss_making"]) == part.totals.loss_making


def test_the_notes_say_who_is_left_out_and_lead_to_them(rating, reader):
    notes = coverage_notes(scope(rating))
    assert notes[0].text == "The totals cover 7 enterprises of this rating, not the whole economy."
    assert "the 6 enterprises that reported both 2021 and 2022" in notes[1].text
    assert [listed(reader, note.url) for note in notes if note.url] == [1] * 5
    of_raion = coverage_notes(scope(rating, territory=BERDYCHIV))
    assert "Not counted here, as their raion is not known: 1 in the oblast." in str(of_raion)


def test_an_implausible_statement_is_marked_wherever_it_counts(rating, reader):
    store(statement("newcomer", 2022, 900, 800, 90, kved="85.10"))
    url = make_rating().get_absolute_url()
    overview = reader.get(f"{url}overview/")
    assert "1 statement with implausible amounts, and its revenue of 900" in text_of(overview)
    assert "Implausible amounts" in overview.text.split('id="leaders"')[1].split("</section>")[0]
    assert "Implausible amounts" in text_of(reader.get(url, {"q": CODES["newcomer"]}))
    assert "Implausible amounts" not in text_of(reader.get(url, {"q": CODES["dairy"]}))


def test_a_leader_that_is_on_the_watch_list_says_so(rating, reader):
    def leaders(**params):
        page = reader.get(f"/ratings/{rating.pk}/overview/", params)
        return page.text.split('id="leaders"')[1].split("</section>")[0]

    assert "Needs attention" in leaders(sector="01")
    assert "Needs attention" not in leaders(sector="10.51")


def test_the_map_drills_down_and_holds_only_what_it_draws(rating):
    def drawn(**params):
        selection = scope(rating, **params)
        parts = breakdown(around(selection), "territory")
        return map_of(parts, selection.names, selection.territory).areas

    assert sorted(area.short_name for area in drawn())[0] == "Berdychivskyi"
    assert len(drawn()) == 4
    hromadas = drawn(territory=ITS_TOWN)
    assert len(hromadas) == len(drawn(territory=BERDYCHIV)) == 10
    assert [area.part.code for area in hromadas if area.is_chosen] == [ITS_TOWN]
    assert {area.shade for area in hromadas} == {None}


def test_every_raion_has_an_outline_and_every_outline_a_territory():
    assert {code for code in territories() if len(code) == 6} <= outlines().keys()
    assert {code for code in outlines() if code.startswith("UA")} <= territories().keys()


def test_the_totals_go_into_a_spreadsheet(rating, reader):
    url = f"/ratings/{rating.pk}/totals"
    text = reader.get(f"{url}.csv", {"sector": "10"}).getvalue().decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text), delimiter=";"))
    assert [(r["Year"], r["Revenue, thousand UAH"]) for r in rows[:2]] == [
        ("2022", "280000"),
        ("2021", "270000"),
    ]
    assert "not the whole economy" in rows[0]["About this file"]
    book = CalamineWorkbook.from_filelike(io.BytesIO(reader.get(f"{url}.xlsx").getvalue()))
    raion = next(row for row in book.get_sheet_by_index(0).to_python() if row[3] == BERDYCHIV)
    assert raion[4:7] == [3, 270_000, -19_000]
    assert reader.get(f"{url}.pdf").status_code == 404


def test_a_hidden_enterprise_is_in_no_page_count_or_sum_of_the_public(
    rating, reader, client, settings
):
    settings.PUBLIC_RATINGS, url = True, rating.get_absolute_url()
    pages = ["/", "/watch/", url, f"{url}trend/", f"{url}?status=watch", f"{url}?sort=name"]
    assert all("indebted" in client.get(page).text for page in (*pages[:3], *pages[4:]))
    hide("indebted")
    for page in pages:
        assert "indebted" not in client.get(page).text, page
    assert "The totals cover 6 enterprises" in text_of(client.get("/"))
    assert "Jobs 655 " in text_of(client.get("/"))
    assert "Rated in 2022: 5" in text_of(client.get("/ratings/"))
    assert client.get(f"{url}comparison/", {"pick": CODES["indebted"]}).status_code == 400
    assert "Jobs 1,655 " in text_of(reader.get("/"))
    assert "Counted here, but hidden from the public: 1." in text_of(reader.get("/"))


@pytest.mark.parametrize(
    ("thousands", "words"),
    [
        (381_700, "382 million UAH"),
        (-8_940_000, "−8.9 billion UAH"),
        (999_700, "1.0 billion UAH"),
        (99_960, "100 million UAH"),
        (4.8, "4.8 thousand UAH"),
        (0.3, "300 UAH"),
        (math.nan, "—"),
    ],
)
def test_an_amount_is_written_as_people_say_it(thousands, words):
    assert hryvnias(thousands).replace("\u00a0", " ") == words
