import math

import pytest

from enterprises.statements.collection import all_problems
from enterprises.statements.plausibility import implausible, is_implausible, plausibility_problems
from enterprises.statements.readers import read_file
from tests.support.statement_files import typed

CASES = {
    "a kindergarten in hryvnias": ("85.10", 28, 684_642, 684_642, "implausible_revenue"),
    "the same in thousands": ("85.10", 28, 685, 685, None),
    "a hospital's assets in hryvnias": ("86.10", 254, 0, 42_000_000, "implausible_assets"),
    "a bakery in hryvnias": ("10.71", 40, 30_000_000, 9_000_000, "implausible_revenue"),
    "a large dairy": ("10.51", 900, 3_000_000, 2_000_000, None),
    "a fuel trader with few staff": ("46.71", 38, 19_000_000, 4_000_000, None),
    "a holding with two employees": ("64.20", 2, 0, 30_000_000, None),
    "a landlord": ("68.20", 5, 400_000, 5_000_000, None),
    "a steelworks with no headcount": ("24.10", None, 160_000_000, 120_000_000, None),
    "a school with no headcount": ("85.31", None, 20_000_000, 3_000_000, "implausible_revenue"),
    "no sector": ("", 3, 5_000_000, 5_000_000, None),
}


@pytest.mark.parametrize(("kved", "staff", "revenue", "assets", "code"), CASES.values(), ids=CASES)
def test_a_first_statement_is_held_against_its_sector(kved, staff, revenue, assets, code):
    lines = {1165: assets, 1400: assets, 2000: revenue}
    statement = typed(lines, kved=kved, employees=str(staff or ""))
    (found,) = all_problems([statement])
    assert [(p.level, p.code) for p in found] == ([("warning", code)] if code else [])
    assert statement.problems == ()
    assert is_implausible(kved, staff, revenue, assets) is bool(code)
    assert implausible([kved], [staff or math.nan], [revenue], [assets]).tolist() == [bool(code)]


def test_a_jump_is_not_reported_twice():
    years = [
        typed({1165: assets, 1400: assets}, kved="85.10", employees="20", year=year)
        for year, assets in (("2021", 900), ("2022", 900_000))
    ]
    assert [problem.code for problem in all_problems(years)[1]] == ["scale_jump"]


def test_no_rows_and_unknown_amounts():
    assert implausible([], [], [], []).tolist() == []
    assert implausible([None], [5], [math.nan], [math.nan]).tolist() == [False]


def test_the_oblast_has_few_and_the_kindergarten_is_one(shared):
    statements = read_file(shared / "real" / "zhytomyr-oblast.csv").statements
    doubts = zip(statements, plausibility_problems(statements), strict=True)
    doubted = {statement.edrpou for statement, doubt in doubts if doubt}
    assert "25776486" in doubted
    assert len(doubted) <= 15
