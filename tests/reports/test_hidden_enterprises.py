"""Every GET route, walked as the public, must give nothing of a hidden enterprise away."""

import io
import itertools
import re
import zipfile
from html import unescape
from urllib.parse import urlencode

import pandas as pd
import pytest
from django.test import Client
from django.urls import NoReverseMatch, URLResolver, get_resolver, reverse

from enterprises.models import Enterprise, Filing
from enterprises.register.editing import correct_enterprise
from rating_site.jobs.models import Job
from rating_site.jobs.running import run_to_end
from reports.exports.models import Export
from scoring.demo.invention import invent
from scoring.models import Rating
from scoring.regional import start_regional_rating
from tests.support.api import Api
from tests.support.exports import pdf_text
from tests.support.invented import make_rating, store_table
from tests.support.jobs import finish_jobs

pytestmark = pytest.mark.slow

CODE, WORD, YEAR = "99555000", "Потайник", 2024
STAFF, REVENUE, ASSETS, LOSS = 964_213, 731_246_000_000, 592_817_000_000, 417_935_000_000
"""So far above everyone else's that any sum which holds them is known by its first digits."""
NUMBER = re.compile(r"[0-9]+(?:[,\xa0\u202f][0-9]{3})*(?:\.[0-9]+)?(?:[eE]\+?[0-9]+)?")


def giant(year):
    """A year of profit, then one that puts it at the top of the watch list."""
    cost = REVENUE + LOSS if year == YEAR else REVENUE / 2
    equity = -LOSS if year == YEAR else LOSS
    lines = {1010: ASSETS / 2, 1165: ASSETS / 2, 1420: equity, 1615: ASSETS - equity}
    about = {"edrpou": CODE, "name": f"ТОВ «{WORD}»", "kved": "10.51", "region": "18"}
    lines |= {2000: REVENUE, 2050: cost}
    return about | {"year": year, "employees": STAFF} | {str(k): v for k, v in lines.items()}


def routes(patterns=None):
    """Each one's name and parameters. The admin lets in nobody but an administrator."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if not isinstance(each, URLResolver):
            yield each.name, list(each.pattern.regex.groupindex)
        elif each.namespace != "admin":
            yield from routes(each.url_patterns)


def paths(rating, neighbour):
    values = {
        "edrpou": [CODE, neighbour],
        "id": [rating.pk],
        "rating_id": [rating.pk],
        "year": [YEAR],
        "format": ["csv", "xlsx", "pdf", "docx"],
        "slug": ["potential"],
        "digest": list(Export.objects.values_list("pk", flat=True)),
    }
    for name, parameters in routes():
        for chosen in itertools.product(*(values.get(each, [1]) for each in parameters)):
            try:
                yield name and reverse(name, kwargs=dict(zip(parameters, chosen, strict=True)))
            except NoReverseMatch:
                assert "format" in parameters


def questions(path, neighbour):
    """Beside the plain address, whatever may bring one enterprise or a sum to the fore."""
    asked = [{}]
    if "/ratings/" in path and not path.endswith(".pdf"):
        asked += [{"edition": 1, "year": YEAR - 1}]
    if path.endswith(("totals/", "overview/")):
        asked += [{"by": by} for by in ("division", "raion", "type", "size")]
    if "/api/" in path and path.endswith(("scores/", "scores.csv", "enterprises/", "agreement/")):
        asked += [{"search": WORD[:5]}, {"edrpou": CODE}, {"changed_since": "2020-01-01T00:00Z"}]
    elif re.search(r"/(search|comparison|trend|agreement|ratings/[0-9]+)/$", path):
        asked += [{"q": WORD[:5]}, {"q": CODE[:7]}, {"pick": [CODE, neighbour]}]
    return [f"{path}?{urlencode(each, doseq=True)}" for each in asked]


def content_of(response):
    content = response.getvalue()
    if content.startswith(b"%PDF"):
        return pdf_text(content)
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as files:
            parts = [files.read(n).decode() for n in files.namelist() if n.endswith(".xml")]
        return " ".join(parts)
    text = unescape(content.decode())
    return re.sub(r"\\u(04[0-9a-f]{2})", lambda escape: chr(int(escape[1], 16)), text)


def leaks_in(text, address):
    """A code that was asked for may be repeated."""
    found = {"name"} if WORD.casefold() in text.casefold() else set()
    if CODE in text and CODE not in address:
        found.add("code")
    for written in NUMBER.findall(text):
        number = float(re.sub(r"[,\xa0\u202f]", "", written))
        is_grouped_count = "." not in written and not written.isdigit()
        if STAFF <= number < STAFF + 20_000 and is_grouped_count:
            found.add("staff")
        for name, figure in {"revenue": REVENUE, "assets": ASSETS, "loss": LOSS}.items():
            if any(abs(number * unit / figure - 1) < 1e-4 for unit in (1e-3, 1, 1e3, 1e6)):
                found.add(name)
    if any(int(count) >= STAFF for count in re.findall(r'"employees": ?([0-9]+)', text)):
        found.add("staff")
    return found


def walk(client, rating, neighbour):
    """What each address gives away. A page that starts a job is asked again once that is done."""
    found = {}
    for path in filter(None, paths(rating, neighbour)):
        if "/scripts/" in path or path.endswith("/schema/"):
            continue
        for address in questions(path, neighbour):
            response = client.get(address, follow=True)
            if response.status_code == 202 or Job.objects.filter(status="queued").exists():
                finish_jobs()
                response = client.get(address, follow=True)
            assert response.status_code < 500, address
            if leaks := leaks_in(content_of(response), address):
                found[address] = sorted(leaks)
    return found


@pytest.fixture
def neighbour(db, settings):
    """The code of an ordinary enterprise in the giant's sector and region."""
    settings.PUBLIC_RATINGS, settings.RECOMPUTE_DELAY_SECONDS = True, 0
    table = invent(26, years=(2022, 2023, YEAR)).assign(region="18", kved="10.51")
    store_table(table)
    store_table(pd.DataFrame([giant(year) for year in (2022, 2023, YEAR)]))
    assert not Filing.objects.filter(enterprise=CODE, has_errors=True)
    return table[table["year"] == YEAR].sort_values("2000")["edrpou"].iloc[-1]


