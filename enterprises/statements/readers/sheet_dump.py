"""Writes the workbook on standard input to standard output, as a line of JSON for each row.

It runs in a limited process. Calamine lays a sheet out as a full rectangle and aborts when that
does not fit, so one far cell in a tiny file would otherwise end the server.
"""

import io
import json
import sys
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from .cells import number_text
from .limited import OVER_LIMIT
from .sheet_marks import Marks, UnplacedErrorCellError, marks_of

DAMAGED, PROTECTED, ERROR_CELLS = 3, 4, 6


def _text(value: Any) -> str:
    if isinstance(value, float):
        return number_text(f"{value:.15g}")
    return (
        f"{value.day:02}.{value.month:02}.{value.year}" if isinstance(value, date) else str(value)
    )


def _rows(sheet: CalamineSheet, marks: Marks) -> Iterator[tuple[int, list[str]]]:
    """Equally long, from column A, and with the cells that have no value written in."""
    valueless: dict[int, dict[int, str]] = defaultdict(dict)
    for (row, column), text in marks.texts.items():
        valueless[row][column] = text
    left, right = (sheet.start[1], sheet.end[1]) if sheet.start and sheet.end else (0, 0)
    width = max([right, *(column for _row, column in marks.texts)]) + 1
    filled = enumerate(sheet.iter_rows() if sheet.start else ())
    nothing: list[Any] = []
    below = ((row, nothing) for row in sorted(valueless) if not sheet.end or row > sheet.end[0])
    for rows in (filled, below):
        for row, values in rows:
            if values.count("") == len(values) and row not in valueless:
                continue
            cells = [""] * left + [
                value if type(value) is str else _text(value) for value in values
            ]
            cells += [""] * (width - len(cells))
            for column, text in valueless.get(row, {}).items():
                cells[column] = text
            yield row + 1, cells


def _dump(content: bytes) -> None:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    marks = marks_of(content, workbook.sheet_names)
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        if about.visible != SheetVisibleEnum.Visible:
            print(json.dumps({"name": about.name, "hidden": True}))
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        merged = sheet.merged_cell_ranges or marks[about.name].merged
        print(json.dumps({"name": about.name, "hidden": False, "merged": merged}))
        for row in _rows(sheet, marks[about.name]):
            print(json.dumps(row))


def main() -> int:
    content = sys.stdin.buffer.read()
    try:
        _dump(content)
    except PasswordError:
        return PROTECTED
    except UnplacedErrorCellError:
        return ERROR_CELLS
    except MemoryError:
        return OVER_LIMIT
    except BaseException as error:  # A panic in calamine is no Exception.
        return OVER_LIMIT if "limit exceeded" in str(error) else DAMAGED
    return 0


if __name__ == "__main__":
    sys.exit(main())
