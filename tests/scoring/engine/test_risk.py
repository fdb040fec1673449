import numpy as np
import pytest
from hypothesis import given

from enterprises.statements.catalogue import Kind
from enterprises.statements.checks import settle
from enterprises.statements.packing import POSITION, pack, pack_rows, unpack
from scoring.engine import declare, vary
from scoring.engine.analysis.explanation import explain
from scoring.engine.analysis.what_if import run_trials, try_changes
from scoring.engine.filings import FilingArrays, Record, history_of, keys_of
from scoring.engine.rating import rate_year
from scoring.engine.risk import risk_method, risk_of, risk_sentence
from scoring.engine.validation import DeclarationError
from tests.support.analysis import code, picked, picks, quick, seeds, statement, subject_of
from tests.support.engine import declaration, value_of

RISK = risk_method()
# Equity is 100 of 1,000, after a loss of 50.
THIN = {1010: 600, 1165: 400, 1400: 130, 1615: 900, 2000: 2000, 2050: 1700, 2180: 350}
CARD = {
    "normalise": "bands",
    "aggregate": "probability",
    "odds": {"even": 10, "doubling": 5},
    "item": {"breakpoints": [0.5], "points": [10, 0], "usual_points": 5, "certain_at": 0},
}


def risk(*statements):
    last = statements[-1]
    return risk_of(history_of(statements), keys_of([last.edrpou]), last.year)[0]


@pytest.mark.parametrize("kind", Kind)
def test_the_card_on_paper(kind):
    expenses = {2180: 0, 2165: 350} if kind is Kind.MICRO else {}
    points = {
        "autonomy 0.1": 22,
        "overhead cover 100 / 350": 7,
        "equity 100": 3,
        "weighted equity 10": 27,
        "own working capital -500": 2,
        "loss 50 / 100": 15,
        "no year before": 5,
        "uncovered loss 30 / 100": 6,
    }
    expected = 1 / (1 + 2 ** ((99.9 - sum(points.values())) / 10))
    filed = [statement(1, 2021, THIN | expenses, kind)]
    assert risk(*filed) == pytest.approx(expected)
    subject = subject_of(rate_year(RISK, history_of(filed), 2021), filed, code(1))
    assert explain(subject).points == tuple(points.values())


@pytest.mark.parametrize("debt", [1000, 1000.1, 1e6])
def test_equity_of_zero_or_less_scores_one_in_a_class_of_its_own(debt):
    filed = [statement(1, 2021, THIN | {1615: debt}), statement(2, 2021, THIN | {1615: 999.9})]
    rating = rate_year(RISK, history_of(filed), 2021)
    assert rating.result.scores[0] == 1 > rating.result.scores[1]
    assert [RISK.classes[at].id for at in rating.result.classes] == ["no_equity", "very_high"]
    found = explain(subject_of(rating, filed, code(1)))
    settling = [part for part in found.parts if part.contribution]
    assert [(p.item.indicator, p.remarks[0][0]) for p in settling] == [("autonomy", "certain")]


def test_those_that_cannot_be_rated_have_no_risk():
    history = history_of([statement(1, 2021, THIN), statement(2, 2021, {1165: 5, 2180: 1})])
    keys = keys_of(map(code, (3, 2, 1)))
    assert np.isnan(risk_of(history, keys, 2021)).tolist() == [True, True, False]
    assert np.isnan(risk_of(history, keys, 2022)).all()


@pytest.mark.parametrize(
    ("year", "prices"), [(2014, 0.3836), (2022, 1.2018), (2024, 1.4444), (2026, 1.4444 * 1.1**2)]
)
def test_inflation_changes_nothing(year, prices):
    assert value_of("price_level", statement(1, year, THIN)) == pytest.approx(prices, abs=1e-4)
    for size in np.geomspace(0.011, 1100, 25):
        real, nominal = ({c: v * size * p for c, v in THIN.items()} for p in (1, prices))
        assert risk(statement(1, year, nominal)) == risk(statement(1, 2021, real))


# How each line moves when equity or profit grows by 1.
GAINS = {
    "capital paid in": {1165: 1, 1400: 1},
    "equipment contributed": {1010: 1, 1400: 1},
    "debt turned into capital": {1615: -1, 1400: 1},
    "more revenue": {2000: 1, 1165: 1},
    "more revenue, which repays debt": {2000: 1, 1615: -1},
    "lower cost of sales": {2050: -1, 1165: 1},
    "lower other expenses": {2180: -1, 1615: -1},
    "more profit, all paid out": {2000: 1},
}


