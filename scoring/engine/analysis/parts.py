"""One indicator's way from its value to its contribution, with all that was done to it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from rating_site.messages import Message
from rating_site.messages import gettext_noop as _

from ..declaration import CERTAIN_POINTS, PEER_NORMALISERS, Item, Method
from ..normalising import Gauge, normalise, trimmed
from ..statistics import Spread
from .scaling import scaling_arithmetic
from .subject import Subject

State = Literal["number", "best", "worst", "unknown"]

_REMARKS = {
    "supplied": _("This value was supplied directly, so its formula was not used."),
    "out_of_range": _("The value supplied for it is outside the allowed range, so it is left out."),
    "unknown": _(
        "The figures for it are missing or its formula has no meaning here. It is left out, and "
        "the other indicators share its weight."
    ),
    "usual": _("The figures for it are missing, so it earns the usual points: {points}."),
    "certain": _("This value makes the score 1, whatever the other indicators earn."),
    "no_scale": _(
        "The cohort’s values give nothing to measure it against. It is left out, and the other "
        "indicators share its weight."
    ),
    "best": _("A denominator is zero or negative, so the method counts it as the best value."),
    "worst": _("A denominator is zero or negative, so the method counts it as the worst value."),
    "trimmed": _(
        "{value} lies outside the cohort’s bounds, so {used} is used instead. Trimming is this "
        "project’s own rule: it stops extreme values from setting the scale."
    ),
    "constant": _("It is the same across the cohort’s bounds, so it separates nobody."),
    "limited": _("The method limits the scaled value to {scaled}."),
    "own_norm": _("A norm of {norm} is set for this enterprise or its sector, instead of {usual}."),
}


@dataclass(frozen=True)
class Part:
    item: Item
    group: str
    value: float
    """NaN when unknown, and infinite for best and worst."""
    used: float
    """After trimming."""
    scaled: float
    """NaN when the item is left out."""
    weight: float
    """Its share in this enterprise's score."""
    contribution: float
    spread: Spread
    norm: float | None
    supplied: bool
    arithmetic: Message | None = None
    remarks: tuple[tuple[str, Message], ...] = ()
    """Each with its id."""

    @property
    def state(self) -> State:
        if math.isinf(self.value):
            return "best" if self.value > 0 else "worst"
        return "unknown" if math.isnan(self.value) else "number"

    @property
    def meets_norm(self) -> bool | None:
        if self.norm is None or self.state == "unknown":
            return None
        if self.state != "number":
            return self.state == "best"
        excess = round(self.value - self.norm, 9)
        return excess <= 0 if self.item.lower_is_better else excess >= 0


def has_cohort_bounds(method: Method) -> bool:
    """Untrimmed places are the one way of comparing peers that needs none."""
    return method.normalise in PEER_NORMALISERS and bool(method.normalise != "place" or method.trim)


def part_of(subject: Subject, row: int, group: str, weight: float, contribution: float) -> Part:
    method, item, spread = subject.method, subject.method.items[row], subject.yardstick.spreads[row]
    values, norm = subject.values[row], subject.norms[row]
    is_trimmed = has_cohort_bounds(method) and spread.count
    part = Part(
        item=item,
        group=group,
        value=float(values[0]),
        used=float((trimmed(values, item, spread) if is_trimmed else values)[0]),
        scaled=float(subject.aggregator.scaled[row, 0]),
        weight=weight,
        contribution=contribution + 0.0,
        spread=spread,
        norm=None if norm is None else float(np.ravel(norm)[0]),
        supplied=subject.is_supplied(item),
    )
    has_sum = math.isfinite(part.used) and not math.isnan(part.scaled)
    arithmetic = scaling_arithmetic(method, item, spread, part.used, part.norm) if has_sum else None
    remarks = tuple(
        (name, Message(_REMARKS[name], numbers)) for name, numbers in _remarks(method, part)
    )
    return replace(part, arithmetic=arithmetic, remarks=remarks)


def _remarks(method: Method, part: Part) -> Iterator[tuple[str, dict[str, float]]]:
    if method.gives_probability and part.state == "unknown":
        yield "usual", {"points": float(part.item.usual_points or 0)}
        return
    if part.supplied and part.state == "unknown":
        yield "out_of_range", {}
        return
    if part.supplied:
        yield "supplied", {}
    if math.isnan(part.scaled):
        yield "unknown" if part.state == "unknown" else "no_scale", {}
        return
    if part.state != "number" and not part.supplied:
        yield part.state, {}
    can_settle = method.gives_probability and part.item.certain_at is not None
    if can_settle and part.scaled == CERTAIN_POINTS:
        yield "certain", {}
    if part.state == "number" and round(part.value - part.used, 9):
        yield "trimmed", {"value": part.value, "used": part.used}
    if has_cohort_bounds(method) and not part.spread.range:
        yield "constant", {}
    if _is_limited(method, part):
        yield "limited", {"scaled": part.scaled}
    if part.norm is not None and part.item.norm is not None and part.norm != part.item.norm:
        yield "own_norm", {"norm": part.norm, "usual": float(part.item.norm)}


def _is_limited(method: Method, part: Part) -> bool:
    if part.scaled not in (method.floor, method.cap) or method.normalise == "place":
        return False
    unlimited = method.model_copy(update={"floor": None, "cap": None})
    gauge = Gauge(unlimited, part.item, part.spread, part.norm)
    return bool(round(float(normalise(np.array([part.value]), gauge)[0]) - part.scaled, 9))
