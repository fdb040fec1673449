"""An import never reverts what was done by hand. The analyst settles each such case."""

import pytest
from django.core.management import call_command

from enterprises.models import Filing, Settlement
from enterprises.revising import restore_revision, settle_conflict, withdraw_filing
from rating_site.messages import UserError
from tests.support.statement_files import CODE, OTHER_CODE
from tests.support.storing import by_hand, csv_of, current, figures, imported, row, said, undone

pytestmark = pytest.mark.django_db
OLD_FILE = csv_of(row(), row(OTHER_CODE))


@pytest.fixture
def conflict():
    imported(OLD_FILE)
    by_hand({2050: 800})
    return imported(OLD_FILE).conflicts.get()


def settle(conflict, settlement):
    return settle_conflict(conflict=conflict, settlement=Settlement(settlement), user=None)


def test_an_old_file_leaves_the_correction_and_lists_the_conflict(conflict):
    counts = conflict.upload.job.result
    assert [counts[name] for name in ("stored", "unchanged", "conflicts")] == [0, 1, 1]
    assert figures(2050) == [800]
    [(code, text)] = said(conflict.upload, "conflict")
    assert (code, text.endswith("Line 2050: 800 → 820")) == (CODE, True)


def test_the_files_figures_can_be_taken_and_that_can_be_undone(conflict):
    settle(conflict, "take")
    assert current().statement() == Filing.objects.get(enterprise=CODE, revision=1).statement()
    assert imported(OLD_FILE).job.result["unchanged"] == 2
    with pytest.raises(UserError, match="settled already"):
        settle(conflict, "keep")
    undone(conflict.upload)
    assert figures(2050) == [800]


def test_the_same_question_is_not_asked_twice(conflict):
    settle(conflict, "keep")
    assert imported(OLD_FILE).conflicts.get().settlement == "keep"
    assert imported(csv_of(row(cost=7))).conflicts.get().settlement == ""
    assert figures(2050) == [800]


def test_a_filing_that_changed_again_is_not_overwritten_unseen(conflict):
    by_hand({2000: 999})
    with pytest.raises(UserError, match="has changed since"):
        settle(conflict, "take")


def test_other_lines_can_be_imported_and_the_correction_stays_guarded(conflict):
    assert not imported(csv_of(f"{CODE},2022,950", header="edrpou,year,2000")).conflicts.exists()
    assert figures(2000, 2050) == [950, 800]
    assert imported(OLD_FILE).conflicts.exists()


@pytest.mark.parametrize("header", [{"kved": "11.05"}, {"employees": "40"}, {"name": "ПП Інша"}])
def test_a_corrected_header_is_guarded_too(header):
    imported(OLD_FILE)
    corrected = by_hand({}, **header)
    assert imported(OLD_FILE).conflicts.count() == 1
    assert current() == corrected


def test_a_restored_revision_counts_as_a_correction():
    imported(OLD_FILE)
    first, wrong = current(), csv_of(row(revenue=1))
    imported(wrong)
    restored = restore_revision(filing=first, user=None)
    assert (restored.revision, restored.statement()) == (3, first.statement())
    assert imported(wrong).conflicts.get().filing == restored
    with pytest.raises(UserError, match="these figures already"):
        restore_revision(filing=first, user=None)


def test_a_withdrawn_filing_comes_back_only_if_the_analyst_says_so():
    imported(OLD_FILE)
    withdraw_filing(filing=current(), user=None)
    conflict = imported(OLD_FILE).conflicts.get()
    assert current() is None
    settle(conflict, "take")
    assert figures(2000) == [900]


def test_the_command_names_what_changed_and_what_was_kept(conflict, tmp_path, capsys):
    (path := tmp_path / "table.csv").write_bytes(csv_of(row(), row(OTHER_CODE, revenue=950)))
    call_command("import_statements", path)
    changed, kept = (line for line in capsys.readouterr().err.splitlines() if "2022" in line)
    assert (OTHER_CODE in changed, "900 → 950" in changed) == (True, True)
    assert (CODE in kept, "800 → 820" in kept) == (True, True)
