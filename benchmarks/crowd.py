"""Many people reading a published oblast rating at once."""

import json
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import requests

from tests.support.installation import MANAGE, ROOT

from .figures import latency, row, section
from .reading import REPEATS, Pages, fetch
from .sites import new_site
from .timing import run, seconds_of

READERS, READING_SECONDS = 20, 30


def measure(oblast: Path, earlier: Path | None) -> None:
    section(f"{READERS} readers: tables, overviews and cards in equal parts")
    now = _pace(ROOT, oblast)
    if not earlier:
        return row("Pages a second", _described(now))
    before = _pace(earlier, oblast)
    factor = len(now) / len(before)
    measured = f"{_described(now)} ({factor:.1f}×)"
    return row("Pages a second", measured, _described(before), "5×", factor >= 5)


def during_import(site: Any, pages: Pages, table: Path) -> None:
    """The readers go on until the import has ended."""
    importing = site.start([*MANAGE, "import_statements", table])
    urls = [some[turn % len(some)] for turn in range(REPEATS) for some in pages.values()]
    taken, errors = _crowd(urls, lambda: importing.popen.poll() is None)
    if importing.popen.wait():
        raise RuntimeError(importing.output())
    measured = f"{len(taken):,} answers, {len(errors)} errors; {latency(taken)}"
    row(f"{READERS} readers during an import", measured, "", "no error", not errors)


def _pace(checkout: Path, oblast: Path) -> list[float]:
    """Each page's wait, from a cold start of the release in `checkout`."""
    manage = [sys.executable, checkout / "manage.py"]
    with new_site("sqlite", migrated=False) as site:
        run([*manage, "import_statements", oblast], site.env)
        rating = json.loads(run([*manage, "run_rating", "--publish"], site.env).output)["id"]
        server = site.start([*manage, "serve", "--port", str(site.port)])
        server.wait_until(lambda: site.url in server.output(), "the server")
        scores = f"{site.url}/api/v1/ratings/{rating}/scores/?ordering=-year,rank"
        table, urls = f"{site.url}/ratings/{rating}/", []
        for turn, score in enumerate(json.loads(fetch(scores))["results"]):
            urls += [f"{table}?page={turn % 10 + 1}", f"{table}overview/"]
            urls += [f"{site.url}/enterprises/{score['edrpou']}/"]
        deadline = time.monotonic() + READING_SECONDS
        taken, errors = _crowd(urls, lambda: time.monotonic() < deadline)
    if errors:
        raise errors[0]
    return taken


def _described(taken: list[float]) -> str:
    return f"{len(taken) / READING_SECONDS:.1f}; {latency(taken)}"


def _crowd(urls: list[str], going_on: Callable[[], bool]) -> tuple[list[float], list[Exception]]:
    taken: list[float] = []
    errors: list[Exception] = []

    def read(reader: int) -> None:
        for url in islice(cycle(urls), reader * len(urls) // READERS, None):
            if not going_on():
                break
            try:
                taken.extend(seconds_of(partial(fetch, url)))
            except requests.RequestException as error:
                errors.append(error)

    with ThreadPoolExecutor(READERS) as pool:
        list(pool.map(read, range(READERS)))
    return taken, errors
