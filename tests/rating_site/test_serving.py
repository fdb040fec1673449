"""`serve`, `migrate` and the settings, as real processes."""

import json
import re
import secrets
import signal
import socket
from http.client import HTTPConnection

import pytest

from tests.support.browsing import assert_sound, open_page, sign_in
from tests.support.faults import local_session, query
from tests.support.installation import MANAGE, Installation

pytestmark = pytest.mark.system

HOST = "rating.example"
PRODUCTION = {"PRODUCTION": "true", "SECRET_KEY": secrets.token_urlsafe(50), "ALLOWED_HOSTS": HOST}
PROXIED = {"Host": HOST, "X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.7"}


def refusal(done):
    assert done.returncode != 0
    [line] = done.stderr.splitlines()
    return line


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"SECRET_KEY": ""}, "SECRET_KEY"),
        ({"SECRET_KEY": "short"}, "SECRET_KEY"),
        ({"ALLOWED_HOSTS": ""}, "ALLOWED_HOSTS"),
        ({"ALLOWED_HOSTS": "*"}, "ALLOWED_HOSTS"),
        ({"DEBUG": "true"}, "DEBUG"),
        ({"PRODUCTION": "ture"}, "PRODUCTION"),
        ({"MAX_UPLOAD_MB": "lots"}, "MAX_UPLOAD_MB"),
        ({"DATABASE_URL": "rating"}, "DATABASE_URL"),
        ({"REDIS_URL": "queue"}, "REDIS_URL"),
    ],
)
def test_a_wrong_setting_is_named_and_nothing_starts(installation, change, named):
    installation.env |= PRODUCTION | change
    assert named in refusal(installation.run("serve", "--port", installation.port, check=False))
    assert not (installation.folder / "data").exists()


def test_the_deployment_check_is_clean_in_production(installation):
    installation.env |= PRODUCTION
    done = installation.run("check", "--deploy", "--fail-level", "WARNING")
    assert "no issues (0 silenced)" in done.stdout


def test_a_busy_port_is_explained(installation):
    with socket.create_server(("127.0.0.1", installation.port)):
        done = installation.run("serve", "--port", installation.port, check=False)
    assert "Try another --port" in refusal(done)


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_commands_that_migrate_at_once_do_not_collide(installation, request, database):
    if database == "postgresql":
        installation.env["DATABASE_URL"] = request.getfixturevalue("postgres").new_database()
    commands = (["migrate"], ["migrate"], ["backup", str(installation.folder / "a.zip")])
    for process in [installation.start([*MANAGE, *command]) for command in commands]:
        assert process.popen.wait(300) == 0, process.output()
    applied = query(installation, "SELECT app, name FROM django_migrations")
    assert len(applied) == len(set(applied)) > 0


@pytest.fixture(scope="module")
def production(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("site"), **PRODUCTION, MAX_UPLOAD_MB="1") as site:
        site.server = site.serve()
        yield site


def through_proxy(site, method, path, headers=(), **options):
    with local_session() as session:
        options |= {"headers": PROXIED | dict(headers), "allow_redirects": False}
        return session.request(method, site.url + path, **options)


def post_password(site, password, address):
    token = through_proxy(site, "GET", "/accounts/login/").cookies["csrftoken"]
    form = {"username": "admin", "password": password, "csrfmiddlewaretoken": token}
    headers = {"Origin": f"https://{HOST}", "Cookie": f"csrftoken={token}"}
    headers["X-Forwarded-For"] = address
    return through_proxy(site, "POST", "/accounts/login/?next=/secret-place/", headers, data=form)


def test_production_insists_on_https_and_its_own_host_except_for_monitors(production):
    plain = through_proxy(production, "GET", "/ratings/", {"X-Forwarded-Proto": "http"})
    assert (plain.status_code, plain.headers["Location"]) == (301, f"https://{HOST}/ratings/")
    assert through_proxy(production, "GET", "/", {"Host": "other.example"}).status_code == 400
    with local_session() as session:
        assert session.get(f"{production.url}/healthz").json() == {"database": "ok"}


