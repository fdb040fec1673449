import re

import pytest
from django.contrib.auth.models import AnonymousUser

from enterprises.statements.reference import REGIONS
from reports.charts.map import map_of
from reports.tables.breakdown import breakdown
from reports.tables.heat import sector_rows
from reports.tables.selection import Selection
from reports.tables.summary import overview_of
from scoring.visibility import show
from tests.support.invented import make_rating, store_table
from tests.support.site import charts_of, links_of, listed, stored, text_of


@pytest.mark.parametrize("params", [{}, {"year": "2023", "sector": "C"}, {"size": "small"}])
def test_every_figure_leads_to_as_many_enterprises(select, reader, params):
    overview = overview_of(select(**params))
    figures = {count.url: count.number for count in overview.counts.values()}
    figures |= {each.url: each.count for each in overview.classes}
    assert {url: listed(reader, url) for url in figures} == figures
    assert sum(each.count for each in overview.classes) == overview.now.rated > 0


def test_totals_by_size_run_from_the_largest_and_lead_to_their_enterprises(select, reader):
    rows = breakdown(select(), "size").rows
    assert rows[-1].code == "micro" != rows[0].code
    assert [listed(reader, row.links["employees"]) for row in rows] == [
        row.totals.enterprises for row in rows
    ]


def test_an_enterprise_that_dwarfs_the_rest_is_named(world, reader):
    own = world.table.query("edrpou == @world.plain and year == 2024")
    store_table(own.assign(**{line: own[line] * 1e4 for line in own if line[0] in "12"}))
    page = text_of(reader.get(f"/ratings/{make_rating().pk}/overview/"))
    assert re.search(r"alone has (9\d|100)% of the revenue", page)


def test_every_cell_of_the_heat_map_leads_to_as_many_enterprises(select, reader):
    cells = [cell for row in sector_rows(select()) for cell in row.cells.values() if cell]
    assert [listed(reader, cell.url) for cell in cells] == [cell.count for cell in cells]


def test_a_bar_of_the_shares_chart_leads_to_its_class_and_year(world, shown, reader):
    worst = charts_of(reader.get(world.url))["shares"]["data"][0]
    assert listed(reader, worst["customdata"][0]) == shown.result(2022).class_counts[-1]


def test_the_heat_map_has_each_sections_median(shown, select):
    rows = {row.name.split()[0]: row for row in sector_rows(select())}
    builders = stored(shown, 2023).query("division == '41' and place > 0")
    cell = rows["F"].cells[2023]
    assert (cell.count, cell.median) == (
        len(builders),
        f"{builders.score.median():.3f}".replace("-", "−"),
    )
    assert sum(row.now.count for row in rows.values()) == shown.result().rated


def test_a_lone_enterprise_does_not_colour_its_sector(select):
    unstated = sector_rows(select())[-1]
    assert (unstated.name, unstated.now.count, unstated.now.tone) == ("Sector not stated", 1, None)


def test_the_heat_map_drills_down_to_divisions_and_classes(select):
    def codes(sector):
        return [row.name.split()[0] for row in sector_rows(select(sector=sector))]

    assert {"10", "16"} <= set(codes("C"))
    assert {"10.51", "10.71"} <= set(codes("10"))
    assert codes("10.51") == []


def test_without_classes_the_colour_follows_the_median_place(world):
    selection = Selection.of(show(AnonymousUser(), make_rating("size").pk), {})
    cells = [row.now for row in sector_rows(selection) if row.now.tone is not None]
    by_score = [cell.tone for cell in sorted(cells, key=lambda cell: float(cell.median))]
    assert by_score == sorted(by_score) != by_score[::-1]


def test_leaders_rises_and_falls(shown, select):
    overview, before, now = overview_of(select()), stored(shown, 2023), stored(shown, 2024)
    gains = (before["place"][before["place"] > 0] - now["place"][now["place"] > 0]).dropna()
    assert [row.now.place for row in overview.leaders] == [1, 2, 3, 4, 5]
    assert [row.change for row in overview.rises] == gains.nlargest(5).tolist()
    assert [row.change for row in overview.falls] == gains.nsmallest(5).tolist()


def test_those_whose_result_moved_the_most_are_named(shown, select):
    overview, now = overview_of(select()), stored(shown, 2024).query("note != 1")
    gains = now["net_profit"] - now["net_profit_before"]
    assert [row.enterprise.pk for row in overview.losers] == list(gains.nsmallest(5).index)
    assert [row.enterprise.pk for row in overview.gainers] == list(gains.nlargest(5).index)


def test_only_an_absolute_methods_median_and_class_moves_are_news(world, reader):
    relative = text_of(reader.get(f"{world.url}overview/"))
    absolute = text_of(reader.get(f"/ratings/{make_rating('springate').pk}/overview/"))
    for news in ("Median score", "Moved up a class", "Dropped a class", "scores by year"):
        assert (news in relative, news in absolute) == (False, True)
    assert ("Scores are relative" in relative, "Scores are relative" in absolute) == (True, False)


def test_the_tabs_keep_the_filters_and_one_of_them_holds_the_studies(world, reader):
    links = links_of(reader.get(f"{world.url}overview/?sector=10&year=2023"))
    assert {f"{world.url}{page}?year=2023&sector=10" for page in ("", "watch/")} <= set(links)
    studies = {f"{world.url}{page}/" for page in ("agreement", "soundness", "backtest")}
    assert len(studies & set(links)) == 1
    assert studies <= set(links_of(reader.get(f"{world.url}agreement/")))


def test_the_first_year_has_no_movement(world, select, reader):
    overview = overview_of(select(year="2022"))
    assert (overview.before, overview.rises, overview.falls) == (None, [], [])
    assert "fell the most" not in text_of(reader.get(f"{world.url}overview/?year=2022"))


def test_the_map_of_the_country_has_every_region_and_leads_into_each(select):
    selection = select()
    areas = map_of(breakdown(selection, "territory"), selection.names).areas
    assert len(areas) == len(REGIONS)
    (home,) = (area for area in areas if area.short_name == "Zhytomyrska")
    assert home.part.url.endswith("overview/?region=18")


def test_a_region_with_no_known_raion_has_no_map_and_says_how_to_get_one(world, client_of):
    page = client_of("analyst").get(f"{world.url}overview/?region=18")
    assert 'class="map"' not in page.text
    assert "upload a table of ЄДРПОУ codes with a КАТОТТГ column" in text_of(page)


def test_an_empty_corner_says_so(world, reader):
    assert "No enterprise is rated here" in text_of(reader.get(f"{world.url}overview/?region=85"))


def test_home_prefers_a_wide_published_rating_with_classes(world, client_of):
    make_rating(sectors=["10"])
    make_rating("size")
    make_rating(publish=False)
    assert client_of("analyst").get("/").context["shown"].rating == world.rating
