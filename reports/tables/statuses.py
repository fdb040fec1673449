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
from .trouble import REASON_NAMES, newly_troubled, troubled

WATCH, NEW = "watch", "watch_new"
ALERT_BITS = {alert.id: 1 << position for position, alert in enumerate(ALERTS)}
SIGNALS = ("several", "fell", *ALERT_BITS)
"""Too common to put anyone on the watch list."""


def main_statuses(shown: VisibleRun) -> dict[str, str]:
    """Those that are offered in the table's filter."""
    names = {"rated": gettext("Rated enterprises")}
    if shown.grades:
        names |= {"rose": gettext("Moved up a class"), "fell": gettext("Dropped a class")}
    if shown.has_statements:
        names |= {
            "loss_making": gettext("Loss-makers"),
            "negative_equity": gettext("Negative equity"),
            "unrated": gettext("Filed, but not rated"),
            "not_filed": gettext("Have not filed"),
            "left": gettext("Filed, but no longer in the rating"),
        }
    return names


def status_names(shown: VisibleRun) -> dict[str, str]:
    return {
        **main_statuses(shown),
        "counted": gettext("Counted in the totals"),
        "no_headcount": gettext("Headcount not known"),
        "implausible": gettext("Implausible amounts"),
        WATCH: gettext("On the watch list"),
        NEW: gettext("New on the watch list"),
        **{reason: str(name) for reason, name in REASON_NAMES.items()},
        "several": gettext("Three weak signals or more"),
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
    if status in REASON_NAMES:
        watched = troubled(shown, year)
        return frame.index.isin(watched.index[watched[status]])
    if status == NEW:
        new = newly_troubled(shown, year)
        return frame.index.isin([] if new is None else new)
    tests = {
        "rated": lambda: column("place") > 0,
        "unrated": lambda: column("note") > 0,
        "rose": lambda: column("class_change") > 0,
        "fell": lambda: column("class_change") < 0,
        "counted": lambda: column("counted"),
        "loss_making": lambda: column("counted") & (column("net_profit") < 0),
        "no_headcount": lambda: column("counted") & np.isnan(column("employees")),
        "implausible": lambda: column("counted") & column("implausible"),
        WATCH: lambda: frame.index.isin(troubled(shown, year).index),
        "several": lambda: np.bitwise_count(column("alerts")) + (column("class_change") < 0) >= 3,
        "negative_equity": lambda: column("negative_equity"),
        "not_filed": lambda: not_filed(shown, year),
        "left": lambda: column("gone") & ~not_filed(shown, year),
    }
    return np.asarray(tests[status]())  # type: ignore[no-untyped-call]
