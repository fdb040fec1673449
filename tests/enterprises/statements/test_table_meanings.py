"""Every cell that could change a figure's meaning is understood, or stops the figure.

In the drawings, A and B stand for two enterprises' codes.
"""

import re

import pytest

from enterprises.statements.packing import unpack
from tests.support import sheets
from tests.support.statement_files import CODE, OTHER_CODE

LETTERS = {CODE: "A", OTHER_CODE: "B"}


def coded(drawing):
    if isinstance(drawing, dict):
        return {name: coded(each) for name, each in drawing.items()}
    return re.sub(r"\bB\b", OTHER_CODE, re.sub(r"(?<!/)\bA\b", CODE, drawing.replace("|", "\n")))


def figures(reading):
    """Revenue, or failing that cash, as "A2022=this year/last year"."""

    def written(s):
        current, previous = unpack(s.current), unpack(s.previous)
        line = 2000 if 2000 in current | previous else 1165
        before = f"/{previous[line]:.10g}" if line in previous else ""
        return f"{LETTERS[s.edrpou]}{s.year}={current.get(line, 0):.10g}{before}"

    assert reading.error is None
    return " ".join(sorted(map(written, reading.statements)))


HEADERS = {
    "ЄДРПОУ;Рік;2000;<|^;^;за звітний період;за попередній період|A;2022;9;7": "A2022=9/7",
    "ЄДРПОУ;Рік;2000;<|^;^;минулий рік;звітний рік|A;2022;7;9": "A2022=9/7",
    "ЄДРПОУ;Рік;1165;<|^;^;на поч. року;на кін. року|A;2022;7;9": "A2022=9/7",
    "ЄДРПОУ;Рік;1165;<;1400;<|^;^;гр. 3;гр. 4;гр. 3;гр. 4|A;2022;7;9;7;9": "A2022=9/7",
    "ЄДРПОУ;Рік;1165;<;2000;<|^;^;3;4;3;4|A;2022;1;1;9;7": "A2022=9/7",
    "ЄДРПОУ;Рік;На початок року;<;На кінець року;<|^;^;1165;1400;1165;1400|A;2022;7;7;9;9": (
        "A2022=9/7"
    ),
    ";;На початок року;<;На кінець року;<|ЄДРПОУ;Рік;1165;1400;1165;1400|A;2022;7;7;9;9": (
        "A2022=9/7"
    ),
    ";;На початок року;<|ЄДРПОУ;Рік;1165;1400|A;2022;7;7": "A2022=0/7",
    "ЄДРПОУ;Рік;1165;1400|;;на початок року;на початок року|A;2022;7;7": "A2022=0/7",
    "ЄДРПОУ;2021;<;2022;<|^;2000;2050;2000;2050|A;7;1;9;1": "A2021=7 A2022=9",
    ";2021 рік;<;2022 рік;<|ЄДРПОУ;2000;2050;2000;2050|A;7;1;9;1|B;;;5;1": (
        "A2021=7 A2022=9 B2022=5"
    ),
    "ЄДРПОУ;2000;<;2050;<|^;2021;2022;2021;2022|A;7;9;1;1": "A2021=7 A2022=9",
    "ЄДРПОУ;2000;<|^;2013;2014|A;7;9": "A2013=7 A2014=9",
    "ЄДРПОУ;Назва;Дохід (2000);<|^;^;2021;2022|A;Х;7;9": "A2021=7 A2022=9",
    "ЄДРПОУ;2000 (2021);2000 (2022)|A;7;9": "A2021=7 A2022=9",
    "edrpou;2000_2021;2000_2022|A;7;9": "A2021=7 A2022=9",
    "ЄДРПОУ;2000 за 2021 рік;2000 за 2022 рік|A;7;9": "A2021=7 A2022=9",
    "ЄДРПОУ;Рік;2000 за 2021 рік;2000 за 2022 рік|A;2022;7;9": "A2022=9/7",
    "ЄДРПОУ;Рік;1165 на 31.12.2021;1165 на 31.12.2022|A;2022;7;9": "A2022=9/7",
    "ЄДРПОУ;Рік;1165 на 01.01.2022;1400 на 01.01.2022|A;2022;7;7": "A2022=0/7",
    "ЄДРПОУ;1165 на 01.01.2022;1165 на 31.12.2022|A;7;9": "A2022=9/7",
    "ЄДРПОУ;1165 на 01.01.2022;1165 на 01.01.2023|A;7;9": "A2021=7 A2022=9",
    "ЄДРПОУ;1165 на початок 2022 року;1165 на кінець 2022 року|A;7;9": "A2022=9/7",
    "ЄДРПОУ;1165;<|^;31.12.2021;31.12.2022|A;7;9": "A2021=7 A2022=9",
    "ЄДРПОУ;2022;<;<;<|^;1165;<;1400;<|^;початок;кінець;початок;кінець|A;7;9;7;9": "A2022=9/7",
    "ЄДРПОУ;Рік;2000;<;<|^;^;звітний рік;попередній рік;відхилення|A;2022;9;7;2": "A2022=9/7",
    "ЄДРПОУ;Рік;2000;<|^;^;план;факт|A;2022;7;9": "A2022=9",
    "ЄДРПОУ;2000 за 2022 рік;2000 за 9 місяців 2023|A;9;7": "A2022=9",
    "ЄДРПОУ;Рік;Дохід;Собівартість|^;^;2000;2050|1;2;3;4|A;2022;9;1": "A2022=9",
    ";;2000;2050|ЄДРПОУ;Рік;Дохід;Собівартість|A;2022;9;1": "A2022=9",
    "ЄДРПОУ;Рік;Код рядка;<|^;^;2000;2050|A;2022;9;1": "A2022=9",
    "Підприємство;<;Рік;2000|ЄДРПОУ;Назва;^;^|A;Х;2022;9": "A2022=9",
    "ЄДРПОУ;Рік;Графа;1165|A;2022;на початок року;7|A;2022;4;9": "A2022=9/7",
    "№;ЄДРПОУ;Рік;2000|А;Б;1;2|1;A;2022;9": "A2022=9",
    "ЄДРПОУ;Рік;Залишок коштів на початок року (3405);2000|A;2022;1;9": "A2022=9",
    "ЄДРПОУ;Рік;Код рядка;Значення;<|^;^;^;на початок;на кінець|A;2022;1165;7;9": "A2022=9/7",
    "ЄДРПОУ;Код рядка;Сума;<|^;^;2021;2022|A;2000;7;9": "A2021=7 A2022=9",
    "ЄДРПОУ;Рік;Код рядка;На 01.01.2022;На 31.12.2022|A;2022;1165;7;9": "A2022=9/7",
    "ЄДРПОУ;Код рядка;На 01.01.2022;На 31.12.2022|A;1165;7;9": "A2022=9/7",
    "ЄДРПОУ;Рік;Код рядка;Значення|1;2;3;4|A;2022;2000;9": "A2022=9",
}
TABLES = {
    "За 2021 рік|ЄДРПОУ;2000|A;7|;|За 2022 рік|ЄДРПОУ;2000|A;9": "A2021=7 A2022=9",
    "ЄДРПОУ;Рік;2000;2050|A;2022;9;1|ЄДРПОУ;Рік;2050;2000|B;2022;1;5": "A2022=9 B2022=5",
    "ЄДРПОУ;Рік;2000|A;2022;9|;|Назва;Рік;ЄДРПОУ;2000|Х;2022;B;5": "A2022=9 B2022=5",
    "ЄДРПОУ;Рік;2000|A;2022;9|ЄДРПОУ;Рік;2000|B;2022;5": "A2022=9 B2022=5",
    "За 2022 рік, грн|ЄДРПОУ;2000|A;9000|Сторінка 2|ЄДРПОУ;2000|B;5000": "A2022=9 B2022=5",
    "ЄДРПОУ;2000|2021 рік|A;7|2022 рік|A;9": "A2021=7 A2022=9",
    "ЄДРПОУ;Назва;2000|2021;<;<|A;Х;7|2022;<;<|A;Х;9": "A2021=7 A2022=9",
    "ЄДРПОУ;Рік;2000|A;2022;9|у млн грн|B;2022;5": "A2022=9 B2022=5000",
    "ЄДРПОУ;Рік;2000|Житомирський район|A;2022;9|Разом;;9|Інші|B;2022;5|Усього;;14": (
        "A2022=9 B2022=5"
    ),
    "ЄДРПОУ;Рік;1165;1400|A;2022;1;1|Форма 2|ЄДРПОУ;Рік;2000|A;2022;9": "A2022=9",
    "ЄДРПОУ;Рік;2000|A;2022;9|;|ЄДРПОУ;Рік;Код рядка;Значення|B;2022;2000;5": "A2022=9 B2022=5",
    "ЄДРПОУ;Рік;Код рядка;Значення|B;2022;2000;5|ЄДРПОУ;Рік;2000|A;2022;9": "A2022=9 B2022=5",
    "2021 рік|ЄДРПОУ;Код рядка;Сума|A;2000;7|2022 рік|ЄДРПОУ;Код рядка;Сума|A;2000;9": (
        "A2021=7 A2022=9"
    ),
    "ЄДРПОУ;Рік;2000|A;2022;9|;2021;2022|ЄДРПОУ;2000;2000|B;4;5": "A2022=9 B2021=4 B2022=5",
    "ЄДРПОУ: A|Рік;2000;2050|2021;7;1|ЄДРПОУ: B|Рік;2000;2050|2022;5;1": "A2021=7 B2022=5",
    "ЄДРПОУ;Рік;2000|A;2022;9|;|Місце;ЄДРПОУ;Назва;Бал|1;A;Х;0.7": "A2022=9",
    "ЄДРПОУ;Рік;2000|A;2022;9|;|Область;Рік;2000;2050|Житомирська;2022;9;0": "A2022=9",
    "ЄДРПОУ;Рік;2000|A;2022;9|Джерело: Держстат|Складено 15.03.2023": "A2022=9",
}
TRANSPOSED = {
    "За 2022 рік|Код рядка;A;B|2000;9;5|2050;1;1": "A2022=9 B2022=5",
    "За 2022 рік|Код рядка;A|2000;9": "A2022=9",
    "ЄДРПОУ;A;B|Назва;Х;У|Рік;2022;2021|2000;9;5": "A2022=9 B2021=5",
    "ЄДРПОУ;A|Рік;2022|2000;9|2050;1": "A2022=9",
    "Назва;Х;У|Рік;2022;2021|ЄДРПОУ;A;B|2000;9;5": "A2022=9 B2021=5",
    "Дані 2022|Стаття;Код рядка;A;B|Результати|Дохід;2000;9;5": "A2022=9 B2022=5",
    "Показник;A;<;B;<|^;2021;2022;2021;2022|2000;7;9;4;5": "A2021=7 A2022=9 B2021=4 B2022=5",
    "Код рядка;A;<|^;31.12.2021;31.12.2022|1165;7;9": "A2021=7 A2022=9",
    "ЄДРПОУ;A;B|Рік;2022;2022|Одиниця виміру;грн;млн грн|2000;9000;5": "A2022=9 B2022=5000",
    "За 2022 рік|Код рядка;Од. виміру;A;B|2000;грн;9000;5000": "A2022=9 B2022=5",
    "За 2022 рік|Код рядка;A;B|2000;9;5|Суми в млн грн": "A2022=9000 B2022=5000",
    "За 2021 рік|Код рядка;A;B|2000;7;4|За 2022 рік|Код рядка;B;A|2000;5;9": (
        "A2021=7 A2022=9 B2021=4 B2022=5"
    ),
    "За 2022 рік|Код рядка;A;<|^;на початок;на кінець|1165;7;9": "A2022=9/7",
    "За 2022 рік|Код рядка;A;B;Разом|2000;9;5;14": "A2022=9 B2022=5",
    "ЄДРПОУ;A;B|Рік;2022;2022|1165 на початок року;7;4|1165 на кінець року;9;5": (
        "A2022=9/7 B2022=5/4"
    ),
}
READ = HEADERS | TABLES | TRANSPOSED


