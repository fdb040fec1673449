"""The folder of uploaded files. Each is kept once, under its checksum, and never changes."""

import os
import threading
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import Error

from rating_site.disk import INCOMING, sync_folders

from .models import StoredFile


class _Placed(threading.local):
    """The files that this request brought, with the times that they were written."""

    def __init__(self) -> None:
        self.times: dict[Path, int] = {}


_placed = _Placed()


def folder() -> Path:
    return Path(settings.DATA_DIR) / "uploads"


def place(draft: Path, path: Path) -> None:
    """A copy that is there already is not replaced: on Windows an open file cannot be."""
    if _claim(path, draft.stat().st_size):
        return
    path.parent.mkdir(exist_ok=True)
    written = draft.stat().st_mtime_ns
    try:
        draft.replace(path)
    except PermissionError:
        if not _claim(path, draft.stat().st_size):  # Another upload of it came first.
            raise
    _placed.times[path] = written
    sync_folders(path.parent, folder())


def _claim(path: Path, size: int) -> bool:
    """A new time tells `_remove` that the file is wanted."""
    try:
        os.utime(path)
        if path in _placed.times:
            _placed.times[path] = path.stat().st_mtime_ns
        return path.stat().st_size == size
    except FileNotFoundError:
        return False


def forget_placed(**_: Any) -> None:
    _placed.times = {}


def remove_refused(**_: Any) -> None:
    """After a request, when its commit has succeeded or failed. The sweep gets what this cannot."""
    placed, _placed.times = _placed.times, {}
    if placed:
        with suppress(Error):
            _remove_unnamed(placed)


def remove_orphans(before: datetime) -> int:
    """Files that no upload names, and that nobody has sent since."""
    old = {}
    for path in folder().glob("*/*"):
        with suppress(FileNotFoundError):
            status = path.stat()
            if status.st_mtime < before.timestamp() and not path.parent.name.startswith(INCOMING):
                old[path] = status.st_mtime_ns
    return _remove_unnamed(old)


def _remove_unnamed(times: Mapping[Path, int]) -> int:
    named = set(StoredFile.objects.values_list("sha256", flat=True))
    return sum(_remove(path, time) for path, time in times.items() if path.stem not in named)


def _remove(path: Path, written: int) -> bool:
    """It is moved aside first, so an upload that claims it meanwhile is either seen or told."""
    aside = path.with_suffix(".removed")
    try:
        path.replace(aside)
        if aside.stat().st_mtime_ns != written:
            aside.replace(path)
            return False
        aside.unlink()
    except OSError:
        return False
    return True
