import pytest
from django.test import Client, RequestFactory
from django.views import defaults

from tests.support.invented import make_rating, store_invented
from tests.support.site import links_of, text_of


def test_the_first_run_page_leads_step_by_step_to_an_overview(client_of):
    admin = client_of("administrator")
    assert "/ratings/new/" not in links_of(admin.get("/"))
    store_invented(8, years=(2024,))
    assert "/ratings/new/" in links_of(admin.get("/"))
    assert 'action="/ratings/regional/"' in admin.get("/").text
    draft = make_rating(publish=False)
    assert draft.get_absolute_url() in links_of(admin.get("/"))
    assert "No rating has been published yet" in text_of(client_of("viewer").get("/"))
    make_rating()
    assert "Results for 2024" in text_of(admin.get("/"))


@pytest.mark.parametrize("url", ["/ratings/", "/watch/"])
def test_empty_lists_say_why(client_of, url):
    assert "There are no ratings yet" in text_of(client_of("viewer").get(url))


@pytest.mark.parametrize(
    ("url", "status", "words"),
    [
        ("/nowhere/", 404, "There is no such page"),
        ("/enterprises/abc/", 404, "There is no such page"),
        ("/users/", 403, "Your role does not allow it"),
    ],
)
def test_error_pages_are_the_sites_own(client_of, url, status, words):
    response = client_of("viewer").get(url)
    assert response.status_code == status
    assert words in text_of(response)


def test_an_expired_form_says_that_nothing_was_saved(db):
    client = Client(enforce_csrf_checks=True, headers={"accept-language": "en"})
    assert "Nothing was saved" in text_of(client.post("/language/"))


def test_400_and_500_need_neither_a_user_nor_the_database():
    request = RequestFactory().get("/")
    assert "on our side" in text_of(defaults.server_error(request))
    assert "could not be understood" in text_of(defaults.bad_request(request, ValueError()))
