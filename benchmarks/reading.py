"""How fast pages and the API answer, over loopback."""

import json
import time
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from typing import Any
from urllib.parse import quote

import requests

from .figures import latency, percentiles, row
from .sites import Loaded
from .timing import seconds_of

REPEATS = 30

Pages = dict[str, list[str]]
"""Each kind of page, with the addresses that are opened in turn."""


def fetch(url: str) -> bytes:
    response = requests.get(url, timeout=600)
    response.raise_for_status()
    return response.content


def pages_of(loaded: Loaded, rating: int) -> Pages:
    base = loaded.site.url
    first = last_full = url = f"{base}/api/v1/ratings/{rating}/scores/?year={loaded.year}"
    sample = json.loads(fetch(first))["results"][:REPEATS]
    while following := json.loads(fetch(url))["next"]:
        last_full, url = url, following
    table = f"{base}/ratings/{rating}/"
    scores = [f"{table}scores/{score['edrpou']}/{loaded.year}/" for score in sample]
    words = [max(score["name"].replace('"', " ").split()[-2:], key=len) for score in sample]
    return {
        "Table, first page": [table],
        "Table, last page": [f"{table}?page=999999"],
        "Card": [f"{base}/enterprises/{score['edrpou']}/" for score in sample],
        "Search": [f"{base}/search/?q={quote(word)}" for word in words],
        "Overview": [f"{table}overview/"],
        "API, first page": [first],
        "API, last page": [last_full],
        "Explanation": scores,
        "What if": [f"{url}what-if/" for url in scores],
    }


def time_pages(pages: Pages) -> dict[str, list[float]]:
    """The first time of each kind, which fills the server's cache, comes first."""
    return {
        kind: [seconds_of(partial(fetch, url))[0] for url in islice(cycle(urls), REPEATS + 1)]
        for kind, urls in pages.items()
    }


def compare(whole: dict[str, list[float]], oblast: dict[str, list[float]]) -> None:
    for kind, (cold, *warm) in whole.items():
        (median, high), baseline = percentiles(warm), oblast[kind][1:]
        factor = median / percentiles(baseline)[0]
        measured = f"{latency(warm)} ({factor:.1f}×); first {cold * 1000:.0f} ms"
        row(
            kind,
            measured,
            f"oblast: {latency(baseline)}",
            "2×, 200 ms",
            factor <= 2 and high <= 200,
        )


def exports(site: Any, rating: int, server: Any) -> None:
    for suffix in ("csv", "xlsx", "pdf"):
        start, url = time.perf_counter(), f"{site.url}/ratings/{rating}/export.{suffix}"
        while "Content-Disposition" not in (response := requests.get(url, timeout=600)).headers:
            if response.status_code != 202:
                raise RuntimeError(f"{url} answered {response.status_code} with no file")
            time.sleep(1)
        size, seconds = len(response.content) / 1024**2, time.perf_counter() - start
        row(f"Export as {suffix.upper()}", f"{seconds:.1f} s, a file of {size:.1f} MB")
    status = Path(f"/proc/{server.popen.pid}/status")
    if status.exists():
        peak = int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
        row("The server's peak over the pages and exports", f"{peak:,.0f} MB")


def after_a_start(site: Any) -> None:
    """Each in a server of its own, which has answered nothing yet."""
    for name, path in {"page": "/", "search": f"/search/?q={quote('агро')}"}.items():
        start = time.perf_counter()
        server = site.serve()
        started = f"the start: {time.perf_counter() - start:.1f} s"
        (seconds,) = seconds_of(partial(fetch, site.url + path))
        row(f"First {name} after a start", f"{seconds:.2f} s", started, "1 s", seconds < 1)
        server.stop()
