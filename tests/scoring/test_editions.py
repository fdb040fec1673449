"""What was published stays: moves between editions, and their verification."""

import json
from dataclasses import replace
from io import StringIO

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from enterprises.models import EuroRate, Filing
from scoring import editions
from scoring.demo.invention import invent
from scoring.engine.filings import key_of
from scoring.models import Methodology, Rating, Run, YearResult
from scoring.results import blocks
from scoring.results.moves import Reason, compare_runs, previous_edition
from scoring.results.scores import stored_rows, year_table
from scoring.results.verify import verify_edition
from tests.support.invented import make_rating, store_invented, store_table
from tests.support.studio import recomputed

pytestmark = pytest.mark.django_db
YEARS = (2022, 2023)


@pytest.fixture
def table():
    return store_invented(25, years=YEARS)


def refile(table, year=2023, at=0, **changes):
    row = table[table["year"] == year].iloc[[at]].assign(**changes)
    store_table(row)
    return row["edrpou"].item()


def changes_after(rating):
    edition = recomputed(rating).edition
    return compare_runs(previous_edition(edition).run, edition.run)


def command(name, *arguments):
    call_command(name, *map(str, arguments), stdout=(out := StringIO()))
    return json.loads(out.getvalue())


def test_a_correction_moves_its_enterprise_and_the_peers_that_it_passes(table):
    rating = make_rating()
    code = refile(table, employees=9000)
    changes = changes_after(rating)
    assert list(changes) == [2023]
    change = changes[2023]
    own, *peers = change[:]
    assert (own.enterprise.pk, own.reason) == (code, Reason.OWN)
    assert [(filing.year, filing.revision) for filing in own.filings] == [(2023, 2)]
    assert own.gain == own.before.place - own.after.place != 0
    assert {(move.reason, len(move.filings)) for move in peers} == {(Reason.PEERS, 0)}
    assert change.counts() == {Reason.OWN: 1, Reason.PEERS: len(peers)}
    shifts = year_table(change.before)["place"] - year_table(change.after)["place"]
    listed = {key_of(move.enterprise.pk): move.gain for move in change[:] if move.gain}
    assert listed == shifts[shifts != 0].to_dict()
    assert [move.enterprise for move in replace(change, reason="own")[:]] == [own.enterprise]


def test_a_revision_that_changes_nothing_rated_is_not_a_cause(table):
    rating = make_rating()
    renamed = refile(table, at=1, name="ТОВ «Нова назва»")
    corrected = refile(table, employees=9000)
    reasons = {move.enterprise.pk: move.reason for move in changes_after(rating)[2023][:]}
    assert [code for code, reason in reasons.items() if reason == Reason.OWN] == [corrected]
    assert reasons.get(renamed, Reason.PEERS) == Reason.PEERS


def test_last_years_correction_is_named_where_the_method_reads_last_year(table):
    rating = make_rating("dynamics")
    both = table[table.duplicated("edrpou", keep=False)]
    first = both.iloc[0]
    code = refile(both, 2022, **{"2000": first["2000"] + 5000, "2050": first["2050"] + 5000})
    own = changes_after(rating)[2023][:1][0]
    assert (own.enterprise.pk, own.reason) == (code, Reason.OWN)
    assert [filing.year for filing in own.filings] == [2022]


def test_a_filing_that_turns_invalid_loses_its_place_with_the_reason(table):
    rating = make_rating()
    refile(table, **{"1900": 1.0})
    own = changes_after(rating)[2023][:1][0]
    assert (own.reason, own.gain, own.after.note) == (Reason.OWN, 0, "invalid")
    assert not own.after.is_rated


def test_negative_equity_is_flagged_beside_a_score(table):
    rating = make_rating()
    row = table[(table["year"] == 2023) & (table["1495"] > 0)]
    loss = row["1495"].iloc[0] + 10
    signs = {"1420": -1, "1495": -1, "1690": 1, "1695": 1}
    refile(row, **{line: round(row[line].iloc[0] + sign * loss, 1) for line, sign in signs.items()})
    own = changes_after(rating)[2023][:1][0]
    assert (own.before.has_negative_equity, own.after.has_negative_equity) == (False, True)
    assert own.after.coverage == 1


def test_joining_leaving_and_a_new_year(table):
    rating = make_rating(regions=["18"])
    left = refile(table[table["region"] == "18"], region="05")
    newcomer = invent(1, years=(2023, 2024), first_code=9_950_000).assign(region="18")
    store_table(newcomer)
    changes = changes_after(rating)
    moves = {move.reason: move for move in changes[2023][:2]}
    assert (moves[Reason.LEFT].enterprise.pk, moves[Reason.LEFT].after) == (left, None)
    assert (moves[Reason.JOINED].before, moves[Reason.JOINED].filings[0].year) == (None, 2023)
    assert changes[2024].counts() == {Reason.JOINED: 1}
    assert changes[2024][:][0].after.note == "too_few_peers"