@pytest.mark.parametrize("write", [sheets.csv, sheets.html, sheets.excel_xml])
@pytest.mark.parametrize("drawing", READ)
def test_a_table_is_read_as_a_person_would(read, write, drawing):
    reading = read(write(coded(drawing)))
    assert (figures(reading), reading.refusals) == (READ[drawing], [])


STOPPED = {
    "ЄДРПОУ;Рік;1165;;1400|A;2022;7;9;7": "with no heading. Name its column. (Cell D2.)",
    "ЄДРПОУ;Рік;2000;2000|A;2022;7;9": "hold the same thing. Keep one of them. (Cell D1.)",
    "ЄДРПОУ;Рік;2000;;ЄДРПОУ;Рік;2000|A;2021;7;;A;2022;9": "hold the same thing",
    "ЄДРПОУ;Рік;2000 за 2020 рік|A;2022;7": "not for the row's year. (Cell C2.)",
    "ЄДРПОУ;Рік;2000;1165 на 30.09.2022|A;2022;7;9": "part of a year",
    "ЄДРПОУ;Рік;2000;2050|;;грн;тис. грн|A;2022;7;9": "a unit of its own",
    "Одиниця виміру: тонни|ЄДРПОУ;Рік;2000|A;2022;7": "not a known unit",
    "Звіт, млн грн|Суми в гривнях|ЄДРПОУ;Рік;2000|A;2022;7": "disagrees with another unit",
    "ЄДРПОУ;Рік;2000|A;2022;7|* Суми наведено у гривнях": "under the table may change",
    "ЄДРПОУ;Рік;2000|A;2022;7|Примітка: дані за 9 місяців": "(Cell A3.)",
    "ЄДРПОУ;Рік;2000;Примітка|A;2022;7;у гривнях": "may change what the row's figures mean",
    "ЄДРПОУ;Рік;2000;Примітка|A;2022;7;за 9 місяців": "(Cell D2.)",
    "ЄДРПОУ;Рік;Дані;2000|A;2022;план;7": "may change",
    "ЄДРПОУ;Рік;Дані;1165|A;2022;на початок року;7": "may change",
    "ЄДРПОУ;Рік;Дата;1165|A;2022;30.09.2022;7": "may change",
    "ЄДРПОУ;Рік;2000;Валюта|A;2022;7;EUR": "another currency",
    "ЄДРПОУ;Рік;2000;Валюта|A;2022;7;840": "another currency",
    "ЄДРПОУ;Рік;2000;Одиниця виміру|A;2022;7;шт": "not a known unit",
    "ЄДРПОУ;Рік;2000;Місяць|A;2022;7;4": "part of a year",
    "ЄДРПОУ;Рік;2000;Період|A;2022;7;2021": "whole of the row's year",
    "ЄДРПОУ;Рік;2000;Період|A;2022;7;осінь": "whole of the row's year",
    "Баланс на 30.09.2022|ЄДРПОУ;Рік;1165|A;2022;7": "part of a year",
    "Дані станом на 15.03.2023|ЄДРПОУ;2000|A;7": "does not name the year",
    "Рейтинг 2023|ЄДРПОУ;2000|A;7": "does not name the year",
    "За 2022 рік|ЄДРПОУ;2000|A;9|Попередній рік|ЄДРПОУ;2000|B;7": "does not name the year",
    "Консолідована звітність|ЄДРПОУ;Рік;2000|A;2022;7": "consolidated",
    "ЄДРПОУ;Рік;Код рядка;Сума, USD|A;2022;2000;7": "another currency",
    "ЄДРПОУ;Рік;Код рядка;Сума;Одиниця|A;2022;2000;7;грн|A;2022;2050;7;млн": "another unit",
    "ЄДРПОУ;Рік;Код рядка;Сума;Валюта|A;2022;2000;7;UAH|A;2022;2050;7;USD": "Row 3 was refused",
    "ЄДРПОУ;Рік;Код рядка;Сума|A;2022;2000;7|A;2022;2050;#N/A": "(Cell D3.)",
    "За 2022 рік|Код рядка;A;B|2000;#N/A;н/д": "(Cell C3.)",
    "ЄДРПОУ;A;B|Період;9М2022;H1 2022|2000;9;5": "(Cell C2.)",
    "У тис. євро за 2022 рік|Код рядка;A;B|2000;9;5": "another currency",
}


