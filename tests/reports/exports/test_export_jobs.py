"""Large exports. The threshold is lowered, so that a small rating counts as large."""

import errno
import os
from contextlib import ExitStack
from datetime import timedelta
from pathlib import Path

import pytest
from django.contrib.auth.models import AnonymousUser
from django.utils import timezone

from rating_site.jobs import queue
from rating_site.jobs.models import Job
from reports.exports import files, queueing, rating_sheet, store, turns
from reports.exports.models import Export
from scoring.ratings import delete_rating, start_computing
from tests.support.exports import address, csv_records, fetch, text_of, xlsx_records
from tests.support.invented import make_rating, store_invented
from tests.support.jobs import finish_jobs

JOBS = Job.objects.filter(kind=queueing.KIND)


@pytest.fixture(autouse=True)
def _everything_is_large(monkeypatch, settings):
    monkeypatch.setattr(files, "MOST_DIRECT_SCORES", 0)
    settings.PUBLIC_RATINGS = True


def made(client, path):
    page = client.get(path).url
    finish_jobs()
    return page


def test_a_job_makes_the_same_table_as_a_direct_export(viewer, rating, monkeypatch):
    path = address(rating, "xlsx", "region=18&sort=name&lang=uk")
    waiting = viewer.get(path, follow=True)
    [(page, _)] = waiting.redirect_chain
    assert (waiting.status_code, waiting["Retry-After"]) == (202, "5")
    assert viewer.get(f"{page}?format=json").json()["finished"] is False
    assert viewer.get(f"{page}file").url == page
    finish_jobs()
    assert f'href="{page}file"' in viewer.get(page).text
    content = fetch(viewer, f"{page}file")
    assert fetch(viewer, path) == content
    assert [each.suffix for each in store.folder().iterdir()] == [".xlsx"]
    monkeypatch.setattr(files, "MOST_DIRECT_SCORES", 1000)
    assert xlsx_records(fetch(viewer, path)) == xlsx_records(content) != []


def test_progress_is_reported_batch_by_batch(viewer, rating, monkeypatch):
    monkeypatch.setattr(rating_sheet, "BATCH", 6)
    viewer.get(address(rating, "csv"))
    shares = []
    list(rating_sheet.rating_sheet(queueing.selection_of(Export.objects.get()), shares.append).rows)
    assert shares == [0, 0.25, 0.5, 0.75]


def test_equal_requests_share_a_job(client, viewer, table, rating):
    same = ("", "page=2", "year=2024&sort=place", "show=class", f"pick={table.edrpou[0]}", "x=1")
    pages = {who.get(address(rating, "csv", q)).url for q in same for who in (client, viewer)}
    assert len(pages) == JOBS.count() == 1
    others = [viewer.get(address(rating, "csv", q)).url for q in ("lang=uk", "sort=name")]
    assert len({*pages, *others}) == 3


def test_nobody_can_pile_up_jobs(client, viewer, analyst, rating):
    def ask(who, *sorts):
        return [who.get(address(rating, "csv", f"sort={sort}")).status_code for sort in sorts]

    assert ask(client, "name", "-name") == [302, 429]
    assert ask(viewer, "2022", "2023", "2024") == [302, 302, 429]
    assert ask(analyst, "2024") == [302]
    assert JOBS.count() == 4
    finish_jobs()
    assert ask(client, "-name") == [302]


def test_the_public_has_an_hourly_allowance(client, rating, monkeypatch):
    monkeypatch.setattr(queueing, "MOST_PUBLIC_JOBS_IN_AN_HOUR", 1)
    made(client, address(rating, "csv"))
    refused = client.get(address(rating, "xlsx"))
    assert (refused.status_code, "in the last hour" in refused.text) == (429, True)
    assert fetch(client, address(rating, "csv"))
    JOBS.update(created_at=timezone.now() - timedelta(minutes=61))
    assert client.get(address(rating, "xlsx")).status_code == 302


def test_the_public_takes_turns_at_direct_files(client, viewer, rating):
    with ExitStack() as others:
        for _ in range(turns.MOST_AT_ONCE):
            others.enter_context(turns.turn_of(AnonymousUser()))
        assert client.get(address(rating, "pdf")).status_code == 429
        assert fetch(viewer, address(rating, "pdf"))
    assert fetch(client, address(rating, "pdf"))


