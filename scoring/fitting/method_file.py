"""Writes a method as TOML, laid out like the built-in ones."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from ..engine.declaration import Method
from ..engine.library import shared_indicators


def to_toml(method: Method) -> str:
    """Shared indicators are left to their ids."""
    declared, shared = method.to_json(), shared_indicators()
    own = {
        key: indicator
        for key, indicator in declared.pop("indicators").items()
        if method.indicators[key] != shared.get(key)
    }
    lists = {key: declared.pop(key, []) for key in ("own", "groups", "classes", "overrides")}
    tables = [
        "".join(_fields(declared)),
        *(f"[[{key}]]\n{''.join(_fields(row))}" for key, rows in lists.items() for row in rows),
        *(f"[indicators.{key}]\n{''.join(_fields(fields))}" for key, fields in own.items()),
    ]
    return "\n".join(tables)


def _fields(table: Mapping[str, Any]) -> Iterator[str]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from (f"{key}.{part} = {_inline(each)}\n" for part, each in value.items())
        elif key == "items":
            yield "items = [\n" + "".join(f"    {_inline(item)},\n" for item in value) + "]\n"
        else:
            yield f"{key} = {_inline(value)}\n"


def _inline(value: Any) -> str:
    match value:
        case dict():
            return "{ " + ", ".join(f"{k} = {_inline(each)}" for k, each in value.items()) + " }"
        case list():
            return f"[{', '.join(map(_inline, value))}]"
        case float() if value.is_integer():
            return str(int(value))
    # TOML's strings are JSON's, but for the delete character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