def reasons(reading):
    problems = [refusal.problem for refusal in reading.refusals]
    problems += [problem for statement in reading.statements for problem in statement.problems]
    return " ".join([str(reading.error), *(problem.message.render() for problem in problems)])


@pytest.mark.parametrize("write", [sheets.csv, sheets.html])
@pytest.mark.parametrize("drawing", STOPPED)
def test_what_is_not_understood_stops_the_figures(read, write, drawing):
    reading = read(write(coded(drawing)))
    assert STOPPED[drawing] in reasons(reading)
    assert all(statement.has_errors for statement in reading.statements)


SHAPES = [
    "{}|ЄДРПОУ;Рік;2000|A;2022;9",
    "{}|ЄДРПОУ;Рік;Код рядка;Значення|A;2022;2000;9",
    "{}|ЄДРПОУ;A|Рік;2022|2000;9",
]
UNITS = {
    **dict.fromkeys(("грн", "у гривнях", "Суми в грн.", "UAH", "Одиниця виміру: гривня"), 0.009),
    **dict.fromkeys(
        ("млн грн", "млн.грн.", "(у мільйонах)", "UAH million", "Од. виміру;млн"), 9000
    ),
    **dict.fromkeys(("тис.грн", "в тисячах гривень", "UAH '000", "kUAH", "1000 грн"), 9),
    "млрд грн": 9_000_000,
    "Підприємства з доходом понад 100 млн грн": 9,
    "Дохід від 10 до 50 млн. грн": 9,
    "З активами більше мільйона гривень": 9,
    "Дохід > 1 млрд грн, у млн грн": 9000,
    "Експорт понад $1 млн": 9,
    "Курс: 36,57 грн за долар": 9,
    "Валюта: UAH": 9,
    "ТОВ «Євро», м. Долина": 9,
    "Звітність за 2022 млн грн": 9000,
    "Понад 2 тис. працівників": 9,
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("title", UNITS)
def test_a_title_names_the_unit_or_only_an_amount(only, shape, title):
    assert unpack(only(sheets.csv(coded(shape.format(title)))).current)[2000] == UNITS[title]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "title",
    [
        *("тис. дол. США", "у доларах США", "USD", "Валюта: EUR", "млн €", "in thousands of euros"),
        *(
            "9 місяців 2022",
            "Звіт, І півріччя",
            "9М2022",
            "Q3 2022",
            "3 кв. 2022",
            "січень–червень",
        ),
        *("з 01.01.2022 по 30.09.2022", "Квартальна звітність", "станом на 1 липня 2022 року"),
    ],
)
def test_a_title_that_rules_the_figures_out(read, shape, title):
    reading = read(sheets.csv(coded(shape.format(title))))
    assert not reading.statements
    assert re.search("another currency|part of a year", reasons(reading))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "title",
    [
        *("Дані станом на 15.03.2023", "Вивантажено станом на 30.06.2023", "на 1 січня 2023 р."),
        *("за період з 01.01.2019 по 31.12.2022", "за містами", "вул. Київська, буд. 3 кв. 5"),
    ],
)
def test_a_date_of_export_is_no_period(only, shape, title):
    assert only(sheets.csv(coded(shape.format(title)))).problems == ()


