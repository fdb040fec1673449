"""Who dropped a class or shows early warnings, and why."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rating_site.templatetags.formats import text
from scoring.engine.analysis.alerts import ALERTS

from .alerts import RaisedAlert, alerts_of
from .groups import columns_of, group_merits, has_groups
from .rows import Row
from .selection import Selection
from .statuses import status_names

REASONS = ("watch", "several", "fell", *(alert.id for alert in ALERTS))


@dataclass(frozen=True)
class Reason:
    name: str
    count: int
    url: str
    is_chosen: bool


@dataclass(frozen=True)
class Entry:
    row: Row
    weakened: str
    """For one that dropped a class: the group whose sub-score fell the most."""
    raised_alerts: list[RaisedAlert]


def watch_list(selection: Selection) -> Selection:
    """The largest employers first."""
    status = selection.status if selection.status in REASONS else "watch"
    return selection.scope.but(status=status, sort="employees")


def reasons_of(watched: Selection) -> list[Reason]:
    names, reasons = status_names(watched.shown), []
    for status in REASONS:
        count, is_chosen = watched.but(status=status).count(), status == watched.status
        if status in names and (count or is_chosen):
            url = watched.but(status=status, sort="place").url("rating-watch")
            reasons.append(Reason(names[status], count, url, is_chosen))
    return reasons


def entries_of(watched: Selection, rows: Sequence[Row]) -> list[Entry]:
    warnings = alerts_of(watched.result, [row.key for row in rows if row.nearest.alerts])
    return [Entry(row, _weakened(row), warnings.get(row.key, [])) for row in rows]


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
