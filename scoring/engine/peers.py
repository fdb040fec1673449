"""Sector peers: each enterprise is scored among its division, its section or the whole cohort."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from enterprises.statements.packing import Flags, Integers
from enterprises.statements.reference import SECTION_OF_DIVISION, SECTIONS
from rating_site.messages import gettext_noop as _

from .declaration import Method
from .filings import Texts

SECTOR = "sector"
"""The value of `Cohort.peers` that asks for them."""
WHOLE = "all"
"""The name of the group that is the whole cohort."""
LEAST_IN_SECTOR = 20
UNEQUAL_GROUPS = _(
    "This method’s scores depend on how many enterprises are compared, so the overall place "
    "favours small sectors. Go by the place among peers."
)


@dataclass(frozen=True)
class PeerGroup:
    name: str
    """A КВЕД division such as `10`, a section such as `C`, or WHOLE."""
    members: Integers
    """The positions of all who are compared. A section includes its large divisions."""
    own: Flags
    """Which of the members take their score from this group."""


def sector_groups(kveds: Texts, takes_part: Flags) -> Iterator[PeerGroup]:
    """The divisions and sections that score somebody. Everyone else is left to the whole cohort."""
    waiting = takes_part.copy()
    for names in sectors_of(kveds):
        for name in np.unique(names[waiting & (names != "")]).tolist():
            members = np.flatnonzero(takes_part & (names == name))
            if len(members) >= LEAST_IN_SECTOR:
                yield PeerGroup(name, members, waiting[members])
                waiting[members] = False


def depends_on_group_size(method: Method) -> bool:
    return method.normalise in ("place", "share", "vector")


def sectors_of(kveds: Texts) -> tuple[Texts, Texts]:
    """Each code's division and section; empty where the code names none."""
    codes, positions = np.unique(kveds.astype("U2"), return_inverse=True)
    sections = np.array([SECTION_OF_DIVISION.get(code, "") for code in codes.tolist()], "U1")
    return np.where(sections != "", codes, "")[positions], sections[positions]


def in_group(kveds: Texts, name: str) -> Flags:
    if name == WHOLE:
        return np.ones(len(kveds), bool)
    return np.asarray(sectors_of(kveds)[name in SECTIONS] == name)
