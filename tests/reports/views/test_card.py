import numpy as np
import pytest

from reports.card.card import card_of
from reports.card.sector import quartiles, standing_among
from scoring.engine.declaration import Item
from tests.support.invented import make_rating, store_table
from tests.support.site import charts_of, links_of, stored, text_of


@pytest.fixture
def card(world, reader):
    return lambda code, **params: card_of(reader.user, code, params)


def filed(world, code, year=2024):
    return world.table.set_index(["edrpou", "year"]).loc[(code, year)]


def test_the_verdict_names_the_class_and_the_place(world, shown, card):
    score = stored(shown, 2024).loc[world.plain]
    assert card(world.plain).profile.verdict[0] == (
        f"For 2024, the enterprise is in the class “{shown.grades[score.grade].name}” and takes "
        f"place {score.place} of {shown.result().rated}."
    )


@pytest.mark.parametrize(("status", "words"), [("rose", "has risen"), ("fell", "has dropped")])
def test_the_verdict_tells_the_direction(select, card, status, words):
    code = str(select(status=status).keys()[0])[1:]
    assert words in card(code).profile.verdict[1]


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("broken", "not rated for 2024: the statement has an error"),
        ("indebted", "Its equity is negative"),
        ("staffless", "incomplete data: coverage is 75%"),
        ("silent", "not in this rating for 2024, so an earlier year is shown"),
    ],
)
def test_the_card_says_what_is_wrong(world, reader, case, words):
    assert words in text_of(reader.get(f"/enterprises/{getattr(world, case)}/"))
    assert words not in text_of(reader.get(f"/enterprises/{world.plain}/"))


def test_an_indicator_stands_against_its_sectors_quartiles(world, shown, card):
    traders = stored(shown, 2024).query("division == '46' and place > 0").index
    autonomy = {code: filed(world, code)["1495"] / filed(world, code)["1300"] for code in traders}
    strongest = max(autonomy, key=autonomy.get)
    profile = card(strongest).profile
    row = profile.indicators[0]
    assert (profile.sector.code, profile.sector.count) == ("46", len(traders))
    assert row.values[2024] == f"{autonomy[strongest]:.3f}"
    shown_quartiles = [float(each.replace("−", "-")) for each in row.quartiles]
    expected = np.quantile(list(autonomy.values()), [0.25, 0.5, 0.75])
    assert shown_quartiles == pytest.approx(expected, abs=5e-4)
    assert row.verdict == "in the best quarter"


def test_with_no_sector_it_is_compared_with_everyone(world, shown, card):
    assert card(world.sectorless).profile.sector.count == shown.result().rated


def test_a_statement_with_an_error_shows_no_indicators(world, card):
    rows = card(world.broken).profile.indicators
    assert {(row.values[2024], row.verdict) for row in rows} == {("—", "")}
    assert rows[0].values[2023] != "—"


@pytest.mark.parametrize(
    ("value", "lower_is_better", "position"),
    [(1, False, 0.1), (1, True, 0.9), (3, True, 0.5), (np.inf, True, 1), (-np.inf, True, 0)],
)
def test_best_is_on_the_right_whichever_way_an_indicator_runs(value, lower_is_better, position):
    item = Item(indicator="autonomy", lower_is_better=lower_is_better)
    assert standing_among(np.arange(1.0, 6), value, item) == pytest.approx(position)


@pytest.mark.parametrize("count", range(5, 13))
def test_the_position_never_contradicts_the_quartiles_beside_it(count):
    ordered = np.arange(count) // 2 * 1.0 + (np.arange(count) > 3) * np.arange(count)
    lower, upper = np.quantile(ordered, [0.25, 0.75])
    for value in ordered:
        position = standing_among(ordered, value, Item(indicator="autonomy"))
        assert (position < 0.25, position > 0.75) == (value < lower, value > upper)


def test_too_few_numbers_have_no_quartiles():
    assert np.isnan(quartiles(np.arange(4.0))).all()


def test_peers_are_the_nearest_in_revenue_within_the_sector(shown, card):
    revenue = stored(shown, 2024).query("kved == '01.11' and place > 0")["revenue"]
    code = revenue.index[0]
    nearest = np.log(revenue / revenue[code]).abs().nsmallest(6).index
    assert len(revenue) > 6
    assert {row.enterprise.pk for row in card(code).profile.peers} == set(nearest)


def test_the_largest_reaches_the_rim_of_a_radar_of_places(world, reader):
    rating, last = (
        make_rating("size"),
        world.table.query("year == 2024 and edrpou != @world.broken"),
    )
    largest = last.loc[last["2000"].idxmax(), "edrpou"]
    radar = charts_of(reader.get(f"/enterprises/{largest}/?rating={rating.pk}"))["radar"]
    assert radar["data"][0]["r"][0] == 1


def test_an_unpublished_method_gives_what_its_rating_would(world, card):
    opinion = next(each for each in card(world.plain).opinions if each.method_id == "springate")
    rating = make_rating("springate")
    later = card(world.plain)
    standing = next(each for each in later.ratings if each.shown.rating == rating)
    assert (standing.score_text, standing.grade) == (opinion.score_text, opinion.grade)
    assert "springate" not in [each.method_id for each in later.opinions]


def test_statements_show_a_loss_as_negative(world, card):
    loser = world.table.query("year == 2024 and `2355` > 0").iloc[-1]
    revenue, profit, *_ = card(loser["edrpou"]).figures
    assert (revenue.values[-1], profit.values[-1]) == (loser["2000"], -loser["2355"])


def test_it_leads_to_the_explanation_and_the_statement(world, reader):
    links = links_of(reader.get(f"/enterprises/{world.plain}/?year=2023"))
    assert f"{world.url}scores/{world.plain}/2023/what-if/" in links
    assert f"{world.url}scores/{world.plain}/2022/" in links
    assert f"/enterprises/{world.plain}/filings/2024/" in links


def test_an_enterprise_in_no_rating_still_has_a_card(world, reader):
    store_table(world.table.query("edrpou == @world.plain").assign(edrpou="999000111", region="80"))
    response = reader.get("/enterprises/999000111/")
    assert "not in any rating yet" in text_of(response)
    assert response.context["card"].opinions
    assert reader.get(f"/enterprises/999000111/?rating={world.rating.pk}").status_code == 400


@pytest.mark.parametrize(
    ("query", "status"),
    [("rating=x", 404), ("rating=987654", 404), ("year=1999", 400), ("year=²", 400)],
)
def test_bad_parameters_are_refused(world, reader, query, status):
    assert reader.get(f"/enterprises/{world.plain}/?{query}").status_code == status
