"""The sets of enterprises that `?status=` can name."""

import numpy as np
from django.utils.translation import gettext

from enterprises.statements.packing import Flags
from scoring.engine.analysis.alerts import ALERTS
from scoring.engine.rating import NOTES
from scoring.labels import NOTE_NAMES
from scoring.visibility import VisibleRun

from .enterprises import not_filed
from .roster import roster

ALERT_BITS = {alert.id: 1 << position for position, alert in enumerate(ALERTS)}


def main_statuses(shown: VisibleRun) -> dict[str, str]:
    """Those that are offered in the table's filter."""
    names = {"rated": gettext("Rated enterprises")}
    if shown.grades:
        names |= {"rose": gettext("Moved up a class"), "fell": gettext("Dropped a class")}
    if shown.has_statements:
        names |= {
            "negative_equity": gettext("Negative equity"),
            "unrated": gettext("Filed, but not rated"),
            "not_filed": gettext("Have not filed"),
            "left": gettext("Filed, but no longer in the rating"),
        }
    return names


def status_names(shown: VisibleRun) -> dict[str, str]:
    return {
        **main_statuses(shown),
        "watch": gettext("On the watch list"),
        "several": gettext("Three reasons or more"),
        **{note: str(name) for note, name in NOTE_NAMES.items()},
        **{alert.id: gettext(alert.title) for alert in ALERTS},
    }


def with_status(shown: VisibleRun, year: int, status: str) -> Flags:
    """Over the roster."""
    frame = roster(shown, year)

    def column(name: str) -> np.ndarray:
        return frame[name].to_numpy()

    if status in NOTE_NAMES:
        return np.asarray(column("note") == NOTES.index(status))
    if status in ALERT_BITS:
        return np.asarray(column("alerts") & ALERT_BITS[status] > 0)
    tests = {
        "rated": lambda: column("place") > 0,
        "unrated": lambda: column("note") > 0,
        "rose": lambda: column("class_change") > 0,
        "fell": lambda: column("class_change") < 0,
        "watch": lambda: (column("class_change") < 0) | (column("alerts") > 0),
        "several": lambda: np.bitwise_count(column("alerts")) + (column("class_change") < 0) >= 3,
        "negative_equity": lambda: column("negative_equity"),
        "not_filed": lambda: not_filed(shown, year),
        "left": lambda: column("gone") & ~not_filed(shown, year),
    }
    return np.asarray(tests[status]())  # type: ignore[no-untyped-call]