def test_programs_get_none_for_the_score_and_place_of_the_unrated(table):
    rating = make_rating()
    refile(table, year=2023, **{"1900": 1e9})
    edition = recomputed(rating).edition
    own = editions.compare_runs(previous_edition(edition).run, edition.run)[2023][:1][0]
    assert own.before.place >= 1
    assert (own.after.note, own.after.score, own.after.place) == ("invalid", None, None)


def test_runs_of_different_methods_blame_the_method(table):
    change = compare_runs(make_rating().run, make_rating("express").run)[2023]
    assert list(change.counts()) == [Reason.METHOD]


@pytest.mark.parametrize("method", ["potential", "places", "fuzzy"])
def test_after_a_correction_the_earlier_edition_is_unchanged_and_verifies(table, method):
    rating = make_rating(method, top=20)
    first = rating.edition
    before = [stored_rows(result).tobytes() for result in first.run.results.all()]
    for at in range(8):
        refile(table, at=at, employees=9000)
    EuroRate.objects.update(hryvnias=1)
    second = recomputed(rating).edition
    assert (second.number, second.run.fingerprint != first.run.fingerprint) == (2, True)
    first.refresh_from_db()
    assert [stored_rows(result).tobytes() for result in first.run.results.all()] == before
    reports = command("verify_edition", rating.pk)
    assert [(r["edition"], r["confirmed"]) for r in reports] == [(1, True), (2, True)]


def alter_rows(result, column, change):
    block = result.blocks.get()
    rows = blocks.unpack_rows([bytes(block.rows)], result.format).copy()
    rows[column][3] += change
    result.blocks.update(rows=rows.tobytes())


def alter_method(result):
    declared = result.method.to_json() | {"trim": 0.2}
    Methodology.objects.filter(pk=result.methodology_id).update(declaration=json.dumps(declared))


def stored(result):
    return YearResult.objects.filter(pk=result.pk)


def read_filing(result):
    return Filing.objects.filter(pk=int(stored_rows(result)["filing"][0]))


TAMPERING = {
    "score": (lambda r: alter_rows(r, "score", 1e-6), "fields: score"),
    "place": (lambda r: alter_rows(r, "place", 1), "fields: place"),
    "class": (lambda r: alter_rows(r, "grade", 1), "fields: grade"),
    "values": (
        lambda r: r.blocks.update(values=np.ones(r.members * 12).tobytes()),
        "fields: indicators",
    ),
    "filing": (lambda r: read_filing(r).update(employees=1), "filings do not match"),
    "lost filing": (lambda r: read_filing(r).delete(), "list of enterprises differs"),
    "method": (alter_method, "method has been altered"),
    "counts": (lambda r: stored(r).update(class_counts=[r.rated, 0, 0, 0]), "totals"),
    "yardstick": (
        lambda r: stored(r).update(yardstick=r.yardstick.replace("1.0]", "2.0]")),
        "statistics differ",
    ),
    "lost year": (lambda r: r.runs.clear(), "years do not match"),
    "fingerprint": (lambda r: Run.objects.update(fingerprint="0" * 64), "years do not match"),
    "cut bytes": (lambda r: r.blocks.update(rows=b"abc"), "damaged"),
    "cut archive": (lambda r: r.blocks.update(rows=bytes(r.blocks.get().rows)[:-9]), "damaged"),
}


@pytest.mark.slow
@pytest.mark.parametrize(("tamper", "told"), TAMPERING.values(), ids=TAMPERING)
def test_tampering_is_caught(table, tamper, told):
    rating = make_rating()
    tamper(rating.run.results.get(year=2023))
    differences = verify_edition(Rating.objects.get().edition)
    assert told in " ".join(difference.render() for difference in differences)
    with pytest.raises(CommandError, match=f"not confirmed: {rating.pk}/1"):
        command("verify_edition")


def test_a_fingerprint_kept_on_paper_is_compared(table):
    rating = make_rating()
    printed = rating.run.fingerprint[:12].upper()
    assert command("verify_edition", rating.pk, 1, "--fingerprint", printed)[0]["confirmed"]
    with pytest.raises(CommandError, match="not confirmed"):
        command("verify_edition", rating.pk, 1, "--fingerprint", "0" * 12)
    with pytest.raises(CommandError, match="8 to 64"):
        command("verify_edition", rating.pk, 1, "--fingerprint", "a")


def test_nothing_to_verify_is_not_a_confirmation(table):
    draft = make_rating(publish=False)
    for arguments in ([], [draft.pk], [draft.pk, 1]):
        with pytest.raises(CommandError, match="no such published edition"):
            command("verify_edition", *arguments)
    with pytest.raises(CommandError, match="There is no rating"):
        command("verify_edition", 10**30)


def test_recompute_publishes_only_when_asked_and_only_a_change(table):
    rating = make_rating()

    def recompute(*flags):
        state = command("recompute_rating", rating.pk, *flags)
        return state["changed"], state["edition"]

    assert recompute("--publish") == (False, 1)
    refile(table, employees=9000)
    assert recompute() == (True, 1)
    assert recompute("--publish") == (False, 2)
