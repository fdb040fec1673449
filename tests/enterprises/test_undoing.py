"""An import is taken back whole, and no history is lost."""

import json
import random

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from enterprises import batches, importing, undoing
from enterprises.filings import current_at, filings_version
from enterprises.models import Enterprise, Filing, Upload
from enterprises.revising import restore_revision, withdraw_filing
from rating_site.accounts.models import AuditEvent
from rating_site.jobs.queue import retry
from rating_site.jobs.running import run_to_end
from rating_site.messages import UserError
from scoring.results.verify import verify_edition
from tests.support.api import Api
from tests.support.invented import make_rating, store_invented, store_table
from tests.support.statement_files import CODE, OTHER_CODE
from tests.support.storing import (
    by_hand,
    csv_of,
    current,
    figures,
    imported,
    refresh_ratings,
    row,
    said,
    undone,
)

pytestmark = pytest.mark.django_db


def test_filings_return_to_the_revision_before_or_go_away():
    imported(csv_of(row()))
    first = current()
    wrong = csv_of(row(revenue=1, name="ТОВ «Хибна»"), row(year=2024, name="ТОВ «Хибна»"))
    upload = imported(wrong)
    version = filings_version()
    assert undone(upload) == {"restored": 1, "removed": 1}
    assert (current(), current(year=2024), Filing.objects.count()) == (first, None, 3)
    assert (Enterprise.objects.get().name, Enterprise.objects.get().former_names) == (
        first.name,
        "",
    )
    assert filings_version() != version
    assert AuditEvent.objects.filter(action="upload.undo", path=upload.get_absolute_url()).exists()

    assert imported(wrong).job.result["stored"] == 2
    assert (current().revision, current().replaces, figures(2000)) == (3, 1, [1])


def test_an_enterprise_that_only_it_brought_leaves_search_and_lists(client_of):
    imported(csv_of(row()))
    stranger = csv_of(row(OTHER_CODE, name="ТОВ «Чужинець»"))
    upload, api, viewer = imported(stranger), Api("viewer"), client_of("viewer")

    def seen():
        listed = OTHER_CODE in [each["edrpou"] for each in api.everything("enterprises/")]
        return listed, OTHER_CODE in viewer.get("/search/?q=чужинець", follow=True).text

    assert seen() == (True, True)
    undone(upload)
    assert seen() == (False, False)
    imported(stranger)
    assert seen() == (True, True)


def test_a_false_year_leaves_the_rating_and_its_edition_still_verifies():
    table = store_invented(12, years=(2021, 2022))
    false_year = store_table(table[table["year"] == 2022].assign(year=2024))
    rating = make_rating()
    undone(Upload.objects.get(pk=false_year["upload"]))
    refresh_ratings()
    rating.refresh_from_db()
    assert sorted(rating.run.results.values_list("year", flat=True)) == [2021, 2022]
    assert rating.edition.run.results.count() == 3
    assert verify_edition(rating.edition) == []


def test_later_changes_are_kept_and_listed():
    upload = imported(csv_of(row(), row(OTHER_CODE)))
    corrected = by_hand({2000: 950})
    assert undone(upload) == {"removed": 1, "kept": 1}
    assert (current(), current(OTHER_CODE)) == (corrected, None)
    [(code, text)] = said(upload, "kept")
    assert (code, text.startswith("Revision 2 was accepted after this import")) == (CODE, True)


def test_undoing_never_returns_to_an_import_that_was_undone():
    _, second, third = (imported(csv_of(row(revenue=n))) for n in (901, 902, 903))
    assert undone(second) == {"kept": 1}
    assert undone(third) == {"restored": 1}
    assert figures(2000) == [901]


def test_undoing_does_not_bring_back_a_withdrawn_filing():
    imported(csv_of(row()))
    withdraw_filing(filing=current(), user=None)
    assert undone(imported(csv_of(row(revenue=5)))) == {"removed": 1}
    assert current() is None


