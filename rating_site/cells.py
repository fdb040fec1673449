"""Users' text on its way into a CSV file."""

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def inert(text: str) -> str:
    """An apostrophe in front stops a spreadsheet from running the cell as a formula."""
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def code_cell(code: str) -> str:
    """Excel drops leading zeros even from a quoted cell. Only digits may enter this formula."""
    needs_guard = code.startswith("0") and code.isascii() and code.isdecimal()
    return f'="{code}"' if needs_guard else inert(code)
