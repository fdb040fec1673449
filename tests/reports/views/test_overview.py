import pytest
from django.contrib.auth.models import AnonymousUser

from enterprises.statements.reference import REGIONS
from reports.charts.map import OUTLINES, region_tiles
from reports.tables.heat import sector_rows
from reports.tables.selection import Selection
from reports.tables.summary import overview_of
from scoring.visibility import show
from tests.support.invented import make_rating
from tests.support.site import charts_of, listed, stored, text_of


@pytest.mark.parametrize("params", [{}, {"year": "2023", "sector": "C"}, {"size": "small"}])
def test_every_figure_leads_to_as_many_enterprises(select, reader, params):
    overview = overview_of(select(**params))
    figures = {count.url: count.number for count in overview.counts.values()}
    figures |= {each.url: each.count for each in overview.classes}
    assert {url: listed(reader, url) for url in figures} == figures
    assert sum(each.count for each in overview.classes) == overview.now.rated > 0


def test_every_cell_of_the_heat_map_leads_to_as_many_enterprises(select, reader):
    cells = [cell for row in sector_rows(select()) for cell in row.cells.values() if cell]
    assert [listed(reader, cell.url) for cell in cells] == [cell.count for cell in cells]


def test_a_bar_of_the_shares_chart_leads_to_its_class_and_year(world, shown, reader):
    worst = charts_of(reader.get(f"{world.url}overview/"))["shares"]["data"][0]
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


def test_the_first_year_has_no_movement(world, select, reader):
    overview = overview_of(select(year="2022"))
    assert (overview.before, overview.rises, overview.falls) == (None, [], [])
    assert "Largest rises" not in text_of(reader.get(f"{world.url}overview/?year=2022"))


def test_the_map_has_every_region_once_and_counts_everyone(shown, select):
    assert sorted(OUTLINES) == sorted(REGIONS)
    tiles = region_tiles(select(region="18"))
    assert sum(tile.cell.count for tile in tiles if tile.cell) == shown.result().rated
    assert [tile.name for tile in tiles if tile.is_chosen] == ["Zhytomyrska"]


def test_one_region_needs_no_map(world):
    shown = show(AnonymousUser(), make_rating(regions=["18"]).pk)
    assert region_tiles(Selection.of(shown, {})) == []


def test_an_empty_corner_says_so(world, reader):
    assert "No enterprise is rated here" in text_of(reader.get(f"{world.url}overview/?region=85"))


def test_home_prefers_a_wide_published_rating_with_classes(world, client_of):
    make_rating(sectors=["10"])
    make_rating("size")
    make_rating(publish=False)
    assert client_of("analyst").get("/").context["shown"].rating == world.rating