def test_a_register_table_is_undone_with_the_revisions_that_it_made():
    imported(csv_of(row()))
    first = current()
    upload = imported(csv_of(f"{CODE},11.05,state", header="edrpou,kved,type"))
    assert (current().kved, Enterprise.objects.get().type) == ("11.05", "state")
    assert undone(upload) == {"restored": 1, "register": 1}
    assert (current(), Enterprise.objects.get().type) == (first, "private")


def test_a_corrected_sector_outlives_the_import_under_it():
    imported(csv_of(row()))
    wrong = imported(csv_of(row(revenue=1), row(year=2024)))
    imported(csv_of(f"{CODE},11.05", header="edrpou,kved"))
    assert undone(wrong) == {"restored": 1, "removed": 1}
    assert (figures(2000), current().kved, current(year=2024)) == ([900], "11.05", None)


def test_an_undoing_that_stopped_goes_on_where_it_was(monkeypatch):
    upload = imported(csv_of(row(), row(OTHER_CODE)))
    undo_for = undoing._undo_for

    def failing(codes, *others):
        if codes == [CODE]:
            raise MemoryError
        return undo_for(codes, *others)

    with monkeypatch.context() as patched:
        patched.setattr(undoing, "CODES_AT_ONCE", 1)
        patched.setattr(undoing, "_undo_for", failing)
        with pytest.raises(UserError):
            undone(upload)
    assert (bool(current()), bool(current(OTHER_CODE))) == (True, False)
    assert undone(upload) == {"removed": 2}


def test_an_import_that_failed_half_way_is_undone_and_stays_so(monkeypatch):
    accept = importing.accept

    def failing(chunk, **options):
        if chunk[0].edrpou == CODE:
            raise MemoryError
        return accept(chunk, **options)

    with monkeypatch.context() as patched:
        patched.setattr(batches, "CHUNK", 1)
        patched.setattr(importing, "accept", failing)
        with pytest.raises(UserError):
            imported(csv_of(row(), row(OTHER_CODE)))
    upload = Upload.objects.get()
    assert undone(upload) == {"removed": 1}
    retry(job := upload.job)
    job.refresh_from_db()
    with pytest.raises(UserError, match="has been undone"):
        run_to_end(job)
    assert not Filing.objects.filter(is_current=True).exists()


def test_the_command_tells_what_it_did_or_why_it_cannot(capsys):
    upload, again = imported(csv_of(row())), imported(csv_of(row()))
    by_hand({2000: 950})
    call_command("undo_import", upload.pk)
    printed = capsys.readouterr()
    assert json.loads(printed.out)["kept"] == 1
    assert f"{CODE} ТОВ «Калина», 2022: " in printed.err
    for number in (upload.pk, again.pk, 10**30):
        with pytest.raises(CommandError):
            call_command("undo_import", number)


@pytest.mark.parametrize("seed", range(4))
def test_any_order_of_steps_leaves_the_figures_that_a_person_expects(seed):
    """The model: a stack of figures, from which an undoing takes its own and nothing else."""
    chance, stack, history = random.Random(seed), [], []
    for step in range(1, 16):
        uploads = [upload for upload, _ in stack if upload]
        standing = stack[-1][1] if stack else None
        action = chance.choice(["import", "import", "undo", "withdraw", "restore"])
        if action == "undo" and uploads:
            undone(upload := chance.choice(uploads))
            stack = [entry for entry in stack if entry[0] != upload]
        elif action == "withdraw" and standing:
            withdraw_filing(filing=current(), user=None)
            stack[-1] = (None, None)
        elif action == "restore" and stack and standing != 901:
            restore_revision(filing=Filing.objects.get(revision=1), user=None)
            stack.append((None, 901))
        else:
            upload = imported(csv_of(row(revenue=900 + step)))
            stack += [] if upload.conflicts.exists() else [(upload, 900 + step)]
        assert (current() and figures(2000)[0]) == (stack[-1][1] if stack else None)
        history.append((timezone.now(), current()))
    for moment, filing in history:
        assert current_at(moment).first() == filing
