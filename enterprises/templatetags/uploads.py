"""For the parts of an upload's page."""

from collections.abc import Mapping
from typing import Any

from django import template

from ..desk.difference import Change, entry_changes, supplied_changes
from ..desk.entries import Entries, cell_name, written
from ..models import Upload
from ..undoing import can_undo

register = template.Library()
register.filter(can_undo)


@register.filter
def open_conflicts(upload: Upload) -> int:
    return upload.conflicts.filter(settlement="").count()


@register.filter
def as_changes(overwritten: Mapping[str, Any]) -> list[Change]:
    (before, supplied_before), (after, supplied_after) = (
        _side(overwritten, side) for side in ("before", "after")
    )
    return entry_changes(before, after) + supplied_changes(supplied_before, supplied_after)


def _side(overwritten: Mapping[str, Any], side: str) -> tuple[Entries, Entries]:
    entries: Entries = {"kind": overwritten["form"]}
    supplied: Entries = {}
    for change in overwritten["changes"]:
        part, name, value = change["part"], change["name"], change[side]
        if value is None:
            continue
        if part == "supplied":
            supplied[name] = value
        elif part == "header":
            entries[name] = written(value)
        else:
            entries[cell_name(int(name), part == "previous")] = value
    return entries, supplied