@pytest.mark.parametrize("column", ["Період", "Рік"])
@pytest.mark.parametrize(
    "period",
    [
        *(
            "9М2022",
            "9M22",
            "6 міс. 2022",
            "I півр. 2022",
            "1П2022",
            "H1 2022",
            "2022H1",
            "2022-09",
        ),
        *(
            "09.2022",
            "Q4",
            "202209",
            "2022Q3",
            "3Q22",
            "ІІІ кв. 2022",
            "30.09.2022",
            "вересень 2022",
        ),
        *("01.01.2022-30.06.2022", "січень-вересень 2022"),
    ],
)
def test_part_of_a_year_in_a_cell(read, column, period):
    year = "Рік;" * (column != "Рік"), "2022;" * (column != "Рік")
    reading = read(f"ЄДРПОУ;{year[0]}{column};2000\n{CODE};{year[1]}{period};9")
    assert (reading.statements, len(reading.refusals)) == ([], 1)


@pytest.mark.parametrize("column", ["Період", "Рік"])
@pytest.mark.parametrize(
    "period",
    [
        *("2022", "2022 рік", "FY2022", "12М2022", "2022-12", "31.12.2022", "2022-12-31 00:00:00"),
        *("01.01.2022-31.12.2022", "січень-грудень 2022", "за 2022 р."),
    ],
)
def test_a_whole_year_in_a_cell(only, column, period):
    statement = only(f"ЄДРПОУ;{column};2000\n{CODE};{period};9")
    assert (statement.year, statement.problems) == (2022, ())


