"""An enterprise as it stands now, which is what its row stores."""

from collections.abc import Sequence
from struct import Struct
from typing import Any, NamedTuple

from ..statement import Statement
from .guessing import DEFENCE_SECTORS, guess_type, is_military
from .new_sectors import filed_code
from .record import Record
from .territories import region_of, territory_of_region

MAX_FORMER_NAMES = 10

_LINE = Struct("<Hd")
_REVENUE = Struct("<H").pack(2000)


class Description(NamedTuple):
    name: str
    kved: str
    region_id: str | None
    former_names: str
    revenue: float
    territory: str
    type: str
    type_is_guessed: bool
    earlier_facts: Any
    closed: int | None
    hidden: bool

    @property
    def facts(self) -> tuple[Any, ...]:
        """Those that no filing holds, from `territory` on."""
        return self[self._fields.index("territory") :]


def description_of(
    record: Record, was: Description | None = None, *, forget: bool = False
) -> Description:
    """The name that it `was` known by becomes a former one, unless it is to be forgotten."""
    if not (was or record.entries) and (plain := _plain(record.statements)):
        return plain
    if was and not record.statements:
        # Editions may still show it, so it keeps what it was last known by.
        last = Statement("", 0, was.name, kved=was.kved, region=was.region_id or "")
        record = Record([last], record.entries)
    name = record.said("name").value or (was.name if was and not forget else "")
    now = record.facts()
    return Description(
        name,
        record.said("kved").value or "",
        region_of(now.territory) or None,
        _former_names(name, record, was, forget=forget),
        _revenue(record.statements[-1].current) if record.statements else 0.0,
        *now,
        _earlier_facts(record),
        record.closed(),
        record.hidden().value,
    )


def _plain(statements: Sequence[Statement]) -> Description | None:
    """A short cut for a national import, where nearly every enterprise's years have one header."""
    headers = {(s.name, s.kved, s.region) for s in statements}
    if len(headers) != 1 or any(s.problems and filed_code(s) for s in statements):
        return None
    name, kved, region = headers.pop()
    about = (name, kved, region or None, "", _revenue(statements[-1].current))
    facts = (territory_of_region(region), guess_type(name, kved), True, None, None)
    return Description(*about, *facts, kved in DEFENCE_SECTORS or is_military(name))


def _former_names(name: str, record: Record, was: Description | None, *, forget: bool) -> str:
    names = [statement.name for statement in record.statements]
    names += [entry.name for entry in record.entries if entry.name]
    if was:
        names = [*was.former_names.splitlines(), *([] if forget else [was.name]), *names]
    former = [other for other in dict.fromkeys(names) if other and other != name]
    return "\n".join(former[-MAX_FORMER_NAMES:])


def _earlier_facts(record: Record) -> list[list[Any]] | None:
    rows = [
        [year - 1, *before]
        for year in record.turning_years()
        if (before := record.facts(year - 1)) != record.facts(year)
    ]
    return rows or None


def _revenue(packed: bytes) -> float:
    """Without unpacking the other lines."""
    at = packed.find(_REVENUE)
    while at > 0 and at % _LINE.size:
        at = packed.find(_REVENUE, at + 1)
    return _LINE.unpack_from(packed, at)[1] if at >= 0 else 0.0
