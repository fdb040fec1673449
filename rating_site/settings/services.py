"""The database, the job queue and mail."""

import re
import warnings
from typing import Any
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from .environment import DATA_DIR, env, number, origin, url


def _database_at(text: str) -> dict[str, Any]:
    with warnings.catch_warnings(action="ignore"):  # The parser's would quote the address.
        if not (config := env.db_url_config(text)):
            raise ValueError
    return dict(config)


def _redis_at(text: str) -> str:
    parts = urlsplit(text)
    is_socket = parts.scheme == "redis+socket"
    if not is_socket and (parts.port == 0 or not re.fullmatch("/?[0-9]*", parts.path)):
        raise ValueError
    return text


def _mail_at(text: str) -> dict[str, Any]:
    if text.startswith("smtp") and not urlsplit(text).hostname:
        raise ValueError
    return dict(env.email_url_config(text))


def _site_at(text: str) -> str:
    origin(text)
    return text.rstrip("/")


_database: dict[str, Any] = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": DATA_DIR / "db.sqlite3",
    "CONN_MAX_AGE": 300,
}
_SCHEMES = ("postgres", "postgresql", "psql", "pgsql", "sqlite")
if _given := url("DATABASE_URL", _SCHEMES, "postgres://USER:PASSWORD@HOST/NAME", _database_at):
    _database = _given | {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}
if _database["ENGINE"].endswith("sqlite3"):
    _database["OPTIONS"] = {
        # Larger pages make a national import faster. An existing file keeps its own size.
        "init_command": "PRAGMA page_size=16384; PRAGMA journal_mode=WAL; PRAGMA cache_size=-32000",
        # A deferred transaction that starts to write fails at once instead of waiting its turn.
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
    }
else:
    # libpq would wait for minutes on a server that has gone silent.
    _database["OPTIONS"] = {
        "connect_timeout": 10,
        "keepalives_idle": 30,
        "keepalives_interval": 10,
        "keepalives_count": 3,
    } | _database.get("OPTIONS", {})
DATABASES = {"default": _database}

_SCHEMES_OF_REDIS = ("redis", "rediss", "redis+socket")
REDIS_URL = url("REDIS_URL", _SCHEMES_OF_REDIS, "redis://HOST:6379/0", _redis_at) or ""
CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_connect_timeout": 5, "socket_keepalive": True, "health_check_interval": 25}
    if REDIS_URL
    else {"polling_interval": 0.1}
)
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True  # The job table is the record.
# In memory, a limit would hold the next job up for as long as two seconds.
CELERY_WORKER_PREFETCH_MULTIPLIER = 1 if REDIS_URL else 0
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False
CELERY_WORKER_PROC_ALIVE_TIMEOUT = 60  # A busy machine may need more than the default 4 s.

JOB_LEASE_SECONDS = number("JOB_LEASE_SECONDS", 30, least=1)
RECOMPUTE_DELAY_SECONDS = number("RECOMPUTE_DELAY_SECONDS", 10, least=0)
SCORE_CACHE_BYTES = int(number("SCORE_CACHE_MB", 1000, least=0) * 1024**2)

_mail = url("EMAIL_URL", env.EMAIL_SCHEMES, "smtp+tls://USER:PASSWORD@HOST:587", _mail_at)
MAIL_IS_SET_UP = _mail is not None
globals().update(_mail or env.email_url_config("dummymail://"))
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.str("EMAIL_FROM", "") or "rating@localhost"
if not re.fullmatch(r".*\S@\S.*", DEFAULT_FROM_EMAIL):
    raise ImproperlyConfigured("EMAIL_FROM must be an address, like rating@example.org.")
SITE_URL = url("SITE_URL", ("http", "https"), "https://rating.example", _site_at) or ""
