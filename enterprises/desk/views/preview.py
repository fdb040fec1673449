"""What the page of a held upload shows of its tables, and the decision that it sends."""

from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from rating_site.accounts.access import signed_in
from rating_site.language import language

from ...models import Upload
from ...statements.catalogue import BALANCE, LINES, form_of
from ...statements.understanding import IGNORED, LONG_MEANINGS, MEANINGS, PREVIOUS, Layout
from .. import preview
from .common import telling_errors

MAX_TABLES = 20
UNIT_NAMES = {
    "thousands": gettext_lazy("In thousands of hryvnias"),
    "hryvnias": gettext_lazy("In hryvnias"),
    "millions": gettext_lazy("In millions of hryvnias"),
}

Choices = list[tuple[str, dict[str, str]]]
"""Meanings' names, under their groups' names."""


@dataclass
class ShownColumn:
    letter: str
    heading: str
    meaning: str
    name: str
    year: str
    values: list[str]

    @property
    def is_left_out(self) -> bool:
        return self.meaning == IGNORED


def preview_context(upload: Upload) -> dict[str, Any]:
    tables, choices = preview.held_tables(upload), _choices()
    names = {
        key: name
        for groups in choices.values()
        for _group, own in groups
        for key, name in own.items()
    }
    shown = [_shown(table, names) for table in tables[:MAX_TABLES]]
    return {
        "tables": shown,
        "tables_not_shown": len(tables) - len(shown),
        "choices": choices,
        "units": UNIT_NAMES,
    }


def decide(request: HttpRequest, upload: Upload) -> HttpResponse:
    user, step = signed_in(request), request.POST.get("step")
    with telling_errors(request):
        preview.require_seen(upload, request.POST.get("seen", ""))
        if step == "discard":
            preview.discard(upload=upload, user=user)
            messages.success(request, _("The upload was discarded. Nothing was stored."))
            return redirect("uploads")
        # Whichever button was pressed, what was changed on the page is looked at first.
        corrections = preview.corrections_in(request.POST.dict(), preview.held_tables(upload))
        if corrections or step != "confirm":
            return redirect(
                preview.correct_tables(upload=upload, user=user, corrections=corrections)
            )
        return redirect(preview.confirm(upload=upload, user=user))
    return redirect(upload)


def _shown(table: preview.HeldTable, names: dict[str, str]) -> dict[str, Any]:
    layout, columns = table.layout, _columns(table.layout, names)
    is_dated = any(column.year or column.meaning in ("year", "period") for column in columns)
    rows = layout.rows if layout.shape == "print" else []
    return {
        "file": table.file,
        "layout": layout,
        "columns": columns,
        "has_own_years": is_dated and not layout.year,
        "lines": [(names.get(line, line), amounts) for line, *amounts in rows],
    }


def _columns(layout: Layout, names: dict[str, str]) -> list[ShownColumn]:
    columns = []
    for at, column in enumerate(layout.columns):
        meaning, _at, year = column.meaning.partition("@")
        values = [row[at] for row in layout.rows]
        if column.heading or any(values) or meaning != IGNORED:
            name = names.get(meaning, meaning)
            columns.append(ShownColumn(column.letter, column.heading, meaning, name, year, values))
    return columns


def _choices() -> dict[str, Choices]:
    """For long tables, and for those whose lines are columns."""
    facts = (_("About the enterprise"), {key: _(name) for key, name in MEANINGS.items()})
    current, previous = {}, {}
    for code, line in LINES.items():
        name = f"{code} {line.name_uk if language() == 'uk' else line.name_en}"
        when = _("start of the year") if form_of(code) == BALANCE else _("last year")
        current[str(code)], previous[f"{code}{PREVIOUS}"] = name, f"{code} ({when}){name[4:]}"
    return {
        "long": [facts, (_("Amounts"), {key: _(name) for key, name in LONG_MEANINGS.items()})],
        "wide": [
            facts,
            (_(LONG_MEANINGS["current"]), current),
            (_(LONG_MEANINGS["previous"]), previous),
        ],
    }