@pytest.mark.parametrize(
    ("cells", "warning"),
    [
        ("14.07.1905;", None),
        ("2022;річна", None),
        ("2022;12", None),
        ("01.01.2022;", "year_from_date"),
        ("2022;01.10.2022 – 31.12.2022", "short_period"),
    ],
)
def test_a_year_that_was_retyped_or_began_late(only, cells, warning):
    statement = only(f"ЄДРПОУ;Рік;Період;2000\n{CODE};{cells};9")
    assert (statement.year, [p.code for p in statement.problems]) == (
        2022,
        [warning] * bool(warning),
    )


@pytest.mark.parametrize(
    ("text", "kved"),
    {
        **{"10.лис": "10.11", "01.лис": "01.11", "жов.51": "10.51", "10-Nov": "10.11"},
        **{"Oct-71": "10.71", "10.11.2026": "10.11", "01.10.1951": "10.51", "02.січ": "02.10"},
        **{"2026-11-10 00:00:00": "10.11", "11.січ": "11.01", "31.12.2022": "", "01.03.2022": ""},
    }.items(),
)
def test_a_sector_that_became_a_date(only, text, kved):
    statement = only(f"ЄДРПОУ;Рік;КВЕД;2000\n{CODE};2022;{text};9")
    assert (statement.kved, bool(statement.problems)) == (kved, not kved)


