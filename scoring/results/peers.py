"""The groups that scored a stored result's members. Without sector peers there is one: `all`."""

from collections.abc import Iterator

import numpy as np

from enterprises.statements.packing import Flags
from enterprises.statements.reference import SECTIONS

from ..engine.peers import WHOLE, in_group
from ..engine.rating import NOTES, Scores, score_values
from ..engine.yardstick import Yardstick, norms_of
from ..models import YearResult
from .scores import all_values, remembered, yardstick_of, year_table

_TOOK_PART = [NOTES.index(note) for note in ("", "too_few_peers", "low_coverage")]


def peer_members(result: YearResult, peers: str) -> Flags:
    """Over the `year_table`: the rated who are in this group. A section has all its divisions."""
    return _in_group(result, peers) & (year_table(result)["place"].to_numpy() > 0)


def scored_by(result: YearResult) -> Iterator[tuple[Flags, Yardstick]]:
    """Each group's yardstick, with the rows of the `year_table` whose scores it gave."""
    names = year_table(result)["peers"]
    for name in filter(None, names.unique()):
        yield (names == name).to_numpy(), yardstick_of(result, name)


def group_rating(result: YearResult, peers: str) -> tuple[Flags, Scores]:
    """The rows of a group's members, and the rating of them alone."""
    table = year_table(result)
    rows = _in_group(result, peers) & table["note"].isin(_TOOK_PART).to_numpy()
    norms = norms_of(
        result.method, table.index.to_numpy()[rows], table["kved"][rows].to_numpy("U5")
    )
    values = remembered(("values", result.pk), lambda: all_values(result))
    return rows, score_values(result.method, values[:, rows], None, norms)


def mixes_divisions(result: YearResult) -> bool:
    """Whether somebody is scored among enterprises of another КВЕД division."""
    table = year_table(result)
    divisions = set(table["division"][table["place"] > 0].unique()) - {""}
    return len(divisions) > 1 and bool(table["peers"].isin([WHOLE, *SECTIONS]).any())


def _in_group(result: YearResult, peers: str) -> Flags:
    divisions = year_table(result)["division"].cat
    return in_group(np.array(divisions.categories, "U2"), peers)[divisions.codes.to_numpy()]
