import numpy as np
import pytest

from reports.tables.groups import group_levels
from reports.tables.rows import rows_of
from reports.tables.signals import signals_of
from tests.support.invented import store_table
from tests.support.site import listed, stored, text_of


def entries(selection):
    return signals_of(selection, rows_of(selection, selection.keys()))


@pytest.mark.parametrize("status", ["fell", "several", "profit_lags"])
def test_the_watch_lists_page_still_shows_them_when_asked(world, select, reader, status):
    url = f"{world.url}watch/?status={status}"
    assert listed(reader, url) == select(status=status).count() > 0
    assert "they put nobody on the watch list" in text_of(reader.get(url))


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


def test_a_warning_quotes_the_revision_that_the_edition_read(world, select, reader):
    code = entries(select(status="profit_lags"))[0].row.enterprise.pk
    filed = world.table[(world.table["edrpou"] == code) & (world.table["year"] == 2024)]
    store_table(filed.assign(**{"2000": filed["2000"] + 777_000, "2050": filed["2050"] + 777_000}))
    page = text_of(reader.get(f"/enterprises/{code}/"))
    assert f"to {filed['2000'].iloc[0]:,.1f}".removesuffix(".0") + " thousand UAH, while" in page
