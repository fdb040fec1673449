"""Who moved between two runs of a rating, and why."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from enterprises.models import Enterprise, Filing
from enterprises.statements.packing import Flags, Integers

from ..engine.filings import code_of, keys_of
from ..labels import grades_of
from ..models import Edition, Run, YearResult
from .scores import input_ids, remembered, rows_in, values_of, year_table
from .standing import Standing

_IDS_PER_QUERY = 10_000
_STANDING = ["score", "place", "grade", "note"]


class Reason(TextChoices):
    OWN = "own", _("Its own filing changed")
    JOINED = "joined", _("Joined the cohort")
    LEFT = "left", _("Left the cohort")
    METHOD = "method", _("The method changed")
    PEERS = "peers", _("Other enterprises changed")


@dataclass(frozen=True)
class Move:
    enterprise: Enterprise
    reason: Reason
    before: Standing | None
    after: Standing | None
    """None when it is not in the cohort."""
    gain: int
    """Places gained. 0 unless it is rated both times."""
    filings: Sequence[Filing]
    """The revisions that are behind the move, if they are its own."""


@dataclass(frozen=True)
class YearChange:
    """One year in two runs. A Paginator can page it: it has a length, and slices give Moves."""

    year: int
    before: YearResult | None
    after: YearResult | None
    reason: str = ""
    """Keep only the moves that have this reason."""
    hidden: tuple[int, ...] = ()
    """The keys of enterprises to leave out."""

    def counts(self) -> dict[Reason, int]:
        found = self._all_moves()["reason"].value_counts()
        return {reason: int(found[reason.value]) for reason in Reason if found[reason.value]}

    def __len__(self) -> int:
        return len(self._moves())

    def __getitem__(self, part: slice) -> list[Move]:
        rows = self._moves().iloc[part]
        enterprises = Enterprise.objects.in_bulk(list(map(code_of, rows.index)))
        revised = self._new_revisions(rows.index[rows["reason"].isin([Reason.OWN, Reason.JOINED])])
        before, after = _standings(self.before, rows.index), _standings(self.after, rows.index)
        return [
            Move(
                enterprises[code_of(key)],
                Reason(reason),
                before.get(key),
                after.get(key),
                int(gain),
                [f for f in revised[code_of(key)] if reason == Reason.OWN or f.year == self.year],
            )
            for key, reason, gain in rows.itertuples()
        ]

    def _moves(self) -> pd.DataFrame:
        moves = self._all_moves()
        return moves[moves["reason"] == self.reason] if self.reason else moves

    def _all_moves(self) -> pd.DataFrame:
        key = ("moves", self.before and self.before.pk, self.after and self.after.pk)
        moves = remembered(key, lambda: _moves(self.before, self.after))
        return moves[~moves.index.isin(self.hidden)] if self.hidden else moves

    def _new_revisions(self, keys: Any) -> dict[str, list[Filing]]:
        found = defaultdict(list)
        if len(keys):
            filings = Filing.objects.filter(enterprise_id__in=list(map(code_of, keys)))
            revisions = list(filings.defer("current", "previous").order_by("year"))
            is_new = np.isin([filing.pk for filing in revisions], _new_ids(self.before, self.after))
            for at in np.flatnonzero(is_new):
                found[revisions[at].enterprise_id].append(revisions[at])
        return found


def previous_edition(edition: Edition) -> Edition | None:
    """A withdrawn one is passed over: its scores are not shown even in a comparison."""
    earlier = edition.rating.editions.filter(number__lt=edition.number, withdrawn_at=None)
    return earlier.select_related("run").first()


def compare_runs(before: Run, after: Run, hidden: Iterable[int] = ()) -> dict[int, YearChange]:
    """The years whose inputs differ, in rising order."""
    old, new = (
        {result.year: result for result in run.results.select_related("methodology")}
        for run in (before, after)
    )
    return {
        year: YearChange(year, old.get(year), new.get(year), hidden=tuple(hidden))
        for year in sorted(old.keys() | new.keys())
        if year not in old or year not in new or old[year].fingerprint != new[year].fingerprint
    }


def _moves(before: YearResult | None, after: YearResult | None) -> pd.DataFrame:
    """`reason` and `gain` by key: the causes first, then the longest moves."""
    old, new = (year_table(r).index if r else pd.Index([], dtype="int64") for r in (before, after))
    parts = [
        pd.DataFrame({"reason": Reason.JOINED.value, "gain": 0}, new.difference(old)),
        pd.DataFrame({"reason": Reason.LEFT.value, "gain": 0}, old.difference(new)),
    ]
    if before and after:
        parts.append(_moves_within(before, after, old.intersection(new)))
    moves = pd.concat(parts)
    moves["reason"] = pd.Categorical(moves["reason"], Reason.values)
    return moves.iloc[np.lexsort((moves.index, -moves["gain"].abs(), moves["reason"].cat.codes))]


def _moves_within(before: YearResult, after: YearResult, keys: pd.Index) -> pd.DataFrame:
    old, new = year_table(before).loc[keys], year_table(after).loc[keys]
    shown_old, shown_new = (
        table[_STANDING].round(after.method.decimals).fillna(np.inf) for table in (old, new)
    )
    moved = (shown_old != shown_new).any(axis=1).to_numpy()
    if before.method.fingerprint == after.method.fingerprint:
        is_own = _own_change(before, after, old, new)
        reasons = np.where(is_own, Reason.OWN.value, Reason.PEERS.value)
        moved = moved | is_own
    else:
        reasons = np.full(len(keys), Reason.METHOD.value)
    gain = (old["place"] - new["place"]).where((old["place"] > 0) & (new["place"] > 0), 0)
    return pd.DataFrame({"reason": reasons, "gain": gain}, keys)[moved]


def _own_change(
    before: YearResult, after: YearResult, old: pd.DataFrame, new: pd.DataFrame
) -> Flags:
    """A new revision counts only if it changes something that the method reads."""
    keys = new.index.to_numpy()
    taken_back = _new_ids(after, before)
    revised = np.isin(keys, _owners(np.concatenate([_new_ids(before, after), taken_back])))
    was, now = values_of(before, keys[revised]), values_of(after, keys[revised])
    differs = ~np.isclose(was, now, rtol=0, atol=1e-12, equal_nan=True).all(axis=0)
    for column in ("note", "kved") if after.method.overrides or after.peers else ("note",):
        differs |= old[column].to_numpy()[revised] != new[column].to_numpy()[revised]
    revised[np.flatnonzero(revised)] = differs
    return revised


def _new_ids(before: YearResult | None, after: YearResult | None) -> Integers:
    def find() -> Integers:
        old, new = (input_ids(r) if r else np.zeros(0, np.int64) for r in (before, after))
        return new[~np.isin(new, old)]

    return remembered(("new inputs", before and before.pk, after and after.pk), find)


def _owners(filing_ids: Integers) -> Integers:
    batches = np.array_split(filing_ids, len(filing_ids) // _IDS_PER_QUERY + 1)
    codes = Filing.objects.values_list("enterprise_id", flat=True)
    return keys_of(code for batch in batches for code in codes.filter(pk__in=batch.tolist()))


def _standings(result: YearResult | None, keys: pd.Index) -> dict[Hashable, Standing]:
    if not result:
        return {}
    table, grades = year_table(result), grades_of(result.method)
    rows = rows_in(table.loc[keys.intersection(table.index)])
    return {row["key"]: Standing.decode(row, grades) for row in rows}
