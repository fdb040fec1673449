"""Print forms as people keep them: each is read rightly, or stopped with its place named."""

import io

import pytest
import xlsxwriter

from enterprises.statements.packing import unpack
from enterprises.statements.statement import merge
from tests.support import printing
from tests.support import statement_files as files
from tests.support.statement_files import BALANCE_HEADINGS, CODE, FLOW_HEADINGS, OTHER_CODE, Filed

FULL = files.full()
HEADER = [["Підприємство", FULL.name, "за ЄДРПОУ", CODE]]
TITLE = [["Звіт про фінансові результати за 2022 рік"]]
HEADING = [["Стаття", "Код рядка", *FLOW_HEADINGS]]
RESULTS = [
    ["Чистий дохід", "2000", "900", "700"],
    ["Собівартість", "2050", "600", "500"],
    ["Валовий прибуток", "2090", "300", "200"],
    ["Чистий прибуток", "2350", "300", "200"],
]


def revenue(statement):
    return unpack(statement.current).get(2000), unpack(statement.previous).get(2000)


def messages(statement):
    return {(problem.level, problem.message.render()) for problem in statement.problems}


def workbook(merged=(), **sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for cells in merged:
                sheet.merge_range(cells, "")
            for number, row in enumerate(rows):
                for column, cell in enumerate(row):
                    if cell:
                        sheet.write(number, column, cell)
    return content.getvalue()


@pytest.mark.parametrize("seed", range(30))
def test_random_statements_in_random_styles(only, seed):
    filed, style = printing.seeded_case(seed)
    rows = [r for form in printing.forms_of(filed) for r in printing.sheet_rows(filed, form, style)]
    statement = only(rows)
    assert (Filed.of(statement), statement.problems) == (filed, ())


@pytest.mark.parametrize("seed", range(60))
def test_a_spoilt_form_is_read_rightly_or_pointed_out(read, seed):
    filed, style = printing.seeded_case(seed)
    rows = [r for form in (1, 2) for r in printing.sheet_rows(filed, form, style)]
    reading = read(printing.spoilt(rows, seed))
    printed = [{k: v for k, v in c.items() if k < 3000} for c in (filed.current, filed.previous)]
    for statement in reading.statements:
        found = [unpack(statement.current), unpack(statement.previous)]
        assert (statement.year, found) == (filed.year, printed) or statement.problems


@pytest.mark.parametrize(
    "rows",
    [
        [["Дохід від:", "2000"], ["Продажу", "", "900", "700"]],
        [["Чистий дохід від реалізації", "2000"], ["продукції", "", "900", "700"]],
        [["Чистий дохід", "2000"], ["", "", "900", "700"]],
        [["Чистий дохід від реалізації", "", "900", "700"], ["продукції", "2000"]],
        [["Чистий дохід", "2000"], ["від реалізації"], ["продукції", "", "900", "700"]],
    ],
)
def test_amounts_in_another_row_than_their_code(only, rows):
    statement = only(HEADER + TITLE + HEADING + rows + RESULTS[1:])
    assert (revenue(statement), statement.problems) == ((900, 700), ())


def test_a_merged_code_owns_the_rows_that_it_covers(only):
    rows = [
        *HEADER,
        *TITLE,
        *HEADING,
        ["Дохід", "2000"],
        ["Продаж", "", "900", "700"],
        *RESULTS[1:],
    ]
    assert revenue(only(workbook(["B4:B5"], Форма=rows))) == (900, 700)


@pytest.mark.parametrize(
    "rows",
    [
        [["Чистий дохід", "", "900", "700"]],
        [["Чистий дохід", "#REF!", "900", "700"]],
        [["Дохід:", "2000"], ["хліб", "", "900", "700"], ["булки", "", "1", "1"]],
    ],
)
def test_an_amount_with_no_code_that_the_totals_need_is_an_error(only, rows):
    statement = only(workbook(Звіт=HEADER + TITLE + HEADING + rows + RESULTS[1:]))
    (text, *_more) = sorted(text for level, text in messages(statement) if level == "error")
    assert "has no line code" in text
    assert "Sheet “Звіт”, cell C" in text


def test_a_line_that_lost_its_code_is_not_given_to_the_blank_one_above(only):
    rows = [["товари, роботи, послуги", "1615"], ["розрахунками з бюджетом", "", "5", "7"]]
    heading = [["Баланс на 31.12.2022"], ["Пасив", "Код рядка", *BALANCE_HEADINGS]]
    statement = only(HEADER + heading + rows + [["Інші", "1690", "1", "1"]])
    assert 1615 not in unpack(statement.current)
    assert "amount_without_line" in {problem.code for problem in statement.problems}


@pytest.mark.parametrize("at", [1, 4])
def test_a_row_of_ones_own_that_the_totals_do_without_is_a_warning(only, at):
    rows = [*RESULTS[:at], ["у тому числі експорт", "", "40", "30"], *RESULTS[at:]]
    statement = only(HEADER + TITLE + HEADING + rows)
    text = f"The amount “40” has no line code, and was left out. (Cell C{at + 4}.)"
    assert (revenue(statement), messages(statement)) == ((900, 700), {("warning", text)})


@pytest.mark.parametrize("beside", [["300"], ["", "300"], ["300", "0"], ["перевірка", "300"]])
def test_a_check_figure_beside_the_table_is_pointed_out_and_left_out(read, beside):
    rows = [[*row[:3], ""] for row in RESULTS]
    rows[2] += beside
    reading = read(HEADER + TITLE + HEADING + rows)
    assert reading.statements[0].previous == b""
    assert "beside the table" in reading.notices[0].render()


@pytest.mark.parametrize("heading", ["План на 2023 рік", "Прогноз 2023", "Контрольна сума", "Щось"])
def test_a_further_column_is_pointed_out_and_left_out(read, heading):
    reading = read(HEADER + TITLE + [[*HEADING[0], heading]] + [[*row, "55"] for row in RESULTS])
    assert [revenue(statement) for statement in reading.statements] == [(900, 700)]
    assert heading in reading.notices[0].render()


@pytest.mark.parametrize("at", [0, 4])
def test_a_second_column_of_codes(only, at):
    rows = [[*row[:at], row[1], *row[at:]] for row in HEADING + RESULTS]
    assert revenue(only(HEADER + TITLE + rows)) == (900, 700)


@pytest.mark.parametrize(
    "header",
    [
        [["Підприємство ТОВ «Їжак»", "", "", CODE]],
        [["ТОВ «Їжак»", "", "за ЄДРПОУ", CODE]],
        [["ТОВ «Їжак»"], ["", "", "", CODE]],
        [[f"ТОВ «Їжак» (код ЄДРПОУ {CODE})"]],
        [[f"ТОВ «Їжак», {CODE}"]],
        [["Підприємство", "ТОВ «Їжак»", "", "за ЄДРПОУ"], ["", "", "", CODE]],
        [["ТОВ «Їжак»", CODE], ["Адреса, телефон", OTHER_CODE]],
    ],
)
def test_a_name_or_code_without_its_label(only, header):
    statement = only(header + TITLE + HEADING + RESULTS)
    assert (statement.edrpou, statement.name) == (CODE, "ТОВ «Їжак»")


def test_another_enterprise_does_not_inherit_the_code_above(read):
    balance = files.print_table(FULL, 1)
    reading = read(HEADER + balance + [["Підприємство", "ПП «Інше»"]] + TITLE + HEADING + RESULTS)
    assert reading.error.asks == "edrpou"


@pytest.mark.parametrize("text", ["Україна, Київ", "вул. Вигадана, 5, м. Київ", "м.Київ, Поділ"])
def test_the_region_among_other_words(only, text):
    assert only([["Територія", text], *HEADER, *TITLE, *HEADING, *RESULTS]).region == "80"


def test_the_header_tells_the_register_of_territory_and_legal_form(read):
    (entry,) = read(printing.sheet_rows(FULL, 1, printing.Style())).entries
    assert (entry.edrpou, entry.year, entry.legal_form) == (CODE, 2022, "240")
    assert entry.territory.startswith("UA1804019")


@pytest.mark.parametrize(
    "headings",
    [
        [["2022", "2021"]],
        [["За 2022 рік", "За 2021 рік"]],
        [["Факт 2022", "Факт 2021"]],
        [["За звітний період (2022)", "За попередній період (2021)"]],
        [["За звітний період 2022 р.", "За аналогічний період попереднього року"]],
        [["За рік, що закінчився", ""], ["31.12.2022", "31.12.2021"]],
        [["Роки", ""], ["2022", "2021"]],
        [["За звітний", "За аналогічний"], ["період 2022", "період попереднього року"]],
        [["2022 рік, тис. грн", "2021 рік, тис. грн"]],
        [["12 місяців 2022", "12 місяців 2021"]],
    ],
)
def test_dated_headings_of_results(only, headings):
    rows = [["Стаття", "Код рядка", *headings[0]], *(["", "", *row] for row in headings[1:])]
    statement = only(HEADER + rows + RESULTS)
    assert (statement.year, revenue(statement)) == (2022, (900, 700))


@pytest.mark.parametrize(
    "headings",
    [
        [["На 01.01.2022", "На 01.01.2023"]],
        [["31.12.2021", "31.12.2022"]],
        [["На початок 2022 року", "На кінець 2022 року"]],
        [["На кінець 2021 року", "На кінець 2022 року"]],
        [["На початок періоду (01.01.2022)", "На кінець звітного періоду"]],
        [["2022 рік", ""], ["на початок", "на кінець"]],
        [["Станом на", ""], ["31 грудня 2021", "31 грудня 2022"]],
    ],
)
def test_dated_headings_of_a_balance(only, headings):
    rows = [["Актив", "Код рядка", *headings[0]], *(["", "", *row] for row in headings[1:])]
    statement = only(HEADER + rows + files.print_table(FULL, 1)[4:])
    totals = unpack(statement.previous)[1300], unpack(statement.current)[1300]
    assert (statement.year, totals) == (2022, (4600, 5700))


@pytest.mark.parametrize(
    ("title", "headings"),
    [
        ("", ["9 місяців 2022", "9 місяців 2021"]),
        ("", ["9М2022", "9М2021"]),
        ("за 2022 рік", ["За звітний період (І півріччя)", "За попередній період"]),
        ("", ["III квартал 2022", "III квартал 2021"]),
        ("", ["Січень-вересень 2022", "Січень-вересень 2021"]),
        ("за 9 місяців 2022 року", ["2022", "2021"]),
        ("9 місяців 2022 року", FLOW_HEADINGS),
        ("", ["30.09.2022", "30.09.2021"]),
    ],
)
def test_part_of_a_year_in_a_title_or_a_heading(read, title, headings):
    rows = [["Звіт про фінансові результати"], [title], ["Стаття", "Код рядка", *headings]]
    reading = read(HEADER + rows + RESULTS, year=2022)
    assert (reading.statements, {r.problem.code for r in reading.refusals}) == ([], {"not_annual"})


def test_an_interim_balance_is_not_last_years_report(read):
    rows = [["Актив", "Код рядка", "На 31.12.2021", "На 30.06.2022"]]
    assert not read(HEADER + rows + files.print_table(FULL, 1)[4:]).statements


def test_years_beside_part_of_a_year_are_kept(read):
    rows = [["Стаття", "Код", "2021", "2022", "9 міс. 2023"], ["Дохід", "2000", "7", "9", "5"]]
    reading = read(HEADER + rows)
    assert [(s.year, revenue(s)) for s in reading.statements] == [(2022, (9, 7))]
    assert [refusal.problem.code for refusal in reading.refusals] == ["not_annual"]


@pytest.mark.parametrize(
    "remark", ["Роздруковано на 15.03.2023", "порівняно з даними на 31.12.2021"]
)
def test_another_date_in_the_header_changes_nothing(only, remark):
    assert only(HEADER + TITLE + [[remark]] + HEADING + RESULTS).year == 2022


def test_the_title_outweighs_the_date_box_and_says_so(read):
    reading = read(
        [["Дата (рік, місяць, число)", "2022 01 01"], *HEADER, *TITLE, *HEADING, *RESULTS]
    )
    assert reading.statements[0].year == 2022
    assert "box of codes" in reading.notices[0].render()


@pytest.mark.parametrize("between", [[["2021 рік"]], [["За 2021 рік"], *HEADING], [["2021"]]])
def test_another_year_further_down_the_sheet(read, between):
    reading = read(HEADER + TITLE + HEADING + RESULTS + between + [["Дохід", "2000", "700", "1"]])
    assert {s.year: revenue(s) for s in reading.statements} == {2022: (900, 700), 2021: (700, 1)}


def test_two_years_side_by_side(read):
    title = [[*TITLE[0], "", "", "", "", "Звіт про фінансові результати за 2020 рік"]]
    rows = [
        [*row, "", *row[:2], *(c if "За" in c else f"{c}0" for c in row[2:])]
        for row in HEADING + RESULTS
    ]
    found = {s.year: revenue(s) for s in read(HEADER + title + rows).statements}
    assert found == {2022: (900, 700), 2020: (9000, 7000)}


def test_sheets_that_only_their_names_date(read):
    rows = HEADER + HEADING + RESULTS
    reading = read(workbook(**{"2021": rows, "Ф2 2022": rows, "9 міс 2023": rows}))
    assert [statement.year for statement in reading.statements] == [2021, 2022]
    assert "Sheet “9 міс 2023”" in reading.refusals[0].problem.message.render()


def test_a_cover_names_the_enterprise_and_a_summary_is_not_the_forms(read):
    summary = [["Підсумки за 9 місяців 2023, млн грн"], ["Дохід", "1"]]
    reading = read(
        workbook(
            Титул=HEADER,
            Ф2=TITLE + HEADING + RESULTS,
            Підсумки=summary,
            Ф1=files.print_table(FULL, 1),
        )
    )
    (statement,) = reading.statements
    assert (statement.forms, unpack(statement.current)[1300]) == ("12", 5700)


def units(above="", heading="", label="", below=""):
    top = [["Стаття", "Код рядка", *(text + heading for text in FLOW_HEADINGS)]]
    rows = [[row[0] + label, *row[1:]] for row in RESULTS]
    return HEADER + TITLE + [[above]] + top + rows + [["Керівник"], [below]]


@pytest.mark.parametrize(
    ("rows", "stored"),
    [
        (units(above="(у млн грн)"), 900_000),
        (units(above="Одиниця виміру: гривні"), 0.9),
        (units(heading=", млн грн"), 900_000),
        (units(label=", грн"), 0.9),
        (units(below="Усі суми наведено в гривнях"), 0.9),
        (units(below="Прибуток на акцію наведено в гривнях"), 900),
        (units(above="для підприємств з доходом понад 100 млн грн"), 900),
        ([["Одиниця виміру: тис."], ["грн"], *units()], 900),
        (
            HEADER + TITLE + [[*HEADING[0], "Од. виміру"]] + [[*row, "млн грн"] for row in RESULTS],
            900_000,
        ),
    ],
)
def test_the_unit_wherever_it_stands(only, rows, stored):
    assert revenue(only(rows))[0] == stored


@pytest.mark.parametrize("where", ["above", "heading", "label", "below"])
@pytest.mark.parametrize("unit", [" (тис. дол. США)", ", EUR"])
def test_another_currency_is_refused(read, where, unit):
    reading = read(units(**{where: unit}))
    assert (reading.statements, reading.refusals[0].problem.code) == ([], "foreign_currency")


@pytest.mark.parametrize("unit", ["млрд грн", "умовні одиниці обліку"])
def test_a_unit_that_is_not_understood_is_refused(read, unit):
    assert "unit is not understood" in str(read(units(above=f"Одиниця виміру: {unit}")).error)


def test_a_first_year_that_began_late_is_a_warning(only):
    title = [["Звіт про фінансові результати за період з 15.03.2022 по 31.12.2022"]]
    assert [p.code for p in only(HEADER + title + HEADING + RESULTS).problems] == ["short_period"]


def test_columns_in_different_units_are_refused(read):
    heading = [["Стаття", "Код рядка", "2022, тис. грн", "2021, млн грн"]]
    assert "different units. (Cell D3.)" in str(read(HEADER + heading + RESULTS).error)


@pytest.mark.parametrize("cell", ["#DIV/0!", "#REF!", "#####", "=C4-C6"])
def test_an_error_cell_is_an_error_with_its_place(only, cell):
    rows = [RESULTS[0], ["Собівартість", "2050", cell, "500"], *RESULTS[2:]]
    text = f"Line 2050 reads “{cell}”, which is not a number. (Cell C5.)"
    assert ("error", text) in messages(only(HEADER + TITLE + HEADING + rows))


def test_the_totals_show_what_a_comma_means(read, only):
    rows = [
        ["Дохід", "2000", "1,200"],
        ["Собівартість", "2050", "900"],
        ["Прибуток", "2090", "300"],
    ]
    assert revenue(only(HEADER + TITLE + HEADING + rows))[0] == 1200
    assert read(HEADER + TITLE + HEADING + rows[:2]).error.asks == "decimal"


def test_an_excerpt_of_a_form_changes_only_its_lines(only):
    whole = only(files.print_rows(FULL))
    merged = merge(whole, only(HEADER + TITLE + HEADING + [["Дохід", "2000", "13000", ""]]))
    assert (revenue(merged)[0], unpack(merged.current)[2050]) == (13000, 8000)


def test_the_year_and_unit_can_be_corrected(read, only):
    rows = HEADER + TITLE + HEADING + RESULTS
    (layout,) = read(rows).layouts
    assert (layout.year, layout.unit, layout.rows[0]) == (2022, "thousands", ["2000", "900", "700"])
    statement = only(rows, tables={layout.key: {"year": 2021, "unit": "hryvnias"}})
    assert (statement.year, revenue(statement)) == (2021, (0.9, 0.7))


OTHER_REPORTS = [
    [["Довідка про перевезення за 2022 рік"], ["Показник", "Код рядка", "Усього", "I кв."]],
    [["Форма № 2-тр"], ["Показник", "Код рядка", *FLOW_HEADINGS]],
    [["Баланс палива за 2011 рік"], ["Показник", "Код рядка", *BALANCE_HEADINGS]],
    [["Звіт з праці за 2010 рік"], ["Показник", "Код рядка", "Усього", "Жінки"], list("1234")],
]
OTHER_LINES = [["Рейси", "010", "12", "5"], ["Тонни", "020", "90", "40"]]


@pytest.mark.parametrize("top", OTHER_REPORTS)
def test_some_other_report_is_not_an_old_form(read, top):
    assert "some other report" in str(read(HEADER + top + OTHER_LINES, year=2011).error)


@pytest.mark.parametrize("top", OTHER_REPORTS)
def test_some_other_report_between_the_forms_is_left_out(read, top):
    balance, results = (files.print_table(FULL, form) for form in (1, 2))
    reading = read(files.print_header(FULL) + balance + top + OTHER_LINES + results)
    assert list(map(Filed.of, reading.statements)) == [FULL]
    assert "not part of forms" in reading.notices[0].render()