@pytest.mark.parametrize("minus", "-‐‑‒–—―−﹣－\xad")
def test_every_minus(only, minus):
    assert unpack(only(f"edrpou;year;1420\n{CODE};2022;{minus}50").current)[1420] == -50


def test_a_change_in_a_reserve_keeps_its_sign(only):
    statement = only(f"edrpou;year;form;2011;2013;R2013G4\n{CODE};2022;full;9;-3;(2)")
    assert (unpack(statement.current)[2013], unpack(statement.previous)[2013]) == (-3, -2)
    assert statement.problems == ()


@pytest.mark.parametrize(
    ("text", "supplied"),
    {
        "45%": 0.45,
        "-4,5 %": -0.045,
        "0": 0,
        **dict.fromkeys(("null", "х", "X", "н/д", "‑")),
    }.items(),
)
def test_a_supplied_figure(only, text, supplied):
    statement = only(f"edrpou;year;roa\n{CODE};2022;{text}", figures={"roa"})
    assert (statement.supplied.get("roa"), statement.problems) == (supplied, ())


@pytest.mark.parametrize(("amount", "count"), [("900,5", 12.333), ("900.5", 12333), ("9", None)])
def test_a_headcount_is_written_as_the_amounts_are(read, amount, count):
    reading = read(f"edrpou;year;employees;2000\n{CODE};2022;12,333;{amount}")
    assert reading.statements[0].employees == count if count else reading.error.asks == "decimal"


def test_a_dated_headcount(read):
    drawing = "ЄДРПОУ;Кількість працівників;<;2000;<|^;2021;2022;2021;2022|A;3;4;7;9"
    assert [s.employees for s in read(sheets.csv(coded(drawing))).statements] == [3, 4]


def test_what_is_left_out_is_named(read):
    drawing = "ЄДРПОУ;Рік;Бал;2000;|A;2022;1;9;17|Разом;;;9"
    assert [notice.render() for notice in read(sheets.csv(coded(drawing))).notices] == [
        "Columns left out: Бал.",
        "“17” has no heading, so its column was left out. (Cell E2.)",
        "Rows that are no enterprise's were left out: 3 (Разом 9).",
    ]


@pytest.mark.parametrize("write", [sheets.html, *sheets.WORKBOOKS])
def test_merged_cells_in_every_format(read, write):
    drawing = """
        ;;;;;;
        ;ЄДРПОУ;КВЕД;Рік;2000;<;2050
        ;^;^;^;за звітний період;за попередній період;^
        ;A;10.51;2021;7;6;1
        ;^;^;2022;9;7;1
        ;B;10.71;^;5;<;1
    """
    reading = read(write(coded(drawing)))
    assert figures(reading) == "A2021=7/6 A2022=9/7 B2022=5"
    found = [(s.kved, s.has_errors) for s in reading.statements]
    assert found == [("10.51", False), ("10.51", False), ("10.71", True)]


