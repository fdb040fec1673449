"""Consumer prices in Ukraine, from the World Bank: each year's average against the year before."""

import csv
from importlib.resources import files

_TABLE = (files(__package__) / "consumer_prices.csv").read_text(encoding="utf-8")
_INDEX = {int(year): float(index) for year, index in list(csv.reader(_TABLE.splitlines()))[1:]}


def inflation(year: int) -> float:
    """As a share. NaN for a year whose index is not known."""
    return _INDEX.get(year, float("nan")) / 100 - 1
