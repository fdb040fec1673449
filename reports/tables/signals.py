"""Weak signals: a drop in class, and the papers' early warnings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rating_site.templatetags.formats import text

from .alerts import RaisedAlert, alerts_of
from .groups import columns_of, group_merits, has_groups
from .rows import Row
from .selection import Selection


@dataclass(frozen=True)
class Signals:
    row: Row
    weakened: str
    """For one that dropped a class: the group whose sub-score fell the most."""
    raised_alerts: list[RaisedAlert]


def signals_of(selection: Selection, rows: Sequence[Row]) -> list[Signals]:
    alerts = alerts_of(selection.result, [row.key for row in rows if row.nearest.alerts])
    return [Signals(row, _weakened(row), alerts.get(row.key, [])) for row in rows]


def _weakened(row: Row) -> str:
    shown, keys = row.selection.shown, np.array([row.key])
    if row.class_change >= 0 or not has_groups(shown):
        return ""
    before, now = (
        columns_of(result, group_merits(result), keys)[:, 0]
        for result in map(shown.result, (row.selection.year_before, row.selection.year))
    )
    falls = np.nan_to_num(before - now)
    return text(shown.method.groups[falls.argmax()].name) if falls.max() > 0 else ""
