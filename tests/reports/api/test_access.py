"""Every route, with every role. The table is written out, not read from the views."""

import pytest
from django.urls import reverse
from rest_framework.response import Response
from rest_framework.test import APIRequestFactory, force_authenticate
from rest_framework.views import APIView

from enterprises.desk.drafts import start_draft
from enterprises.models import StoredFile
from rating_site.api.endpoint import Endpoint
from reports.api.urls import urlpatterns
from tests.support.api import Api
from tests.support.invented import make_rating

ROLES = [None, "viewer", "accountant", "analyst", "administrator"]
OF_A_RATING = (
    "rating scores scores-csv score change what-if suggestions editions edition moves agreement "
    "soundness backtest totals watch export-xlsx export-pdf brief"
)
NEEDS = {
    ("get", None, "read"): f"""{OF_A_RATING}
        ratings all-editions enterprises enterprise enterprise-scores enterprise-pdf filings
        methods method sectors regions territories index schema
    """,
    ("post", None, "read"): "scores",
    ("get", "viewer", "read"): "jobs job all-filings",
    ("get", "accountant", "read"): """
        uploads upload report file drafts draft collections objections objection
    """,
    ("get", "analyst", "read"): "collection expected conflicts",
    ("post", "viewer", "read"): "cancel retry",
    ("post", "accountant", "filings"): """
        uploads answer drafts submit withdraw discard update-base supplements objections
    """,
    ("patch", "accountant", "filings"): "draft",
    ("delete", "analyst", "filings"): "upload",
    ("post", "analyst", "filings"): """
        confirm undo settle restore withdraw-filing
        accept return collections remind objection-answer
    """,
    ("post", "analyst", "ratings"): """
        ratings regional recompute publish verify withdraw-edition agreement soundness backtest
    """,
    ("patch", "analyst", "filings"): "enterprise",
    ("patch", "analyst", "ratings"): "rating",
    ("delete", "analyst", "ratings"): "rating",
    ("post", "administrator", "users"): "invitations invitation-links",
}
RULES = [(name, *need) for need, names in NEEDS.items() for name in names.split()]
ROUTES = {p.name[4:]: p for p in urlpatterns if p.name and hasattr(p.callback, "cls")}


def address(name, **known):
    """Of something that does not exist, unless it is known."""
    values = {"edrpou": "99999999", "slug": "none"} | known
    arguments = {key: values.get(key, 999999) for key in ROUTES[name].pattern.converters}
    return reverse(f"api-{name}", kwargs=arguments)


def test_the_table_covers_every_operation():
    served = {
        (name, method)
        for name, route in ROUTES.items()
        for method in ("get", "post", "put", "patch", "delete")
        if hasattr(route.callback.cls, method)
    }
    assert served == {rule[:2] for rule in RULES}


@pytest.mark.parametrize("is_public", [False, True])
@pytest.mark.parametrize("role", ROLES)
def test_each_role_gets_exactly_its_routes(db, settings, role, is_public):
    settings.PUBLIC_RATINGS, client = is_public, Api(role)
    for name, method, least, _ in RULES:
        status = client.send(method, address(name)).status_code
        if not role and (least or not is_public):
            assert status == 401, (name, method)
        elif ROLES.index(role) < ROLES.index(least):
            assert status == 403, (name, method)
        else:
            assert status in (200, 400, 404, 415), (name, method)


@pytest.mark.parametrize("scope", ["read", "filings", "ratings", "users"])
def test_a_token_does_only_what_its_scopes_allow(db, scope):
    client = Api("administrator", [scope])
    for name, method, _, needed in RULES:
        is_refused = client.send(method, address(name)).status_code == 403
        assert is_refused == (needed not in ("read", scope)), (name, method)


def test_the_unpublished_and_uploaded_are_hidden_from_all_but_analysts(public, analyst, table):
    rating, code, file = make_rating(publish=False), table.edrpou.iloc[-1], StoredFile.objects.get()
    known = {
        "rating_id": rating.pk, "edrpou": code, "year": 2024, "job_id": rating.job_id,
        "upload_id": file.upload_id, "file_id": file.pk,
        "draft_id": start_draft(user=analyst.user, edrpou=code, year=2024).pk,
    }  # fmt: skip
    others = [public, Api("viewer"), Api("accountant")]
    for name in f"{OF_A_RATING} job upload report file draft".replace(" edition ", " ").split():
        url = address(name, **known)
        assert analyst.send("head", url).status_code == 200, name
        for client in others:
            for query in ({}, {"edition": "draft"}):
                assert client.send("get", url, query).status_code in (401, 403, 404), name


@pytest.mark.parametrize("base", [APIView, Endpoint])
def test_a_view_that_declares_no_access_is_closed(db, base):
    view = type("Forgotten", (base,), {"get": lambda self, request: Response({})}).as_view()
    force_authenticate(request := APIRequestFactory().get("/"), Api("administrator").user)
    assert view(request).status_code == 403


def test_a_browsers_session_works_but_writes_only_with_its_csrf_token(client_of):
    client = client_of("analyst")
    client.handler.enforce_csrf_checks = True
    assert client.get("/api/v1/jobs/").status_code == 200
    assert client.post(address("publish")).status_code == 403
    token = client.get("/api/v1/docs/").context["csrf_token"]
    headers = {"x-csrftoken": str(token)}
    response = client.post(address("publish"), {}, "application/json", headers=headers)
    assert response.status_code == 404
