"""A page is rendered once for all who may see the same, and holds nothing of any one of them."""

import re

import pytest
from django.test import Client

from enterprises.models import Enterprise, Filing
from enterprises.register.entries import take_entries
from enterprises.revising import withdraw_filing
from enterprises.statements.register.entry import Entry
from rating_site.accounts.models import User
from rating_site.templatetags.navigation import PERSONAL
from rating_site.warming import open_first_pages
from reports.views import sharing
from scoring.main_rating import set_main
from scoring.ratings import rename_rating
from scoring.withdrawing import withdraw_edition
from tests.support.invented import make_rating, store_table
from tests.support.site import text_of


def templates_of(response):
    return {template.name for template in response.templates}


@pytest.mark.parametrize("page", ["", "overview/", "watch/", "card"])
def test_the_second_reader_gets_the_same_page_with_their_own_name_and_token(world, client_of, page):
    url = f"/enterprises/{world.plain}/" if page == "card" else world.url + page
    first, second = (client_of("viewer", name) for name in ("first-reader", "second-reader"))
    fresh, kept = first.get(url), second.get(url)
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


@pytest.mark.slow
def test_whatever_changes_shows_on_a_card_at_once(world, reader):
    def card():
        return text_of(reader.get(f"/enterprises/{world.plain}/"))

    seen = [card()]
    other = make_rating("altman-private")
    own = world.table.query("edrpou == @world.plain")
    neighbours = world.table.query("edrpou != @world.plain")
    current = Filing.objects.filter(enterprise=world.plain, is_current=True)
    for change in (
        lambda: None,
        lambda: set_main(rating=other, is_main=True, user=None),
        lambda: rename_rating(rating=other, name="Renamed rating", user=None),
        lambda: store_table(neighbours.assign(employees=neighbours["employees"] + 1)),
        lambda: store_table(own.assign(employees=own["employees"] + 1)),
        lambda: withdraw_filing(filing=current.earliest("year"), user=None),
        lambda: take_entries([Entry(world.plain, name="Renamed enterprise")], None),
        lambda: withdraw_edition(rating=other, reason="An invented mistake"),
    ):
        change()
        seen.append(card())
        sharing._pages.clear()
        assert card() == seen[-1] != seen[-2]


def test_a_kept_card_leaves_the_public_as_soon_as_its_enterprise_is_hidden(world, client, settings):
    settings.PUBLIC_RATINGS = True
    url = f"/enterprises/{world.plain}/"
    assert client.get(url).status_code == 200
    enterprise = Enterprise.objects.get(pk=world.plain)
    enterprise.hidden = True
    enterprise.save()
    assert client.get(url).status_code == 404


def test_a_starting_server_prepares_the_home_page_for_its_first_reader(world, reader):
    open_first_pages(User(role="viewer"))
    first = reader.get("/")
    assert "base.html" not in templates_of(first)
    assert str(world.rating) in text_of(first)
