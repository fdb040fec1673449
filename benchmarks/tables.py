"""The tables that are measured: the whole, a tenth of it, and one of an oblast's size."""

import lzma
import shutil
import sys
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from scoring.demo.invention import invent

from . import timing

OBLAST_ROWS = 20_758


@dataclass(frozen=True)
class Tables:
    whole: Path
    tenth: Path
    oblast: Path
    rows: int


def prepare(folder: Path, given: Path | None, oblast: Path | None, enterprises: int) -> Tables:
    whole = folder / "whole.csv"
    if not given:
        invent(enterprises, years=(2019, 2020, 2021, 2022)).to_csv(whole, index=False)
    elif given.suffix == ".xz":
        with lzma.open(given) as packed, whole.open("wb") as unpacked:
            shutil.copyfileobj(packed, unpacked)
    else:
        whole = given
    with whole.open("rb") as file:
        rows = sum(1 for _ in file) - 1
    oblast = oblast or _first_rows(whole, OBLAST_ROWS, folder / "oblast.csv")
    return Tables(whole, _first_rows(whole, rows // 10, folder / "tenth.csv"), oblast, rows)


def _first_rows(table: Path, count: int, target: Path) -> Path:
    with table.open("rb") as source, target.open("wb") as file:
        file.writelines(islice(source, count + 1))
    return target


def parse_with_pandas(table: Path) -> timing.Usage:
    """The fastest of a whole and a chunked parse, each run twice."""
    with table.open("rb") as file:
        separator = chr(max(b";,	", key=file.readline().count))
    arguments = f"{str(table)!r}, sep={separator!r}, encoding_errors='replace'"
    ways = (f"read_csv({arguments})", f"for _ in read_csv({arguments}, chunksize=50_000): pass")
    commands = [
        [sys.executable, "-W", "ignore", "-c", f"from pandas import read_csv\n{way}"]
        for way in ways * 2
    ]
    return min(map(timing.run, commands), key=lambda usage: usage.seconds)
