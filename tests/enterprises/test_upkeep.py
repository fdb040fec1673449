"""Uploads under a failing machine, and what the sweep removes of them."""

import errno
import os
from datetime import timedelta
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError
from django.utils import timezone

from enterprises import originals, uploads
from enterprises.models import PREVIEW, ReportLine, StoredFile, Upload
from rating_site.api.models import Receipt
from rating_site.jobs.models import Job
from rating_site.jobs.queue import retry
from rating_site.jobs.running import run_to_end
from rating_site.jobs.sweeping import sweep
from rating_site.messages import UserError
from tests.support.api import Api, as_file
from tests.support.statement_files import OTHER_CODE
from tests.support.storing import csv_of, current, imported, row, said

pytestmark = pytest.mark.django_db
TABLE = csv_of(row())


@pytest.fixture(autouse=True)
def _own_folder(settings, tmp_path):
    settings.DATA_DIR = tmp_path


def on_disk():
    return sorted(path.read_bytes() for path in originals.folder().glob("*/*"))


def failing(error):
    def fail(*arguments, **options):
        raise error

    return fail


def full_database():
    error = OperationalError("database or disk is full")
    error.sqlite_errorname = "SQLITE_FULL"
    return failing(error)


@pytest.mark.parametrize(
    ("number", "reason"), [(errno.ENOSPC, "disk is full"), (errno.EIO, "file is not at fault")]
)
def test_a_fault_of_the_machine_fails_the_job_and_a_retry_stores(monkeypatch, number, reason):
    with monkeypatch.context() as patched:
        patched.setattr(uploads, "read_all", failing(OSError(number, os.strerror(number))))
        with pytest.raises(UserError, match=reason):
            imported(TABLE)
    assert not ReportLine.objects.exists()
    assert retry(Upload.objects.get().job)
    assert run_to_end(Upload.objects.get().job).result["stored"] == 1


def test_a_lost_original_is_the_servers_fault():
    held = imported(TABLE, kind=PREVIEW)
    held.files.get().path.unlink()
    with pytest.raises(UserError, match="file is not at fault"):
        run_to_end(uploads.confirm_upload(upload=held, user=None))


def test_an_upload_refused_at_its_commit_leaves_no_file(monkeypatch, client_of):
    imported(TABLE)
    analyst, api, other = client_of("analyst"), Api("analyst"), csv_of(row(OTHER_CODE))
    analyst.raise_request_exception = False
    with monkeypatch.context() as patched:
        patched.setattr(uploads, "enqueue", full_database())
        files = [SimpleUploadedFile("a.csv", TABLE), SimpleUploadedFile("b.csv", other)]
        assert analyst.post("/uploads/", {"files": files}).status_code == 507
    assert on_disk() == [TABLE]

    def save_receipt(receipt, **options):
        return (full_database() if receipt.answer else save)(receipt, **options)

    save = Receipt.save
    monkeypatch.setattr(Receipt, "save", save_receipt)
    assert api.send("post", "uploads/", {"file": as_file(other)}, key="k").status_code == 507
    assert on_disk() == [TABLE]


def test_a_file_that_is_kept_already_is_not_replaced(monkeypatch):
    imported(TABLE)
    monkeypatch.setattr(Path, "replace", failing(PermissionError(errno.EACCES, "It is open")))
    assert imported(TABLE).job.result["unchanged"] == 1


def test_a_copy_that_was_cut_short_is_mended():
    imported(TABLE).files.get().path.write_bytes(TABLE[:9])
    imported(TABLE)
    assert on_disk() == [TABLE]


def test_a_job_that_read_no_file_says_so_and_is_done():
    api = Api("analyst")
    assert "No file could be read" in api.upload(b"\x89PNG\r\n\x1a\n")["job"]["error"]
    assert imported(b"\x89PNG\r\n\x1a\n", TABLE).job.error is None


def test_minus_zero_is_stored_as_zero():
    imported(csv_of(f"{row().split(',')[0]},2022,-0.0", header="edrpou,year,roe"))
    assert repr(current().supplied["roe"]) == "0.0"


def test_the_sweep_removes_old_previews_and_orphans_but_no_original():
    imported(TABLE)
    abandoned, fresh = (imported(csv_of(row(revenue=n)), kind=PREVIEW) for n in (1, 2))
    long_ago = timezone.now() - timedelta(days=8)
    Job.objects.filter(pk=abandoned.job_id).update(created_at=long_ago)
    for file in StoredFile.objects.all():
        os.utime(file.path, (long_ago.timestamp(),) * 2)
    with (just_sent := fresh.files.get().path).open("rb") as stream:
        stream.read(1)
        arriving = uploads.keep_file("arriving.csv", stream).path
    removed = sweep(timedelta(0))
    assert (removed["previews"], removed["files"]) == (1, 1)
    assert on_disk() == sorted([TABLE, just_sent.read_bytes(), arriving.read_bytes()])


def test_a_file_that_is_sent_again_while_it_is_being_removed_stays():
    path = imported(TABLE).files.get().path
    assert not originals._remove(path, path.stat().st_mtime_ns - 10**10)
    assert on_disk() == [TABLE]


def test_the_sweep_keeps_a_line_in_the_first_report_and_the_latest():
    faulty = ["nonsense" + row()[8:], row(OTHER_CODE, cost="many")]
    first, middle, last = (imported(csv_of(row(revenue=n), *faulty)) for n in (901, 902, 903))
    assert sweep()["report_lines"] == 0
    assert sweep(timedelta(0))["report_lines"] == 2
    assert [len(said(upload, "refused")) for upload in (first, middle, last)] == [1, 0, 1]
    assert list(middle.lines.values_list("outcome", flat=True)) == ["notice", "changed"]
