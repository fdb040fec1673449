import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reports.exports.pdf import charts
from reports.exports.pdf import rating as rating_report
from scoring.demo.invention import invent
from scoring.engine.library import builtin_methods
from scoring.methodologies import save_version
from tests.support.exports import (
    address,
    exported_text,
    fetch,
    pdf_text,
    rename,
    squeezed,
    xlsx_records,
)
from tests.support.invented import make_rating, store_invented, store_table

CODE = "ЄДРПОУ code"


def card_text(client, code, query=""):
    return pdf_text(fetch(client, f"/enterprises/{code}/export.pdf?{query}"))


def rows_of(client, rating, query=""):
    return xlsx_records(fetch(client, address(rating, "xlsx", query)))


def printed_codes(text):
    return re.findall(r"(99\d{6}) · КВЕД", text)


@pytest.mark.slow
@pytest.mark.parametrize("slug", builtin_methods())
def test_both_reports_work_for_every_method(viewer, table, slug):
    rating = make_rating(slug)
    method, first = rating.methodology.method, rows_of(viewer, rating)[0]
    score = f"{abs(first['Score 2024']):,.{method.decimals}f}"
    for text in (exported_text(viewer, rating, "pdf"), card_text(viewer, first[CODE])):
        assert squeezed(method.name.en) in text
        assert score in text
        assert first.get("Class 2024", "") in text
        assert ("A lower score is better." in text) == method.lower_is_better
        assert not re.search(r"\b(nan|None)\b|[{}]", text)


def test_the_table_has_the_selection_in_order(viewer, rating):
    query = "region=18&sort=-revenue&show=groups"
    text = exported_text(viewer, rating, "pdf", query)
    assert printed_codes(text) == [row[CODE] for row in rows_of(viewer, rating, query)]
    assert "Selected: Zhytomyr" in text
    assert "By revenue, largest first (reversed)" in text
    assert re.search(r"Solvency: −?\d\.\d{3}", text)
    assert "stops at row" not in text


def test_the_report_names_its_row_limit_and_still_counts_everyone(viewer, rating, monkeypatch):
    monkeypatch.setattr(rating_report, "MOST_ROWS", 5)
    text = exported_text(viewer, rating, "pdf")
    assert len(printed_codes(text)) == 5
    assert "stops at row 5 of 24" in text
    assert "Enterprises in the selection 24" in text


def test_the_report_names_the_years_that_do_not_fit(viewer):
    store_invented(8, years=tuple(range(2018, 2025)))
    rating = make_rating()
    assert "this table: 2020, 2021, 2022, 2023, 2024." in exported_text(viewer, rating, "pdf")
    assert "table: 2018, 2019, 2020, 2021, 2022." in exported_text(
        viewer, rating, "pdf", "year=2019"
    )


def test_long_scores_push_out_years_and_not_names(viewer):
    store_invented(8)
    method = builtin_methods()["springate"].model_copy(
        update={"id": "long", "scale": 1e6, "decimals": 6}
    )
    save_version(method=method, user=None)
    assert "this table: 2022, 2023, 2024." in exported_text(viewer, make_rating("long"), "pdf")


def test_the_watch_list_gives_its_reasons(viewer, rating):
    query = "status=watch&sort=employees"
    rows, text = rows_of(viewer, rating, query), exported_text(viewer, rating, "pdf", query)
    assert printed_codes(text) == [row[CODE] for row in rows]
    assert rows
    for row in rows:
        assert row["Needs attention 2024"]
        assert squeezed(row["What the statement shows 2024"]) in text
    assert "Dropped a class" not in text
    fell = exported_text(viewer, rating, "pdf", "status=fell")
    assert fell.count("Dropped a class") > len(rows_of(viewer, rating, "status=fell")) > 0


def test_ticked_enterprises_are_on_the_chart(viewer, rating):
    last = rows_of(viewer, rating, "status=rated")[-1]
    rename(last[CODE], "Ticked")
    assert exported_text(viewer, rating, "pdf").count("Ticked") == 1
    assert exported_text(viewer, rating, "pdf", f"pick={last[CODE]}").count("Ticked") == 2


def test_reports_are_in_the_readers_language(viewer, rating):
    first = rows_of(viewer, rating)[0]
    report, card = (
        exported_text(viewer, rating, "pdf", "lang=uk"),
        card_text(viewer, first[CODE], "lang=uk"),
    )
    assert "Звіт про рейтинг за 2024 рік" in report
    assert "Звіт про підприємство" in card
    for text in (report, card):
        assert f"{first['Score 2024']:.3f}".replace(".", ",") in text
        assert f"{first['Revenue, thousand UAH, 2024']:,.0f}".replace(",", " ")[:-1] in text
        assert not re.search(r"\b(the|of|Score|Place|Page)\b", text)


def test_markup_in_names_stays_text(viewer, rating):
    code = rows_of(viewer, rating)[0][CODE]
    name = '= #panic("x") *Ґ* _Ї_ $Є$ <a> @b \\ ] // № ₴'
    rename(code, name)
    rating.name = rating.name_en = "#pagebreak() {number} `x`"
    rating.save()
    for text in (exported_text(viewer, rating, "pdf"), card_text(viewer, code)):
        assert name in text
        assert rating.name in text


def test_the_enterprise_report_has_what_its_card_has(viewer, table, rating):
    row = rows_of(viewer, rating, "year=2023&status=negative_equity")[0]
    text = card_text(viewer, row[CODE], f"rating={rating.pk}&year=2023")
    filed = table[table.edrpou == row[CODE]]
    assert f"takes place {row['Place 2023']:.0f} of" in text
    assert "Its equity is negative" in text
    assert all(f"{revenue:,.1f}" in text for revenue in filed["2000"])
    assert all(warning in text for warning in row["Early warnings 2023"].split("; "))
    assert "not a forecast of bankruptcy" in text
    method = rating.methodology.method
    assert all(method.indicators[item.indicator].name.en in text for item in method.items)
    for heading in ("What the score is made of", "Nearest peers", "By other ratings and methods"):
        assert heading in text


def test_an_enterprise_without_a_score_still_has_a_report(viewer):
    table = invent(8, years=(2024,))
    table.loc[0, "1300"] *= 3
    store_table(table)
    assert "not in any rating yet" in card_text(viewer, table.edrpou[0])
    make_rating()
    text = card_text(viewer, table.edrpou[0])
    assert "not rated for 2024: the statement has an error" in text
    assert re.search(r"Has errors 2024: .*1300", text)
    assert "What the score is made of" not in text


scores = st.floats(-1e15, 1e15)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(scores, min_size=1, max_size=6), st.booleans())
def test_a_line_stays_on_its_plot_with_the_best_on_top(values, falling):
    chart = charts.lines(range(len(values) + 1), [("", [*values, math.nan])], falling)
    *heights, gap = chart["series"][0]["points"]
    best = values.index(min(values) if falling else max(values))
    assert gap is None
    assert all(-1e-6 <= height <= 1 + 1e-6 for height in heights)
    assert heights[best] == max(heights)
    assert 2 <= len({tick["text"] for tick in chart["ticks"]}) == len(chart["ticks"]) <= 7


def test_bars_start_at_zero():
    chart = charts.bars([charts.Bar("", -1, ""), charts.Bar("", 3, "")])
    assert [(row["start"], row["size"]) for row in chart["rows"]] == [(0, 0.25), (0.25, 0.75)]
    assert chart["zero"] == 0.25
