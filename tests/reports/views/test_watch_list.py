import numpy as np

from reports.tables.groups import group_levels
from reports.tables.rows import rows_of
from reports.tables.watch_list import entries_of, reasons_of, watch_list
from tests.support.invented import store_table
from tests.support.site import listed, stored, text_of


def entries(selection):
    watched = watch_list(selection)
    return entries_of(watched, rows_of(watched, watched.keys()))


def test_it_holds_those_who_fell_or_are_warned_with_the_largest_employers_first(shown, select):
    now = stored(shown, 2024)
    before = stored(shown, 2023)["grade"].reindex(now.index)
    wanted = now[(now["alerts"] > 0) | ((before >= 0) & (now["grade"] > before))]
    rows = [entry.row for entry in entries(select())]
    staff = np.nan_to_num([row.now.employees for row in rows]).tolist()
    assert {row.enterprise.pk for row in rows} == set(wanted.index) != set(now.index)
    assert staff == sorted(staff, reverse=True)


def test_each_entry_says_why(select):
    for entry in entries(select()):
        assert [w.title for w in entry.raised_alerts] == [
            a.title for a in entry.row.now.raised_alerts
        ]
        assert entry.raised_alerts or entry.row.class_change < 0


def test_a_drop_names_the_group_that_fell_the_most(shown, select):
    entry = entries(select(status="fell"))[0]
    before, now = (
        group_levels(shown.result(year))[
            :, stored(shown, year).index.get_loc(entry.row.enterprise.pk)
        ]
        for year in (2023, 2024)
    )
    assert entry.weakened == shown.method.groups[np.nanargmin(now - before)].name.en


def test_three_reasons_count_the_drop_as_one(select):
    counts = {e.row.key: len(e.raised_alerts) + (e.row.class_change < 0) for e in entries(select())}
    several = {entry.row.key for entry in entries(select(status="several"))}
    assert several == {key for key, count in counts.items() if count >= 3} != set()


def test_each_reason_leads_to_its_enterprises(select, reader):
    reasons = reasons_of(watch_list(select()))
    assert len(reasons) > 3
    assert [listed(reader, reason.url) for reason in reasons] == [r.count for r in reasons]


def test_a_warning_quotes_the_revision_that_the_edition_read(world, select, reader):
    code = entries(select(status="profit_lags"))[0].row.enterprise.pk
    filed = world.table[(world.table["edrpou"] == code) & (world.table["year"] == 2024)]
    store_table(filed.assign(**{"2000": filed["2000"] + 777_000, "2050": filed["2050"] + 777_000}))
    page = text_of(reader.get(f"/enterprises/{code}/"))
    assert f"to {filed['2000'].iloc[0]:,.1f}".removesuffix(".0") + " thousand UAH, while" in page


def test_the_menus_watch_list_is_the_most_relevant_ratings(world, reader):
    assert listed(reader, "/watch/") == listed(reader, f"{world.url}watch/") > 0
