"""What a result's fingerprint is made of. Editions depend on it: alter it only in a new format."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..engine.filings import FilingArrays
from ..models import YearResult

Supplied = Mapping[str, Mapping[str, float | str]]
"""By code, then by indicator."""

_JOINED = 20_000


@dataclass(frozen=True)
class Digest:
    """Of one year's filings: their content alone, so that it is the same on any database."""

    statements: Any
    """A SHA-256 that the supplied figures have yet to be added to."""
    supplied: Supplied

    @classmethod
    def of(
        cls,
        filings: FilingArrays,
        current: Sequence[bytes],
        previous: Sequence[bytes],
        supplied: Supplied,
    ) -> "Digest":
        digest = hashlib.sha256(filings.keys.astype("<i8").tobytes())
        for texts in (filings.kinds, filings.forms, filings.kveds, filings.regions):
            digest.update(texts.astype("<U5").view("<u4").astype("u1").tobytes())
        digest.update(np.nan_to_num(filings.employees, nan=-1).astype("<f8").tobytes())
        digest.update(filings.has_errors.tobytes())
        for packed in (current, previous):
            digest.update(np.fromiter(map(len, packed), "<i8").tobytes())
            for start in range(0, len(packed), _JOINED):
                digest.update(b"".join(packed[start : start + _JOINED]))
        return cls(digest, supplied)

    def text(self, stored_format: int) -> str:
        supplied = self.supplied if stored_format == 1 else _without_negative_zeros(self.supplied)
        digest = self.statements.copy()
        digest.update(json.dumps(supplied, sort_keys=True).encode())
        return str(digest.hexdigest())


def fingerprint_of(result: YearResult, digests: Mapping[int, Digest]) -> str:
    years = sorted((year, digest.text(result.format)) for year, digest in digests.items())
    content = [result.method.fingerprint, result.year, float(result.euro_rate or 0), years]
    if result.format > 1:
        content += [result.format, result.peers]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def _without_negative_zeros(supplied: Supplied) -> Supplied:
    """PostgreSQL's JSON has none, so they would not survive a move to it."""
    return {
        code: {name: 0.0 if value == 0 else value for name, value in figures.items()}
        for code, figures in supplied.items()
    }
