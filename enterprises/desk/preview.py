"""A held upload: how its tables were understood, and the sender's corrections and decision."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext_noop as _

from rating_site.accounts.models import Role, User
from rating_site.jobs.models import Job
from rating_site.messages import UserError, excerpt

from ..models import Outcome, Upload
from ..statements.understanding import UNITS, Correction, Layout
from ..uploads import confirm_upload, discard_upload, preview_again
from .intake import file_named, may_answer
from .permissions import require
from .transitions import ConflictError, checked_year

_FILED_XML = (b"<DECLAR", b"nssmc.gov.ua")


@dataclass
class HeldTable:
    file: str
    """With its path, if it is in an archive."""
    layout: Layout


def needs_preview(files: Sequence[UploadedFile]) -> bool:
    """Filed XML leaves nothing to interpret."""
    for file in files:
        start = file.read(2048)
        file.seek(0)
        if not any(mark in start for mark in _FILED_XML):
            return True
    return False


def held_tables(upload: Upload) -> list[HeldTable]:
    files = (upload.preview or {}).get("layouts", [])
    tables = [HeldTable(f["file"], Layout.from_json(data)) for f in files for data in f["layouts"]]
    unread = set(upload.lines.filter(outcome=Outcome.UNREADABLE).values_list("file", flat=True))
    for table in (table for table in tables if table.file in unread):
        table.layout.unit = None  # It may be what was not understood, so any choice is a change.
    return tables


def corrections_in(fields: Mapping[str, str], tables: Sequence[HeldTable]) -> dict[int, Correction]:
    """By each table's number, from fields such as "0-unit", "0-year", "0-C" and "0-C-year"."""
    found = {n: _correction(fields, f"{n}-", table.layout) for n, table in enumerate(tables)}
    return {number: correction for number, correction in found.items() if correction}


def _correction(fields: Mapping[str, str], prefix: str, layout: Layout) -> Correction:
    correction: Correction = {}
    if (unit := fields.get(f"{prefix}unit")) and unit != layout.unit:
        if unit not in UNITS:
            raise UserError(_("Choose hryvnias, thousands or millions as the unit."))
        correction["unit"] = unit
    if (year := fields.get(f"{prefix}year", "").strip()) and checked_year(year) != layout.year:
        correction["year"] = checked_year(year)
    columns = {}
    for column in (column for column in layout.columns if column.letter):
        name, _at, year = column.meaning.partition("@")
        name = excerpt(fields.get(prefix + column.letter, name), 100)
        year = fields.get(f"{prefix}{column.letter}-year", year).strip()
        if (meaning := f"{name}@{checked_year(year)}" if year else name) != column.meaning:
            columns[column.letter] = meaning
    if columns:
        correction["columns"] = columns
    return correction


@transaction.atomic
def correct_tables(*, upload: Upload, user: User, corrections: Mapping[int, Correction]) -> Job:
    """Read the upload again with these, on top of the corrections made before."""
    _require_sender(upload, user)
    tables, files = held_tables(upload), list(upload.files.all())
    for number, correction in corrections.items():
        if file := file_named(files, tables[number].file):
            before: dict[str, Any] = file.answers.setdefault("tables", {})
            own = before.setdefault(tables[number].layout.key, {})
            own |= {**correction, "columns": own.get("columns", {}) | correction.get("columns", {})}
            file.save(update_fields=["answers"])
    return preview_again(upload=upload, user=user)


def confirm(*, upload: Upload, user: User) -> Job:
    _require_sender(upload, user)
    return confirm_upload(upload=upload, user=user)


def discard(*, upload: Upload, user: User) -> None:
    _require_sender(upload, user)
    discard_upload(upload=upload, user=user)


def require_seen(upload: Upload, job_id: str) -> None:
    """A decision counts only for the preview that was on the page."""
    if not upload.is_held:
        raise ConflictError(_("This upload has already been stored or discarded."))
    if job_id != str(upload.job_id):
        raise ConflictError(_("The upload was read again meanwhile. Look at it once more."))


def _require_sender(upload: Upload, user: User) -> None:
    require(user, Role.ANALYST)
    if not may_answer(upload=upload, user=user):
        raise PermissionDenied