def risks(tried, years):
    """Of many statements at once, each the same in every year. Retained earnings balance it."""
    matrix = np.zeros((len(tried[1165]), len(POSITION)))
    retained = tried[1010] + tried[1165] - tried[1400] - tried[1615]
    for line, values in (tried | {1420: retained}).items():
        matrix[:, POSITION[line]] = np.round(values, 1)
    assert not list(settle(matrix, Kind.FULL))
    blank = Record.of(statement(1, 2021, THIN))
    filings = FilingArrays.of(
        blank._replace(edrpou=str(n), current=row) for n, row in enumerate(pack_rows(matrix))
    )
    return risk_of(dict.fromkeys(years, filings), filings.keys, 2021)


@pytest.mark.parametrize("years", [(2021,), (2020, 2021)])
@pytest.mark.parametrize("gain", GAINS)
def test_more_profit_or_equity_never_raises_the_risk(gain, years):
    random, size, moves = np.random.default_rng(0), 1500, GAINS[gain]
    scale = 10 ** random.uniform(0, 5, size)
    filed = {
        line: np.round(scale * random.lognormal(0, 1.5, size) * (random.random(size) > 0.1), 1)
        for line in (1010, 1165, 1400, 1615, 2000, 2050, 2180)
    }
    filed |= {line: filed[line] + 0.1 for line in (1165, 2000)}
    amount = np.round(scale * random.lognormal(-1, 2, size), 1)
    for line in (line for line, move in moves.items() if move < 0):
        amount = np.minimum(amount, filed[line])
    changed = {line: values + amount * moves.get(line, 0) for line, values in filed.items()}
    before, after = risks(filed, years), risks(changed, years)
    assert (after <= before).all()
    assert (after < before).mean() > 0.1


@quick
@given(seeds, picks)
def test_nor_do_the_knock_on_changes_of_the_what_if(seed, pick):
    subject = picked("risk", seed, pick)[0]
    lines, shares = unpack(subject.record.current), np.linspace(0, 1, 12)
    ends = {"revenue": 5 * lines[1300], "costs": -lines.get(2050, 0), "debt": -lines.get(1695, 0)}
    for lever, end in ends.items():
        scores = run_trials(subject, [{lever: share * end} for share in shares]).scores
        assert (np.diff(scores) <= 0).all(), lever
    falling = run_trials(subject, [{"costs": share * lines[1300]} for share in shares]).scores
    assert (np.diff(falling[~np.isnan(falling)]) >= 0).all()


@pytest.mark.parametrize("revenue", [10, 60, 400, -60, -200])
def test_a_change_is_put_down_to_the_indicators_whose_points_moved(revenue):
    filed = [statement(1, year, THIN) for year in (2020, 2021)]
    subject = subject_of(rate_year(RISK, history_of(filed), 2021), filed, code(1))
    outcome = try_changes(subject, {"revenue": revenue})
    effects = dict(zip((item.indicator for item in RISK.items), outcome.effects, strict=True))
    assert sum(effects.values()) == pytest.approx(outcome.score - subject.score, abs=1e-8)
    assert effects["earlier_loss_to_equity"] == 0
    assert all(effect * revenue <= 0 for effect in effects.values())


def test_the_filings_second_column_serves_as_the_year_before():
    before, now = statement(1, 2020, THIN), statement(1, 2021, THIN)
    restated = statement(1, 2021, THIN, previous=pack(unpack(before.current)))
    assert risk(restated) == risk(before, now) > risk(now)


@pytest.mark.parametrize(
    ("probability", "words"),
    [
        (0.0009, "Fewer than 1 in 1000 "),
        (0.0043, "About 1 in 250 "),
        (0.031, "About 1 in 30 "),
        (0.125, "About 1 in 8 enterprises like this had negative equity a year later."),
        (0.41, "About 4 in 10 "),
        (0.99, "About 9 in 10 "),
        (1, "Its equity is already zero or negative."),
    ],
)
def test_the_risk_in_a_sentence(probability, words):
    assert risk_sentence(probability).render().startswith(words)


def test_no_total_of_points_reaches_one():
    steep = vary(RISK, odds={"even": 0, "doubling": 0.001})
    assert rate_year(steep, history_of([statement(1, 2021, THIN)]), 2021).result.scores[0] < 1


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"odds": None}, "odds"),
        ({"normalise": "minmax"}, "aggregate"),
        ({"weighting": "entropy"}, "weighting"),
        ({"scale": 100}, "scale"),
        ({"cap": 5}, "cap"),
        ({"item": CARD["item"] | {"usual_points": None}}, "groups.0.items.0.usual_points"),
        ({"item": CARD["item"] | {"points": [100, 0]}}, "groups.0.items.0.points"),
    ],
)
def test_a_card_that_could_give_no_probability_is_refused(fields, place):
    assert declare(declaration(**CARD)).gives_probability
    with pytest.raises(DeclarationError) as refusal:
        declare(declaration(**CARD | fields))
    assert [fault.place for fault in refusal.value.faults] == [place]
