import codecs
import io
import re

import openpyxl
import pandas as pd
import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from reports.exports import rating_sheet
from scoring.demo.invention import invent
from scoring.engine.filings import code_of
from scoring.results.scores import year_table
from scoring.visibility import show
from tests.support.exports import (
    FORMATS,
    address,
    csv_records,
    fetch,
    rename,
    sheet_rows,
    xlsx_records,
)
from tests.support.invented import make_rating, store_invented, store_table

CODE = "ЄДРПОУ code"
READERS = {"csv": csv_records, "xlsx": xlsx_records}


def exported(client, rating, format, query=""):
    return READERS[format](fetch(client, address(rating, format, query)))


def decimal(cell):
    return float(cell.replace(",", ".")) if isinstance(cell, str) else cell


@pytest.mark.parametrize("format", READERS)
def test_every_year_has_the_stored_scores_places_and_classes(viewer, rating, format, monkeypatch):
    monkeypatch.setattr(rating_sheet, "BATCH", 7)
    rows = {row[CODE]: row for row in exported(viewer, rating, format)}
    shown = show(viewer.user, rating.pk)
    assert len(rows) == 24
    for year, result in shown.results.items():
        stored = year_table(result).query("place > 0")
        assert sum(row[f"Score {year}"] != "" for row in rows.values()) == len(stored) > 15
        for each in stored.itertuples():
            row = rows[code_of(each.Index)]
            assert decimal(row[f"Score {year}"]) == pytest.approx(each.score, abs=1e-6)
            assert decimal(row[f"Place {year}"]) == each.place
            assert row[f"Class {year}"] == shown.grades[each.grade].name


def test_rows_are_those_on_screen_in_the_same_order(viewer, rating):
    seen = set()
    for query in ("", "sort=-name", "year=2022", "region=18&sort=revenue", "q=ясен", "sector=10"):
        page = viewer.get(f"/ratings/{rating.pk}/?{query}").text
        on_screen = re.findall(r'type="checkbox" name="pick" value="(\d+)"', page)
        seen.add(tuple(on_screen))
        for format in READERS:
            assert [row[CODE] for row in exported(viewer, rating, format, query)] == on_screen
    assert len(seen) == 6


def test_sub_scores_come_when_the_screen_shows_them(viewer, rating):
    assert "Solvency, 2024" not in exported(viewer, rating, "xlsx")[0]
    first = exported(viewer, rating, "xlsx", "show=groups")[0]
    names = [f"{group.name.en}, 2024" for group in rating.methodology.method.groups]
    assert "Solvency, 2024" in names
    assert sum(first[name] for name in names) / 4 == pytest.approx(first["Score 2024"])


def test_csv_is_in_the_dialect_of_ukrainian_excel(viewer, rating):
    content = fetch(viewer, address(rating, "csv", "lang=uk&sort=-place"))
    assert content.startswith(codecs.BOM_UTF8 + "Місце;".encode())
    assert content.count(codecs.BOM_UTF8) == 1
    last, second, *_ = csv_records(content)
    assert re.fullmatch(r"-0,\d+", last["Оцінка 2024"])
    assert re.fullmatch(r"\d\d\.\d\d .+", last["Галузь"])
    assert rating.run.fingerprint in last["Про цей файл"]
    assert second["Про цей файл"] == ""


def test_codes_keep_their_leading_zeros(viewer, db):
    store_table(invent(8, years=(2024,)))
    store_table(invent(1, years=(2024,)).assign(edrpou="00990014"))
    rating = make_rating()
    assert '="00990014"' in [row[CODE] for row in exported(viewer, rating, "csv")]
    assert "00990014" in [row[CODE] for row in exported(viewer, rating, "xlsx")]


