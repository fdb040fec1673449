"""With sector peers, each enterprise gets what a rating of its group alone would give it."""

import numpy as np
import pandas as pd
import pytest

from rating_site.messages import UserError
from scoring.engine import find_method, rate_table, vary
from scoring.engine.peers import sector_groups
from tests.support.invented import in_sectors

TABLE = in_sectors({"10.51": 24, "16.10": 8, "01.11": 22, "49.41": 6, "": 2}, years=(2021, 2022))
METHODS = {
    **{name: find_method(name) for name in ("potential", "places", "investment", "express")},
    "topsis": vary(
        find_method("distance"), normalise="minmax", aggregate="topsis", weighting="critic"
    ),
}


def rated(method="potential", **cohort):
    return rate_table(TABLE, method, year=2022, **cohort).set_index("edrpou")


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_each_is_scored_as_in_a_rating_of_its_group_alone(method):
    found = rated(method, peers="sector")
    assert set(found["peers"]) == {"10", "01", "C", "all"}
    for name, own in found.groupby("peers"):
        alone = rated(method, sectors=[] if name == "all" else [name]).loc[own.index]
        assert own["score"].tolist() == alone["score"].tolist()
        assert own["class"].tolist() == alone["class"].tolist()
        assert own["peer_rank"].tolist() == alone["rank"].tolist()
    places = found["score"].rank(method="min", ascending=method.lower_is_better)
    assert found["rank"].tolist() == places.tolist()


def test_twenty_who_take_part_make_a_group():
    def names(taking_part):
        takes_part = np.arange(25) < taking_part
        return [group.name for group in sector_groups(np.full(25, "10.51"), takes_part)]

    assert (names(19), names(20)) == ([], ["10"])


def test_the_peers_columns_come_last_and_only_when_asked_for():
    assert list(rated(peers="sector", indicators=True))[-2:] == ["peers", "peer_rank"]
    pd.testing.assert_frame_equal(rated(peers="all"), rated())
    assert "peers" not in rated()


def test_the_largest_keep_their_peers():
    assert rated(top=55, peers="sector")["peers"].nunique() > 1


def test_a_sum_of_places_warns_that_groups_differ_in_size():
    def notices(method):
        return " ".join(rate_table(TABLE, method, peers="sector").attrs["notices"])

    assert notices("places").count("favours small sectors") == 1
    assert "favours small sectors" not in notices("potential")


def test_a_one_sector_method_warns_only_if_somebody_is_left_among_strangers():
    def warns(*sectors):
        found = rate_table(TABLE, "express-sector", year=2022, sectors=sectors, peers="sector")
        return "one sector" in " ".join(found.attrs["notices"])

    assert (warns("10", "01"), warns("10", "16")) == (False, True)


@pytest.mark.parametrize(
    "limit", [{"peers": "region"}, {"territories": ["UA1899"]}, {"types": ["foreign"]}]
)
def test_a_limit_that_means_nothing_is_refused(limit):
    with pytest.raises(UserError, match="is not a"):
        rated(**limit)


def test_a_tables_own_columns_give_territory_and_type():
    codes = TABLE.loc[TABLE["year"] == 2022, "edrpou"]
    table = TABLE.assign(
        katottg=np.where(TABLE["edrpou"].isin(codes[:10]), "UA1802003", "UA1804019"),
        type=np.where(TABLE["edrpou"].isin(codes[:4]), "nonprofit", "private"),
    )
    found = rate_table(table, year=2022, territories=["UA1802"], types=["private"])
    assert sorted(found["edrpou"]) == codes[4:10].tolist()
