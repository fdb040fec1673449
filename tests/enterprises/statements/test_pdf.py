"""PDFs with real text are read; scans, and figures that do not add up, are stopped."""

import io
import json
from dataclasses import replace

import pypdf
import pytest

from enterprises.statements.packing import unpack
from enterprises.statements.readers import pdf, pdf_dump, read_file
from tests.support import printing
from tests.support import statement_files as files
from tests.support.printing import Style, as_pdf, picture, typst_source
from tests.support.statement_files import CODE, Filed

FULL = files.full()
SHORT = Style(every_line=False)
SOURCE = typst_source(FULL, SHORT)


def errors(statement):
    return [problem.code for problem in statement.problems if problem.level == "error"]


def rewritten(content, change):
    writer = pypdf.PdfWriter(clone_from=io.BytesIO(content))
    change(writer)
    writer.write(output := io.BytesIO())
    return output.getvalue()


@pytest.mark.parametrize("kind", ["full", "small", "micro"])
def test_the_usual_blank(read, kind):
    filed = printing.random_filed(printing.random.Random(1), kind)
    reading = read(as_pdf(typst_source(filed)))
    assert [(Filed.of(s), s.problems) for s in reading.statements] == [(filed, ())]
    assert (reading.notices, reading.entries[0].legal_form) == ([], "240")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
def test_random_statements_in_random_styles(only, seed):
    filed, style = printing.seeded_case(seed)
    statement = only(as_pdf(typst_source(filed, style)))
    assert (Filed.of(statement), statement.problems) == (filed, ())


@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_pages_on_their_side(only, degrees):
    def turn(writer):
        for page in writer.pages:
            page.add_transformation(pypdf.Transformation().rotate(degrees))
            page.mediabox = page.cropbox = pypdf.generic.RectangleObject([-900, -900, 900, 900])

    assert Filed.of(only(rewritten(as_pdf(SOURCE), turn))) == FULL


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"Код рядка"', 'rotate(-90deg, reflow: true, "Код рядка")'),
        ('"Код рядка"', '"Рядок"'),
        ("#set table.cell", "#set text(tracking: 0.3pt)\n#set table.cell"),
        ("#set table.cell", '#set page(header: "ТОВ «Ґудзик». Річний звіт 2022")\n#set table.cell'),
        ("#set table.cell", "#set page(height: 90mm)\n#set table.cell"),
        ("#set table.cell", f"#set page(background: {picture('30%', '20%')})\n#set table.cell"),
    ],
)
def test_other_ways_to_print(only, old, new):
    statement = only(as_pdf(SOURCE.replace(old, new)))
    assert (Filed.of(statement), statement.problems) == (FULL, ())


def table(rows, columns, stroke="0.5pt"):
    cells = ",".join(
        cell if cell.startswith("table.") else json.dumps(cell, ensure_ascii=False)
        for row in rows
        for cell in row
    )
    return f"#table(columns: {columns}, stroke: {stroke}, align: center, {cells})"


def page(title, body):
    return as_pdf(f"#set page(flipped: true)\n#set text(8pt)\nза ЄДРПОУ {CODE}\n\n{title}\n{body}")


@pytest.mark.parametrize("stroke", ["0.5pt", "none"])
def test_the_sides_of_a_balance_side_by_side(only, stroke):
    heading, _numbers, *body = files.print_table(FULL, 1, files.ukrainian)[2:]
    pairs = zip(body[:7], [*body[7:], [""] * 4], strict=True)
    rows = [heading * 2, *(left + right for left, right in pairs)]
    statement = only(
        page("Баланс на 31 грудня 2022 р.", table(rows, "(3fr, 1fr, 1fr, 1fr) * 2", stroke))
    )
    assert unpack(statement.current) == {k: v for k, v in FULL.current.items() if k < 2000}


@pytest.mark.parametrize("stroke", ["0.5pt", "none"])
def test_the_indirect_cash_flow(only, stroke):
    spans = [f'table.cell(colspan: 2, "{text}")' for text in files.FLOW_HEADINGS]
    rows = [
        ["Стаття", "Код рядка", *spans],
        ["", "", *["надходження", "видаток"] * 2],
        list("123456"),
        ["Амортизація", "3505", "40", "Х", "30", "Х"],
        ["Операційна діяльність", "3195", "500", "-", "-", "70"],
        ["Придбання необоротних активів", "3260", "Х", "120", "Х", "-"],
        ["Чистий рух", "3400", "380", "-", "-", "70"],
    ]
    statement = only(
        page("Звіт про рух грошових коштів за 2022 рік", table(rows, "(3fr,) + (1fr,) * 5", stroke))
    )
    assert unpack(statement.current) == {3195: 500, 3260: 120, 3295: -120, 3400: 380}
    assert (unpack(statement.previous), statement.problems) == ({3195: -70, 3400: -70}, ())


@pytest.mark.parametrize("align", ["left", "right", "center"])
def test_a_first_year_has_one_column_filled(only, align):
    first = replace(FULL, previous={})
    style = Style(every_line=False, nil="", brackets="none", rules="none", align=align)
    assert Filed.of(only(as_pdf(typst_source(first, style)))) == first


