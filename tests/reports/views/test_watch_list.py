import math

import pytest
from django.contrib.auth.models import AnonymousUser

from rating_site.jobs.running import run_to_end
from reports.tables.selection import Selection
from reports.tables.trouble import FIGURES, reasons_in
from reports.tables.watch_list import entry_of, trouble_sentence, watch_list
from scoring.engine.filings import key_of
from scoring.ratings import start_computing
from scoring.visibility import show
from tests.support.district import BERDYCHIV, CODES, NAMES, district_rating, statement, store
from tests.support.invented import make_rating
from tests.support.site import listed, rolled_back, text_of


@pytest.fixture(scope="module")
def _rating(django_db_setup, django_db_blocker):
    with rolled_back(django_db_blocker):
        yield district_rating()


@pytest.fixture
def rating(_rating, db):
    return _rating


def watched(rating, visitor=None, edition=None, **params):
    return watch_list(Selection.of(show(visitor or AnonymousUser(), rating.pk, edition), params))


def by_name(watch):
    return {NAMES[entry.row.enterprise.pk]: entry for entry in watch.entries()}


def test_the_largest_employers_come_first_each_with_its_reasons(rating):
    assert [(name, entry.reasons) for name, entry in by_name(watched(rating)).items()] == [
        ("indebted", ["loss_on_negative_equity"]),
        ("burnt", ["equity_burn"]),
        ("stopped", ["stopped_trading"]),
        ("shrunk", ["revenue_collapse"]),
        ("halved", ["revenue_collapse"]),
    ]


def test_the_top_of_the_page_has_the_jobs_at_stake_and_who_is_new(rating, reader):
    page = text_of(reader.get("/watch/"))
    assert "Jobs at stake: 1,135 Enterprises: 5 " in page
    assert "With no known headcount: 1. In the rating only in 2021: 1." in page
    entries = by_name(watched(rating))
    assert (entries["burnt"].is_new, entries["halved"].is_new) == (True, False)
    assert {entry.is_new for entry in watched(rating, year=2021).entries()} == {None}


def test_each_has_one_sentence_of_figures(rating):
    said = {name: e.sentence.replace("\u00a0", " ") for name, e in by_name(watched(rating)).items()}
    assert said["indebted"] == (
        "A loss of 50.0 million UAH, after a profit of 49.0 million UAH; "
        "debts exceed assets by 40.0 million UAH."
    )
    assert said["burnt"].endswith("it took 25% of equity, leaving 60.0 million UAH.")
    assert said["stopped"] == "No revenue, after 40.0 million UAH a year earlier."
    assert said["halved"].startswith(
        "Revenue fell from 120 million UAH to 60.0 million UAH; a loss"
    )


@pytest.mark.parametrize(
    ("figures", "reasons"),
    [
        ({"net_profit": 0, "equity": -5}, []),
        ({"net_profit": -1, "equity": 0}, ["equity_burn"]),
        ({"net_profit": -0.1, "equity": 0.3}, ["equity_burn"]),
        ({"net_profit": -0.1, "equity": 0.4}, []),
        ({"net_profit": 1, "revenue": 1, "revenue_before": 9}, []),
        ({"revenue": 0}, []),
        ({"revenue_before": 9}, []),
        ({"equity": 1, "risk": 0.1}, ["high_risk"]),
        ({"equity": 0, "risk": 1}, []),
    ],
)
def test_the_edges_of_the_reasons(figures, reasons):
    figures = dict.fromkeys(FIGURES, math.nan) | figures
    assert [reason for reason, holds in reasons_in(figures).items() if holds] == reasons
    assert bool(trouble_sentence(figures)) == bool(reasons)


def test_an_editions_list_stays_when_a_former_members_filing_is_corrected(rating, client_of):
    store(statement("shrunk", 2022, 2, 1, 59), statement("burnt", 2022, 50, 1, 60))
    store(statement("silent", 2022, 30, -40, -9, employees=3, assets=1))
    run_to_end(start_computing(rating=rating))
    draft = by_name(watched(rating, client_of("analyst").user, "draft"))
    assert {"shrunk", "burnt", "silent"} & by_name(watched(rating)).keys() == {"shrunk", "burnt"}
    assert {"shrunk", "burnt"} & draft.keys() == set()


def test_the_list_does_not_depend_on_the_method(rating):
    other = make_rating("springate", sizes=["small", "medium", "large"])
    assert watched(other).keys.tolist() == watched(rating).keys.tolist()


def test_filters_and_reasons_narrow_it_on_its_page_and_in_the_table(rating, reader):
    assert list(by_name(watched(rating, territory=BERDYCHIV))) == ["burnt"]
    for status in ("watch", "watch_new", "revenue_collapse"):
        part = watched(rating, status=status)
        assert listed(reader, part.url()) == listed(reader, part.selection.url()) == part.count > 1


def test_one_enterprises_entry_ignores_the_filters(rating):
    selection = watched(rating, territory=BERDYCHIV).selection
    assert entry_of(selection, key_of(CODES["shrunk"])).is_member is False
    assert entry_of(selection, key_of(CODES["dairy"])) is None
