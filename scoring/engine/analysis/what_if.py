"""An enterprise's score with some figures changed, against the cohort as it stands."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from enterprises.statements.packing import Floats, Integers, pack
from rating_site.messages import Message, UserError, excerpt
from rating_site.messages import gettext_noop as _

from .. import ranking
from ..aggregating import Mean
from ..evaluation import Evaluator, above, item_values
from ..filings import FilingArrays, Record
from ..rating import LEAST_COVERAGE, NOTES, RATED, filing_notes
from .ledger import LEVERS, Ledger, Posted
from .subject import Subject

LARGEST_CHANGE = 1e12

Amounts = Mapping[str, float]
"""Changes by lever, in thousands of hryvnias."""


@dataclass(frozen=True)
class Trials:
    """Arrays with an entry, or a column, for each trial. An unrated one has a NaN score."""

    posted: Sequence[Posted]
    values: Floats
    aggregator: Mean
    scores: Floats
    classes: Integers
    coverage: Floats
    notes: Integers


@dataclass(frozen=True)
class Outcome:
    score: float
    grade: int
    """The class's position, or NO_CLASS."""
    coverage: float
    note: str
    has_negative_equity: bool
    lines: dict[int, tuple[float, float]]
    """Each line that changed: as filed, and after the change."""
    from_owners: float
    unpaid: float
    values: tuple[float, ...]
    effects: tuple[float, ...]
    """The change in each item's contribution."""


def try_changes(subject: Subject, amounts: Amounts, *, percent: bool = False) -> Outcome:
    """With `percent`, of each filed figure. Raises UserError for an impossible change."""
    ledger, weights = Ledger(subject.record), subject.yardstick.weights
    figures = ledger.figures()
    if percent:
        amounts = {name: _share_of(figures, name, share) for name, share in amounts.items()}
    _check(amounts, figures)
    trials = run_trials(subject, [amounts])
    (posted,) = trials.posted
    effects = trials.aggregator.effects(subject.aggregator, weights)
    pairs = {code: (ledger.lines.get(code, 0.0), value) for code, value in posted.lines.items()}
    return Outcome(
        score=float(trials.scores[0]),
        grade=int(trials.classes[0]),
        coverage=float(trials.coverage[0]),
        note=NOTES[trials.notes[0]],
        has_negative_equity=posted.lines.get(1495, 0) < 0,
        lines={code: (a, b) for code, (a, b) in sorted(pairs.items()) if round(a - b, 6)},
        from_owners=posted.from_owners,
        unpaid=posted.unpaid,
        values=tuple(trials.values[:, 0].tolist()),
        effects=tuple((effects[:, 0] + 0.0).tolist()),
    )


def run_trials(subject: Subject, changes: Sequence[Amounts]) -> Trials:
    """Each trial is a copy of the enterprise, so that the engine scores them all at once."""
    method, ledger = subject.method, Ledger(subject.record)
    posted = [ledger.post(amounts) for amounts in changes]
    history = {
        year: _copies([record] * len(posted))
        for year, record in subject.records.items()
        if year < subject.year
    }
    filings = history[subject.year] = _copies(
        [subject.record._replace(current=pack(entry.lines)) for entry in posted]
    )
    values = item_values(method, Evaluator.of(method, history, filings.keys, subject.year))
    aggregator = subject.instead(values)
    coverage, notes = aggregator.coverage(subject.yardstick.weights), filing_notes(method, filings)
    notes[(notes == RATED) & above(LEAST_COVERAGE, coverage)] = NOTES.index("low_coverage")
    scores = np.where(notes == RATED, subject.scores(aggregator), np.nan)
    classes = np.where(notes == RATED, ranking.classes(method, scores), ranking.NO_CLASS)
    return Trials(posted, values, aggregator, scores, classes, coverage, notes)


def _copies(records: Sequence[Record]) -> FilingArrays:
    return FilingArrays.of(record._replace(edrpou=str(n)) for n, record in enumerate(records))


def _share_of(figures: Mapping[str, float], lever: str, percent: float) -> float:
    """A lever that is not there is left for `_check` to refuse."""
    if percent and figures.get(lever) == 0:
        template = _("{figure}: it is zero, so give the change as an amount, not in per cent.")
        raise UserError(template, figure=Message(LEVERS[lever].title))
    return abs(figures.get(lever, 1)) * percent / 100


def _check(amounts: Amounts, figures: Mapping[str, float]) -> None:
    for lever, amount in amounts.items():
        if lever not in LEVERS:
            template = _("“{name}” cannot be changed. Choose from: {levers}.")
            raise UserError(template, name=excerpt(lever), levers=", ".join(LEVERS))
        title = Message(LEVERS[lever].title)
        if not math.isfinite(amount) or abs(amount) > LARGEST_CHANGE:
            raise UserError(_("{figure}: the change is too large."), figure=title)
        if amount and lever not in figures:
            raise UserError(_("{figure}: the form that holds it was not filed."), figure=title)
        if amount < 0 and round(figures[lever] + amount, 6) < 0:
            template = _("{figure}: it is {value} thousand UAH and cannot fall by more than that.")
            raise UserError(template, figure=title, value=float(figures[lever]))
