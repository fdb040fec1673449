import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rating_site.messages import UserError
from scoring.engine.analysis.backtest import Rate, Rated, area_under_curve, backtest
from scoring.engine.filings import NO_FILINGS, history_of
from scoring.engine.rating import rate_year
from tests.support.analysis import METHODS, quick, statement


def owing(number, year, debt):
    return statement(number, year, {1165: 100, 1615: debt, 2000: 100, 2050: 100})


def followed(method, debts, more=()):
    statements = [
        owing(number, 2021 + later, debt)
        for number, years in enumerate(debts)
        for later, debt in enumerate(years)
    ]
    history = history_of([*statements, *more])
    rated = Rated.of(rate_year(METHODS[method], history, 2021))
    return backtest(METHODS[method], rated, history.get(2022, NO_FILINGS))


@settings(quick, max_examples=100)
@given(st.lists(st.tuples(st.integers(0, 5), st.booleans()), min_size=1, max_size=30))
def test_auc_is_the_share_of_pairs_in_the_right_order(rows):
    pairs = [(a > b) + (a == b) / 2 for a, hit in rows if hit for b, other in rows if not other]
    badness, events = map(np.array, zip(*rows, strict=True))
    auc, _interval = area_under_curve(badness, events)
    assert auc == (pytest.approx(np.mean(pairs)) if pairs else None)


def test_who_is_followed_and_what_is_an_event():
    unbalanced = statement(6, 2022, {1165: 100, 1420: 1, 1615: 900, 2000: 1})
    debts = [(10, 10), (50, 150), (60, 100), (95, 120), (150, 150), (20,), (30,)]
    found = followed("altman-general", debts, [unbalanced])
    assert (found.n, found.events, found.not_followed, found.auc) == (4, 2, 2, 0.75)
    assert found.classes == {
        "safe": Rate(3, 1, 1 / 3),
        "grey": Rate(0, 0, None),
        "distress": Rate(1, 1, 1),
    }
    assert (found.curve[0], found.curve[-1]) == ((0, 0), (1, 1))


def test_a_method_where_lower_is_better_is_read_its_own_way():
    found = followed("places", [(10, 10), (20, 20), (30, 30), (40, 40), (90, 150)])
    assert (found.auc, found.classes) == (1, {})
    assert [fifth.events for fifth in found.fifths] == [0, 0, 0, 0, 1]


def test_without_an_event_there_is_no_auc():
    assert followed("springate", [(10, 10), (20, 20)]).auc is None


def test_without_the_next_year_it_says_so():
    with pytest.raises(UserError, match="without errors for 2022"):
        followed("springate", [(10,), (20,)])


def test_a_probability_is_set_against_what_happened():
    debts = [(10, 10), (10, 10), (99, 150), (99, 99)]
    found = followed("risk", debts)
    history = history_of([owing(0, 2021, 10), owing(1, 2021, 99)])
    safe, thin = rate_year(METHODS["risk"], history, 2021).result.scores
    assert [rate for rate in found.classes.values() if rate.n] == [
        Rate(2, 0, 0, safe),
        Rate(2, 1, 0.5, thin),
    ]
    assert (found.rate, found.predicted) == (0.25, pytest.approx((safe + thin) / 2))
    assert followed("springate", debts).predicted is None


def test_ties_at_the_edge_of_the_riskiest_tenth_count_in_proportion():
    # The tenth is two: the worst, and a quarter of each of the next four.
    debts = [(99, 150), (90, 150), *[(90, 90)] * 3, (10, 150), *[(10, 10)] * 14]
    assert followed("altman-general", debts).riskiest_tenth == pytest.approx(1.25 / 3)
