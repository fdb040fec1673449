import re

import pytest
from django.contrib.auth.models import AnonymousUser

from rating_site.jobs.running import run_to_end
from reports.templatetags.rating_pages import class_range
from scoring.demo.published import load_published
from scoring.models import Rating
from scoring.ratings import publish_rating, start_computing
from scoring.visibility import show
from tests.support.invented import make_rating, store_table
from tests.support.site import charts_of, links_of, stored, text_of


def row_of(client, world, code, **params):
    html = client.get(world.url, {"q": code, **params}).text
    return re.search(r"<tbody>(.*)</tbody>", html, re.DOTALL)[1]


def test_a_row_has_each_years_score_its_class_and_its_explanation(world, shown, reader):
    row = row_of(reader, world, world.plain)
    for year in shown.years:
        score = stored(shown, year).loc[world.plain]
        cell = re.search(rf'href="{world.url}scores/{world.plain}/{year}/".*?</a>', row, re.DOTALL)[
            0
        ]
        assert f"{score.score:.3f}".replace("-", "−") in cell
        assert shown.grades[score.grade].name in cell


def test_a_row_has_its_place_interval_change_staff_and_amounts(world, shown, reader):
    before, now = (stored(shown, year) for year in (2023, 2024))
    moved = now.index[
        (now["best"] < now["worst"]) & (before["place"].reindex(now.index) > now["place"])
    ]
    score, row = now.loc[moved[0]], row_of(reader, world, moved[0])
    assert f"<b>{score.place}</b>" in row
    assert f"{score.best}–{score.worst}" in row
    assert f"Places gained: {before.loc[moved[0], 'place'] - score.place}" in row
    assert f">{score.revenue:,.0f}<" in row
    assert f">{score.employees:,.0f}<" in row
    assert f">{score.net_profit:,.0f}<".replace("-", "−") in row


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("indebted", "Negative equity"),
        ("staffless", "Incomplete data"),
        ("broken", "The statement has an error"),
        ("silent", "No filing for 2024"),
        ("moved", "Not among the rating’s enterprises in 2024"),
    ],
)
def test_what_is_wrong_with_an_enterprise_is_said_in_its_row(world, reader, case, words):
    assert words in row_of(reader, world, getattr(world, case))
    assert words not in row_of(reader, world, world.plain)


def test_the_switch_shows_places_or_sub_scores(world, shown, reader):
    place = stored(shown, 2022).loc[world.plain, "place"]
    assert f'"value">{place}<' in row_of(reader, world, world.plain, show="place")
    assert "Solvency" in text_of(reader.get(world.url, {"show": "groups"}))


def test_the_pages_cover_everyone_once_and_keep_the_filters(world, reader):
    pages = [reader.get(world.url, {"sort": "revenue", "page": page}) for page in (1, 2, 3)]
    codes = [line.row.enterprise.pk for page in pages for line in page.context["lines"]]
    assert sorted(codes) == sorted(set(world.table["edrpou"]))
    assert "?sort=revenue&page=2" in links_of(pages[0])


def test_the_chart_draws_the_picked_over_the_class_bands_with_gaps(world, shown, reader):
    chart = charts_of(reader.get(world.url, {"pick": [world.silent, world.broken]}))["trend"]
    scores = [stored(shown, year).loc[world.silent, "score"] for year in (2022, 2023)]
    assert chart["data"][0]["y"] == [*scores, None]
    assert chart["data"][1]["y"][-1] is None
    assert [band["y0"] for band in chart["layout"]["shapes"]][:3] == [0.25, 0, -0.1]


def test_up_is_better_on_the_chart_and_the_trend_line_when_lower_is_better(world, reader):
    response = reader.get(make_rating("distance").get_absolute_url(), {"sort": "change"})
    top, bottom = charts_of(response)["trend"]["layout"]["yaxis"]["range"][::-1]
    line = response.context["lines"][0]
    heights = [float(y) for y in re.findall(r" ([\d.]+)h0", line.dots)]
    assert top < bottom
    assert "compare years by place" in text_of(response)
    assert line.row.now.score < line.row.before.score
    assert heights[-1] < heights[-2]


