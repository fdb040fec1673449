"""A bad setting gets one line that names the variable and hides its secret."""

import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from rating_site import addresses, language
from rating_site.settings import environment
from tests.support.installation import ROOT
from tests.support.processes import PRODUCT_VARIABLES

LOAD = "from rating_site.cli import *\nwith settings_checked(): print({})"


def load(shown="'loaded'", program=(), **variables):
    env = {k: v for k, v in os.environ.items() if k not in PRODUCT_VARIABLES} | variables
    env["DJANGO_SETTINGS_MODULE"] = "rating_site.settings"
    command = [sys.executable, *(program or ["-c", LOAD.format(shown)])]
    return subprocess.run(command, env=env, cwd=ROOT, capture_output=True, text=True, timeout=120)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "postgres://user:hush#hush@127.0.0.1/rating"),
        ("DATABASE_URL", "postgres://user:hush/hush@127.0.0.1/rating"),
        ("DATABASE_URL", "postgres://user:12/hush@127.0.0.1/rating"),
        ("DATABASE_URL", "postgres://user:12?hush@127.0.0.1/rating"),
        ("DATABASE_URL", "postgres://user:hush@127.0.0.1:port/rating"),
        ("DATABASE_URL", "postgres://user:[hush@127.0.0.1/rating"),
        ("EMAIL_URL", "smtp://user:hush#hush@127.0.0.1:25"),
        ("EMAIL_URL", "smtp://user:hush/hush@127.0.0.1:25"),
        ("EMAIL_URL", "user:hush@127.0.0.1"),
        ("REDIS_URL", "redis://:hush/hush@127.0.0.1/0"),
        ("REDIS_URL", "redis://:hush@127.0.0.1/first"),
        ("API_RATE_LIMIT", "many"),
        ("SITE_URL", "rating.example"),
        ("EMAIL_FROM", "rating"),
        ("CORS_ORIGINS", "*"),
        ("DATA_DIR", __file__),
    ],
)
def test_a_bad_setting_is_named_without_its_secret(name, value):
    done = load(**{name: value})
    [line] = done.stderr.splitlines()
    assert (done.returncode, line.split()[0]) == (1, name)
    assert "hush" not in line


def test_a_worker_says_the_same():
    worker = ["-m", "celery", "-A", "rating_site", "worker"]
    done = load(program=worker, DATABASE_URL="postgres://user:hush#hush@127.0.0.1/rating")
    assert [line.split()[0] for line in done.stderr.splitlines()] == ["DATABASE_URL"]


def test_every_empty_variable_counts_as_unset():
    done = load("settings.API_RATE_LIMIT", **dict.fromkeys(PRODUCT_VARIABLES, ""))
    assert done.stdout.strip() == "6000", done.stderr


def test_an_encoded_password_and_pasted_addresses_are_understood():
    done = load(
        "settings.DATABASES['default']['PASSWORD'], *settings.ALLOWED_HOSTS,"
        "*settings.CORS_ALLOWED_ORIGINS",
        DATABASE_URL="postgres://user:a%23b%2Fc@d@127.0.0.1/rating",
        ALLOWED_HOSTS="http://rating.example:8000/,[::1]",
        CORS_ORIGINS="https://Portal.example:443/",
    )
    assert done.stdout.split() == ["a#b/c@d", "rating.example", "[::1]", "https://portal.example"]


def test_one_secret_key_is_made_on_a_disk_without_links(monkeypatch, tmp_path):
    monkeypatch.setattr(environment, "DATA_DIR", tmp_path)
    monkeypatch.delattr(os, "link")
    with ThreadPoolExecutor(4) as pool:
        keys = set(pool.map(lambda _: environment.generated_secret_key.__wrapped__(), range(8)))
    assert keys == {(tmp_path / "secret-key").read_text()}


@pytest.mark.parametrize(("name", "code"), [("Ukrainian_Ukraine.1251", "uk"), ("English", "en")])
def test_the_language_follows_the_system_where_no_variable_names_it(monkeypatch, name, code):
    for variable in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setattr(language.locale, "setlocale", lambda category: name)
    assert language.terminal_language() == code


def test_a_port_is_taken_exclusively_where_the_system_has_that_option(monkeypatch):
    monkeypatch.setattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_KEEPALIVE, raising=False)
    [listener] = addresses.bound_sockets("127.0.0.1", 0)
    with listener:
        assert listener.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
        assert not listener.getsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR)