def test_the_equity_form_and_notes_that_cite_lines_are_left_out(read):
    equity = [["Стаття", "Код рядка", "Капітал", "Всього"], ["Залишок", "4000", "10", "10"]]
    restated = [["Стаття", "Код рядка", "До", "Після"], ["Гроші", "1165", "11", "12"]]
    more = f"\n\nЗвіт про власний капітал за 2022 рік\n{table(equity, 4)}"
    more += f"\nВиправлення\n{table(restated, 4)}"
    reading = read(as_pdf(SOURCE + more))
    assert [(Filed.of(s), s.problems) for s in reading.statements] == [(FULL, ())]
    assert len(reading.notices) == 2


@pytest.mark.parametrize("column", ["current", "previous"])
@pytest.mark.parametrize(("line", "at"), [(1165, 1), (2130, 2)])
def test_totals_that_do_not_add_up_keep_it_out_of_ratings(only, column, line, at):
    filed = files.full()
    getattr(filed, column)[line] += 9
    (problem,) = (
        p for p in only(as_pdf(typst_source(filed, SHORT))).problems if p.level == "error"
    )
    assert problem.code == "pdf_totals"
    assert problem.message.render().endswith(f"(Page {at}.)")


def test_a_missing_last_page_is_an_error(only):
    whole = as_pdf(
        typst_source(FULL).replace("#set table.cell", "#set page(height: 150mm)\n#set table.cell")
    )
    texts = [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(whole)).pages]
    last = next(at for at, text in enumerate(texts) if "2350" in text)
    cut = rewritten(whole, lambda writer: [writer.remove_page(last) for _ in texts[last:]])
    assert errors(only(cut)) == ["pdf_incomplete"]


def test_a_number_too_wide_for_its_cell_is_an_error(only):
    assert "not_a_number" in errors(only(as_pdf(SOURCE.replace('"12 400"', '"######"'))))


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("тис. грн", "тис. дол. США", "foreign_currency"),
        ("Баланс (Звіт", "Консолідований баланс (Звіт", "consolidated"),
        ("на 31 грудня", "на 30 червня", "not_annual"),
    ],
)
def test_what_is_refused_in_a_sheet_is_refused_in_a_pdf(read, old, new, code):
    reading = read(as_pdf(SOURCE.replace(old, new)))
    assert code in {refusal.problem.code for refusal in reading.refusals}
    assert not any(statement.holds(1) for statement in reading.statements)


def test_the_auditors_code_is_not_the_enterprises(read):
    source = typst_source(FULL, Style(every_line=False, in_report=True))
    assert read(as_pdf(source.replace(f'"{CODE}"', '""'))).error.asks == "edrpou"


SCANS = {
    "bare": f"#set page(margin: 0pt)\n#{picture()}",
    "with a stamp": f"#{picture('100%', '60%')}\nДокумент підписано",
    "text on the scan": f"#set page(background: {picture()})\n{SOURCE}".replace(
        "background: none, ", ""
    ),
    "text under the scan": f"#set page(foreground: place(top, {picture(height='65%')}))\n{SOURCE}",
    "invisible text": f"#set text(fill: rgb(0, 0, 0, 0))\n{SOURCE}",
}


@pytest.mark.parametrize("scan", SCANS)
def test_a_scan_is_refused_with_advice(read, scan):
    assert "export them as PDF" in str(read(as_pdf(SCANS[scan])).error)


def test_text_that_is_not_painted_is_a_scans(read):
    def hide(writer):
        for page in writer.pages:
            content = page.get_contents()
            content.set_data(content.get_data().replace(b"0 Tr", b"3 Tr"))
            page.replace_contents(content)

    assert "export them as PDF" in str(read(rewritten(as_pdf(SOURCE), hide)).error)


def test_scanned_pages_beside_the_forms_are_named(read):
    reading = read(as_pdf(f"#{picture()}\n#{picture()}\n#pagebreak()\n{SOURCE}"))
    assert list(map(Filed.of, reading.statements)) == [FULL]
    assert "were not read: 1–2." in reading.notices[0].render()


def test_the_reason_is_named(read):
    content = as_pdf(SOURCE)
    assert "No form" in str(read(as_pdf(printing.PROSE)).error)
    assert "damaged" in str(read(content[: len(content) // 2]).error)
    assert "password" in str(read(rewritten(content, lambda w: w.encrypt("secret"))).error)


def test_a_pdf_past_the_limits_is_refused(read, monkeypatch):
    pages = as_pdf("#pagebreak()" * pdf_dump.MAX_PAGES)
    assert "500 pages" in str(read(pages).error)
    monkeypatch.setattr(pdf, "MAX_SECONDS", 0)
    assert "too large" in str(read(as_pdf(SOURCE)).error)


def test_a_signed_pdf(only):
    assert Filed.of(only(files.signed(as_pdf(SOURCE)))) == FULL


def test_real_pdfs_read_as_expected(shared):
    for name, expected in json.loads((shared / "pdf" / "expected.json").read_text()).items():
        reading = read_file(shared / "pdf" / name)
        if "stop" in expected:
            assert [refusal.problem.code for refusal in reading.refusals] == ["not_annual"]
            continue
        (statement,) = reading.statements
        assert statement.key == (expected["edrpou"], expected["year"])
        for line, pair in expected["lines"].items():
            found = {c: unpack(getattr(statement, c)).get(int(line), 0) for c in pair}
            assert found == pair, (name, line)
        # These two count their premiums twice, and give the tax without its minus.
        adds_up = name not in ("astramed-2019-f2.pdf", "hamaiun-2013-f2.pdf")
        assert errors(statement) == ([] if adds_up else ["pdf_totals"]), name