def test_a_stored_file_needs_the_ratings_permission(client, viewer, analyst, rating, settings):
    published = made(analyst, address(rating, "csv"))
    store_invented(24, seed=1, years=(2024,))
    start_computing(rating=rating)
    finish_jobs()
    draft = made(analyst, address(rating, "csv", "edition=draft"))
    for tail in ("", "file", "?format=json"):
        statuses = [who.get(draft + tail).status_code for who in (client, viewer, analyst)]
        assert statuses == [404, 404, 200]
    assert fetch(client, f"{published}file")
    settings.PUBLIC_RATINGS = False
    assert client.get(f"{published}file").url.startswith("/accounts/login/")


def test_a_file_is_made_anew_when_its_cautions_change(viewer, rating):
    before = made(viewer, address(rating, "csv"))
    store_invented(24, seed=1, years=(2024,))
    after = made(viewer, address(rating, "csv"))
    assert "Filings have changed" not in text_of(fetch(viewer, f"{before}file"), "csv")
    assert "Filings have changed" in text_of(fetch(viewer, f"{after}file"), "csv")


def test_files_expire(viewer, rating):
    page = made(viewer, address(rating, "csv"))
    long_ago = timezone.now() - store.LIFETIME - timedelta(minutes=1)
    JOBS.update(finished_at=long_ago)
    (leftover := store.folder() / "tmp-of-a-killed-worker").mkdir()
    os.utime(leftover, (long_ago.timestamp(),) * 2)
    assert "no longer kept" in viewer.get(f"{page}file", follow=True).text
    fetch(viewer, address(rating, "pdf"))
    assert list(store.folder().iterdir()) == []
    assert made(viewer, address(rating, "csv")) == page
    assert len(csv_records(fetch(viewer, f"{page}file"))) == 24


def test_only_the_newest_files_are_kept(viewer, rating, monkeypatch):
    monkeypatch.setattr(store, "MOST_FILES", 1)
    made(viewer, address(rating, "csv"))
    made(viewer, address(rating, "xlsx"))
    store.remove_expired()
    assert [each.suffix for each in store.folder().iterdir()] == [".xlsx"]


def test_a_file_that_is_being_downloaded_is_left_alone(viewer, rating, monkeypatch):
    def refuse(path, *args, **options):
        raise PermissionError(errno.EACCES, "It is being used by another process, as on Windows")

    path = address(rating, "csv")
    made(viewer, path)
    [first] = store.folder().iterdir()
    JOBS.update(finished_at=timezone.now() - store.LIFETIME)
    with monkeypatch.context() as windows:
        for change in ("unlink", "replace"):
            windows.setattr(Path, change, refuse)
        made(viewer, path)
        assert len(csv_records(fetch(viewer, path))) == 24
    assert len({first, *store.folder().iterdir()}) == 2
    os.utime(first, (0, 0))
    store.remove_expired()
    assert list(store.folder().iterdir()) == [store.path_of(Export.objects.get())]


def test_a_lost_file_or_a_cancelled_job_is_asked_for_again(viewer, rating):
    path = address(rating, "csv")
    page = viewer.get(path).url
    queue.cancel(JOBS.get())
    assert "Cancelled" in viewer.get(page).text
    made(viewer, path)
    store.path_of(Export.objects.get()).unlink()
    made(viewer, path)
    assert len(csv_records(fetch(viewer, path))) == 24


def test_a_full_disk_is_named_and_leaves_no_part_of_a_file(viewer, rating, monkeypatch):
    def fill_the_disk(sheet, file):
        file.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(files, "write_csv", fill_the_disk)
    assert "disk is full" in viewer.get(made(viewer, address(rating, "csv"))).text
    assert list(store.folder().iterdir()) == []


def test_deleting_a_draft_ends_its_export(analyst, table):
    draft = make_rating(publish=False)
    page = analyst.get(address(draft, "csv")).url
    delete_rating(rating=draft)
    finish_jobs()
    assert analyst.get(page).status_code == 404
    assert "no longer kept" in JOBS.get().error["template"]
