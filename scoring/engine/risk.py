"""The built-in risk of any enterprise, whatever method rates it."""

import numpy as np

from enterprises.statements.packing import Floats, Integers
from rating_site.messages import Message
from rating_site.messages import gettext_noop as _

from .declaration import Method
from .evaluation import Evaluator, item_values
from .filings import NO_FILINGS, History, find, gather
from .library import builtin_methods
from .rating import NOTES, filing_notes, score_values

RISK = "risk"
RAREST = 1000


def risk_method() -> Method:
    return builtin_methods()[RISK]


def risk_of(history: History, keys: Integers, year: int) -> Floats:
    """NaN for those that the method does not rate. `history` should hold the year before too."""
    method, filings = risk_method(), history.get(year, NO_FILINGS)
    notes = gather(filing_notes(method, filings), *find(filings.keys, keys), NOTES.index("invalid"))
    values = item_values(method, Evaluator.of(method, history, keys, year))
    return score_values(method, values, notes.astype(np.int64)).scores


def risk_sentence(risk: float) -> Message:
    """For a probability that is known."""
    if risk >= 1:
        return Message(_("Its equity is already zero or negative."))
    if risk < 1 / RAREST:
        template = _(
            "Fewer than 1 in {count} enterprises like this had negative equity a year later."
        )
        return Message(template, {"count": RAREST})
    if risk >= 0.29:  # From here "1 in 3" and "1 in 2" are too coarse.
        template = _("About {count} in 10 enterprises like this had negative equity a year later.")
        return Message(template, {"count": min(round(risk * 10), 9)})
    count = 1 / risk
    step = 1 if count < 20 else 5 if count < 50 else 10 if count < 200 else 50
    template = _("About 1 in {count} enterprises like this had negative equity a year later.")
    return Message(template, {"count": round(count / step) * step})
