import io

import pytest
import xlsxwriter

from enterprises.statements.packing import unpack
from tests.support import statement_files as files
from tests.support.statement_files import CODE, OTHER_CODE


def revenues(reading):
    return {s.key: unpack(s.current).get(2000) for s in reading.statements}


def refused(reading):
    return [(refusal.row, refusal.problem.code) for refusal in reading.refusals]


@pytest.mark.parametrize(
    "heading",
    [
        "2000",
        "2 000",
        "2000.0",
        "р.2000",
        "Рядок 2000",
        "R2000G3",
        "Чистий дохід (2000)",
        "2000 Дохід",
    ],
)
def test_ways_to_name_a_line(only, heading):
    assert unpack(only(f"edrpou;year;{heading}\n{CODE};2022;5").current)[2000] == 5


@pytest.mark.parametrize(
    ("code", "stored"),
    [
        ("990014", OTHER_CODE),
        ("990014.0", OTHER_CODE),
        ('="00990014"', OTHER_CODE),
        ("'00990014", OTHER_CODE),
        ("0099 0014", OTHER_CODE),
        ("990000123", "990000123"),
    ],
)
def test_a_code_is_restored(only, code, stored):
    assert only([["Код", "Рік", "2000", "2050"], [code, "2022", "5", ""]]).edrpou == stored


def test_bad_rows_are_refused_and_stop_no_other(read):
    starts = [";2022", "abc;2022", "99000012;2022", "00000000;2022", "1234567890;2022"]
    starts += [f"{CODE};", f"{CODE};22", f"{CODE};2999", f"{CODE};2022", f"{CODE};2021;1"]
    rows = [f"{start};Хтось;5;" for start in starts] + [f"{CODE};2022;Хтось;6;"]
    reading = read("\n".join(["edrpou;year;name;2000;2050", *rows]))
    assert revenues(reading) == {(CODE, 2022): 5}
    assert refused(reading) == [
        *((2, "no_code"), (3, "bad_code"), (4, "check_digit"), (5, "bad_code")),
        *((6, "personal_code"), (7, "no_year"), (8, "bad_year"), (9, "bad_year")),
        *((11, "ragged_row"), (12, "repeated")),
    ]
    assert reading.refusals[4].name == "", "a person's name is not kept"


def test_an_unclosed_quote_spoils_only_its_own_row(read):
    reading = read(f'edrpou;name;year;2000\n{CODE};"А;2021;1\n{CODE};"Б";2022;2\n')
    assert revenues(reading) == {(CODE, 2022): 2}
    assert [row for row, _code in refused(reading)] == [2]


def test_short_rows_are_pointed_out(read):
    reading = read(f"edrpou;year;2000;2050\n{CODE};2021;9;1\n{CODE};2022;7")
    assert revenues(reading) == {(CODE, 2021): 9, (CODE, 2022): 7}
    assert "shorter than the header" in reading.notices[0].render()


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_line_endings_and_the_excel_hint(only, ending):
    assert only(ending.join(["sep=;", "edrpou;year;2000", f"{CODE};2022;5", ""])).year == 2022


@pytest.mark.parametrize("encoding", ["cp1251", "cp1125", "koi8-u", "utf-32"])
def test_old_code_pages(only, encoding):
    name = "Товариство Новоград-Волинський сирзавод"
    text = f"ЄДРПОУ;Назва підприємства;Рік;2000\n{CODE};{name};2022;5"
    assert only(text.encode(encoding)).name == name


def test_the_tax_services_open_data_table(read):
    reading = read(
        "TIN;FULL_NAME;FORM_CODE;PERIOD_MONTH;PERIOD_YEAR;R1165G3;R1165G4;R1400G4;R2000G3\n"
        f"{CODE};ТОВ;S0111005;12;2020;1,5;2 000,5;2000,5;null\n"
        f"{OTHER_CODE};ПП;S0111005;9;2020;1;1;1;1\n"
    )
    (statement,) = reading.statements
    assert (statement.name, statement.kind, statement.has_errors) == ("ТОВ", "micro", False)
    assert (unpack(statement.previous)[1165], unpack(statement.current)[1165]) == (1.5, 2000.5)
    assert refused(reading) == [(3, "not_annual")]


def test_old_lines_name_their_form(read, only):
    statement = only(f"edrpou;year;Ф1 230;Ф1 300;Ф2 035\n{CODE};2003;7;7;9")
    assert unpack(statement.current).items() >= {1165: 7, 1400: 7, 2000: 9}.items()
    assert "Name the form" in str(read(f"edrpou;year;230;035\n{CODE};2003;7;9").error)


def test_a_long_table_of_old_lines(read):
    rows = f"{CODE};2004;035;9"
    assert revenues(read(f"edrpou;year;line;value;form\n{rows};2")) == {(CODE, 2004): 9}
    assert refused(read(f"edrpou;year;line;value\n{rows}")) == [(2, "old_line_without_form")]


def test_a_long_table_with_a_column_for_each_year(read):
    reading = read(f"ЄДРПОУ;Форма;Код рядка;2003;2004 р.;2005\n{CODE};2;035;7;8;\n")
    assert revenues(reading) == {(CODE, 2003): 7, (CODE, 2004): 8}


