"""Every enterprise's name in memory. It finds what `enterprises.search.matching` does.

Neither database can use an index for a part of a word, and reading the whole country's names
takes them a fifth of a second. Here only the distinct words are read.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from enterprises.search import MAX_WORDS
from enterprises.statements.names import search_key
from enterprises.statements.packing import Flags, Integers
from scoring.engine.filings import Texts, keys_of

MAX_QUERY_LENGTH = 200


@dataclass(frozen=True)
class NameIndex:
    codes: Texts
    keys: Integers
    letters: Integers
    """The distinct words, each followed by a space."""
    ends: Integers
    """Where each distinct word's space stands among `letters`."""
    words: Integers
    owners: Integers
    """For each word of each name: which distinct word it is, and whose."""

    @classmethod
    def of(cls, names: Sequence[tuple[str, str]]) -> "NameIndex":
        """From pairs of a code and a search key. Results keep their order."""
        split = [search.split() for _, search in names]
        words, distinct = pd.factorize(np.array([w for name in split for w in name], object))
        letters = _letters("".join(f"{word} " for word in distinct))
        owners = np.repeat(np.arange(len(names)), list(map(len, split)))
        codes = [code for code, _ in names]
        ends = np.flatnonzero(letters == ord(" "))
        return cls(np.array(codes, "U9"), keys_of(codes), letters, ends, words, owners)

    def find(self, query: str) -> Integers:
        parts = search_key(query[:MAX_QUERY_LENGTH]).split()[:MAX_WORDS]
        if not parts:
            return self.keys[:0]
        found = np.logical_and.reduce([self._holding(part) for part in parts])
        if len(parts) == 1 and parts[0].isdecimal():
            found |= np.strings.startswith(self.codes, parts[0]) | (self.codes == parts[0].zfill(8))
        return np.asarray(self.keys[found])

    def _holding(self, part: str) -> Flags:
        first, *rest = _letters(part)
        positions = np.flatnonzero(self.letters == first)
        for letter in rest:  # A match never runs off the end, because a space stands there.
            positions = positions[self.letters[positions + 1] == letter] + 1
        is_hit, found = np.zeros(len(self.ends), bool), np.zeros(len(self.keys), bool)
        is_hit[np.searchsorted(self.ends, positions)] = True
        found[self.owners[is_hit[self.words]]] = True
        return found


def _letters(text: str) -> Integers:
    return np.frombuffer(text.encode("utf-32-le"), "<u4")
