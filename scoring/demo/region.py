"""Settles invented enterprises in one real oblast, so that the demo has a regional rating."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from enterprises.statements.register.entry import Entry
from enterprises.statements.register.territories import parts_of, territory_of_region

REGION = "18"
_IN_REGION = 0.85


class _Owner(NamedTuple):
    type: str
    share: float
    form: str = ""
    """Takes the place of the name's legal form."""
    kved: str = ""
    word: str = ""


_OWNERS = (
    _Owner("private", 0.83),
    _Owner("state", 0.05, "ДП"),
    _Owner("municipal", 0.08, "КП", "36.00", "Водоканал"),
    _Owner("nonprofit", 0.04, "КНП", "86.10", "Лікарня"),
)


def settle(table: pd.DataFrame, seed: int = 0) -> tuple[pd.DataFrame, list[Entry]]:
    """The table of `invent` with most enterprises moved to REGION, and what the register says."""
    random, table, entries = np.random.default_rng(seed), table.copy(), []
    hromadas = [h for raion in parts_of(territory_of_region(REGION)) for h in parts_of(raion)]
    pull = random.lognormal(0, 1, len(hromadas))  # A few towns have most of the enterprises.
    for code, rows in table.groupby("edrpou").groups.items():
        owner = _OWNERS[random.choice(len(_OWNERS), p=[each.share for each in _OWNERS])]
        hromada = hromadas[random.choice(len(hromadas), p=pull / pull.sum())]
        if is_local := random.random() < _IN_REGION or table["region"][rows[0]] == REGION:
            table.loc[rows, "region"] = REGION
        if owner.form:
            table.loc[rows, "name"] = _renamed(table["name"][rows[0]], owner)
        if owner.kved:
            table.loc[rows, "kved"] = owner.kved
        entries.append(Entry(str(code), territory=hromada if is_local else None, type=owner.type))
    return table, entries


def _renamed(name: str, owner: _Owner) -> str:
    own = name[name.index("«") + 1 : -1]
    if owner.word:
        own = f"{own.partition('-')[0]}-{owner.word} {own.rpartition(' ')[2]}"
    return f"{owner.form} «{own}»"
