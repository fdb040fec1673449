"""Computes indicators for many enterprises at once.

A value is a number, NaN for unknown, or BEST or WORST where the formula has no meaningful number.
Those two say how good the value is, not how large.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from enterprises.statements.catalogue import Kind
from enterprises.statements.packing import Flags, Floats, Integers

from .declaration import Fallback, Indicator, Item, Method
from .filings import History
from .formula import Call, Line, Name, Negation, Node, Number, Operation, parse
from .periods import Period
from .references import VOLATILITY_YEARS, base_lag

BEST, WORST = np.inf, -np.inf
LARGEST = 1e50  # Beyond it squares overflow. Only a runaway formula gets there.
_LEAST_VOLATILITY_YEARS = 3
_ARITHMETIC = {"+": np.add, "-": np.subtract, "*": np.multiply}


def above(values: Floats | float, threshold: Floats | float = 0.0) -> Flags:
    """Compare so that float dust decides nothing."""
    return np.round(np.subtract(values, threshold), 9) > 0


class _Partial(NamedTuple):
    """Part of a formula. Where `verdict` is BEST or WORST, the number is only a placeholder."""

    numbers: Floats
    verdict: Floats | None = None


def _first_verdict(*verdicts: Floats | None) -> Floats | None:
    given = [verdict for verdict in verdicts if verdict is not None]
    return reduce(lambda a, b: np.where(a != 0, a, b), given) if given else None


def _numbers_only(part: _Partial) -> Floats:
    if part.verdict is None:
        return part.numbers
    return np.where(part.verdict != 0, np.nan, part.numbers)


def _divide(top: _Partial, bottom: _Partial, fallback: Fallback) -> _Partial:
    failed = np.round(bottom.numbers, 9) <= 0
    inherited = _first_verdict(top.verdict, bottom.verdict)
    if fallback == "unknown":
        return _Partial(top.numbers / np.where(failed, np.nan, bottom.numbers), inherited)
    is_best = above(top.numbers) if fallback == "sign" else fallback == "best"
    verdict = np.where(failed, np.where(is_best, BEST, WORST), 0)
    # The placeholder keeps an unknown numerator unknown.
    numbers = np.where(failed, top.numbers * 0 + 1, top.numbers / bottom.numbers)
    return _Partial(numbers, _first_verdict(inherited, verdict))


def _within_range(supplied: Floats, indicator: Indicator) -> Flags:
    least = -LARGEST if indicator.minimum is None else indicator.minimum
    most = LARGEST if indicator.maximum is None else indicator.maximum
    return (least <= supplied) & (supplied <= most)


def _of_year(indicator: Indicator, year: int) -> float:
    given = indicator.by_year
    if year in given or indicator.growth is None:
        return given.get(year, np.nan)
    nearest = min(given, key=lambda known: (abs(known - year), known))
    return given[nearest] * indicator.growth ** (year - nearest)


class Evaluator:
    def __init__(
        self,
        indicators: Mapping[str, Indicator],
        history: History,
        keys: Integers,
        year: int,
        base_lag: int = 1,
    ) -> None:
        self.indicators, self.keys, self.year = indicators, keys, year
        self.base_lag = base_lag
        self._history = history
        self._periods: dict[int, Period] = {}
        self._values: dict[tuple[str, int], Floats] = {}

    @classmethod
    def of(cls, method: Method, history: History, keys: Integers, year: int) -> "Evaluator":
        return cls(method.indicators, history, keys, year, base_lag(method, year))

    def period(self, lag: int = 0) -> Period:
        if lag not in self._periods:
            self._periods[lag] = Period(self._history, self.keys, self.year, lag)
        return self._periods[lag]

    def value(self, indicator_id: str, lag: int = 0) -> Floats:
        if (indicator_id, lag) not in self._values:
            values = self._computed(indicator_id, lag)
            if (supplied := self.period(lag).supplied(indicator_id)) is not None:
                usable = _within_range(supplied, self.indicators[indicator_id])
                values = np.where(np.isnan(supplied), values, np.where(usable, supplied, np.nan))
            self._values[indicator_id, lag] = values
        return self._values[indicator_id, lag]

    def formula_value(self, node: Node, lag: int = 0, fallback: Fallback = "unknown") -> Floats:
        with np.errstate(all="ignore"):
            numbers, verdict = self._part(node, lag, fallback)
        known = np.abs(numbers) < LARGEST
        values = numbers if verdict is None else np.where(verdict != 0, verdict, numbers)
        return np.where(known, values, np.nan)

    def _constant(self, value: float) -> Floats:
        return np.full(len(self.keys), value)

    def _computed(self, indicator_id: str, lag: int) -> Floats:
        indicator = self.indicators[indicator_id]
        if indicator.by_year:
            return self._constant(_of_year(indicator, self.year - lag))
        if not indicator.formula:
            is_headcount = indicator_id == "employees"
            return self.period(lag).employees() if is_headcount else self._constant(np.nan)
        values = self.formula_value(parse(indicator.formula), lag, indicator.fallback)
        if indicator.follows:
            leader = self.value(indicator.follows, lag)
            return np.where(np.isinf(leader), leader, values)
        return values

    def _part(self, node: Node, lag: int, fallback: Fallback) -> _Partial:
        match node:
            case Number(value):
                return _Partial(self._constant(value))
            case Line(code):
                return _Partial(self.period(lag).line(code))
            case Name(indicator_id):
                values = self.value(indicator_id, lag)
                if not (marked := np.isinf(values)).any():
                    return _Partial(values)
                return _Partial(np.where(marked, 1, values), np.where(marked, values, 0))
            case Negation(operand):
                numbers, verdict = self._part(operand, lag, fallback)
                return _Partial(-numbers, verdict)
            case Operation(sign, left, right):
                a, b = self._part(left, lag, fallback), self._part(right, lag, fallback)
                if sign == "/":
                    return _divide(a, b, fallback)
                verdict = _first_verdict(a.verdict, b.verdict)
                return _Partial(_ARITHMETIC[sign](a.numbers, b.numbers), verdict)
            case Call("avg" | "base" | "prev" | "volatility" as function, (argument,)):
                return self._across_years(function, argument, lag, fallback)
        parts = [self._part(argument, lag, fallback) for argument in node.arguments]
        if node.function == "by_form":
            return self._by_form(parts, lag)
        numbers = self._apply(node.function, [part.numbers for part in parts])
        return _Partial(numbers, _first_verdict(*(part.verdict for part in parts)))

    def _apply(self, function: str, arguments: Sequence[Floats]) -> Floats:
        if function == "unknown":
            return self._constant(np.nan)
        first, *rest = arguments
        if function == "abs":
            return np.abs(first)
        if function == "when":
            return np.where(above(first), rest[0], np.nan)
        if function == "steps":
            return sum((~above(step, first) + step * 0 for step in rest), first * 0)
        return reduce(np.maximum if function == "max" else np.minimum, arguments)

    def _by_form(self, parts: Sequence[_Partial], lag: int) -> _Partial:
        kinds = self.period(lag).kinds()
        chosen = [kinds == kind.value for kind in Kind]
        verdicts = [0 if part.verdict is None else part.verdict for part in parts]
        numbers = np.select(chosen, [part.numbers for part in parts], np.nan)
        return _Partial(numbers, np.select(chosen, verdicts, 0.0))

    def _across_years(self, function: str, node: Node, lag: int, fallback: Fallback) -> _Partial:
        def earlier(years: int) -> Floats:
            return _numbers_only(self._part(node, lag + years, fallback))

        if function in ("prev", "base"):
            return _Partial(earlier(1 if function == "prev" else self.base_lag))
        if function == "avg":
            (closing, verdict), opening = self._part(node, lag, fallback), earlier(1)
            return _Partial(np.where(np.isnan(opening), closing, (opening + closing) / 2), verdict)
        series = np.array([earlier(years) for years in range(VOLATILITY_YEARS)])
        unbroken = np.logical_and.accumulate(~np.isnan(series), axis=0)
        count = unbroken.sum(axis=0)
        mean = np.where(unbroken, series, 0).sum(axis=0) / count
        spread = np.sqrt(np.where(unbroken, (series - mean) ** 2, 0).sum(axis=0) / count)
        spread[count < _LEAST_VOLATILITY_YEARS] = np.nan
        return _divide(_Partial(spread), _Partial(mean), fallback)


def term_values(item: Item) -> dict[str, float]:
    """A value that is wholly of each term."""
    return {"low": WORST, "medium": item.breakpoints[1], "high": BEST}


def item_values(method: Method, evaluator: Evaluator) -> Floats:
    """A row for each of the method's items and a column for each enterprise."""
    values = np.array([evaluator.value(item.indicator) for item in method.items])
    if method.normalise == "terms":
        for row, item in zip(values, method.items, strict=True):
            given = evaluator.period().supplied(item.indicator, term_values(item))
            if given is not None:
                np.copyto(row, given, where=~np.isnan(given))
    return values
