"""What the clients that people write depend on: ignored parameters, CORS and compression."""

import gzip

import pytest

from tests.support.api import Api

pytestmark = pytest.mark.django_db

PORTAL = "https://portal.example"


def test_an_ignored_parameter_is_named_in_the_answer():
    api = Api("viewer")
    response = api.send("get", "enterprises/?yaer=2022&рік%0A=1&lang=en&page_size=1&page_size=2")
    assert response.json()["ignored_parameters"] == ["yaer", "рік", "page_size"]
    assert response["Ignored-Parameters"] == "yaer, %D1%80%D1%96%D0%BA, page_size"
    assert response.json()["results"] == []
    assert "ignored_parameters" not in api.send("get", "enterprises/?region=18&region=32").json()


@pytest.mark.parametrize(
    ("query", "headers"), [("&strict=true", {}), ("", {"prefer": "handling=strict"})]
)
def test_strict_mode_refuses_it_and_lists_what_is_known(query, headers):
    api = Api("viewer")
    response = api.send("get", f"enterprises/?serach=a{query}", headers=headers)
    assert response.status_code == 400
    assert "search" in response.json()["error"]["fields"]["serach"][0]
    assert api.send("get", f"enterprises/?search=a{query}", headers=headers).status_code == 200


def test_only_listed_origins_may_call_the_api_and_never_with_cookies(client, settings):
    def allowed(origin, path="/api/v1/ratings/"):
        asked = {"origin": origin, "access-control-request-method": "GET"}
        response = client.options(path, headers=asked)
        assert "Access-Control-Allow-Credentials" not in response
        return response.get("Access-Control-Allow-Origin")

    assert allowed(PORTAL) is None
    settings.CORS_ALLOWED_ORIGINS = [PORTAL]
    assert allowed(PORTAL) == PORTAL
    assert allowed("https://other.example") is None
    assert allowed(PORTAL, "/ratings/") is allowed(PORTAL, "/api/v1/tokens/") is None
    answer = Api("viewer").send("get", "ratings/", headers={"origin": PORTAL})
    assert (answer.status_code, answer["Access-Control-Allow-Origin"]) == (200, PORTAL)


def test_json_is_compressed_and_its_etag_still_works():
    api, headers = Api("viewer"), {"accept-encoding": "gzip"}
    plain, packed = api.send("get", "sectors/"), api.send("get", "sectors/", headers=headers)
    assert gzip.decompress(packed.content) == plain.content
    again = api.send("get", "sectors/", headers=headers | {"if-none-match": packed["ETag"]})
    assert again.status_code == 304


def test_a_page_is_compressed_unless_it_shows_a_secret(client_of):
    analyst, headers = client_of("analyst"), {"accept-encoding": "gzip"}
    assert analyst.get("/methods/", headers=headers)["Content-Encoding"] == "gzip"
    form = {"name": "a", "days": 30}
    made = analyst.post("/api/v1/tokens/", form, headers=headers, follow=True)
    assert "Content-Encoding" not in made
    assert 'id="secret"' in made.text
