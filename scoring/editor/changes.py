"""What the editor's buttons do to a sheet. Each gives the field that should take the focus."""

import secrets
from collections.abc import Callable

from django.conf import settings
from django.utils.translation import gettext_noop as _

from rating_site.messages import UserError

from ..engine.declaration import Indicator, Item, Text
from ..engine.library import shared_indicators
from .sheet import LISTS, Row, indicator_row, item_row, unused_id

_SPARE_FIELDS = 100  # The page's other fields, and the rows that one press adds.
_FIELDS_PER_ROW = {
    "own": 2,
    "groups": 7,
    "items": 11,
    "indicators": 15,
    "overrides": 3,
    "classes": 5,
}


def has_room(sheet: Row) -> bool:
    """Past Django's limit on fields, the whole form would be refused and its contents lost."""
    rows = {name: len(sheet[name]) for name in LISTS} | {"items": len(_items(sheet))}
    fields = sum(_FIELDS_PER_ROW[name] * count for name, count in rows.items())
    return bool(fields + _SPARE_FIELDS < settings.DATA_UPLOAD_MAX_NUMBER_FIELDS)


def follow_renames(sheet: Row) -> None:
    """Items and norms follow an own formula to its new id, unless that id is taken."""
    rows = sheet["indicators"]
    for row in rows:
        old, new = row.get("known_as", ""), row.get("id", "").strip()
        others = [o.get(name) for o in rows if o is not row for name in ("id", "known_as")]
        if new and new != old and new not in others and new not in shared_indicators():
            for user in (*_items(sheet), *sheet["overrides"]):
                if user.get("indicator") == old:
                    user["indicator"] = new
            row["known_as"] = new


def apply(sheet: Row, action: str) -> str:
    """`action` is a verb and a path, such as `remove:groups.0.items.2`."""
    verb, _colon, path = action.partition(":")
    if verb not in ("remove", "raise") and not has_room(sheet):
        raise UserError(_("The method is too large for the editor. Change it as a file."))
    try:
        return _VERBS[verb](sheet, path)
    except (LookupError, ValueError, TypeError, AttributeError) as error:
        raise UserError(_("This button no longer applies. Try again.")) from error


def _items(sheet: Row) -> list[Row]:
    return [item for group in sheet["groups"] for item in group["items"]]


def _locate(sheet: Row, path: str) -> tuple[list[Row], int]:
    match path.split("."):
        case [name, position] if name in LISTS:
            return sheet[name], int(position)
        case ["groups", group, "items", position]:
            return sheet["groups"][int(group)]["items"], int(position)
    raise LookupError(path)


def _remove(sheet: Row, path: str) -> str:
    rows, position = _locate(sheet, path)
    removed = rows.pop(position)
    if path.startswith("indicators") and removed.get("known_as") not in shared_indicators():
        for group in sheet["groups"]:
            kept = [i for i in group["items"] if i.get("indicator") != removed.get("known_as")]
            group["items"] = kept
    group, is_item, _position = path.partition(".items.")
    return f"{group}.adding" if is_item else path.partition(".")[0]


def _raise(sheet: Row, path: str) -> str:
    rows, position = _locate(sheet, path)
    rows.insert(max(position - 1, 0), rows.pop(position))
    return f"{path.rpartition('.')[0]}.{max(position - 1, 0)}.name_uk"


def _add(sheet: Row, name: str) -> str:
    taken = {row.get("id") for row in sheet[name]}
    blank, first_field = {
        "own": ({}, "text_uk"),
        "groups": ({"id": unused_id("group_", taken), "weight": "1", "items": []}, "name_uk"),
        "overrides": ({}, "scope"),
        "classes": ({"id": unused_id("class_", taken), "inclusive": "on"}, "name_uk"),
    }[name]
    sheet[name].append(blank)
    return f"{name}.{len(sheet[name]) - 1}.{first_field}"


def _add_item(sheet: Row, path: str) -> str:
    groups, position = _locate(sheet, path)
    if chosen := groups[position].pop("adding", ""):
        groups[position]["items"].append(_new_item(chosen))
    return f"{path}.adding"


def _new_item(indicator_id: str) -> Row:
    return item_row(Item(indicator="unnamed")) | {"indicator": indicator_id}


def _add_formula(sheet: Row, path: str) -> str:
    # Supplied figures are stored by id, so two methods' own formulas must not share one by chance.
    indicator_id = f"own_{secrets.token_hex(2)}"
    if path:
        groups, position = _locate(sheet, path)
        groups[position]["items"].append(_new_item(indicator_id))
    blank = indicator_row(indicator_id, Indicator(name=Text())) | {"supplied": ""}
    sheet["indicators"].append(blank)
    return f"indicators.{len(sheet['indicators']) - 1}.name_uk"


def _change_formula(sheet: Row, indicator_id: str) -> str:
    """Gives the method its own copy of a shared indicator."""
    if not (indicator_id := indicator_id or sheet.pop("changing", "")):
        return "changing"
    ids = [row.get("known_as") for row in sheet["indicators"]]
    if indicator_id not in ids:
        sheet["indicators"].append(indicator_row(indicator_id, shared_indicators()[indicator_id]))
        ids.append(indicator_id)
    return f"indicators.{ids.index(indicator_id)}.formula"


_VERBS: dict[str, Callable[[Row, str], str]] = {
    "remove": _remove,
    "raise": _raise,
    "add": _add,
    "add-item": _add_item,
    "add-formula": _add_formula,
    "change-formula": _change_formula,
}
