import os
from pathlib import Path

import pytest
from django.conf import settings as django_settings
from django.db import connections
from django.test import Client
from django.utils import translation
from playwright.sync_api import sync_playwright

from rating_site.accounts.models import User
from tests.support.browsing import launch
from tests.support.installation import Installation
from tests.support.services import Postgres, Redis

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
REAL_PROCESSES = {"browser", "installation", "live_server", "postgres", "redis"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if REAL_PROCESSES & set(item.fixturenames):
            item.add_marker("system")
        elif {"db", "transactional_db"} & set(item.fixturenames):
            item.add_marker("database")
        elif item.get_closest_marker("django_db"):
            item.add_marker(pytest.mark.database)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    cannot_run = "shared" in item.fixturenames and not SHARED_DATA.is_dir()
    if report.skipped and os.environ.get("FAIL_ON_SKIP") and not cannot_run:
        report.outcome = "failed"
    return report


@pytest.fixture(scope="session")
def shared():
    if not SHARED_DATA.is_dir():
        pytest.skip("the real statements in ../shared/data are not on this machine")
    return SHARED_DATA


@pytest.fixture(scope="session")
def django_db_modify_db_settings():
    database = django_settings.DATABASES["default"]
    if database["ENGINE"].endswith("sqlite3"):
        yield
        return
    with Postgres(database["PORT"]):
        yield
        connections.close_all()


@pytest.fixture(autouse=True)
def _in_english():
    with translation.override("en"):
        yield


@pytest.fixture
def client():
    return Client(headers={"accept-language": "en"})


@pytest.fixture
def client_of(db):
    """`client_of("analyst")` is signed in with that role, and has the user as `.user`."""

    def make(role, username=None):
        client = Client(headers={"accept-language": "en"})
        client.user, _ = User.objects.get_or_create(username=username or role, role=role)
        client.force_login(client.user)
        return client

    return make


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture
def redis():
    with Redis() as server:
        yield server


@pytest.fixture
def installation(tmp_path):
    with Installation(tmp_path) as site:
        yield site


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright, launch(playwright) as chromium:
        yield chromium
