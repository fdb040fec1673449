"""A page is rendered once for all who may see the same, and holds nothing of any one of them."""

import re

import pytest
from django.test import Client

from enterprises.register.entries import take_entries
from enterprises.statements.register.entry import Entry
from rating_site.templatetags.navigation import PERSONAL
from reports.views import sharing
from scoring.ratings import rename_rating
from tests.support.invented import make_rating, store_table
from tests.support.site import text_of


def templates_of(response):
    return {template.name for template in response.templates}


@pytest.mark.parametrize("page", ["", "overview/", "watch/"])
def test_the_second_reader_gets_the_same_page_with_their_own_name_and_token(world, client_of, page):
    first, second = (client_of("viewer", name) for name in ("first-reader", "second-reader"))
    fresh, kept = first.get(world.url + page), second.get(world.url + page)
    assert "base.html" in templates_of(fresh) - templates_of(kept)
    assert text_of(kept) == text_of(fresh).replace("first-reader", "second-reader")
    assert PERSONAL not in kept.text
    assert not re.search("csrf|first-reader", "".join(next(iter(sharing._pages.values()))))

    token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', kept.text)[1]
    for client, status in ((first, 403), (second, 302)):
        strict = Client(enforce_csrf_checks=True)
        strict.cookies = client.cookies
        assert strict.post("/language/", {"csrfmiddlewaretoken": token}).status_code == status


def test_a_role_or_a_language_has_pages_of_its_own(world, client_of, reader):
    analysts = client_of("analyst").get("/").text
    assert "/manage/" in analysts
    assert "csrfmiddlewaretoken" in analysts.split("<main")[1]
    assert not re.search("/manage/|csrfmiddlewaretoken", reader.get("/").text.split("<main")[1])
    assert "Підсумки 2024" in reader.get("/", headers={"accept-language": "uk"}).text


def test_a_message_reaches_only_its_own_visitor(world, client_of):
    author, other = client_of("analyst"), client_of("analyst", "other")
    author.post("/ratings/regional/", {"region": "nowhere"})
    assert "is not a region" in author.get(world.url).text
    assert "is not a region" not in other.get(world.url).text + author.get(world.url).text


def test_whatever_changes_shows_at_once(world, reader):
    rating = make_rating()

    def page():
        return text_of(reader.get(rating.get_absolute_url(), {"q": world.plain}))

    page()
    rename_rating(rating=rating, name="Renamed rating", user=None)
    assert "Renamed rating" in page()
    own = world.table.query("edrpou == @world.plain")
    store_table(own.assign(employees=own["employees"] + 1))
    assert "Filings have changed" in page()
    take_entries([Entry(world.plain, name="Renamed enterprise")], None)
    assert "Renamed enterprise" in page()
