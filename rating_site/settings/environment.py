"""The environment, and where the product's files are."""

import math
import os
import secrets
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TypeVar
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured
from filelock import FileLock
from platformdirs import user_data_path

from ..disk import written_whole

T = TypeVar("T")

env = environ.Env()


def choice(name: str, choices: tuple[str, ...], default: str) -> str:
    """An empty variable counts as unset, as that is how Compose passes one on."""
    if (value := os.environ.get(name, "").strip().lower() or default) not in choices:
        raise ImproperlyConfigured(f"{name} must be one of: {', '.join(choices)}.")
    return value


def switch(name: str) -> bool:
    """A misspelt value is an error, so that it cannot quietly turn a safeguard off."""
    on, off = ("true", "yes", "on", "1"), ("false", "no", "off", "0")
    return choice(name, on + off, "false") in on


def number(name: str, default: float, *, least: float) -> float:
    with suppress(ValueError):
        if least <= (value := float(os.environ.get(name, "").strip() or default)) < math.inf:
            return value
    raise ImproperlyConfigured(f"{name} must be a number, {least} or more.")


def url(name: str, schemes: Collection[str], example: str, parse: Callable[[str], T]) -> T | None:
    """The complaint never quotes the value, nor a parser's error: either may hold a password."""
    if not (text := env.str(name, "").strip()):
        return None
    with suppress(ValueError, ImproperlyConfigured):
        parts = urlsplit(text)
        # A password with a bare /, ? or # ends the host early, and its rest lands in these.
        spilt = parts.path + parts.fragment + ("" if parts.path else parts.query)
        if parts.scheme in schemes and not (parts.netloc and "@" in spilt):
            return parse(text)
    advice = " In a password, write / as %2F, # as %23, ? as %3F, [ as %5B and ] as %5D."
    raise ImproperlyConfigured(f"{name} must be like {example}.{advice if '@' in text else ''}")


def origin(text: str) -> str:
    """A site's scheme, host and port, as a browser sends them."""
    parts = urlsplit(text.lower())
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
        raise ValueError("not a site's address")
    usual_port = ":443" if parts.scheme == "https" else ":80"
    return f"{parts.scheme}://{parts.netloc.removesuffix(usual_port)}"


def names(name: str) -> list[str]:
    return str(env.str(name, "")).replace(",", " ").split()


# Other programs use this name too, with values of their own.
DEBUG = os.environ.get("DEBUG", "").lower() in ("true", "1")
PRODUCTION = switch("PRODUCTION")

PACKAGE_DIR = Path(__file__).resolve().parent.parent
# A wheel carries the templates and static files inside this package; a checkout, beside it.
_INSTALLED = (PACKAGE_DIR / "templates").is_dir()
ASSETS_DIR = PACKAGE_DIR if _INSTALLED else PACKAGE_DIR.parent
_DEFAULT_DATA_DIR = user_data_path("enterprise-rating") if _INSTALLED else ASSETS_DIR / "data"
DATA_DIR = Path(env.str("DATA_DIR", "") or _DEFAULT_DATA_DIR).expanduser().resolve()
if not next(filter(os.path.exists, (DATA_DIR, *DATA_DIR.parents)), Path()).is_dir():
    raise ImproperlyConfigured(f"DATA_DIR must name a folder, and {DATA_DIR} cannot be one.")


@cache
def generated_secret_key() -> str:
    path = DATA_DIR / "secret-key"
    if not path.exists():
        DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(DATA_DIR / "secret-key.lock"):  # So that all processes end up with one key.
            if not path.exists():
                with written_whole(path) as file:
                    file.write(secrets.token_urlsafe(50).encode())
    return path.read_text().strip()
