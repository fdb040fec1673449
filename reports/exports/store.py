"""Where large exports wait to be downloaded, and for how long.

Windows can neither replace nor delete a file that is being downloaded. So each making of a file
has a name of its own, and what cannot be deleted is left for the next sweep.
"""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import IO
from uuid import uuid4

from django.conf import settings
from django.utils import timezone

from rating_site.jobs.models import UNFINISHED, Status

from .models import Export

LIFETIME = timedelta(hours=6)
MOST_FILES = 30


def folder() -> Path:
    path = Path(settings.DATA_DIR) / "exports"
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    return path


def path_of(export: Export) -> Path:
    """Only its job knows the name, and only once the file is whole."""
    return folder() / str((export.job.result or {}).get("file", "unmade"))


def expiry_of(export: Export) -> datetime:
    return (export.job.finished_at or timezone.now()) + LIFETIME


def is_ready(export: Export) -> bool:
    is_done = export.job.status == Status.DONE
    return is_done and expiry_of(export) > timezone.now() and path_of(export).is_file()


def opened(export: Export) -> IO[bytes] | None:
    """None unless it is ready."""
    with suppress(FileNotFoundError):  # It may be swept at any moment.
        return path_of(export).open("rb") if is_ready(export) else None
    return None


@contextmanager
def writing(export: Export) -> Iterator[IO[bytes]]:
    path = folder() / f"{uuid4().hex}.{export.format}"
    try:
        with path.open("xb") as file:
            yield file
    except BaseException:
        _remove(path)
        raise


def remove_expired() -> None:
    """Also the oldest files beyond MOST_FILES, and whatever a killed worker left behind."""
    oldest = timezone.now() - LIFETIME
    ended = Export.objects.exclude(job__status__in=UNFINISHED).select_related("job")
    for position, export in enumerate(ended.order_by("-job__finished_at")):
        if position >= MOST_FILES or expiry_of(export) <= timezone.now():
            Export.objects.filter(pk=export.pk, job=export.job).delete()
            _remove(path_of(export))
    for path in folder().iterdir():
        with suppress(FileNotFoundError):  # Another process is doing the same.
            if path.stat().st_mtime < oldest.timestamp():
                _remove(path)


def _remove(path: Path) -> None:
    with suppress(FileNotFoundError, PermissionError):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
