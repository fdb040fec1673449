"""Turns a declaration into a Method, or says where it is wrong."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from pydantic import ValidationError

from rating_site.messages import Message, UserError, excerpt
from rating_site.messages import gettext_noop as _

from .declaration import CERTAIN_POINTS, MAX_ITEMS, Indicator, Item, Method, Rules
from .formula import parse
from .references import MAX_YEARS_BACK, IndicatorError, closure, effort, reach

MAX_FUZZY_GROUPS = 6
MAX_EFFORT = 500

_SHAPE_FAULTS = {
    "missing": _("This is required."),
    "extra_forbidden": _("A method has no such field."),
    "literal_error": _("This must be one of: {expected}."),
    "greater_than": _("This must be more than {gt}."),
    "greater_than_equal": _("This must be at least {ge}."),
    "less_than_equal": _("This must be at most {le}."),
    "too_short": _("There must be at least {min_length} of these."),
    "too_long": _("There can be at most {max_length} of these."),
    "string_too_long": _("This can have at most {max_length} characters."),
    "string_pattern_mismatch": _("This has characters that are not allowed here."),
}
_WRONG_KIND = _("This is not the kind of value that belongs here.")
_IDEAL_IS_ONE = ("best", "minmax", "bounds", "norm")


@dataclass(frozen=True)
class Fault:
    place: str
    """The path to the field, such as `groups.0.items.2.norm`."""
    message: Message
    position: int | None = None
    """The character of a formula."""

    def located(self) -> Message:
        template = (
            _("{place}, character {position}: {fault}") if self.position else _("{place}: {fault}")
        )
        return Message(
            template, {"place": self.place, "position": self.position, "fault": self.message}
        )


class DeclarationError(UserError):
    def __init__(self, faults: Sequence[Fault]) -> None:
        super().__init__(_("The method cannot be used. {fault}"), fault=faults[0].located())
        self.faults = faults


def build_method(data: Any, shared: Mapping[str, Indicator]) -> Method:
    """The result holds its own copy of each indicator that it uses, and no others."""
    try:
        method = Method.model_validate(data)
    except ValidationError as error:
        raise DeclarationError([_shape_fault(fault) for fault in error.errors()[:20]]) from error
    known = {**shared, **method.indicators}
    faults = [*_item_faults(method, known), *_override_faults(method)]
    if faults := [*faults, *_block_faults(method), *_class_faults(method)]:
        raise DeclarationError(faults)
    try:
        used = closure([item.indicator for item in method.items], known)
    except IndicatorError as error:
        place = f"indicators.{error.indicator}.formula"
        raise DeclarationError([Fault(place, error.fault.message, error.fault.position)]) from error
    if faults := list(_load_faults(used)):
        raise DeclarationError(faults)
    return method.model_copy(update={"indicators": used})


def _load_faults(used: Mapping[str, Indicator]) -> Iterator[Fault]:
    for name, years in reach(used).items():
        place, formula = f"indicators.{name}.formula", used[name].formula
        if years > MAX_YEARS_BACK:
            yield _fault(place, _("This reads more than {limit} years back."), limit=MAX_YEARS_BACK)
        elif formula and effort(parse(formula)) > MAX_EFFORT:
            yield _fault(place, _("This is too much for one formula. Split it into indicators."))


def _shape_fault(error: Mapping[str, Any]) -> Fault:
    place = ".".join(excerpt(str(part), 60) for part in error["loc"]) or "method"
    template = _SHAPE_FAULTS.get(error["type"])
    params = {k: v for k, v in error.get("ctx", {}).items() if template and f"{{{k}}}" in template}
    if "expected" in params:  # pydantic joins the last choice with an English word.
        params["expected"] = params["expected"].replace(" or ", ", ").replace("'", "")
    return Fault(place, Message(template or _WRONG_KIND, params))


def _fault(place: str, template: str, **params: Any) -> Fault:
    return Fault(place, Message(template, params))


def _item_faults(method: Method, known: Mapping[str, Indicator]) -> Iterator[Fault]:
    for g, group in enumerate(method.groups):
        if group.id in (other.id for other in method.groups[:g]):
            yield _fault(f"groups.{g}.id", _("“{name}” is used twice."), name=group.id)
        for i, item in enumerate(group.items):
            place = f"groups.{g}.items.{i}"
            if item.indicator not in known:
                template = _("There is no indicator “{name}”.")
                yield _fault(f"{place}.indicator", template, name=item.indicator)
            for field, template in _scale_faults(item, method.normalise):
                yield _fault(f"{place}.{field}", template)


def _override_faults(method: Method) -> Iterator[Fault]:
    normed = {item.indicator for item in method.items if method.normalise == "norm"}
    first: dict[tuple[str, str], int] = {}
    for o, override in enumerate(method.overrides):
        if first.setdefault((override.scope, override.indicator), o) != o:
            yield _fault(f"overrides.{o}.scope", _("“{name}” is used twice."), name=override.scope)
        if override.indicator not in normed:
            template = _("The method has no norm for “{name}”.")
            yield _fault(f"overrides.{o}.indicator", template, name=override.indicator)
        if round(override.norm, 9) <= 0:
            yield _fault(f"overrides.{o}.norm", _("A norm above zero is needed."))


def _scale_faults(item: Item, normaliser: str) -> Iterator[tuple[str, str]]:
    if normaliser == "norm" and round(item.norm or 0, 9) <= 0:
        yield "norm", _("A norm above zero is needed.")
    if normaliser == "bounds" and not (item.bounds and _rises(item.bounds)):
        yield "bounds", _("Two bounds are needed, the lower one first.")
    if normaliser not in ("bands", "terms"):
        return
    if not _rises(item.breakpoints[:: -1 if item.lower_is_better else 1]):
        yield "breakpoints", _("Breakpoints must run from the bad side to the good one.")
    if normaliser == "terms" and len(item.breakpoints) not in (2, 3):
        yield "breakpoints", _("Three breakpoints are needed, or two for a scale of points.")
    if normaliser == "bands" and not 1 < len(item.points) == len(item.breakpoints) + 1:
        yield "points", _("Give points for each band: one more than there are breakpoints.")


def _rises(numbers: Sequence[float]) -> bool:
    return all(round(later - earlier, 9) > 0 for earlier, later in pairwise(numbers))


def _block_faults(method: Method) -> Iterator[Fault]:
    mismatch = _("This way of combining does not fit the chosen way of scaling.")
    if not method.name:
        yield _fault("name", _("This is required."))
    if len(method.items) > MAX_ITEMS:
        yield _fault(
            "groups", _("There can be at most {max_length} of these."), max_length=MAX_ITEMS
        )
    weights = (group.weight * item.weight for group in method.groups for item in group.items)
    if method.weighting == "manual" and not round(sum(weights), 9):
        yield _fault("groups", _("The weights add up to zero. Give an indicator some weight."))
    if method.floor is not None and method.cap is not None and method.floor >= method.cap:
        yield _fault("cap", _("The cap must be above the floor."))
    if method.normalise in ("norm", "value", "bounds") and None in (method.floor, method.cap):
        yield _fault("cap", _("This way of scaling needs a floor and a cap."))
    if (
        (method.aggregate == "fuzzy") != (method.normalise == "terms")
        or (method.aggregate == "distance" and method.normalise not in _IDEAL_IS_ONE)
        or (method.aggregate == "topsis" and method.normalise == "place")
        or (method.gives_probability and method.normalise != "bands")
        or (method.aggregate == "geometric" and method.normalise == "typical")
    ):
        yield _fault("aggregate", mismatch)
    if method.aggregate == "distance" and (method.cap or 1) > 1:
        # The reference has 1, so a value above it would count as a shortfall.
        yield _fault("cap", _("This must be at most {le}."), le=1)
    if method.by_group and method.aggregate not in ("mean", "geometric"):
        yield _fault("by_group", _("Groups can be averaged first only under a mean."))
    if method.aggregate == "fuzzy":
        yield from _rule_faults(method, method.rules or Rules(outcomes=()))
    if method.gives_probability:
        yield from _probability_faults(method)


def _probability_faults(method: Method) -> Iterator[Fault]:
    if not method.odds:
        yield _fault("odds", _("Say how the total of points converts to a probability."))
    if method.weighting not in ("manual", "equal"):
        yield _fault("weighting", _("A probability takes no computed weights."))
    for field, plain in (("scale", 1), ("floor", None), ("cap", None)):
        if getattr(method, field) != plain:
            yield _fault(field, _("This cannot be used with a probability."))
    for g, group in enumerate(method.groups):
        for i, item in enumerate(group.items):
            place = f"groups.{g}.items.{i}"
            if item.usual_points is None:
                template = _("Give the points that an unknown value earns.")
                yield _fault(f"{place}.usual_points", template)
            if item.certain_at is not None and any(p >= CERTAIN_POINTS for p in item.points):
                template = _("Where a value can make the score 1, bands must earn under {limit}.")
                yield _fault(f"{place}.points", template, limit=CERTAIN_POINTS)


def _rule_faults(method: Method, rules: Rules) -> Iterator[Fault]:
    ids = [group.id for group in method.groups]
    counted = len(ids) - (rules.adjusting in ids)
    if len(ids) > MAX_FUZZY_GROUPS:
        template = _("There can be at most {max_length} of these.")
        yield _fault("groups", template, max_length=MAX_FUZZY_GROUPS)
    if method.weighting not in ("manual", "equal"):
        yield _fault("weighting", _("Fuzzy rules take no computed weights."))
    if len(rules.outcomes) != 2 * counted + 1:
        template = _("Give an outcome for each total from 0 to {top}.")
        yield _fault("rules.outcomes", template, top=2 * counted)
    elif list(rules.outcomes) != sorted(rules.outcomes) or not rules.outcomes[-1]:
        yield _fault("rules.outcomes", _("Outcomes must rise with the total."))
    if len(rules.caps) != len(rules.vital) or list(rules.caps) != sorted(rules.caps, reverse=True):
        yield _fault("rules.caps", _("Give one cap for each vital group, from the highest down."))
    for name in {*rules.vital, rules.adjusting or ids[0]} - set(ids):
        yield _fault("rules", _("There is no group “{name}”."), name=name)


def _class_faults(method: Method) -> Iterator[Fault]:
    ids = [grade.id for grade in method.classes]
    for position, grade in enumerate(method.classes):
        if grade.id in ids[:position]:
            yield _fault(f"classes.{position}.id", _("“{name}” is used twice."), name=grade.id)
        if (grade.bound is None) != (position == len(ids) - 1):
            yield _fault(f"classes.{position}.bound", _("Every class but the last needs a bound."))
    bounds = [grade.bound for grade in method.classes if grade.bound is not None]
    if not _rises(bounds if method.lower_is_better else bounds[::-1]):
        yield _fault("classes", _("List the classes from the best to the worst."))
