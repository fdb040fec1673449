import re

import pytest
from django.conf import settings as site_settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import URLResolver, get_resolver

from enterprises.models import Enterprise, Upload
from tests.support.invented import make_rating, store_invented

ABSURD_IN_PATHS = ("0", "40000", "3000000000", "9" * 18, "9" * 30, "%00", "%FF", "²")
ABSURD_IN_QUERIES = ("9" * 30, "9" * 5000, "²")
PARAMETER = re.compile(r"<(?:\w+:)?(\w+)>")
# Every name that the product reads from a query, by whichever means.
QUERY_NAME = re.compile(r"""GET(?:\.get\(|\.getlist\(|\[)"(\w+)"|(\w+) = (?:forms|serializers)\.""")


def routes(patterns=None, prefix="/"):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + str(entry.pattern)
        if isinstance(entry, URLResolver):
            yield from routes(entry.url_patterns, route)
        elif not re.search(r"[\^$(]|logout|/scripts/|/schema/", route):
            yield route


def query_names():
    root = site_settings.TEMPLATES[0]["DIRS"][0].parent
    packages = ("rating_site", "enterprises", "scoring", "reports")
    sources = (path.read_text() for name in packages for path in (root / name).rglob("*.py"))
    return sorted({"".join(found) for source in sources for found in QUERY_NAME.findall(source)})


@pytest.fixture
def known(db):
    """A real value for each parameter, so that an absurd one beside it gets into the view."""
    store_invented(8, years=(2023, 2024))
    rating = make_rating()
    edrpou = Enterprise.objects.filter(filings__year=2024).first().pk
    return {
        "rating_id": rating.pk,
        "job_id": rating.job_id,
        "upload_id": Upload.objects.get().pk,
        "edrpou": edrpou,
        "year": 2024,
        "slug": "potential",
        "format": "csv",
    }


@pytest.fixture
def failures(client_of):
    administrator = client_of("administrator")
    administrator.raise_request_exception = False

    def among(addresses):
        answers = {address: administrator.get(address) for address in addresses}
        assert len(answers) > 300
        return {a[:90]: repr(r.exc_info) for a, r in answers.items() if r.status_code >= 500}

    return among


def filled(route, values):
    return PARAMETER.sub(lambda found: str(values.get(found[1], 1)), route)


@pytest.mark.slow
def test_no_absurd_value_in_any_path_gives_a_500(known, failures):
    addresses = [
        filled(route, known | {name: value})
        for route in routes()
        for name in PARAMETER.findall(route)
        for value in ABSURD_IN_PATHS
    ]
    assert failures(addresses) == {}


@pytest.mark.slow
def test_no_absurd_value_in_any_query_gives_a_500(known, failures):
    # One bad value can hide another, so those that most views read first go apart.
    first = ["edition", "year", "page", "version"]
    rest = [name for name in query_names() if name not in first]
    groups = [rest, ["edition"], ["year", "version"], ["page"]]
    addresses = [
        f"{filled(route, known)}?{'&'.join(f'{name}={value}' for name in names)}"
        for route in routes()
        if not route.startswith(("/admin/", "/api/")) and "pdf" not in route
        for names in groups
        for value in ABSURD_IN_QUERIES
    ]
    assert failures(addresses) == {}


def test_the_api_gets_these_refusals_in_its_own_format(client):
    for address, status, code in [("1%00/", 404, "not_found"), ("?method=%00", 400, "invalid")]:
        response = client.get(f"/api/v1/ratings/{address}")
        assert (response.status_code, response.json()["error"]["code"]) == (status, code)


def test_an_upload_over_the_limit_is_refused_with_the_limit(client_of, settings):
    settings.MAX_UPLOAD_BYTES = 1024**2
    files = {"files": SimpleUploadedFile("large.csv", bytes(2 * 1024**2))}
    response = client_of("analyst").post("/uploads/", files)
    assert response.status_code == 413
    assert "One upload may hold 1 MB" in response.text
    assert not Upload.objects.exists()


def test_too_many_files_are_refused_with_the_limit(client_of):
    files = [SimpleUploadedFile(f"{number}.xml", b"<a/>") for number in range(501)]
    response = client_of("analyst").post("/uploads/", {"files": files})
    assert response.status_code == 413
    assert "up to 500 files" in response.text


@pytest.mark.parametrize("path", ["/accounts/login/", "/admin/", "/api/v1/docs/", "/%00"])
def test_pages_may_run_only_the_sites_own_scripts(client, db, path):
    policy = client.get(path)["Content-Security-Policy"].split("; ")
    assert {"default-src 'self'", "frame-ancestors 'none'"} <= set(policy)
    assert not [directive for directive in policy if directive.startswith("script-src")]
