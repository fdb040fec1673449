"""What holds for every page: who may open it, its queries, and every method's way of scoring."""

import numpy as np
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from reports.charts.radar import spoke_positions
from scoring.demo.published import load_published
from scoring.engine.cohort import Cohort
from scoring.engine.library import builtin_methods
from scoring.methodologies import find_methodology
from scoring.models import Rating
from scoring.ratings import create_rating
from scoring.results import scores
from scoring.visibility import show
from tests.support.invented import make_rating, store_invented, store_table
from tests.support.site import COHORT, YEARS, charts_of, links_of, text_of

GENERAL = ["/", "/ratings/", "/watch/", "/search/?q=тов"]


def pages_of(rating, *codes):
    url, picks = rating.get_absolute_url(), "&".join(f"pick={code}" for code in codes)
    parts = ["", "?page=99&show=place", "?sort=name", "overview/", "watch/"]
    parts += [f"comparison/?{picks}", f"trend/?{picks}"]
    return [url + part for part in parts] + [f"/enterprises/{c}/?rating={rating.pk}" for c in codes]


def test_without_public_ratings_every_page_needs_a_sign_in(world, client):
    for url in GENERAL + pages_of(world.rating, world.plain):
        assert client.get(url).url.startswith("/accounts/login/"), url


def test_a_draft_is_for_analysts_only(world, client_of, reader):
    draft = make_rating("springate", publish=False)
    for url in pages_of(draft, world.plain):
        assert reader.get(url).status_code == 404, url
        assert client_of("analyst").get(url).status_code == 200, url
    assert "This is a draft" in text_of(client_of("analyst").get(draft.get_absolute_url()))
    assert draft.get_absolute_url() not in links_of(reader.get("/ratings/"))


def test_the_public_sees_only_what_was_published(world, client, settings):
    settings.PUBLIC_RATINGS = True
    own = world.table.query("edrpou == @world.plain and year == 2024")
    store_table(own.assign(edrpou="999000111", name="Приховане"))
    store_table(own.assign(year=2025))
    store_table(own.assign(employees=98765))
    make_rating(publish=False)
    for url in GENERAL + pages_of(world.rating, world.plain):
        assert client.get(url).status_code == 200, url
    assert client.get("/enterprises/999000111/").status_code == 404
    for query in ("приховане", "999000111"):
        assert client.get("/search/", {"q": query}).context["entries"] == []
    card = client.get(f"/enterprises/{world.plain}/").context["card"]
    assert [(each.year, each.revision) for each in card.filings] == [(year, 1) for year in YEARS]
    assert (len(card.ratings), card.opinions) == (1, [])


def test_a_rating_that_is_still_computing_leads_to_its_job(world, client_of):
    rating = create_rating(methodology=find_methodology("potential"), cohort=Cohort())
    analyst = client_of("analyst")
    assert analyst.get(rating.get_absolute_url()).url == rating.job.get_absolute_url()
    assert "Being computed" in text_of(analyst.get("/ratings/"))


def assert_whole(client, urls):
    for url in urls:
        response = client.get(url)
        assert response.status_code == 200, url
        assert not {"nan", "inf", "None", "nan%"} & set(text_of(response).split()), url
        charts_of(response)


@pytest.mark.slow
@pytest.mark.parametrize("method", builtin_methods())
def test_every_method_fills_every_page_and_its_radar_points_the_right_way(world, reader, method):
    rating = make_rating(method, years=[2023, 2024])
    urls = pages_of(rating, world.indebted, world.broken)
    has_groups = len(builtin_methods()[method].groups) > 1
    assert_whole(reader, urls + [f"{urls[0]}?show=groups"] * has_groups)

    result = show(reader.user, rating.pk).result()
    if result.rated:
        places = scores.year_table(result)["place"].to_numpy()
        strength = np.nanmean(spoke_positions(result)[:, places > 0], axis=0)
        assert np.corrcoef(strength, places[places > 0])[0, 1] < -0.5


def test_published_scores_fill_every_page(world, reader):
    load_published()
    rating = Rating.objects.get(source="published")
    lines = reader.get(rating.get_absolute_url()).context["lines"]
    assert_whole(reader, pages_of(rating, *(line.row.enterprise.pk for line in lines[:2])))


def test_a_rating_in_which_nobody_is_rated_fills_every_page(world, reader):
    rating = make_rating(enterprises=[world.plain], years=[2024])
    assert_whole(reader, [*pages_of(rating, world.plain), f"/ratings/{rating.pk}/?show=groups"])
    assert "Too few enterprises" in text_of(reader.get(rating.get_absolute_url()))


@pytest.mark.slow
def test_queries_do_not_grow_with_the_cohort_or_the_ratings(world, select, reader):
    warned = str(select(status="several").keys()[0])[1:]

    def counts(rating):
        found = []
        for url in GENERAL + pages_of(rating, warned):
            scores._cache.clear()
            for _ in ("cold", "warm"):
                with CaptureQueriesContext(connection) as queries:
                    assert reader.get(url).status_code == 200
                found.append(len(queries))
        return found

    make_rating("express", **COHORT)
    small = counts(world.rating)
    store_invented(600, seed=5, years=YEARS, first_code=9_910_000)
    make_rating("springate")
    large = counts(make_rating(**COHORT))
    assert [(at, a, b) for at, (a, b) in enumerate(zip(small, large, strict=True)) if b > a] == []
    assert max(large[1::2]) <= 22
