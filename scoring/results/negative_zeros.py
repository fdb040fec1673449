"""Format 1 fingerprinted a supplied −0.0 with its sign, which a move to PostgreSQL loses.

The sign changes no score. So an edition is honest if its fingerprint matches for any choice of
signs, and this looks for that choice.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain, combinations, islice

import numpy as np

from ..engine.filings import code_of
from ..models import YearResult
from .fingerprints import Digest, fingerprint_of
from .scores import all_values, stored_rows

Zero = tuple[int, str, str]
"""A supplied figure that is zero: its year, code and indicator."""

_MOST_FIGURES_HASHED = 3_000_000
"""A few seconds' work."""


def matches_with_lost_signs(result: YearResult, digests: Mapping[int, Digest]) -> bool:
    figures = [
        ((year, code, name), value)
        for year, digest in digests.items()
        for code, supplied in digest.supplied.items()
        for name, value in supplied.items()
    ]
    zeros = [zero for zero, value in figures if value == 0]
    if result.format != 1 or not zeros:
        return False
    guesses = islice(_guesses(result, zeros), 2 + _MOST_FIGURES_HASHED // (len(figures) + 50))
    signed = (_signed(digests, negative) for negative in guesses)
    return any(fingerprint_of(result, each) == result.fingerprint for each in signed)


def _guesses(result: YearResult, zeros: list[Zero]) -> Iterator[set[Zero]]:
    """The likeliest first. Stored indicator values kept their signs, so those are not guessed."""
    seen = _stored_signs(result)
    negative = {zero for zero in zeros if seen.get(zero)}
    unseen = [zero for zero in zeros if zero not in seen]
    yield negative
    yield negative | set(unseen)
    for some in chain.from_iterable(combinations(unseen, n) for n in range(1, len(unseen))):
        yield negative | set(some)


def _stored_signs(result: YearResult) -> dict[Zero, bool]:
    """Whether each zero among the indicator values of the result's runs is negative."""
    signs = {}
    for each in YearResult.objects.filter(runs__results=result, format=1).distinct():
        values, keys = all_values(each), stored_rows(each)["key"]
        for row, column in np.argwhere(values == 0).tolist():
            zero = (each.year, code_of(keys[column]), each.method.items[row].indicator)
            if each == result or each.year != result.year:
                signs[zero] = bool(np.signbit(values[row, column]))
    return signs


def _signed(digests: Mapping[int, Digest], negative: set[Zero]) -> dict[int, Digest]:
    supplied = {year: dict(digest.supplied) for year, digest in digests.items()}
    for year, code, name in negative:
        supplied[year][code] = {**supplied[year][code], name: -0.0}
    return {year: replace(digest, supplied=supplied[year]) for year, digest in digests.items()}