@pytest.mark.parametrize("write", sheets.WORKBOOKS)
def test_errors_and_uncalculated_formulas_in_every_workbook(read, write):
    drawing = ";;;;|;ЄДРПОУ;Рік;2000;2050|;A;2020;9;#DIV/0!|;A;2021;9;=D4-1|;A;2022;#N/A;1"
    form = (
        "ЄДРПОУ;B|Звіт про фінансові результати за 2022 рік|Стаття;Код рядка;За звітний період|"
        "Дохід;2000;9|Собівартість;2050;#N/A"
    )
    statements = read(write(coded({"Дані": drawing, "Форма": form}))).statements
    problems = [problem for statement in statements for problem in statement.problems]
    assert [problem.code for problem in problems] == ["not_a_number"] * 4
    places = [(problem.params["sheet"], problem.params["cell"]) for problem in problems[:3]]
    assert places == [("Дані", "E3"), ("Дані", "E4"), ("Дані", "D5")]


def test_a_total_that_was_never_calculated_is_added_up_with_a_warning(only):
    statement = only(sheets.excel_xml(coded("ЄДРПОУ;Рік;2000;2350|A;2022;9;=C2-1")))
    assert [problem.code for problem in statement.problems] == ["total_not_calculated"]


BOOKS = [
    ({"Дані 2021": "ЄДРПОУ;2000|A;7", "звіт_2022": "ЄДРПОУ;2000|A;9"}, "A2021=7 A2022=9"),
    ({"2022, млн грн": "ЄДРПОУ;2000|A;9"}, "A2022=9000"),
    ({"2022": "ЄДРПОУ;2000|A;9", "9 міс 2023": "ЄДРПОУ;2000|A;7"}, "A2022=9"),
    ({"грн": "ЄДРПОУ;Рік;2000|A;2022;9000", "USD": "ЄДРПОУ;Рік;2000|A;2022;250"}, "A2022=9"),
    ({"а": "грн|ЄДРПОУ;Рік;2000|A;2022;9000", "б": "ЄДРПОУ;Рік;2000|B;2022;5"}, "A2022=9 B2022=5"),
    ({"Зміст": "Звітність", "а": "ЄДРПОУ;Рік;2000|A;2022;9", "б": "ЄДРПОУ;Рік;2000"}, "A2022=9"),
    ({"Топ": "ЄДРПОУ;Рік;2000|A;2022;9", "Усі": "ЄДРПОУ;Рік;2000;2050|A;2022;9;1"}, "A2022=9"),
    ({CODE: "Рік;2000;2050|2022;9;1", OTHER_CODE: "Рік;2000;2050|2022;5;1"}, "A2022=9 B2022=5"),
    (
        {
            "На початок року": "ЄДРПОУ;Рік;1165|A;2022;7",
            "На кінець року": "ЄДРПОУ;Рік;1165|A;2022;9",
        },
        "A2022=9/7",
    ),
]


@pytest.mark.parametrize(("book", "expected"), BOOKS)
def test_several_sheets(read, book, expected):
    assert figures(read(sheets.excel_xml(coded(book)))) == expected


def test_sheets_share_a_balance_but_may_not_contradict(read):
    book = {
        "Актив": "ЄДРПОУ;Рік;1165|A;2022;9",
        "Пасив": "ЄДРПОУ;Рік;1400|A;2022;9",
        "Інше": "ЄДРПОУ;Рік;1400;1420|A;2022;8;1",
    }
    reading = read(sheets.excel_xml(coded(book)))
    (statement,) = reading.statements
    assert (unpack(statement.current)[1900], statement.problems) == (9, ())
    assert re.search("Sheet “Пасив”, row 2, gives other.*Sheet “Інше”", reasons(reading))


def test_a_title_that_disagrees_with_its_sheets_name_is_asked_about(read):
    error = read(sheets.excel_xml(coded({"2022": "За 2021 рік|ЄДРПОУ;2000|A;9"}))).error
    assert (error.asks, "Sheet “2022”" in str(error)) == ("year", True)
