"""A method's declaration, laid out for people."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from django.utils.translation import gettext

from enterprises.statements.catalogue import LINES, Line
from rating_site.language import language
from rating_site.templatetags.formats import number, percent, text

from ..engine.aggregating import probability_of
from ..engine.declaration import PEER_NORMALISERS, Group, Indicator, Item, Method
from ..engine.formula import Line as LineNode
from ..engine.formula import parse, walk
from ..engine.rating import LEAST_COVERAGE, LEAST_PEERS
from ..engine.weighting import declared_weights
from ..engine.wording import in_lines, in_words
from ..labels import ShownGrade, grades_of
from .vocabulary import AGGREGATORS, FALLBACKS, NORMALISERS, UNITS, WEIGHTINGS

_MOST_TOTALS = 200


@dataclass(frozen=True)
class Definition:
    id: str
    indicator: Indicator
    words: str
    lines: str
    """Blank when it would only repeat the words."""
    unit: str
    fallback: str
    """Blank for the usual one, which the page states once."""
    follows: str

    @classmethod
    def of(cls, indicators: Mapping[str, Indicator], indicator_id: str) -> "Definition":
        indicator = indicators[indicator_id]
        words, lines = (say(indicators, indicator_id, language()) for say in (in_words, in_lines))
        return cls(
            indicator_id,
            indicator,
            words,
            lines if lines != words else "",
            str(UNITS[indicator.unit]) if indicator.unit != "ratio" else "",
            str(FALLBACKS[indicator.fallback]) if indicator.fallback != "unknown" else "",
            text(indicators[indicator.follows].name) if indicator.follows else "",
        )


@dataclass(frozen=True)
class ItemRow:
    item: Item
    definition: Definition
    share: float | None
    """Of the whole weight. None where shares mean nothing or depend on the cohort."""
    scale: list[str]
    """Its norm, bounds or bands."""


def exact(value: float | None) -> str:
    """A declared number with all of its digits."""
    return number(value, len(f"{value or 0:.9f}".rstrip("0").partition(".")[2]))


def has_weights(method: Method) -> bool:
    weights = {group.weight for group in method.groups} | {item.weight for item in method.items}
    return method.weighting == "manual" and weights != {1}


def has_shares(method: Method) -> bool:
    is_declared = method.weighting in ("manual", "equal")
    return is_declared and method.aggregate not in ("sum", "fuzzy", "probability")


def grouped_rows(method: Method) -> Iterator[tuple[Group, float | None, list[ItemRow]]]:
    """Each group, with its share of the weight and its items."""
    weights = declared_weights(method)
    shares: list[Any]
    shares = (weights / weights.sum()).tolist() if has_shares(method) else [None] * len(weights)
    for group, part in zip(method.groups, method.group_rows, strict=True):
        rows = [
            ItemRow(i, Definition.of(method.indicators, i.indicator), share, _scale(method, i))
            for i, share in zip(group.items, shares[part], strict=True)
        ]
        yield group, sum(shares[part]) if has_shares(method) else None, rows


def _scale(method: Method, item: Item) -> list[str]:
    edges, (worse, better) = (
        list(map(exact, item.breakpoints)),
        "><" if item.lower_is_better else "<>",
    )
    at_least, at_most = "≤≥" if item.lower_is_better else "≥≤"
    match method.normalise:
        case "norm":
            return [f"{at_least} {exact(item.norm)}"]
        case "bounds":
            return [" … ".join(map(exact, item.bounds or ()))]
        case "bands":
            bands = [f"{worse} {edges[0]}", *(f"{at_least} {edge}" for edge in edges)]
            lines = [f"{band} → {exact(p)}" for band, p in zip(bands, item.points, strict=True)]
            if not method.gives_probability:
                return lines
            if item.certain_at is not None:
                certain = gettext("{band} → the score is 1")
                lines.insert(0, certain.format(band=f"{at_most} {exact(item.certain_at)}"))
            return [*lines, gettext("unknown → {points}").format(points=exact(item.usual_points))]
        case "terms":
            ranges = (
                [f"{at_most} {edges[0]}", f"{at_most} {edges[1]}", f"{better} {edges[1]}"]
                if len(edges) == 2
                else [f"{at_most} {edges[0]}", edges[1], f"{at_least} {edges[2]}"]
            )
            terms = gettext("low: {range}"), gettext("medium: {range}"), gettext("high: {range}")
            return [term.format(range=r) for term, r in zip(terms, ranges, strict=True)]
    return []


def supporting_definitions(method: Method) -> list[Definition]:
    """What the formulas are built from, by name."""
    rated = {item.indicator for item in method.items}
    found = [Definition.of(method.indicators, id_) for id_ in method.indicators if id_ not in rated]
    return sorted(found, key=lambda definition: text(definition.indicator.name))


def lines_used(method: Method) -> list[tuple[int, str]]:
    trees = [parse(each.formula) for each in method.indicators.values() if each.formula]
    codes = {node.code for tree in trees for node in walk(tree) if isinstance(node, LineNode)}
    return [(code, line_name(LINES[code])) for code in sorted(codes)]


def line_name(line: Line) -> str:
    return line.name_uk if language() == "uk" else line.name_en


def class_ranges(method: Method) -> list[tuple[ShownGrade, str]]:
    """Such as `0 ≤ score ≤ 0.25`."""
    score, ranges = gettext("score"), []
    for better, grade in pairwise([None, *method.classes]):
        assert grade
        own_end = [exact(grade.bound), "≤" if grade.inclusive else "<"]
        own_end = own_end if grade.bound is not None else []
        far_end = [exact(better.bound), "<" if better.inclusive else "≤"] if better else []
        low, high = (far_end, own_end) if method.lower_is_better else (own_end, far_end)
        if low and not high:
            ranges.append(f"{score} {'≥' if low[1] == '≤' else '>'} {low[0]}")
        else:
            ranges.append(" ".join([*low, score, *reversed(high)]))
    return list(zip(grades_of(method), ranges, strict=True))


def conversion(method: Method) -> dict[str, Any] | None:
    """The probability for each total of points, in rows of ten."""
    if not (method.gives_probability and method.odds):
        return None
    earned = [(*item.points, item.usual_points or 0) for item in method.items]
    least, most = declared_weights(method) @ [(min(points), max(points)) for points in earned]
    step = 10.0 ** math.ceil(math.log10(max(most - least, 1) / _MOST_TOTALS))
    offsets = np.arange(10) * step
    starts = np.arange(least // (10 * step), most // (10 * step) + 1) * 10 * step
    rows = [(start, probability_of(method.odds, start + offsets).tolist()) for start in starts]
    return {"offsets": offsets.tolist(), "rows": rows}


def scoring_steps(method: Method) -> list[str]:
    steps = (_who_is_rated, _trimming, _scaling, _weighing, _combining, _placing)
    return [said for step in steps if (said := " ".join(step(method)))]


def _who_is_rated(method: Method) -> Iterator[str]:
    yield gettext("A statement with an error, no assets or no revenue is not rated.")
    if not method.needs_results:
        yield gettext("A balance sheet alone is enough.")
    if method.compares_peers:
        yield gettext("The cohort must have at least {n} enterprises.").format(n=LEAST_PEERS)
    if method.base_year:
        yield gettext("The base year is {year}.").format(year=method.base_year)


def _trimming(method: Method) -> Iterator[str]:
    if method.trim and method.normalise in PEER_NORMALISERS:
        said = gettext(
            "So that a few extreme values do not set the scale, {share} in every 100 at each end "
            "are replaced by the nearest remaining value."
        )
        yield said.format(share=exact(method.trim * 100))
    elif method.trim and method.compares_peers:
        said = gettext("What is computed from the cohort trims {share} in every 100 at each end.")
        yield said.format(share=exact(method.trim * 100))


def _scaling(method: Method) -> Iterator[str]:
    yield str(NORMALISERS[method.normalise].meaning)
    if method.normalise != "terms" and method.floor is not None:
        yield gettext("A result below {limit} is raised to it.").format(limit=exact(method.floor))
    if method.normalise != "terms" and method.cap is not None:
        yield gettext("A result above {limit} is cut to it.").format(limit=exact(method.cap))


def _weighing(method: Method) -> Iterator[str]:
    alike = len({(group.weight, i.weight) for group in method.groups for i in group.items}) == 1
    is_equal = method.weighting == "equal" or (method.weighting == "manual" and alike)
    if method.aggregate == "fuzzy":
        yield gettext("Weights count only within a group. The rules combine the groups.")
    elif is_equal and method.by_group:
        yield gettext("The groups weigh the same, and so do the indicators within a group.")
    elif has_weights(method) or not method.gives_probability:
        yield str(WEIGHTINGS["equal" if is_equal else method.weighting].meaning)
    if method.gives_probability:
        said = gettext(
            "An unknown indicator earns the points that its row gives for that. With less than "
            "{share} of the weight known, there is no score."
        )
    else:
        said = gettext(
            "An unknown indicator is left out and the others take up its weight. With less than "
            "{share} of the weight known, there is no score."
        )
    yield said.format(share=percent(LEAST_COVERAGE))


def _combining(method: Method) -> Iterator[str]:
    if method.by_group:
        yield gettext("Each group is averaged first, and then the groups are combined.")
    yield str(AGGREGATORS[method.aggregate].meaning)
    if method.scale != 1:
        yield gettext("It is then multiplied by {scale}.").format(scale=exact(method.scale))
    if method.average:
        said = gettext("Its deviation from {average} is also shown, in per cent.")
        yield said.format(average=exact(method.average))


def _placing(method: Method) -> Iterator[str]:
    lower, higher = gettext("A lower score is better."), gettext("A higher score is better.")
    yield lower if method.lower_is_better else higher
    yield gettext("Equal scores share a place.")


def rule_steps(method: Method) -> Iterator[str]:
    """What follows the table of outcomes in a fuzzy method."""
    if method.aggregate != "fuzzy" or not (rules := method.rules):
        return
    names = {group.id: text(group.name) for group in method.groups}
    vital = ", ".join(names[group] for group in rules.vital)
    for count, cap in enumerate(rules.caps, 1):
        said = gettext("With {count} of these groups low, the outcome is at most {cap}: {groups}.")
        yield said.format(count=count, cap=cap, groups=vital)
    if rules.adjusting:
        said = gettext(
            "“{group}” is not counted in the total. When low, it takes one off the outcome. When "
            "high, it adds one to an outcome of {start} or more. The outcome stays from 0 to {top}."
        )
        group, top = names[rules.adjusting], rules.outcomes[-1]
        yield said.format(group=group, start=rules.raised_from, top=top)