def test_signing_in_works_behind_the_proxy_and_the_log_tells_no_secret(production):
    password = (production.folder / "data" / "initial-password").read_text()
    # A visitor may send the header too. Only the last address is the proxy's own word.
    guesses = [post_password(production, "wrong", f"192.0.2.{n}, 192.0.2.99") for n in range(6)]
    assert [guess.status_code for guess in guesses] == [200] * 5 + [429]
    signed_in = post_password(production, password, "192.0.2.7")
    assert signed_in.status_code == 302
    assert next(cookie for cookie in signed_in.cookies if cookie.name == "sessionid").secure
    assert "max-age=31536000" in signed_in.headers["Strict-Transport-Security"]

    output = production.server.output()
    lines = [json.loads(line) for line in output.splitlines()[2:]]
    assert any(
        (line.get("route"), line.get("status")) == ("/accounts/login/", 429) for line in lines
    )
    for secret in (password, "192.0.2", "secret-place", signed_in.cookies["sessionid"]):
        assert secret not in output


@pytest.mark.parametrize(
    "body", [bytes(2 * 1024**2), [bytes(1024**2)] * 2], ids=["whole", "chunks"]
)
def test_an_upload_over_the_limit_gets_an_answer(production, body):
    data = iter(body) if isinstance(body, list) else body
    response = through_proxy(production, "POST", "/api/v1/uploads/", data=data)
    assert (response.status_code, response.json()["error"]["code"]) == (413, "too_large")


def test_an_upload_far_over_the_limit_is_refused_before_it_is_sent(production):
    connection = HTTPConnection("127.0.0.1", production.port, timeout=60)
    connection.request("POST", "/uploads/", headers={"Content-Length": str(10**10)})
    with connection.getresponse() as response:
        assert response.status == 413
        assert "One upload may hold 1 MB at most" in response.read().decode()


def test_the_server_starts_and_stops_without_noise_and_its_pages_are_sound(installation, browser):
    server = installation.serve()
    installation.add_user("olha", "analyst")
    installation.python(
        "Job.objects.create(kind='rating', status='failed', error={'template': 'x', 'params': {}})"
        "; Job.objects.create(kind='import', status='running', progress=0.4)"
    )
    server.wait_until(lambda: query(installation, "SELECT 1 FROM jobs_worker"), "the worker")
    for language, width in (("uk", 375), ("en", 1280)):
        page = open_page(browser, installation, language, width)
        sign_in(page, "olha")
        for path in ("/jobs/1/", "/jobs/2/", "/status/"):
            page.goto(path)
            assert_sound(page)
        assert page.get_by_text("embedded@").is_visible()
        assert page.goto("/?q=%00").status == 400
        page.faults.clear()  # The browser reports the 400 itself.
        assert_sound(page)
        page.context.close()
    assert server.stop(signal.SIGINT) == 0
    assert [line.split()[0] for line in server.output().splitlines()] == ["Serving", "Sign"]
    assert query(installation, "SELECT 1 FROM jobs_worker") == []


@pytest.mark.parametrize("host", ["0.0.0.0", "127.0.0.2"])
def test_every_address_that_a_shared_site_prints_is_answered(installation, host):
    server = installation.start(
        [*MANAGE, "serve", "--host", host, "--port", str(installation.port)]
    )
    server.wait_until(lambda: "Sign in" in server.output(), "the server")
    printed = re.findall(r"http://([^/]+)/", server.output())
    assert printed
    assert "0.0.0.0" not in server.output()
    page = f"http://{host.replace('0.0.0.0', '127.0.0.1')}:{installation.port}/accounts/login/"
    with local_session() as session:
        for name in (*printed, socket.gethostname()):
            assert session.get(page, headers={"Host": name}).status_code == 200
        stranger = session.get(page, headers={"Host": "other.example"})
    assert (stranger.status_code, "ALLOWED_HOSTS" in stranger.text) == (400, True)
