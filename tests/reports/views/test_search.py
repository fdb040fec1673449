import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from enterprises.models import Enterprise
from enterprises.register.facts import register_version
from reports.tables import search as finding
from reports.tables.name_index import NameIndex
from reports.tables.search import search
from scoring.engine.filings import code_of
from tests.support.invented import store_table
from tests.support.site import text_of

NAME = "Товариство з обмеженою відповідальністю «М’ясна ЛІНІЯ 2000»"


def indexed():
    finding.build_index(register_version())


def codes(query):
    return list(map(code_of, search(query)))


@pytest.mark.parametrize("query", ["м'ясна", '"МЯСНА лiнiя"', "лінія тов", "990012", "00990012"])
def test_it_forgives_case_quotes_apostrophes_a_latin_i_and_lost_zeros(world, reader, query):
    Enterprise(edrpou="00990012", name=NAME).save()
    response = reader.get("/search/", {"q": query}, follow=True)
    assert "ТОВ «М’ясна ЛІНІЯ 2000»" in text_of(response)


def test_a_whole_code_goes_straight_to_the_card(world, reader):
    assert reader.get("/search/", {"q": world.plain}).url == f"/enterprises/{world.plain}/"


def test_results_carry_the_latest_score_and_its_year(world, reader):
    entries = reader.get("/search/", {"q": world.silent[:-1]}).context["entries"]
    assert [(e["enterprise"].pk, e["standing"].year) for e in entries] == [(world.silent, 2023)]


@pytest.mark.parametrize("query", ["", "%", "_", "<i>немає</i>", "я" * 5000, "٣", "9" * 30])
def test_a_query_that_finds_nothing_says_what_to_try(world, reader, query):
    response = reader.get("/search/", {"q": query})
    assert "Type a word from the name" in text_of(response)
    assert "<i>немає" not in response.text


def test_the_index_finds_what_the_database_does_in_the_same_order(world):
    Enterprise(edrpou="00990012", name=NAME).save()
    Enterprise(edrpou="999000111").save()
    keys = Enterprise.objects.values_list("search", flat=True)[:12]
    parts = {key[start : start + size] for key in keys for start in (0, 5) for size in (1, 4, 12)}
    queries = [*sorted(parts), "990012", "9900", "999000111", "2000", "2000 тов", "", "яя", "²"]
    from_database = list(map(codes, queries))
    indexed()
    with CaptureQueriesContext(connection) as asked:
        assert list(map(codes, queries)) == from_database
    assert not [query for query in asked if "LIKE" in query["sql"]]


def test_the_index_follows_a_filing_a_new_enterprise_and_an_edit(world, client_of):
    indexed()
    assert codes("перейменоване") == []
    store_table(world.table.query("edrpou == @world.plain").assign(name="Перейменоване"))
    assert codes("перейменоване") == [world.plain]
    store_table(world.table[:1].assign(edrpou="999000111", name="Новостворене"))
    assert codes("новостворене") == ["999000111"]
    path = "/admin/enterprises/enterprise/999000111/change/"
    client_of("administrator").post(path, {"name": "Виправлене"})
    assert codes("виправлене") == ["999000111"]


def test_the_larger_come_first(world):
    latest = world.table.sort_values("year").groupby("edrpou")["2000"].last()
    revenues = [latest[code] for code in codes("99")]
    assert len(set(revenues)) > 10
    assert revenues == sorted(revenues, reverse=True)


@pytest.mark.parametrize("years", [[2024], [2020, 2021, 2022, 2023, 2024]])
def test_a_former_name_is_found_and_shown(world, reader, years):
    own = world.table.query("edrpou == @world.plain")
    store_table(own.assign(name="ТОВ «Давнина»"))
    store_table(own[own["year"].isin(years)].assign(name="ТОВ «Новина»"))
    assert codes("давнина") == codes("новина") == [world.plain]
    assert "Formerly: ТОВ «Давнина»" in text_of(reader.get("/search/", {"q": "давнина"}))


def test_an_empty_index_finds_nothing():
    assert len(NameIndex.of([]).find("тов 1")) == 0