@pytest.mark.parametrize(
    ("second", "name"),
    [(" ТОВ\N{NO-BREAK SPACE}«Їжак» ", "ТОВ «Їжак»"), ('тов "ЇЖАК"', "ТОВ «Їжак»"), ("Запаси", "")],
)
def test_a_long_table_keeps_a_name_that_is_only_typed_another_way(only, second, name):
    rows = [[CODE, "ТОВ «Їжак»", 2022, 1010, 5], [CODE, second, 2022, 1100, 7]]
    assert only([["ЄДРПОУ", "Назва", "Рік", "Код рядка", "Значення"], *rows]).name == name


def test_a_long_table_with_both_columns(only):
    statement = only(f"edrpou,year,line,current,previous\n{CODE},2022,1165,7,8")
    assert (unpack(statement.current)[1165], unpack(statement.previous)[1165]) == (7, 8)


def test_the_year_comes_from_the_title_or_is_asked(read):
    table = f"edrpou;name;2000\n{CODE};А;5"
    assert read(table).error.asks == "year"
    assert revenues(read(table, year=2020)) == {(CODE, 2020): 5}
    assert revenues(read(f"Звітність за 2021 рік\n{table}")) == {(CODE, 2021): 5}


def test_a_unit_in_the_headings(read):
    table = f"edrpou;year;Дохід (2000), грн;Собівартість (2050){{}}\n{CODE};2022;5000;4000"
    assert revenues(read(table.format(", грн"))) == {(CODE, 2022): 5}
    assert "a unit of its own" in str(read(table.format("")).error)


def test_one_answer_cannot_name_several_enterprises(read):
    table = "name;year;2000\nА;2021;5\nБ;2022;6"
    assert "several enterprises" in str(read(table, edrpou=CODE).error)


@pytest.mark.parametrize(("decimal", "value"), [(",", 1.234), (".", 1234)])
def test_an_ambiguous_mark_is_asked(read, decimal, value):
    table = f"edrpou;year;2000\n{CODE};2022;1,234"
    assert read(table).error.asks == "decimal"
    assert revenues(read(table, decimal=decimal)) == {(CODE, 2022): value}


@pytest.mark.parametrize(("other", "value"), [("0,5", 1.234), ("1,000,000", 1234)])
def test_other_numbers_settle_the_mark(read, other, value):
    table = f"edrpou;year;2000;2050\n{CODE};2022;1,234;{other}"
    assert revenues(read(table)) == {(CODE, 2022): value}


def test_a_split_import_asks_the_same_question(read):
    table = f"edrpou;year;2000\n{CODE};2022;1,234"
    readings = [read(table, share=(part, 2)) for part in range(2)]
    assert any(r.error or any(s.has_errors for s in r.statements) for r in readings)


def test_a_workbooks_own_number_is_never_ambiguous(read):
    content = files.as_xlsx([["edrpou", "year", 2000], [int(CODE), 2022, 1.234]])
    assert revenues(read(content)) == {(CODE, 2022): 1.234}


def test_sheets_named_by_year_and_a_hidden_one(read):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        for year in (2020, 2021, 2022):
            sheet = workbook.add_worksheet(str(year))
            sheet.write_row(3, 2, ["edrpou", "name", 2000])
            sheet.write_row(4, 2, [CODE, "А", year - 2000])
        sheet.hide()
    reading = read(content.getvalue())
    assert revenues(reading) == {(CODE, 2020): 20, (CODE, 2021): 21}
    assert any("hidden sheet “2022”" in notice.render() for notice in reading.notices)


def test_a_formulas_error_is_not_read_as_nil(only):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["edrpou", "year", 2000])
        sheet.write_row(1, 0, [CODE, 2022])
        sheet.write_formula(1, 2, "=1/0", None, "#DIV/0!")
    (problem,) = only(content.getvalue()).problems
    assert (problem.code, problem.params["text"]) == ("not_a_number", "#DIV/0!")


def test_indicators_may_be_supplied(only):
    statement = only(f"edrpou;year;roa;staff\n{CODE};2022;0,125;високий", figures={"roa", "staff"})
    assert (statement.supplied, statement.forms) == ({"roa": 0.125, "staff": "high"}, "")


@pytest.mark.parametrize(
    ("column", "text", "stored"),
    [
        *(("kved", "68,2", "68.20"), ("kved", "1.11", "01.11"), ("kved", "C 10.51 Сир", "10.51")),
        *(("region", "м. Київ", "80"), ("region", "Київська обл.", "32"), ("region", "5", "05")),
        *(("region", "UA18040190010057814", "18"), ("region", "510100000", "05")),
        *(("name", "ТОВ &quot;А&quot;", 'ТОВ "А"'), ("employees", "1 200", 1200)),
    ],
)
def test_header_fields_are_restored(only, column, text, stored):
    statement = only([["edrpou", "year", column, "2000"], [CODE, "2022", text, "5"]])
    assert (getattr(statement, column), statement.problems) == (stored, ())
