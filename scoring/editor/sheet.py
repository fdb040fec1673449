"""A method as the texts of the editor's fields, right or wrong.

A field is named by its path, such as `groups.0.items.2.norm`, as the engine's faults are.
"""

import re
from collections.abc import Mapping
from typing import Any

from django.utils import translation

from ..engine.declaration import Grade, Group, Indicator, Item, Method, Rules, Text
from ..engine.library import shared_indicators
from .fields import write_list, write_number, write_years

Row = dict[str, Any]
"""Texts by field name, and lists of rows by list name."""

LISTS = ("own", "groups", "indicators", "overrides", "classes")
TEXTS = ("name", "purpose", "avoid", "source", "caution")
_PATH = re.compile(rf"(?:({'|'.join(LISTS)})\.([0-9]{{1,4}})\.(?:items\.([0-9]{{1,4}})\.)?)?(\w+)")
_MAX_ID = 50


def read_sheet(posted: Mapping[str, Any]) -> Row:
    head: Row = {}
    lists: dict[str, dict[int, Row]] = {name: {} for name in LISTS}
    for path in posted:
        if (found := _PATH.fullmatch(path)) and found[4] != "items":
            row = lists[found[1]].setdefault(int(found[2]), {"items": {}}) if found[1] else head
            row = row["items"].setdefault(int(found[3]), {}) if found[3] else row
            row[found[4]] = posted[path]
    for rows in lists.values():
        for row in rows.values():
            row["items"] = _in_order(row["items"])
    return head | {name: _in_order(rows) for name, rows in lists.items()}


def _in_order(rows: Mapping[int, Row]) -> list[Row]:
    return [rows[position] for position in sorted(rows)]


def sheet_of(method: Method) -> Row:
    rules, shared = method.rules or Rules(outcomes=()), shared_indicators()
    own = {id_: each for id_, each in method.indicators.items() if shared.get(id_) != each}
    return {
        **{
            key: text for name in TEXTS for key, text in _texts(name, getattr(method, name)).items()
        },
        **_numbers(method, "floor", "cap", "scale", "average", "decimals", "base_year"),
        **_ticks(method, "by_group", "needs_results", "one_sector"),
        **{name: getattr(method, name) for name in ("id", "normalise", "weighting", "aggregate")},
        "trim": write_number(method.trim, 100),
        "outcomes": write_list(rules.outcomes),
        "caps": write_list(rules.caps),
        "adjusting": rules.adjusting or "",
        "raised_from": str(rules.raised_from),
        "odds_even": write_number(method.odds.even if method.odds else None),
        "odds_doubling": write_number(method.odds.doubling if method.odds else None),
        "odds_fitted_on": write_list(method.odds.fitted_on if method.odds else ()),
        "own": [_texts("text", text) for text in method.own],
        "groups": [group_row(group, group.id in rules.vital) for group in method.groups],
        "indicators": [indicator_row(id_, indicator) for id_, indicator in own.items()],
        "overrides": [
            {"scope": o.scope, "indicator": o.indicator, **_numbers(o, "norm")}
            for o in method.overrides
        ],
        "classes": list(map(_class_row, method.classes)),
    }


def copy_of(method: Method, taken: set[str]) -> Row:
    """Under a name and an id of its own."""
    sheet = sheet_of(method) | {"id": unused_id(f"{method.id[: _MAX_ID - 10]}-", taken, start=2)}
    for code in ("uk", "en"):
        with translation.override(code):
            if name := sheet[f"name_{code}"]:
                sheet[f"name_{code}"] = translation.gettext("{name} (copy)").format(name=name)
    return sheet


def unused_id(stem: str, taken: set[str], start: int = 1) -> str:
    ids = (f"{stem}{number}" for number in range(start, start + len(taken) + 1))
    return next(id_ for id_ in ids if id_ not in taken)


def group_row(group: Group, is_vital: bool) -> Row:
    return {
        "id": group.id,
        "vital": "on" if is_vital else "",
        "items": list(map(item_row, group.items)),
        **_texts("name", group.name),
        **_numbers(group, "weight"),
    }


def item_row(item: Item) -> Row:
    low, high = item.bounds or (None, None)
    return {
        "indicator": item.indicator,
        "label": item.label,
        "low": write_number(low),
        "high": write_number(high),
        "breakpoints": write_list(item.breakpoints),
        "points": write_list(item.points),
        **_numbers(item, "weight", "norm", "usual_points", "certain_at"),
        **_ticks(item, "lower_is_better"),
    }


def indicator_row(indicator_id: str, indicator: Indicator) -> Row:
    return {
        "id": indicator_id,
        "known_as": indicator_id,
        "formula": indicator.formula,
        "supplied": "" if indicator.formula or indicator.by_year else "on",
        "fallback": indicator.fallback,
        "unit": indicator.unit,
        "follows": indicator.follows or "",
        "by_year": write_years(indicator.by_year),
        **_texts("name", indicator.name),
        **_numbers(indicator, "minimum", "maximum", "growth"),
        **_ticks(indicator, "quantity", "own"),
    }


def _class_row(grade: Grade) -> Row:
    details = _texts("name", grade.name) | _numbers(grade, "bound") | _ticks(grade, "inclusive")
    return {"id": grade.id, **details}


def _texts(name: str, text: Text) -> Row:
    return {f"{name}_uk": text.uk, f"{name}_en": text.en}


def _numbers(part: object, *names: str) -> Row:
    return {name: write_number(getattr(part, name)) for name in names}


def _ticks(part: object, *names: str) -> Row:
    return {name: "on" if getattr(part, name) else "" for name in names}
