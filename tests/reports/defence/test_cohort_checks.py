import json
from dataclasses import replace

import pytest
from django.core.management import CommandError, call_command

from enterprises.filings import accept
from rating_site.jobs import queue
from rating_site.messages import UserError
from reports.defence import agreement
from reports.defence.backtest import ask_backtest, backtest_data, verdict_on
from reports.defence.soundness import ask_soundness, soundness_data
from scoring.engine.analysis.backtest import rate_and_backtest
from scoring.engine.cohort import Cohort
from scoring.engine.filings import history_of, key_of
from scoring.results.scores import year_table
from tests.support.analysis import METHODS, code, cohort, rating_of, statement
from tests.support.invented import make_rating
from tests.support.jobs import finish_jobs

RUINED = {1165: 10, 1615: 500, 2000: 1}


def result_of(method="potential", year=2021, **limits):
    return make_rating(method, years=[year], **limits).run.results.get()


def as_if_large(question):
    return replace(question, kind=replace(question.kind, most_at_once=0))


def test_methods_are_compared_on_the_revisions_that_were_rated(filed):
    result = result_of()
    accept([statement(3, 2021, RUINED)])
    findings = agreement.ask_agreement(result, ["springate"]).findings()
    rows = agreement.agreement_rows(findings, agreement.agreement_order(findings))
    springate = rating_of("springate", 0, 2021)
    theirs = dict(zip(springate.keys, springate.result.places, strict=True))
    ours = year_table(result)["place"]
    assert len(rows) == 45
    assert all(row["places"] == [ours[k := key_of(row["edrpou"])], theirs[k]] for row in rows)
    assert [m["id"] for m in agreement.agreement_data(findings)["methods"]] == [
        "potential",
        "springate",
    ]


@pytest.mark.parametrize("ask", [agreement.ask_agreement, ask_backtest, ask_soundness])
def test_a_job_finds_the_same_as_working_at_once(filed, ask):
    question = ask(result_of())
    large = as_if_large(question)
    assert (large.findings(), large.job()) == (None, None)
    job = large.start(user=None)
    assert large.start(user=None) == large.job() == job
    assert large.findings() is None
    finish_jobs()
    stored = large.findings()
    at_once = question.kind.work(question.result, question.options, lambda share: None)
    assert stored.data == json.loads(json.dumps(at_once.data, allow_nan=False))
    assert [a.tolist() for a in stored.arrays] == [a.tolist() for a in at_once.arrays]


def test_a_cancelled_check_can_be_started_again(filed):
    large = as_if_large(ask_soundness(result_of()))
    queue.cancel(first := large.start(user=None))
    assert large.start(user=None) != first


def test_the_backtest_matches_the_commands_and_follows_corrections(filed):
    result = result_of()
    before = backtest_data(ask_backtest(result).findings())
    expected = rate_and_backtest(METHODS["potential"], history_of(cohort()), Cohort(), 2021)
    assert (before["n"], before["events"], before["auc"]) == (
        expected.n,
        expected.events,
        expected.auc,
    )
    accept([statement(n, 2022, RUINED) for n in range(45)])
    after = backtest_data(ask_backtest(result).findings())
    assert after["events"] == after["n"] == before["n"] > before["events"]


def test_an_enterprise_that_left_the_cohort_is_still_followed(filed):
    accept([statement(99, 2021, {1165: 10, 2000: 5}, kved="11.05"), statement(99, 2022, RUINED)])
    found = backtest_data(ask_backtest(result_of("springate", sectors=["11"])).findings())
    assert (found["n"], found["events"], found["few_events"]) == (1, 1, True)


def test_the_last_year_cannot_be_backtested(filed):
    with pytest.raises(UserError, match="no filings for 2023"):
        ask_backtest(result_of(year=2022))


@pytest.mark.parametrize(
    ("auc", "margin", "words"),
    [
        (0.4, 0.05, "wrong way"),
        (0.6, 0.1, "no better"),
        (0.65, 0.02, "weakly"),
        (0.75, 0.02, "moderately"),
        (0.9, 0.02, "trouble well"),
    ],
)
def test_the_verdict_claims_no_more_than_the_interval(auc, margin, words):
    found = {"few_events": False, "auc": auc, "auc_interval": (auc - margin, auc + margin)}
    assert words in verdict_on(found)


def test_soundness_names_the_enterprise_that_sets_the_range(filed):
    accept([statement(99, 2021, {1165: 1e6, 1615: 1, 2000: 900})])
    result = result_of(enterprises=[code(n) for n in (*range(10), 99)])
    notes = soundness_data(result, ask_soundness(result).findings())["notes"]
    setter = next(n for n in notes if n["id"] == "sets_range" and n["indicators"] == ["cash_ratio"])
    assert setter["edrpou"] == code(99)
    assert "Вигадане 99" in setter["text"]
    assert notes[0]["id"] == "small_cohort"


def test_the_command_needs_no_database(shared, capsys):
    file = shared / "real" / "zhytomyr-food.csv"
    call_command("backtest", file, "--method", "potential", "--year", "2021")
    printed = json.loads(capsys.readouterr().out)
    assert list(printed)[:4] == ["n", "events", "auc", "classes"]
    assert sum(each["n"] for each in printed["classes"].values()) == printed["n"] > 0
    with pytest.raises(CommandError, match="without errors for 2023"):
        call_command("backtest", file, "--year", "2022")
