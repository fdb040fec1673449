"""An invented region with one enterprise for each awkward case, and ways to read its pages."""

import json
import re
from contextlib import contextmanager
from html import unescape
from types import SimpleNamespace

import numpy as np
from django.db import transaction

from reports.views import sharing
from scoring.demo.invention import REGIONS, invent
from scoring.engine.filings import code_of
from scoring.results.scores import year_table

YEARS = (2022, 2023, 2024)
MARKUP_NAME = 'ТОВ "<b>Жирний</b> %{x} </script>"'
ALPHABETICAL = ['ТОВ "Гай"', 'ПП "Ґанок"', "ПрАТ «Ера»", "ТОВ Євшан", "ТОВ Іскра", "ТОВ Їжак"]
CASES = ("silent", "moved", "broken", "staffless", "sectorless", "marked_up", "indebted", "plain")


def awkward_table(count=70):
    """The wide table, and the code of each case. The rating leaves out Kyiv, where one moves."""
    table = invent(count, seed=3, years=YEARS)
    whole = [code for code, years in table.groupby("edrpou").size().items() if years == len(YEARS)]
    last = table[table["year"] == YEARS[-1]].set_index("edrpou")
    solvent = [code for code in whole if last.loc[code, "1495"] > 0]
    indebted = next(code for code in whole if last.loc[code, "1495"] < 0)
    cases = SimpleNamespace(**dict(zip(CASES, solvent, strict=False)) | {"indebted": indebted})

    def rows(code, year=None):
        return (table["edrpou"] == code) & (table["year"] == year if year else True)

    table.loc[rows(cases.moved, 2024), "region"] = "80"
    table.loc[rows(cases.broken, 2024), "1900"] *= 3
    table["employees"] = table["employees"].where(~rows(cases.staffless), np.nan)
    table.loc[rows(cases.sectorless), "kved"] = ""
    table.loc[rows(cases.marked_up), "name"] = MARKUP_NAME
    for code, name in zip(solvent[::-1], ALPHABETICAL, strict=False):
        table.loc[rows(code), "name"] = name
    return table[~rows(cases.silent, 2024)], cases


COHORT = {"regions": REGIONS}


@contextmanager
def rolled_back(blocker):
    """For data that a whole module shares."""
    with blocker.unblock(), transaction.atomic():
        yield
        transaction.set_rollback(True)


def stored(shown, year):
    """A year's stored scores, by code."""
    table = year_table(shown.results[year])
    return table.set_axis(list(map(code_of, table.index)))


def codes_of(selection):
    return list(map(code_of, selection.keys()))


def text_of(response):
    html = re.sub(r"<script.*?</script>", "", response.text, flags=re.DOTALL)
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", html)).split())


def links_of(response):
    return [unescape(link) for link in re.findall(r'<a [^>]*?href="([^"]*)"', response.text)]


def charts_of(response):
    """By id. Like a browser, it refuses NaN."""

    def refuse(constant):
        raise AssertionError(constant)

    found = re.findall(r'id="(\w+)" data-chart.*?<script.*?>(.*?)</script>', response.text)
    return {name: json.loads(figure, parse_constant=refuse) for name, figure in found}


def listed(client, url):
    """How many enterprises the table at this address holds."""
    sharing._pages.clear()  # A page that was kept has no context.
    return client.get(url).context["page"].paginator.count