def published_twice():
    """The regional rating. Its second edition moves the giant."""
    rating = start_regional_rating(region="18", user=None, publish=True)
    run_to_end(rating.job)
    store_table(pd.DataFrame([giant(YEAR) | {"2050": REVENUE + LOSS + 1000}]))
    run_to_end(start_regional_rating(region="18", user=None, publish=True).job)
    assert rating.editions.count() == 2
    return Rating.objects.get(pk=rating.pk)


def test_no_route_shows_it_once_it_is_hidden(neighbour, client_of):
    rating, public = published_twice(), Client(headers={"accept-language": "en"})
    analyst = client_of("analyst")
    # This also fills every cache, and shows that the walk can see what it looks for.
    shown = walk(public, rating, neighbour)
    assert set().union(*shown.values()) == {"code", "name", "staff", "revenue", "assets", "loss"}

    enterprise = Enterprise.objects.get(pk=CODE)
    correct_enterprise(enterprise=enterprise, texts={"hidden": "yes"}, user=analyst.user)
    for path in (f"/ratings/{rating.pk}/", f"/ratings/{rating.pk}/overview/"):
        assert leaks_in(content_of(analyst.get(path)), path)
    leaks = walk(public, rating, neighbour)
    assert not leaks, "\n".join(f"{address} {found}" for address, found in leaks.items())


def test_a_stored_export_does_not_outlive_the_hiding(neighbour, client_of, monkeypatch):
    monkeypatch.setattr("reports.exports.serving.needs_job", lambda selection, format: True)
    rating, public, analyst = make_rating(), Client(), client_of("analyst")

    def exported(client):
        client.get(path := f"/ratings/{rating.pk}/export.csv")
        finish_jobs()
        return leaks_in(content_of(client.get(path, follow=True)), path)

    assert exported(public)
    enterprise = Enterprise.objects.get(pk=CODE)
    correct_enterprise(enterprise=enterprise, texts={"hidden": "yes"}, user=analyst.user)
    assert exported(analyst)
    assert not exported(public)
    for export in Export.objects.all():
        path = reverse("export-file", args=[export.pk])
        assert not leaks_in(content_of(public.get(path, follow=True)), path)


def test_it_answers_like_a_code_that_nobody_has(neighbour):
    rating, public = make_rating(), Client()
    Api("analyst").patch(f"enterprises/{CODE}/", 200, hidden=True)
    own = [path for path in paths(rating, neighbour) if path and CODE in path]
    statuses = {path: public.get(path).status_code for path in own}
    assert 404 in statuses.values()
    assert statuses == {p: public.get(p.replace(CODE, "99555016")).status_code for p in own}
