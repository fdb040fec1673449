"""The blocks that `report.typ` can lay out. They reach it as JSON, so text is never markup."""

import json
import subprocess
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from django.utils.translation import gettext

from rating_site.language import language
from scoring.labels import ShownGrade

from ..palette import tone_colours
from ..sheet import Fact

Block = dict[str, Any]
Cell = str | dict[str, Any]

_DIGIT, _SMALL_DIGIT, _BADGE, _PADDING = 1.55, 1.25, 6.2, 2.8
"""Widths in a table of `report.typ`, in millimetres."""
_TYPESETTER = Path(__file__).with_name("typeset.py")
_MOST_SECONDS = 120


def render(
    title: str, kicker: str, lead: str, footer: str, blocks: Iterable[Block], one_page: bool = False
) -> bytes:
    """With `one_page`, the report is made up to a quarter smaller if it then fits on one."""
    data = {
        "language": language(),
        "title": title,
        "kicker": kicker,
        "lead": lead,
        "footer": footer,
        "page": gettext("Page {number} of {count}"),
        "blocks": list(blocks),
        "one-page": one_page,
    }
    return _typeset("report.typ", "pdf", data)


def picture(bars: Block) -> bytes:
    """A bar chart as PNG."""
    return _typeset("picture.typ", "png", bars)


def _typeset(template: str, format: str, data: Block) -> bytes:
    return subprocess.run(
        [sys.executable, _TYPESETTER, template, format],
        input=json.dumps(data, ensure_ascii=False, allow_nan=False).encode(),
        stdout=subprocess.PIPE,
        timeout=_MOST_SECONDS,
        check=True,
    ).stdout


def section(title: str, *blocks: Block, hint: str = "", whole: bool = True) -> Block:
    """A `whole` section is not split between pages, so it must fit on one."""
    return {"kind": "section", "title": title, "hint": hint, "blocks": blocks, "whole": whole}


def paragraph(text: str, large: bool = False) -> Block:
    return {"kind": "paragraph", "text": text, "large": large}


def notices(texts: Iterable[str]) -> Block:
    return {"kind": "notices", "texts": list(texts)}


def hint(text: str) -> Block:
    return {"kind": "hint", "text": text}


def facts(pairs: Iterable[Fact], label_width: float = 42) -> Block:
    return {"kind": "facts", "pairs": list(pairs), "width": label_width}


def figures(*pairs: Fact) -> Block:
    """Headline numbers, each as its label and its value."""
    return {"kind": "figures", "pairs": pairs}


def table(columns: Sequence[Block], rows: Sequence[Sequence[Cell]]) -> Block:
    """A row of one cell is a subheading."""
    fitted = [
        _widened(column, [row[at] for row in rows if len(row) > 1])
        for at, column in enumerate(columns)
    ]
    return {"kind": "table", "columns": fitted, "rows": rows}


def _widened(column: Block, cells: Sequence[Cell]) -> Block:
    """A number cannot wrap, so its column makes room for it."""
    if column["align"] != "right":
        return column
    return column | {"width": max(column["width"], width_of(cells))}


def width_of(cells: Sequence[Cell]) -> float:
    """In millimetres, for the longest piece that has no place to break."""

    def longest(text: str) -> int:
        return max(map(len, text.split(" ")))

    def width(cell: Cell) -> float:
        if isinstance(cell, str):
            return longest(cell) * _DIGIT
        main = longest(cell["text"]) * _DIGIT + _BADGE * bool(cell["mark"])
        return max(main, longest(cell["under"]) * _SMALL_DIGIT)

    return max(map(width, cells), default=0) + _PADDING


def words(title: str, share: float = 1) -> Block:
    """A column of text. It takes its share of the width that the others leave."""
    return {"title": title, "share": share, "align": "left"}


def fixed(title: str, millimetres: float, align: str = "right") -> Block:
    return {"title": title, "width": millimetres, "align": align}


def cell(
    text: str, *, under: str = "", grade: ShownGrade | None = None, strong: bool = False
) -> Cell:
    return {"text": text, "under": under, "mark": grade and mark(grade), "strong": strong}


def mark(grade: ShownGrade) -> Block:
    fill, ink = tone_colours(grade.tone)
    return {"text": grade.mark, "name": grade.name, "fill": fill, "ink": ink}


def legend(grades: Iterable[ShownGrade], signs: Mapping[str, str] | None = None) -> Block:
    return {"kind": "legend", "marks": list(map(mark, grades)), "signs": signs or {}}