def test_class_shares_are_those_of_the_stored_counts(world, shown, reader):
    bars = charts_of(reader.get(world.url))["shares"]["data"][::-1]
    for at, result in enumerate(shown.results.values()):
        shares = [count / result.rated for count in result.class_counts]
        assert [bar["y"][at] for bar in bars] == pytest.approx(shares)


def test_class_ranges_say_which_side_holds_the_bound(shown):
    ranges = [class_range(shown, at).replace("\u00a0", " ") for at in range(4)]
    assert ranges == ["> 0.25", "≥ 0", "≥ −0.1", "< −0.1"]


def test_a_name_stays_text_in_the_table_and_the_chart(world, reader):
    response = reader.get(world.url, {"q": "жирний"})
    assert "<b>Жирний" not in response.text
    assert "&lt;b&gt;Жирний" in response.text
    assert not re.search("<|%{", charts_of(response)["trend"]["data"][0]["name"])


def test_a_bad_filter_is_explained_and_not_ignored(world, reader):
    response = reader.get(world.url, {"class": "<gold>"})
    assert response.status_code == 400
    assert "no “<gold>” for the parameter “class”" in text_of(response)


def test_an_old_edition_keeps_its_scores_and_its_links_stay_on_it(world, reader):
    rating = make_rating()
    url, doubled = rating.get_absolute_url(), world.table.query("edrpou == @world.plain")
    first = text_of(reader.get(url, {"q": world.plain})).split("Revenue, thousand UAH")[1]
    store_table(doubled.assign(employees=doubled["employees"] * 9))
    assert "Filings have changed" in text_of(reader.get(url))
    run_to_end(start_computing(rating=rating))
    assert "computed again since" in text_of(reader.get(url))
    publish_rating(rating=rating)

    old = reader.get(f"{url}editions/1/", {"q": world.plain})
    assert "A later edition has replaced this one" in text_of(old)
    assert first in text_of(old)
    assert first not in text_of(reader.get(url, {"q": world.plain}))
    deeper = [link for link in links_of(old) if re.match(f"{url}.|/enterprises/", link)]
    assert [link for link in deeper if "edition=1" not in link] == []


def test_the_papers_table_is_shown_as_printed_and_credited(db, reader):
    load_published()
    response = reader.get(Rating.objects.get(source="published").get_absolute_url())
    leader = response.context["lines"][0].row
    assert [each.score_text for each in leader.standings.values()] == [
        "0.25",
        "0.18",
        "0.22",
        "0.25",
        "0.29",
    ]
    assert "Mininchuk" in text_of(response)
    assert leader.enterprise.pk not in text_of(response)
    assert not [link for link in links_of(response) if "/scores/" in link]


def test_with_sector_peers_a_chosen_sector_has_places_of_its_own(world, reader):
    rating = make_rating(peers="sector")
    url, shown = rating.get_absolute_url(), show(AnonymousUser(), rating.pk)
    response = reader.get(url, {"sector": "10", "sort": "change"})
    rows = [line.row for line in response.context["lines"]]
    for year in shown.years:
        makers = stored(shown, year).query("division == '10' and place > 0")["place"]
        placed = [each for row in rows if (each := row.standings[year]) and each.is_rated]
        assert {each.edrpou: each.place for each in placed} == makers.rank().to_dict()
        assert {each.edrpou: each.overall_place for each in placed} == makers.to_dict()
    changes = [row.change for row in rows if row.change is not None]
    assert changes == sorted(changes, reverse=True)
    assert "within the sector “10 " in text_of(response)
    assert "Filters do not change them" in text_of(reader.get(world.url, {"sector": "10"}))


def test_a_long_generated_title_is_cut_and_nothing_is_said_twice(world, reader):
    response = reader.get(world.url)
    head = text_of(response).split("Methods", 1)[1].split("Overview")[0]
    assert len(re.search("<h1>(.*)</h1>", response.text)[1]) <= 60
    assert [head.count(words) for words in ("Financial potential", "Zhytomyrska")] == [1, 1]


def test_a_method_for_one_sector_warns_of_several(world, reader):
    mixed, single = make_rating("express-sector"), make_rating("express-sector", sectors=["10"])
    assert "several КВЕД divisions" in text_of(reader.get(mixed.get_absolute_url()))
    assert "several КВЕД divisions" not in text_of(reader.get(single.get_absolute_url()))
    assert show(AnonymousUser(), single.pk).result().rated
