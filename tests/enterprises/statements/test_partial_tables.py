"""A table changes only the lines that it gives, and the totals that were computed follow."""

import random
from dataclasses import replace

import pytest

from enterprises.statements.catalogue import COMPUTED, Kind
from enterprises.statements.packing import unpack
from enterprises.statements.statement import merge, merge_all
from tests.support import statement_files as files
from tests.support.random_statements import random_column
from tests.support.statement_files import CODE, typed

SMALL = {1010: 400, 1165: 100, 1400: 50, 1420: 250, 1615: 200, 2000: 900, 2050: 820}


@pytest.fixture(scope="module")
def table(only):
    def table(cells):
        return only([["edrpou", "year", *cells], [CODE, 2022, *cells.values()]])

    return table


def stored(lines=SMALL, previous=None, kind="small", **head):
    return typed(lines, previous, kind=kind, **head)


def full():
    return stored(files.full_column(), files.full_column(cash=400), "full")


def codes(statement):
    return [(problem.code, problem.line) for problem in statement.problems]


def test_computed_totals_follow(table):
    assert merge(stored(), table({2000: 950})) == stored(SMALL | {2000: 950})


def test_a_total_that_was_filed_against_its_items_stays_and_is_checked_again(table):
    merged = merge(stored(SMALL | {2350: 70}), table({2000: 950}))
    assert unpack(merged.current).items() >= {2290: 130, 2350: 70}.items()
    assert [p.params["computed"] for p in merged.problems] == [130]


def test_the_tables_own_total_wins_and_its_blank_one_is_computed(table):
    assert unpack(merge(stored(), table({2000: 950, 2350: 950})).current)[2350] == 950
    assert unpack(merge(stored(), table({2000: 950, 2350: ""})).current)[2350] == 130


@pytest.mark.parametrize("blank", ["", "-", "null"])
def test_a_row_with_no_figures_changes_no_figures(table, blank):
    later = table({"employees": 15, **dict.fromkeys(SMALL, blank)})
    assert merge(stored(), later) == replace(stored(), employees=15)


def test_a_form_with_no_figures_stays(table):
    later = table(SMALL | {1165: 150, 1420: 300, 2000: "", 2050: ""})
    assert merge(stored(), later) == stored(SMALL | {1165: 150, 1420: 300})


def test_a_zero_is_a_figure(table):
    assert unpack(merge(stored(), table({2050: 0})).current)[2350] == 900


def test_a_full_table_corrects_and_its_blank_is_nil(table):
    corrected = SMALL | {1615: "", 1690: 200}
    assert merge(stored(), table(corrected)) == stored(corrected)


def test_a_blank_that_clears_a_line_of_a_form_that_stays_is_pointed_out_once(table):
    later = table({2000: 950, 2050: ""})
    merged = merge(stored(SMALL | {2180: 5}), later)
    assert (unpack(merged.current)[2350], codes(merged)) == (945, [("line_cleared", 2050)])
    assert merge(merged, later) == merged


def test_the_balance_is_checked_again_both_ways(table):
    broken = merge(stored(), table({1165: 150}))
    assert codes(broken) == [("unbalanced", 1900)]
    assert codes(merge(broken, table({1420: 300}))) == []


def test_a_bad_cell_stays_an_error_until_its_own_line_is_given(table):
    earlier = stored(SMALL | {2050: "#N/A"})
    assert merge(earlier, table({2000: 950})).has_errors
    assert merge(earlier, table({2050: 820})) == stored()


def test_a_filed_full_form_keeps_its_kind_and_its_other_column(table):
    merged = merge(full(), table({2000: 100}))
    assert (merged.kind, merged.previous, merged.problems) == ("full", full().previous, ())
    assert unpack(merged.current).keys() & {2090, 2095, 2280, 2350, 2355} == {2095, 2355}
    assert unpack(merged.current)[2355] == 8990


@pytest.mark.parametrize(("text", "warned"), [("-100", False), ("(100)", True), ("100", True)])
def test_tax_for_a_full_form(table, text, warned):
    merged = merge(full(), table({2300: text}))
    assert unpack(merged.current)[2350] == 3300
    assert codes(merged) == [("tax_as_expense", 2300)] * warned


def test_a_loss_goes_on_the_line_of_the_stored_kind(table):
    lines = unpack(merge(full(), table({2350: -5})).current)
    assert (lines.get(2350), lines[2355]) == (None, 5)
    merged = merge(stored(), table({2355: 5}))
    assert (merged.kind, unpack(merged.current)[2350]) == ("small", -5)


def test_a_line_of_the_full_form_makes_a_small_one_full(table):
    merged = merge(stored(SMALL | {2300: 10}), table({2130: 20}))
    assert (merged.kind, unpack(merged.current)[2350], merged.problems) == ("full", 50, ())


def test_lines_of_two_kinds_that_cannot_add_up_are_an_error(table):
    assert merge(stored(SMALL | {2165: 5}, kind="micro"), table({2130: 20})).has_errors
    assert merge(stored(SMALL | {2165: 5}, kind="micro"), table({2180: 20})).has_errors


def test_a_long_table_gives_its_rows_or_a_form_that_adds_up(only):
    def long(lines):
        return only(
            [["edrpou", "year", "line", "value"], *([CODE, 2022, *x] for x in lines.items())]
        )

    assert merge(stored(), long({2000: 950})) == stored(SMALL | {2000: 950})
    whole = stored(SMALL | {2050: 0, 2180: 800})
    assert merge(stored(), long(unpack(whole.current))) == whole


def test_a_whole_form_stays_whole_when_a_table_is_joined_to_it_first(table):
    balance = typed({1165: 5, 1400: 5}, forms="1", kind="small")
    merged = merge(stored(), merge(balance, table({2000: 950})))
    assert merged == stored({1165: 5, 1400: 5, 2000: 950, 2050: 820})


def test_a_statement_with_no_balance_sheet_says_so(table):
    assert [problem.code for problem in table({2000: 950}).gaps] == ["no_balance"]
    assert table(dict.fromkeys(SMALL, "")).gaps
    assert not merge(stored(), table({2000: 950})).gaps


@pytest.mark.parametrize("kind", list(Kind))
def test_random_changes_come_to_what_filing_them_whole_would(table, kind):
    rng = random.Random(kind.value)
    cases = []
    for _case in range(15):
        items = {k: v for k, v in random_column(kind, rng).items() if k not in COMPUTED}
        lines = sorted(items.keys() - {2300})
        changes = [{k: rng.randint(1, 999) for k in rng.sample(lines, 3)} for _table in range(2)]
        whole = stored(items | changes[0] | changes[1], kind=kind)
        cases.append((stored(items, kind=kind), *map(table, changes), whole))
    earlier, first, second, whole = map(list, zip(*cases, strict=True))

    def merged(ones, others):
        return merge_all(list(zip(ones, others, strict=True)))

    assert merged(merged(earlier, first), second) == whole
    assert merged(earlier, merged(first, second)) == whole
    assert merged(whole, second) == whole