def test_names_stay_text(viewer, table, rating):
    names = ["=1+1", "+2", "-3", "@SUM(A1)", "{=A1}", 'a;"b"', "<r><t>&</r>", "http://x.example"]
    codes = table["edrpou"].unique()[: len(names)]
    for code, name in zip(codes, names, strict=True):
        rename(code, name)
    rating.name = rating.name_en = "=2+2"
    rating.save()
    rows = exported(viewer, rating, "csv")
    assert rows[0]["About this file"].startswith("'=2+2")
    for column in ("Enterprise", "Full name"):
        found = {row[CODE]: row[column] for row in rows}
        assert [found[code] for code in codes] == [f"'{name}" for name in names[:4]] + names[4:]
    book = openpyxl.load_workbook(io.BytesIO(fetch(viewer, address(rating, "xlsx"))))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert not any(cell.hyperlink for cell in cells)
    assert {*names, "=2+2"} <= {cell.value.strip() for cell in cells if cell.data_type == "s"}


@pytest.mark.parametrize("format", READERS)
def test_a_missing_or_doubtful_score_says_why(viewer, db, format):
    table = invent(24, years=(2023, 2024))
    whole = table[table.duplicated("edrpou")]
    idle, gone = whole.index[:2]
    table.loc[idle, [column for column in table if column.startswith("2")]] = 0
    store_table(table.drop(gone))
    rows = {row[CODE]: row for row in exported(viewer, make_rating(), format)}
    assert rows[table.edrpou[idle]]["Note 2024"].startswith("Not rated: No ")
    assert rows[table.edrpou[idle]]["Score 2024"] == rows[table.edrpou[idle]]["Place"] == ""
    assert rows[table.edrpou[gone]]["Note 2024"] == "No filing for 2024"
    indebted = set(table.loc[(table["1495"] < 0) & (table.year == 2023), "edrpou"])
    marked = {code for code, row in rows.items() if "Negative equity" in row["Note 2023"]}
    assert marked == indebted != set()


def test_the_workbook_is_formatted(viewer, rating):
    content = fetch(viewer, address(rating, "xlsx", "region=18"))
    sheet = openpyxl.load_workbook(io.BytesIO(content))["Rating"]
    first = {title.value: cell for title, cell in zip(sheet[1], sheet[2], strict=True)}
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("D2", sheet.dimensions)
    assert (first[CODE].data_type, first[CODE].number_format) == ("s", "@")
    assert (first["Score 2024"].data_type, first["Score 2024"].number_format) == ("n", "#,##0.000")
    fills = {(cell.value, cell.fill.fgColor.rgb) for cell in sheet["F"][1:] if cell.value}
    assert len(fills) == len(dict(fills)) == len({colour for _, colour in fills}) > 1
    about = dict(sheet_rows(content, 1))
    assert about["Method"] == "Financial potential, version 1"
    assert about["Fingerprint"] == rating.run.fingerprint
    assert "Zhytomyr" in about["Filters"]
    assert about["Enterprises in the selection"] == str(sheet.max_row - 1)


@pytest.mark.slow
@pytest.mark.parametrize("format", FORMATS)
def test_queries_do_not_grow_with_the_cohort(viewer, db, format):
    counts = []
    for size in (30, 90):
        store_invented(size, years=(2023, 2024))
        path = address(make_rating(), format, "status=rated")
        fetch(viewer, path)
        with CaptureQueriesContext(connection) as queries:
            fetch(viewer, path)
        counts.append(len(queries))
    assert counts[0] == counts[1]


@pytest.mark.slow
def test_the_real_oblast_comes_at_once_with_the_expected_scores(viewer, shared):
    call_command("import_statements", shared / "real" / "zhytomyr-oblast.csv")
    rows = pd.DataFrame(exported(viewer, make_rating(), "xlsx")).set_index(CODE)
    expected = pd.read_csv(shared / "expected" / "zhytomyr-oblast.potential.csv", dtype=str)
    expected = expected[expected.year == "2022"].dropna(subset="score").set_index("edrpou")
    assert len(rows) == 6653
    scores = rows.loc[expected.index, "Score 2022"].tolist()
    assert scores == pytest.approx(expected.score.astype(float).tolist(), abs=1e-5)
