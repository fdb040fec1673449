import pytest

from scoring.engine import vary
from scoring.engine.analysis.alerts import alert_bits, alert_details, alerts_in
from scoring.engine.filings import history_of, key_of, keys_of
from tests.support.analysis import METHODS, code, statement

HEALTHY = {1010: 200, 1165: 800, 1615: 200, 2000: 1000, 2050: 900}
FLOWS = {3000: 1000, 3100: 900}


def raised(*years, method=METHODS["potential"], stored_format=2):
    first = 2023 - len(years)
    history = history_of(statement(1, first + n, HEALTHY | lines) for n, lines in enumerate(years))
    details = alert_details(method, history, key_of(code(1)), 2022, stored_format)
    (bits,) = alert_bits(method, history, keys_of([code(1)]), 2022, stored_format)
    assert alerts_in(bits) == [alert for alert, _why in details]
    return {alert.id: why.render() for alert, why in details}


def test_a_steady_enterprise_raises_nothing():
    assert raised(FLOWS, FLOWS, FLOWS) == {}


def test_nothing_falls_without_a_year_before():
    assert raised({1615: 1200}) == {}


@pytest.mark.parametrize(
    ("alert", "years", "figures"),
    [
        (
            "solvency_falling",
            [{}, {1615: 400}],
            "from 4 to 2, and the three-month solvency outlook is 0.75",
        ),
        ("working_capital_lost", [{}, {1615: 850}], "from 600 to −50"),
        ("manoeuvrability_falling", [{}, {1615: 750}], "from 0.75 to 0.2; its norm is 0.5"),
        ("profit_volatile", [{}, {}, {2050: 600}], "by 71 per cent"),
        ("cash_flow_volatile", [FLOWS, FLOWS | {3100: 1100}, FLOWS], "by 283 per cent"),
        ("profit_lags", [{}, {2000: 2000, 2050: 1850}], "from 100 to 150"),
        ("cash_flow_falling", [FLOWS, FLOWS | {2000: 1100, 3100: 950}], "from 100 to 50"),
        ("no_average_profit", [{2050: 1100}] * 3, "averages zero or a loss"),
        ("no_average_inflow", [FLOWS | {3100: 1100}] * 3, "averages zero or less"),
        ("equity_lost", [{}, {1615: 1200}], "from 800 to −200"),
    ],
)
def test_each_warning_gives_its_figures(alert, years, figures):
    assert figures in raised(*years)[alert]


def test_a_shrinking_loss_does_not_lag():
    assert "profit_lags" not in raised({2050: 1200}, {2000: 2000, 2050: 2100})


def test_a_filing_with_an_error_raises_nothing():
    assert raised({}, {1615: 1200, 1420: 5000}) == {}


def test_an_overridden_norm_applies():
    overrides = [{"scope": "10", "indicator": "manoeuvrability", "norm": 0.1}]
    method = vary(METHODS["comprehensive"], overrides=overrides)
    assert "manoeuvrability_falling" not in raised({}, {1615: 750}, method=method)


BIG = {2000: 100_000}
TRIVIA = [
    ("profit_lags", [{}, {2000: 1209, 2050: 1088.7}]),  # Revenue +20.9%, profit +20.3%.
    ("profit_lags", [{}, {2000: 1010, 2050: 950}]),
    ("profit_lags", [{2050: 999}, {2000: 2000, 2050: 1999.5}]),
    ("solvency_falling", [{1615: 600}, {1615: 610}]),
    ("solvency_falling", [{1615: 350}, {1615: 395}]),
    ("working_capital_lost", [{1615: 790}, {1615: 805}]),
    ("manoeuvrability_falling", [{1615: 700}, {1615: 710}]),
    ("profit_volatile", [BIG | {2050: cost} for cost in (99_999, 99_990, 99_999)]),
    ("profit_volatile", [{}, {}, {2050: 735}]),
    ("cash_flow_falling", [FLOWS, FLOWS | {2000: 1100, 3100: 905}]),
    ("no_average_profit", [{2050: 1001}] * 3),
    ("no_average_inflow", [FLOWS | {3100: 1001}] * 3),
]


@pytest.mark.parametrize(("alert", "years"), TRIVIA)
def test_trivia_raises_nothing_but_did_in_format_1(alert, years):
    assert alert not in raised(*years)
    assert alert in raised(*years, stored_format=1)
