"""Every file says what it was made from, and who may have it."""

import pytest
from django.utils import timezone

from enterprises.models import Enterprise
from scoring.demo.published import load_published
from scoring.models import Rating
from scoring.ratings import publish_rating, start_computing
from tests.support.exports import FORMATS, address, exported_text, fetch, pdf_text, squeezed
from tests.support.invented import make_rating, store_invented
from tests.support.jobs import finish_jobs


def texts(client, rating, query=""):
    return [exported_text(client, rating, format, query) for format in FORMATS]


def all_say(phrase, found):
    return all(squeezed(phrase) in text for text in found)


@pytest.mark.slow
def test_files_follow_the_edition_and_name_its_state(analyst, rating):
    first, today = rating.run.fingerprint, f"{timezone.localtime():%d.%m.%Y}"
    store_invented(24, seed=1, years=(2024,))
    found = texts(analyst, rating)
    assert all_say(f"Edition 1 of {today}", found)
    assert all_say("Filings have changed since the scores for 2024", found)

    start_computing(rating=rating)
    finish_jobs()
    rating.refresh_from_db()
    found = texts(analyst, rating, "edition=draft")
    assert all_say("This is a draft", found)
    assert all_say(rating.run.fingerprint, found)

    publish_rating(rating=rating)
    found = texts(analyst, rating, "edition=1")
    assert all_say("A later edition has replaced this one.", found)
    assert all_say(first, found)
    assert first != rating.run.fingerprint
    assert not any("A later edition" in text for text in texts(analyst, rating))


def test_invented_data_and_the_methods_caution_are_named(viewer, table):
    rating = make_rating("altman-private")
    Rating.objects.update(source="invented")
    card = pdf_text(fetch(viewer, f"/enterprises/{table.edrpou[0]}/export.pdf"))
    found = [*texts(viewer, rating), card]
    assert all_say("invented for the demo", found)
    assert all_say(rating.methodology.method.caution.en, found)


def test_the_published_table_shows_no_placeholder_codes(viewer):
    load_published()
    enterprise = Enterprise.objects.earliest("pk")
    response = viewer.get(f"/enterprises/{enterprise.pk}/export.pdf")
    found = [*texts(viewer, Rating.objects.get()), pdf_text(response.getvalue())]
    assert all_say("taken from a publication", found)
    assert all_say("Смільчинський хлібозавод", found)
    for text in [*found, response["Content-Disposition"]]:
        assert enterprise.pk not in text
        assert "Coverage" not in text


def test_an_empty_selection_is_still_a_file(viewer, rating):
    csv, *others = texts(viewer, rating, "q=nobody")
    assert "Full name;About this file;" in csv
    assert csv.endswith("What the statement shows 2024")
    assert all_say("Search: nobody", others)


@pytest.mark.parametrize("format", FORMATS)
def test_access_is_that_of_the_rating(client, viewer, analyst, rating, settings, format):
    published, draft = address(rating, format), address(make_rating(publish=False), format)
    assert client.get(published).url.startswith("/accounts/login/")
    settings.PUBLIC_RATINGS = True
    assert client.get(published).status_code == 200
    assert [each.get(draft).status_code for each in (client, viewer, analyst)] == [404, 404, 200]
    assert client.get(f"{published}edition=draft").status_code == 404
    assert f'-2024-draft.{format}"' in analyst.get(draft)["Content-Disposition"]


def test_the_public_gets_no_report_on_an_unpublished_enterprise(client, table, settings):
    settings.PUBLIC_RATINGS, path = True, f"/enterprises/{table.edrpou[0]}/export.pdf"
    make_rating("springate", publish=False)
    assert client.get(path).status_code == 404
    make_rating()
    assert "Springate" not in pdf_text(fetch(client, path))


def test_a_wrong_address_is_explained(viewer, rating):
    response = viewer.get(address(rating, "csv", "class=splendid"))
    assert (response.status_code, "splendid" in response.text) == (400, True)
    assert viewer.get(address(rating, "docx")).status_code == 404
    assert viewer.get("/enterprises/99999999/export.pdf").status_code == 404
