"""How a table was understood is told, and can be corrected. Register tables give entries."""

import json

import pytest

from enterprises.statements.packing import unpack
from enterprises.statements.register.entry import Entry, Source
from enterprises.statements.understanding import Layout
from tests.support import sheets
from tests.support.statement_files import CODE, OTHER_CODE

TABLE = f"Звіт за 2021 рік, грн\nЄДРПОУ;Виручка;R1165G3;2050\n{CODE};9000;1000;2000\n"


def meanings(layout):
    return {column.letter: column.meaning for column in layout.columns}


def corrected(read, content, **correction):
    (layout,) = read(content).layouts
    return read(content, tables=json.loads(json.dumps({layout.key: correction})))


def test_a_layout_tells_what_was_understood(read):
    (layout,) = read(TABLE).layouts
    assert (layout.shape, layout.row, layout.unit, layout.year) == ("wide", 2, "hryvnias", 2021)
    assert meanings(layout) == {"A": "edrpou", "B": "ignore", "C": "1165:previous", "D": "2050"}
    assert layout.rows == [[CODE, "9000", "1000", "2000"]]
    assert Layout.from_json(json.loads(json.dumps(layout.to_json()))) == layout


def test_a_column_the_unit_and_the_year_are_corrected(read):
    columns = {"B": "2000", "C": "ignore", "D": "2050"}
    reading = corrected(read, TABLE, columns=columns, unit="thousands", year=2022)
    (statement,) = reading.statements
    assert (statement.year, unpack(statement.current)[2350], statement.previous) == (
        2022,
        7000,
        b"",
    )
    (layout,) = reading.layouts
    assert (layout.unit, layout.year, meanings(layout)["B"]) == ("thousands", 2022, "2000")


@pytest.mark.parametrize(
    ("content", "correction"),
    [
        (f"ЄДРПОУ;Рік;Виручка\n{CODE};2022;9", {"columns": {"C": "2000"}}),
        (f"ЄДРПОУ;Рік;2000;2000\n{CODE};2022;7;9", {"columns": {"C": "2000:previous"}}),
        (f"ЄДРПОУ;Назва;2022\n{CODE};А;9", {"columns": {"C": "2000@2022"}}),
        (f"Платник;Рік;2000;2050\n{CODE};2022;9;1", {"columns": {"A": "edrpou"}}),
        (f"ЄДРПОУ;Рік;Код рядка;Факт\n{CODE};2022;2000;9", {"columns": {"D": "value"}}),
        (f"Одиниця виміру: т. г.\nЄДРПОУ;Рік;2000\n{CODE};2022;9", {"unit": "thousands"}),
        (f"Код рядка;{CODE}\n2000;9", {"year": 2022}),
    ],
)
def test_a_correction_makes_a_table_readable(read, content, correction):
    assert read(content).error
    (statement,) = corrected(read, content, **correction).statements
    assert (statement.key, unpack(statement.current)[2000]) == ((CODE, 2022), 9)


@pytest.mark.parametrize(
    "correction",
    [
        {"unit": "tons"},
        {"year": 1800},
        *({"columns": {"B": m}} for m in ("9999", "value", "2000@x")),
    ],
)
def test_a_correction_that_names_nothing_is_refused(read, correction):
    assert "does not fit this table" in str(corrected(read, TABLE, **correction).error)


def test_each_table_is_corrected_by_itself(read):
    content = f"2021\nЄДРПОУ;2000\n{CODE};7\n2022\n{CODE};9"
    _first, second = read(content).layouts
    reading = read(content, tables={second.key: {"unit": "millions"}})
    assert [unpack(s.current)[2000] for s in reading.statements] == [7, 9000]


@pytest.mark.parametrize("write", [sheets.csv, sheets.html, sheets.xlsx])
def test_a_register_table(read, write):
    reading = read(
        write(f"""
            Реєстр станом на 15.03.2023
            №;ЄДРПОУ;КАТОТТГ;Тип;Рік закриття
            1;{CODE};UA18040190010057814;комунальне;
            2;{OTHER_CODE};;чуже;2021
            3;99000012;;;2021
        """)
    )
    assert reading.entries == [
        Entry(CODE, territory="UA1804019", type="municipal"),
        Entry(OTHER_CODE, closed=2021),
    ]
    assert (reading.statements, reading.layouts[0].shape) == ([], "register")
    assert [(r.row, r.problem.code) for r in reading.refusals] == [(5, "check_digit")]
    assert any("Row 4: “чуже” is not a type" in notice.render() for notice in reading.notices)


@pytest.mark.parametrize(
    "drawing",
    [
        f"ЄДРПОУ;Рік;Кількість працівників\n{CODE};2022;15",
        f"За 2022 рік\nЄДРПОУ;Чисельність, осіб\n{CODE};15",
        f"ЄДРПОУ;Кількість працівників 2021;Кількість працівників 2022\n{CODE};;15",
    ],
)
def test_a_table_of_headcounts(read, drawing):
    assert read(drawing).entries == [Entry(CODE, 2022, employees=15)]


@pytest.mark.parametrize("lines", ["2000\n{};9", "Код рядка;Сума\n{0};2000;9\n{0};2050;1"])
def test_the_registers_columns_beside_lines(read, lines):
    reading = read("ЄДРПОУ;Рік;КОАТУУ;КОПФГ;" + lines.format(f"{CODE};2022;1810100000;150"))
    assert reading.entries == [Entry(CODE, 2022, Source.FILING, "UA1804019", "150")]
    assert (reading.statements[0].region, reading.statements[0].problems) == ("18", ())


def test_a_territory_outside_the_region_is_pointed_out(only):
    statement = only(f"ЄДРПОУ;Рік;Область;КОАТУУ;2000\n{CODE};2022;05;1810100000;9")
    assert (statement.region, statement.problems[0].code) == ("05", "conflicting_territory")


@pytest.mark.parametrize("heading", ["", ";2000"])
def test_parts_of_a_split_import_share_out_the_entries(read, heading):
    rows = [f"{code};2022;UA1804019{heading}" for code in (CODE, OTHER_CODE, "99000028")]
    content = "\n".join([f"ЄДРПОУ;Рік;КАТОТТГ{heading}", *rows])
    assert [len(read(content, share=(part, 2)).entries) for part in range(2)] == [1, 2]


def test_the_oblasts_territories(shared, read):
    reading = read((shared / "real" / "zhytomyr-territories.csv").read_bytes())
    assert (len(reading.entries), reading.refusals, reading.notices) == (5939, [], [])
    assert all(entry.territory.startswith("UA18") for entry in reading.entries)
