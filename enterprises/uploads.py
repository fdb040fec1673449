"""Takes files in, holds them until they are confirmed, and reads them back."""

import hashlib
import os
import tempfile
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.db import transaction
from django.utils.module_loading import import_string
from django.utils.translation import gettext_noop as _

from rating_site.accounts import audit
from rating_site.accounts.models import User
from rating_site.disk import INCOMING, remove_leftovers
from rating_site.faults import is_disk_full
from rating_site.jobs.models import Job, Status
from rating_site.jobs.queue import cancel, enqueue
from rating_site.messages import UserError, excerpt

from . import originals
from .models import PREVIEW, StoredFile, Upload
from .statements.readers import read_all
from .statements.source import Options, Progress, Reading


def keep_file(name: str, stream: IO[bytes], answers: Mapping[str, Any] | None = None) -> StoredFile:
    """Put the file safely on disk. Its row is saved by `start_upload`."""
    file = StoredFile(name=excerpt(name, 250), size=0, answers=dict(answers or {}))
    folder = originals.folder()
    digest = hashlib.sha256()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=INCOMING) as incoming:
            with (draft := Path(incoming, "file")).open("wb") as target:
                while block := stream.read(1024**2):
                    digest.update(block)
                    file.size += target.write(block)
                target.flush()
                os.fsync(target.fileno())
            file.sha256 = digest.hexdigest()
            originals.place(draft, file.path)
        remove_leftovers(folder)
    except OSError as error:
        template = _("The server could not save “{file}”: {cause}. Nothing was stored.")
        raise UserError(template, file=file.name, cause=error.strerror) from error
    return file


@transaction.atomic
def start_upload(
    files: Sequence[StoredFile], *, user: User | None, kind: str = "import", **payload: Any
) -> Job:
    """Queue a job of `kind`, whose payload names the upload. `PREVIEW` holds the upload."""
    upload = Upload.objects.create(created_by=user)
    for file in files:
        file.pk, file.upload = None, upload
    StoredFile.objects.bulk_create(files)
    record(user, "upload.create", _("Uploaded {files}"), upload)
    return _queue(upload, kind, payload, user)


@transaction.atomic
def preview_again(*, upload: Upload, user: User | None) -> Job:
    """Read a held upload once more, after its files' answers have changed."""
    _stop_preview(upload)
    upload, job = _held(upload)
    return _queue(upload, PREVIEW, job.payload, user)


@transaction.atomic
def confirm_upload(*, upload: Upload, user: User | None) -> Job:
    """Store a held upload."""
    upload, job = _held(upload)
    if job.status != Status.DONE:
        raise UserError(_("The preview is not ready yet. Look at it before you confirm."))
    record(user, "upload.confirm", _("Confirmed the upload of {files}"), upload)
    return _queue(upload, "import", job.payload, user)


@transaction.atomic
def discard_upload(*, upload: Upload, user: User | None) -> None:
    """Drop a held upload. The sweep removes its files."""
    _stop_preview(upload)
    upload, _job = _held(upload)
    names = _names(upload)
    audit.record(user, "upload.discard", _("Discarded the upload of {files}"), files=names)
    upload.delete()


def _stop_preview(upload: Upload) -> None:
    """Before `_held`, because a job locks its own row before the upload's."""
    if upload.job and upload.is_held:
        cancel(upload.job)


def _held(upload: Upload) -> tuple[Upload, Job]:
    found = Upload.objects.select_for_update(no_key=True).filter(pk=upload.pk).first()
    if not found or not found.job or not found.is_held:
        raise UserError(_("This upload has already been stored or discarded."))
    return found, found.job


def _queue(upload: Upload, kind: str, payload: Mapping[str, Any], user: User | None) -> Job:
    upload.lines.all().delete()
    path = upload.get_absolute_url()
    upload.job = enqueue(kind, {**payload, "upload": upload.pk}, user=user, path=path)
    upload.preview = None
    upload.save()
    return upload.job


def record(user: User | None, action: str, template: str, upload: Upload) -> None:
    audit.record(user, action, template, upload.get_absolute_url(), files=_names(upload))


def _names(upload: Upload) -> str:
    return excerpt(", ".join(upload.files.values_list("name", flat=True)), 200)


def suppliable_figures(*, stored_methods: bool = True) -> Collection[str]:
    """Methods define them, and this package must not import those."""
    return set(import_string(settings.SUPPLIABLE_FIGURES)(stored_methods=stored_methods))


@contextmanager
def blaming_the_machine(file: StoredFile) -> Iterator[None]:
    """Fails the job, which can then be tried again. The report would blame the file for good."""
    try:
        file.path.open("rb").close()  # A reader takes a file that will not open for a bad one.
        yield
    except OSError as error:
        if is_disk_full(error):
            raise
        template = _(
            "The server could not read “{file}”: {cause}. The file is not at fault. Try again, "
            "or tell the administrator."
        )
        raise UserError(template, file=file.name, cause=error.strerror or str(error)) from error


def read_stored(
    files: Iterable[StoredFile], progress: Progress, share: tuple[int, int] | None = None
) -> list[Reading]:
    files, figures = list(files), suppliable_figures()
    total, done = sum(file.size for file in files) or 1, 0
    readings = []
    for file in files:

        def report(part: float, start: int = done, size: int = file.size) -> None:
            progress((start + part * size) / total)

        options = Options(figures=figures, share=share, **file.answers)
        with blaming_the_machine(file):
            readings += read_all(file.path, options, name=file.name, progress=report)
        done += file.size
    return readings
