"""Files as answers, for the pages and the API alike."""

import io
from typing import IO

from django.http import FileResponse

from rating_site.accounts.access import Visitor

from ..card.card import Card
from ..tables.selection import Selection
from . import store
from .files import BRIEF, BRIEF_TYPE, CONTENT_TYPES, file_name, needs_job, write_rating
from .models import Export
from .pdf.enterprise import enterprise_report
from .queueing import ask_for_export
from .turns import turn_of


def rating_file(selection: Selection, format: str, visitor: Visitor) -> FileResponse | Export:
    """The file, or else the export whose job is making it. Raises BusyError."""
    store.remove_expired()
    if not needs_job(selection, format):
        return made_at_once(selection, format, visitor)
    user = visitor if visitor.is_authenticated else None
    export = ask_for_export(selection=selection, format=format, user=user)
    return stored_file(export, selection) or export


def made_at_once(selection: Selection, format: str, visitor: Visitor) -> FileResponse:
    with turn_of(visitor):
        write_rating(selection, format, file := io.BytesIO())
    return _attachment(file, file_name(selection, format))


def stored_file(export: Export, selection: Selection) -> FileResponse | None:
    file = store.opened(export)
    return _attachment(file, file_name(selection, export.format)) if file else None


def enterprise_file(card: Card, visitor: Visitor) -> FileResponse:
    with turn_of(visitor):
        file = io.BytesIO(enterprise_report(card))
    name = "-".join(filter(None, ["enterprise", card.enterprise.shown_code, str(card.year or "")]))
    return _attachment(file, f"{name}.pdf")


def _attachment(file: IO[bytes], name: str) -> FileResponse:
    file.seek(0)
    content_type = (CONTENT_TYPES | {BRIEF: BRIEF_TYPE})[name.rpartition(".")[2]]
    return FileResponse(file, as_attachment=True, filename=name, content_type=content_type)
