"""Small invented files that were once misread or refused."""

import json

import pytest

from enterprises.statements.collection import all_problems, collect
from enterprises.statements.packing import unpack
from enterprises.statements.readers import read_all
from enterprises.statements.register.record import apply_entries
from enterprises.statements.source import Options


@pytest.fixture(scope="module")
def hard(shared):
    def hard(*names, **options):
        given = Options(figures={"autonomy", "current_ratio"}, **options)
        readings = [each for name in names for each in read_all(shared / "hard" / name, given)]
        entries = [entry for reading in readings for entry in reading.entries]
        return readings, apply_entries(collect(readings), entries)

    return hard


def faults(readings, statements, expected):
    sound = [statement for statement in statements if not statement.has_errors]
    if "stop" in expected:
        return sound
    if "warn" in expected:
        return [statement for statement in sound if not statement.problems]
    if not (found := [s for s in sound if s.key == (expected["edrpou"], expected["year"])]):
        return [reading.error for reading in readings] + statements
    (s,), fields = found, expected.keys() - {"lines", "refused"}
    columns = {"current": unpack(s.current), "previous": unpack(s.previous)}
    return [
        *(name for name in fields if getattr(s, name) != expected[name]),
        *(other for other in statements if other.edrpou in expected.get("refused", ())),
        *(
            (line, column)
            for line, pair in expected["lines"].items()
            for column, value in pair.items()
            if columns[column].get(int(line), 0) != value
        ),
    ]


@pytest.mark.slow
def test_every_file_reads_as_expected(shared, hard):
    expectations = json.loads((shared / "hard" / "expected.json").read_text())
    others = {path.name for path in (shared / "hard").iterdir()} - {*expectations, "expected.json"}
    assert all(name.startswith(("partial-", "indicator-")) for name in others)
    found = {name: faults(*hard(name), expected) for name, expected in expectations.items()}
    assert {name: each for name, each in found.items() if each} == {}


def test_the_transposed_table_is_read_once_it_has_a_year(hard):
    assert hard("transposed.csv")[0][0].error.asks == "year"
    assert [unpack(s.current)[2000] for s in hard("transposed.csv", year=2022)[1]] == [900, 2000]


def test_supplied_indicators(hard):
    assert [s.supplied for s in hard("indicator-percent.csv")[1]] == [{"autonomy": 0.45}]
    assert [(s.supplied, s.problems) for s in hard("indicator-null.csv")[1]] == [({}, ())] * 3


@pytest.mark.parametrize(
    ("name", "profit", "staff"),
    [("revenue-only", 130, 12), ("blank-lines", 80, 15), ("headcount-only", 80, 15)],
)
def test_a_partial_table_erases_nothing(hard, name, profit, staff):
    (statement,) = statements = hard("partial-0-stored-first.csv", f"partial-{name}.csv")[1]
    assert unpack(statement.current).items() >= {1300: 500, 2050: 820, 2350: profit}.items()
    assert (statement.employees, all_problems(statements)) == (staff, [[]])


def test_revenue_alone_is_not_without_problems(hard):
    ((problem,),) = all_problems(hard("partial-revenue-only.csv")[1])
    assert problem.code == "no_balance"
