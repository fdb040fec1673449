"""Which enterprises a rating compares."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from enterprises.statements.identifiers import parse_edrpou, parse_region, parse_sector
from enterprises.statements.packing import Flags
from enterprises.statements.problems import RefusedError
from enterprises.statements.register.territories import exact_territory
from enterprises.statements.register.types import parse_type
from enterprises.statements.sizes import SIZES, size_classes
from rating_site.messages import UserError, excerpt
from rating_site.messages import gettext_noop as _

from .filings import FilingArrays, Texts, keys_of
from .peers import SECTOR, WHOLE
from .yardstick import in_sectors


@dataclass(frozen=True)
class Cohort:
    """An empty field does not limit."""

    regions: tuple[str, ...] = ()
    sectors: tuple[str, ...] = ()
    sizes: tuple[str, ...] = ()
    enterprises: tuple[str, ...] = ()
    top: int | None = None
    """The largest by revenue among those rated in the last year."""
    territories: tuple[str, ...] = ()
    """How their КАТОТТГ codes begin."""
    types: tuple[str, ...] = ()
    peers: str = ""
    """`sector` scores each member within its sector. Empty: all are scored together."""

    @classmethod
    def of(
        cls,
        regions: Iterable[str] = (),
        sectors: Iterable[str] = (),
        sizes: Iterable[str] = (),
        enterprises: Iterable[str] = (),
        top: int | None = None,
        territories: Iterable[str] = (),
        types: Iterable[str] = (),
        peers: str | None = "",
    ) -> "Cohort":
        """From what a user wrote. Raises UserError for a code that means nothing."""
        if top is not None and top < 1:
            raise UserError(_("The number of the largest enterprises must be at least 1."))
        if peers and peers not in (SECTOR, WHOLE):
            raise UserError(
                _("“{text}” is not a kind of peers: sector or all."), text=excerpt(peers)
            )
        return cls(
            _parsed(regions, parse_region, _("“{text}” is not a region of Ukraine.")),
            _parsed(sectors, parse_sector, _("“{text}” is not a КВЕД-2010 section or code.")),
            _parsed(sizes, _size, _("“{text}” is not a size: micro, small, medium or large.")),
            _parsed(enterprises, _code, _("“{text}” is not a valid ЄДРПОУ code.")),
            top,
            _parsed(
                territories,
                exact_territory,
                _("“{text}” is not a КАТОТТГ code of an oblast, raion or hromada."),
            ),
            _parsed(
                types,
                parse_type,
                _("“{text}” is not a type: private, state, municipal or nonprofit."),
            ),
            SECTOR if peers == SECTOR else "",
        )

    def to_json(self) -> dict[str, Any]:
        return {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(self).items()}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Cohort":
        fields: dict[str, Any] = {
            k: tuple(v) if isinstance(v, list) else v for k, v in data.items()
        }
        return cls(**fields)

    def admits(self, filings: FilingArrays, sizes: Texts) -> Flags:
        """By everything but `top`."""
        admitted = np.ones(len(filings.keys), bool)
        if self.regions:
            admitted &= np.isin(filings.regions, self.regions)
        if self.sectors:
            admitted &= in_sectors(filings.kveds, self.sectors)
        if self.sizes:
            admitted &= np.isin(sizes, self.sizes)
        if self.enterprises:
            admitted &= np.isin(filings.keys, keys_of(self.enterprises))
        if self.reads_register and admitted.any():
            assert filings.facts
            admitted[admitted] = self.admits_facts(filings.facts(filings.keys[admitted]))
        return admitted

    @property
    def reads_register(self) -> bool:
        return bool(self.territories or self.types)

    def admits_facts(self, facts: pd.DataFrame) -> Flags:
        admitted = np.ones(len(facts), bool)
        if self.territories:
            inside = [t for t in facts["territory"].unique() if t.startswith(self.territories)]
            admitted &= facts["territory"].isin(inside).to_numpy()
        if self.types:
            admitted &= facts["type"].isin(self.types).to_numpy()
        return admitted


def sizes_of(filings: FilingArrays, euro_rate: float) -> Texts:
    lines = filings.current
    return size_classes(lines[1300], lines[2000], filings.employees, euro_rate)


def _parsed(texts: Iterable[str], parse: Any, complaint: str) -> tuple[str, ...]:
    codes = set()
    for text in [texts] if isinstance(texts, str) else map(str, texts):
        if not (code := parse(text)):
            raise UserError(complaint, text=excerpt(text))
        codes.add(code)
    return tuple(sorted(codes))


def _size(text: str) -> str:
    return size if (size := text.strip().lower()) in SIZES else ""


def _code(text: str) -> str:
    try:
        return parse_edrpou(text)
    except RefusedError:
        return ""
