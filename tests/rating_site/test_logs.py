import io
import json
import logging

import pytest
from django.db import OperationalError
from django.urls import path

from rating_site.api.tokens import create_token
from rating_site.logs import Formatter

PRIVATE = "Оксана Вигадана"


def broken(request, token):
    raise ValueError(f"{token} {request.GET['q']}")


urlpatterns = [path("reset/<token>/", broken)]


@pytest.fixture
def lines(caplog):
    caplog.set_level(logging.INFO, "rating_site")
    handler = logging.StreamHandler(stream := io.StringIO())
    handler.setFormatter(Formatter(as_json=True))
    logging.root.addHandler(handler)
    yield lambda: [json.loads(line) for line in stream.getvalue().splitlines()]
    logging.root.removeHandler(handler)


def test_a_request_is_logged_by_its_route_and_its_users_number(client_of, lines):
    analyst = client_of("analyst", PRIVATE)
    analyst.get("/jobs/123456/", {"q": PRIVATE})
    [line] = lines()
    assert line.pop("ms") >= 0
    assert line.pop("time").endswith("+00:00")
    assert line == {
        "level": "INFO",
        "logger": "rating_site.requests",
        "message": "A request was answered.",
        "method": "GET",
        "route": "/jobs/<int:job_id>/",
        "user": analyst.user.pk,
        "status": 404,
    }


def test_a_token_is_logged_as_its_users_number(client, client_of, lines):
    user = client_of("viewer").user
    token = create_token(user=user, name="script")
    client.get("/api/v1/jobs/", headers={"authorization": f"Bearer {token}"})
    assert (lines()[0]["user"], lines()[0]["status"]) == (user.pk, 200)
    assert token not in str(lines())


def test_a_failure_is_logged_with_its_traceback_and_without_the_input(client_of, lines, settings):
    analyst = client_of("analyst")
    analyst.raise_request_exception = False
    settings.ROOT_URLCONF = __name__
    settings.TEMPLATES = [settings.TEMPLATES[0] | {"DIRS": []}]  # Ours need the site's routes.
    analyst.get("/reset/c0ffee-link/", {"q": PRIVATE})
    failure = next(line for line in lines() if line["level"] == "ERROR")
    assert failure["route"] == "/reset/<token>/"
    assert "in broken" in failure["error"]
    assert failure["error"].endswith("ValueError")
    assert "c0ffee" not in str(lines())
    assert PRIVATE not in str(lines())


def test_a_refused_request_does_not_log_its_link(client, db, lines):
    client.handler.enforce_csrf_checks = True
    assert client.post("/accounts/login/?next=/reset/c0ffee-link/").status_code == 403
    assert client.get("/reset/c0ffee-link/", headers={"host": "c0ffee.example"}).status_code == 400
    assert [line["level"] for line in lines()].count("WARNING") == 2
    assert "c0ffee" not in str(lines())


@pytest.mark.parametrize(
    ("text", "logged"),
    [
        ("Lost redis://:pa@ss@queue:6379/0", "Lost redis://…@queue:6379/0"),
        ("Mail to оксана@example.org failed", "Mail to [email] failed"),
        ("Bearer ert_abc-DEF_1 expired", "Bearer [token] expired"),
        ("Exception while serving /reset/c0ffee/", "Exception while serving a request"),
    ],
)
def test_secrets_in_other_libraries_messages_are_hidden(lines, text, logged):
    logging.getLogger("library").warning(text)
    assert lines()[0]["message"] == logged


def test_a_database_outage_keeps_its_cause(lines):
    logging.error("Stopped.", exc_info=OperationalError(f"connection refused\nDETAIL: {PRIVATE}"))
    assert lines()[0]["error"] == "OperationalError: connection refused"
