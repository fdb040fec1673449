"""A sheet's cells: their addresses, and the ones that a merged cell covers."""

Row = tuple[int, list[str]]
"""A row's number, and its cells from column A on."""


class Covered(str):
    """A cell under a merged one. It reads as empty, and keeps the merged cell's text."""

    __slots__ = ("is_below", "text")
    text: str
    is_below: bool
    """It is in the merged cell's first column."""

    def __new__(cls, text: str, is_below: bool) -> "Covered":
        cell = super().__new__(cls)
        cell.text, cell.is_below = text, is_below
        return cell


def letter_of(column: int) -> str:
    """A, B … Z, AA, for columns counted from 0."""
    return (letter_of(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def address(row: int, column: int) -> str:
    return f"{letter_of(column)}{row}"
