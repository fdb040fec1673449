"""Writes a backup of one moment, while the site goes on working."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.apps.registry import Apps
from django.conf import settings
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from rating_site.schema import apps_as_migrated, refuse_later_version, schema_lock

from .archive import (
    FORMAT,
    UPLOADS,
    Manifest,
    Progress,
    Table,
    Writer,
    blocks_of,
    new_archive,
    table_member,
)
from .rows import Model, fields_of, kept_models, read_lines


def save_backup(path: Path, progress: Progress = lambda share: None) -> tuple[Manifest, int]:
    """Also counts the uploaded originals that the database names and DATA_DIR lacks."""
    manifest = Manifest(format=FORMAT, created_at=timezone.now(), migrations=[])
    with new_archive(path, manifest) as archive:
        with _snapshot() as loader:
            refuse_later_version(loader)
            manifest.migrations = sorted(loader.applied_migrations)
            apps = apps_as_migrated(loader)
            _add_tables(archive, kept_models(apps), progress)
            named = _originals_named(apps)
        # Last, since a file is on disk before any row names it, and never changes.
        _add_uploads(archive, named)
    return manifest, len(named - {Path(name).name for name in manifest.uploads})


@contextmanager
def _snapshot() -> Iterator[MigrationLoader]:
    """Every query inside sees the same moment, and holds up no writer."""
    with schema_lock():
        pass  # A migration that is under way must end first.
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield MigrationLoader(connection)
        return
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED")  # `atomic` would take the write lock.
        try:
            yield MigrationLoader(connection)
        finally:
            cursor.execute("ROLLBACK")


def _add_tables(archive: Writer, models: dict[str, Model], progress: Progress) -> None:
    for name, model in models.items():
        columns, rows = list(fields_of(model)), model._base_manager.count()
        archive.manifest.tables[name] = Table(columns=columns, rows=rows)
    total, done = archive.manifest.rows, 0

    def lines(model: Model) -> Iterator[bytes]:
        nonlocal done
        for line in read_lines(model):
            if (done := done + 1) % 1000 == 0:
                progress(done / total)
            yield line

    for name, model in models.items():
        archive.add(table_member(name), lines(model))


def _originals_named(apps: Apps) -> set[str]:
    try:
        files = apps.get_model("enterprises", "StoredFile")
    except LookupError:  # The first migration was cut short.
        return set()
    return set(files._base_manager.values_list("sha256", flat=True))


def _add_uploads(archive: Writer, named: set[str]) -> None:
    for path in sorted((settings.DATA_DIR / UPLOADS).glob("*/*")):
        if path.name in named:
            with suppress(FileNotFoundError, IsADirectoryError), path.open("rb") as stream:
                archive.add(path.relative_to(settings.DATA_DIR).as_posix(), blocks_of(stream))
