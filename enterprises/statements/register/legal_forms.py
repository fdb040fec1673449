"""The legal forms of КОПФГ, and the type that each implies."""

import re
from functools import cache, lru_cache

from ..names import search_key
from ..reference import read_table


@cache
def legal_forms() -> dict[str, dict[str, str]]:
    return {row["code"]: row for row in read_table("legal_forms")}


def type_of_legal_form(code: str | None) -> str:
    """Empty for a form, such as a branch, that enterprises of any type have."""
    return legal_forms().get(code or "", {}).get("type", "")


@lru_cache(maxsize=1024)
def parse_legal_form(text: str) -> str:
    """From its code or name; else empty. Codes newer than our list are kept."""
    if match := re.fullmatch(r"([1-9][0-9]{2})(?:[.,]0+|\W+\D.*)?", text.strip(), re.S):
        return match[1]
    key = search_key(text)
    return next((c for c, row in legal_forms().items() if search_key(row["name_uk"]) == key), "")
