"""Which rows of a roster or a year's table pass a filter. Pages and the API share these."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from enterprises.statements.packing import Flags
from enterprises.statements.reference import sector_prefixes
from scoring.engine.declaration import Method

from .names import UNSTATED


def within(
    table: pd.DataFrame, regions: Collection[str], sectors: Collection[str], sizes: Collection[str]
) -> Flags:
    """An empty list does not limit."""
    wanted = np.ones(len(table), bool)
    if regions:
        wanted &= starting(table["region"], tuple(regions))
    if sectors:
        wanted &= starting(table["kved"], tuple(p for s in sectors for p in sector_prefixes(s)))
    if sizes:
        wanted &= table["size"].isin(sizes).to_numpy()
    return wanted


def of_grades(table: pd.DataFrame, method: Method, ids: Collection[str]) -> Flags:
    positions = [at for at, grade in enumerate(method.classes) if grade.id in ids]
    return np.isin(table["grade"].to_numpy(), positions)


def starting(codes: "pd.Series[Any]", prefixes: tuple[str, ...]) -> Flags:
    """Over a categorical column."""
    fits = [(code or UNSTATED).startswith(prefixes) for code in codes.cat.categories]
    return np.asarray(np.array(fits, bool)[codes.cat.codes.to_numpy()])
