import json
import sys
from functools import cache

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from enterprises.filings import accept
from rating_site.messages import UserError
from scoring.engine import builtin_methods, find_method, vary
from scoring.engine.cohort import Cohort
from scoring.engine.declaration import Item
from scoring.engine.filings import history_of
from scoring.engine.library import read_method
from scoring.engine.risk import risk_method
from scoring.fitting.method_file import to_toml
from scoring.fitting.points import fit_points
from scoring.fitting.refit import refit
from tests.support.engine import code, lines, statement


@cache
def invented(years=(2019, 2020, 2021), size=600):
    """Assets are 1,000. The debt wanders, so thin equity is the likeliest to go."""
    random, found = np.random.default_rng(0), []
    for number in range(size):
        debt = random.uniform(500, 1000)
        for year in years:
            found.append(statement(number, lines(loans=0, creditors=round(debt, 1)), year))
            debt = abs(debt + random.normal(0, 200))
    return tuple(found)


def refitted(statements, **options):
    return refit(risk_method(), history_of(statements), Cohort(), "mine", **options)


def fit_risk(capsys, *arguments):
    call_command("fit_risk", *arguments)
    return json.loads(capsys.readouterr().out)


def test_it_finds_a_known_step_and_drops_noise_and_the_wrong_direction():
    random = np.random.default_rng(0)
    step, noise, contrary = values = random.integers(0, 2, (3, 20_000)).astype(float)
    events = random.random(20_000) < 1 / (1 + 2.0 ** (4 - 2 * step - contrary))
    items = [Item(indicator="a", lower_is_better=True), Item(indicator="b"), Item(indicator="c")]
    card = fit_points(items, values, events)
    assert card.items[1:] == [None, None]
    assert card.items[0].breakpoints == (0,)
    assert card.items[0].points == pytest.approx((20, 0), abs=1.5)
    totals = np.where(step, *card.items[0].points)
    predicted = 1 / (1 + 2 ** ((card.odds.even - totals) / card.odds.doubling))
    assert predicted.mean() == pytest.approx(events.mean(), rel=0.005)
    with pytest.raises(UserError, match="do not foresee"):
        fit_points(items[1:2], noise[None], events)


def test_the_fit_does_not_see_the_year_that_tests_it():
    found = refitted(invented())
    assert (found.years, found.test_year, found.test.seen_in_fitting) == ((2019,), 2020, False)
    assert found.test.auc > 0.7
    ruined = [statement(n, lines(creditors=5000), 2021) for n in range(300)]
    others = [s for s in invented() if s.year < 2021 or s.edrpou > ruined[-1].edrpou]
    changed = refitted([*others, *ruined])
    assert changed.test.events > found.test.events
    assert changed.method == found.method


def test_a_few_early_filings_do_not_become_the_test():
    early = [statement(n, year=2022) for n in range(20)]
    assert refitted([*invented(), *early]).test_year == 2020


@pytest.mark.parametrize(
    ("data", "options", "complaint"),
    [
        ({"years": (2020, 2021)}, {}, "three years in a row"),
        ({"size": 50}, {}, r"Too few events to test .* in \d cases, and at least 30"),
        ({}, {"test_year": 2019}, "cannot be tested on 2019. Choose one of: 2020"),
    ],
)
def test_it_refuses_and_says_why(data, options, complaint):
    with pytest.raises(UserError, match=complaint):
        refitted(invented(**data), **options)


def test_it_refuses_too_few_events_to_fit_on():
    thinned = [s for s in invented() if s.year > 2019 or s.edrpou < code(100)]
    with pytest.raises(UserError, match=r"Too few events to fit .* At least 60 of each"):
        refitted(thinned)


@pytest.mark.parametrize("method", builtin_methods().values(), ids=builtin_methods())
def test_a_written_method_reads_back_the_same(method):
    own = {"equity": {"name": {"en": 'a "b"\n\\ \x7f ґ'}, "by_year": {2020: 1.5}}}
    for each in (method, vary(method, indicators=own)):
        assert read_method(to_toml(each).encode()) == each


def test_the_command_fits_stored_filings(db, tmp_path, capsys):
    accept(list(invented()))
    printed = fit_risk(capsys, "--output", tmp_path / "mine.toml", "--id", "mine")
    expected = refitted(invented())
    assert find_method(tmp_path / "mine.toml") == expected.method
    assert (printed["fit"]["n"], printed["test"]["auc"]) == (600, expected.test.auc)


@pytest.mark.slow
def test_the_command_fits_real_files_without_a_database(shared, tmp_path, capsys):
    file = shared / "real" / "zhytomyr-oblast.csv"
    printed = fit_risk(capsys, file, "--output", tmp_path / "mine.toml")
    assert (printed["fit"]["years"], printed["test"]["year"]) == ([2019, 2020], 2021)
    assert (printed["test"]["n"], printed["test"]["events"]) == (3660, 133)
    assert printed["auc_before"] == pytest.approx(0.859, abs=5e-4)
    assert printed["test"]["auc"] > 0.8
    assert find_method(tmp_path / "mine.toml").id == "risk-refitted"


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--method", "points"], "gives no probability"),
        (["--id", "No good"], "id: .* not allowed"),
        (["--output", "missing/mine.toml"], "not a file in an existing folder"),
    ],
)
def test_the_command_refuses_before_it_reads(tmp_path, arguments, complaint):
    with pytest.raises(CommandError, match=complaint):
        call_command("fit_risk", "absent.csv", "--output", tmp_path / "mine.toml", *arguments)
    assert not list(tmp_path.iterdir())


def test_without_the_extra_it_says_how_to_install_it(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "sklearn.linear_model", None)
    with pytest.raises(CommandError, match=r"pip install 'enterprise-rating\[fit\]'"):
        call_command("fit_risk", "--output", tmp_path / "mine.toml")
