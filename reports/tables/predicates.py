"""Which rows of a roster or a year's members pass a filter. Pages and the API share these."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
import pandas as pd

from enterprises.statements.packing import Flags
from enterprises.statements.reference import sector_prefixes
from enterprises.statements.register.territories import RAION, exact_territory, parts_of
from scoring.engine.declaration import Method

from .names import UNPLACED, UNSTATED


def within(
    table: pd.DataFrame,
    regions: Collection[str] = (),
    sectors: Collection[str] = (),
    sizes: Collection[str] = (),
    territories: Collection[str] = (),
    types: Collection[str] = (),
) -> Flags:
    """An empty list does not limit."""
    wanted = np.ones(len(table), bool)
    if regions:
        wanted &= starting(table["region"], tuple(regions))
    if sectors:
        wanted &= starting(table["kved"], tuple(p for s in sectors for p in sector_prefixes(s)))
    if sizes:
        wanted &= table["size"].isin(sizes).to_numpy()
    if territories:
        wanted &= fitting(table["territory"], lambda at: any(_lies_in(at, t) for t in territories))
    if types:
        wanted &= table["type"].isin(types).to_numpy()
    return wanted


def of_grades(table: pd.DataFrame, method: Method, ids: Collection[str]) -> Flags:
    positions = [at for at, grade in enumerate(method.classes) if grade.id in ids]
    return np.isin(table["grade"].to_numpy(), positions)


def fitting(codes: "pd.Series[Any]", fits: Callable[[str], bool]) -> Flags:
    """Over a categorical column."""
    answers = np.array(list(map(fits, codes.cat.categories)), bool)
    return np.asarray(answers[codes.cat.codes.to_numpy()])


def starting(codes: "pd.Series[Any]", prefixes: tuple[str, ...]) -> Flags:
    return fitting(codes, lambda code: (code or UNSTATED).startswith(prefixes))


def unit_of(territory: str, level: int) -> str:
    """Its raion or hromada; empty if that is not known. Kyiv and Sevastopol are their own."""
    return territory[:level] if len(territory) >= level or not parts_of(territory) else ""


def territory_filter(text: str) -> str:
    """A territory's code, `none` for no known raion, or a raion's with `-none` for no hromada."""
    if text == UNSTATED:
        return text
    territory = exact_territory(text.removesuffix(UNPLACED))
    return territory + UNPLACED if territory and text.endswith(UNPLACED) else territory


def _lies_in(territory: str, asked: str) -> bool:
    if asked == UNSTATED:
        return not unit_of(territory, RAION)
    return territory.startswith(asked) or territory + UNPLACED == asked
