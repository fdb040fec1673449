"""CSV as Ukrainian Excel reads it: UTF-8 with a BOM, semicolons and decimal commas."""

import codecs
import csv
from collections.abc import Callable
from typing import IO, Any

from django.utils.translation import gettext

from rating_site.cells import code_cell, inert

from .sheet import About, Kind, Sheet


def write_csv(sheet: Sheet, file: IO[bytes]) -> None:
    writer = csv.writer(codecs.getwriter("utf-8-sig")(file), delimiter=";")
    at = len(sheet.columns) - sheet.added_columns
    titles = [inert(column.title) for column in sheet.columns]
    writer.writerow([*titles[:at], gettext("About this file"), *titles[at:]])
    texts = [_TEXTS[column.kind] for column in sheet.columns]
    about = _in_one_cell(sheet.about)
    for row in sheet.rows:
        cells = ["" if cell is None else text(cell) for text, cell in zip(texts, row, strict=True)]
        writer.writerow([*cells[:at], about, *cells[at:]])
        about = ""


def _in_one_cell(about: About) -> str:
    """Lines above or below the table would break sorting, and every program that reads it."""
    facts = [f"{label}: {value}" for label, value in about.facts]
    return inert(" | ".join([about.title, *about.cautions, *facts]))


def _number(value: float) -> str:
    return f"{value:z.6f}".rstrip("0").rstrip(".").replace(".", ",")


_TEXTS: dict[Kind, Callable[[Any], str]] = {
    "text": inert,
    "code": code_cell,
    "number": _number,
    "share": lambda share: _number(round(share * 100, 1)) + "%",
    "grade": lambda grade: inert(grade.name),
}
