import numpy as np
import pytest
from django.contrib.auth.models import AnonymousUser
from django.http import QueryDict

from enterprises.models import Enterprise
from rating_site.messages import UserError
from reports.tables import enterprises as register
from reports.tables.groups import group_levels
from reports.tables.rows import rows_of
from reports.tables.selection import Selection
from scoring.visibility import show
from tests.support.invented import make_rating, store_table
from tests.support.site import ALPHABETICAL, codes_of, stored


def test_there_is_a_row_for_everyone_in_any_year(world, select):
    assert sorted(codes_of(select())) == sorted(set(world.table["edrpou"]))


def test_the_rated_come_by_place_then_the_unrated_then_the_absent(world, shown, select):
    codes, last = codes_of(select()), stored(shown, 2024)
    rated = last[last["place"] > 0].sort_values("score", ascending=False)
    assert codes[: len(rated) + 1] == [*rated.index, world.broken]
    assert {world.silent, world.moved} <= set(codes[len(last) :])


@pytest.mark.parametrize("method", ["distance", "places", "size"])
def test_the_lowest_score_leads_when_lower_is_better(world, method):
    selection = Selection.of(show(AnonymousUser(), make_rating(method).pk), {"status": "rated"})
    scores = [row.now.score for row in rows_of(selection, selection.keys())]
    assert scores == sorted(scores) != scores[::-1]


def test_filters_combine(world, shown, select):
    last = stored(shown, 2024)
    in_section = last["division"].astype(str).between("10", "33")
    wanted = last[in_section & (last["size"] == "small") & (last["grade"] == 1)]
    chosen = select(sector="C", size="small", **{"class": "normal"})
    assert len(wanted)
    assert codes_of(chosen) == list(wanted.sort_values("place").index)


def test_a_filter_reads_the_chosen_year_and_the_absent_keep_their_last_region(world, select):
    region = world.table.query("edrpou == @world.silent")["region"].iloc[0]
    assert world.silent in codes_of(select(region=region))
    assert codes_of(select(sector="none")) == [world.sectorless]


def test_leaving_the_cohort_is_not_a_failure_to_file(world, select):
    by_year = world.table.groupby("year")["edrpou"].agg(set)
    assert set(codes_of(select(status="not_filed"))) == by_year[2023] - by_year[2024]
    assert codes_of(select(status="left")) == [world.moved]


def test_a_late_filing_takes_an_enterprise_off_the_list_at_once(world, select):
    assert world.silent in codes_of(select(status="not_filed"))
    store_table(world.table.query("edrpou == @world.silent and year == 2023").assign(year=2024))
    assert world.silent not in codes_of(select(status="not_filed"))


def test_a_large_rating_gets_the_same_lists_without_codes_in_sql(world, select, monkeypatch):
    asked = [{"status": "not_filed"}, {"sort": "name"}]
    usual = [codes_of(select(**params)) for params in asked]
    monkeypatch.setattr(register, "_CODES_IN_A_QUERY", 0)
    monkeypatch.setattr(register, "kept", lambda shown, key, make: make())
    assert [codes_of(select(**params)) for params in asked] == usual


def test_class_moves_need_a_class_in_both_years(shown, select):
    both = stored(shown, 2023).join(stored(shown, 2024).add_suffix("_now"), how="inner")
    both = both[(both["place"] > 0) & (both["place_now"] > 0)]
    assert set(codes_of(select(status="fell"))) == set(both.query("grade_now > grade").index)
    assert set(codes_of(select(status="rose"))) == set(both.query("grade_now < grade").index)
    assert codes_of(select(status="fell", year="2022")) == []


def test_names_sort_in_ukrainian_order_whatever_the_legal_form(select):
    names = dict(Enterprise.objects.values_list("pk", "name"))
    listed = [names[code] for code in codes_of(select(sort="name"))]
    assert [name for name in listed if name in ALPHABETICAL] == ALPHABETICAL
    assert codes_of(select(sort="-name")) == codes_of(select(sort="name"))[::-1]


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize(
    ("sort", "value"),
    [
        ("revenue", lambda row: row.now and row.now.revenue),
        ("change", lambda row: row.change),
        ("2022", lambda row: row.standings[2022] and row.standings[2022].score),
        ("employees", lambda row: row.nearest.employees),
    ],
)
def test_unknown_values_sort_last_in_both_directions(select, sort, value, reverse):
    selection = select(sort="-" * reverse + sort)
    values = np.array([value(row) for row in rows_of(selection, selection.keys())], float)
    known = values[~np.isnan(values)]
    assert 0 < len(known) < len(values)
    assert values[: len(known)].tolist() == sorted(known, reverse=not reverse)


def test_groups_sub_scores_average_to_the_score_and_can_be_sorted(shown, select):
    last, levels = stored(shown, 2024), group_levels(shown.result())
    whole = (last["coverage"] > 0.999).to_numpy()
    assert levels.mean(axis=0)[whole] == pytest.approx(last["score"][whole].tolist(), abs=1e-8)
    leader = codes_of(select(sort="group-efficiency"))[0]
    assert levels[2][last.index.get_loc(leader)] == np.nanmax(levels[2])


def test_a_selection_survives_its_own_address(world, shown, select):
    params = {"year": "2023", "region": "18", "sector": "10.5", "size": "small", "class": "crisis"}
    params |= {"status": "fell", "q": "ї & я", "sort": "-2022", "show": "groups"}
    selection = select(**params, pick=[world.plain, world.silent])
    assert Selection.of(shown, QueryDict(selection.query())) == selection
    assert select().query() == ""


@pytest.mark.parametrize(
    "name", ["year", "region", "sector", "size", "class", "status", "sort", "show", "pick"]
)
@pytest.mark.parametrize("value", ["1999", "²", "-", "9" * 5000])
def test_a_value_that_means_nothing_is_refused_by_name(select, name, value):
    with pytest.raises(UserError, match=value[:20]):
        select(**{name: value})


def test_no_more_than_six_can_be_picked(select):
    with pytest.raises(UserError, match="no more than 6"):
        select(pick=codes_of(select())[:7])


def test_one_early_filing_does_not_make_its_year_the_usual_one(world):
    store_table(world.table.query("edrpou == @world.plain and year == 2024").assign(year=2025))
    shown = show(AnonymousUser(), make_rating().pk)
    assert (shown.years[-1], Selection.of(shown, {}).year) == (2025, 2024)
