"""Refits a card on earlier years, and tests it on a later one that the fit does not see."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from enterprises.statements.packing import Flags, Floats
from rating_site.messages import UserError, format_number
from rating_site.messages import gettext_noop as _

from ..engine.analysis.backtest import (
    FEW_EVENTS,
    Backtest,
    Followed,
    Rated,
    rate_and_backtest,
    rate_as_then,
)
from ..engine.cohort import Cohort
from ..engine.declaration import Method, Text
from ..engine.filings import History
from ..engine.library import vary
from .points import Card, fit_points

LEAST_EVENTS = 60

_REFITTED = Text(uk="{name} (на власних даних)", en="{name} (refitted)")
_SOURCE = Text(
    uk="Бали підібрано логістичною регресією на звітності українських підприємств за {years}. "
    "Спостережень: {n}; з них із від’ємним власним капіталом через рік: {events}.",
    en="The points are fitted by logistic regression on Ukrainian enterprises’ statements for "
    "{years}. Observations: {n}; of them with negative equity a year later: {events}.",
)


class Sample(NamedTuple):
    """A year's enterprises that can be followed into the next."""

    values: Floats
    events: Flags


@dataclass(frozen=True)
class Refit:
    method: Method
    years: tuple[int, ...]
    n: int
    events: int
    test_year: int
    test: Backtest
    before: Backtest
    """Of the card as it was, on the same year."""


def refit(
    card: Method, history: History, cohort: Cohort, method_id: str, test_year: int | None = None
) -> Refit:
    """By default the test takes the last year that has enough events. Raises UserError."""
    years = [year for year in sorted(history) if year + 1 in history]
    samples = {year: sample_of(card, history, cohort, year) for year in years}
    test_year = _test_year(samples, test_year)
    seen = {year: s for year, s in samples.items() if year < test_year and len(s.events)}
    events = np.concatenate([sample.events for sample in seen.values()])
    _require_events(events, test_year)
    fitted = fit_points(card.items, np.hstack([each.values for each in seen.values()]), events)
    method = _declared(card, fitted, method_id, list(seen), events)
    test, before = (rate_and_backtest(m, history, cohort, test_year) for m in (method, card))
    return Refit(method, tuple(seen), len(events), int(events.sum()), test_year, test, before)


def sample_of(card: Method, history: History, cohort: Cohort, year: int) -> Sample:
    rating = rate_as_then(card, history, cohort, year)
    followed = Followed.of(Rated.of(rating), history[year + 1])
    return Sample(rating.values[:, followed.among], followed.events)


def _test_year(samples: Mapping[int, Sample], asked: int | None) -> int:
    counts = {year: int(s.events.sum()) for year, s in samples.items() if len(s.events)}
    if len(counts) < 2:
        raise UserError(
            _(
                "Fitting needs the same enterprises’ filings for three years in a row: one pair "
                "of years to fit on, and a later pair to test on."
            )
        )
    later = list(counts)[1:]
    if asked is not None and asked not in later:
        template = _("The card cannot be tested on {year}. Choose one of: {years}.")
        raise UserError(template, year=asked, years=", ".join(map(str, later)))
    # A few early filings of a new year must not take the test's place.
    year = asked or max((year for year in later if counts[year] >= FEW_EVENTS), default=later[-1])
    if counts[year] < FEW_EVENTS:
        template = _(
            "Too few events to test a card on: equity turned negative after {year} in {count} "
            "cases, and at least {least} are needed. Add more enterprises."
        )
        raise UserError(template, year=year, count=counts[year], least=FEW_EVENTS)
    return year


def _require_events(events: Flags, test_year: int) -> None:
    if min(events.sum(), (~events).sum()) < LEAST_EVENTS:
        template = _(
            "Too few events to fit a card on: up to {year}, equity turned negative in {count} "
            "cases and did not in {others}. At least {least} of each are needed. Add more "
            "enterprises or years."
        )
        count, others = int(events.sum()), int((~events).sum())
        raise UserError(template, year=test_year, count=count, others=others, least=LEAST_EVENTS)


def _source(years: Sequence[int], events: Flags) -> dict[str, str]:
    return {
        language: template.format(
            years=", ".join(f"{year}→{year + 1}" for year in years),
            n=format_number(len(events), language, 0),
            events=format_number(int(events.sum()), language, 0),
        )
        for language, template in _SOURCE
    }


def _declared(
    card: Method, fitted: Card, method_id: str, years: Sequence[int], events: Flags
) -> Method:
    groups = []
    for group, rows in zip(card.groups, card.group_rows, strict=True):
        if items := [item.model_dump() for item in fitted.items[rows] if item]:
            groups.append({"id": group.id, "name": group.name, "items": items})
    odds = fitted.odds.model_dump() | {"fitted_on": years}
    changes: dict[str, Any] = {"groups": groups, "odds": odds, "source": _source(years, events)}
    if method_id != card.id:
        name = {code: text.format(name=card.name.in_language(code)) for code, text in _REFITTED}
        changes |= {"id": method_id, "name": name}
    return vary(card, **changes)
