"""Why an enterprise has its score: a starting point and contributions that add up to it."""

from collections import defaultdict
from dataclasses import dataclass

from enterprises.statements.packing import Floats
from rating_site.messages import Message
from rating_site.messages import gettext_noop as _

from ..aggregating import Fuzzy, Mean, Probability
from ..declaration import Group
from ..fuzzy import Rule, fired_rules
from .parts import Part, part_of
from .subject import Subject

_BREAKDOWNS = {
    "mean": _("Each contribution is the indicator’s scaled value times its weight."),
    "sum": _(
        "Each contribution is the indicator’s scaled value times its weight. When some are "
        "unknown, the rest are scaled up to stand for them."
    ),
    "distance": _(
        "The score is a distance from an enterprise that is best in everything, and is not a sum. "
        "It is shared out by each indicator’s part of the squared distance."
    ),
    "geometric": _(
        "The score is a product, not a sum. Starting from an enterprise with 1 on every "
        "indicator, the difference is shared out by each indicator’s part of the logarithm."
    ),
    "topsis": _(
        "The score is closeness to the cohort’s ideal, and is not a sum. It is shared out by each "
        "indicator’s part of the squared distance from the cohort’s worst."
    ),
    "probability": _(
        "The score is a probability, converted from the total of points. Starting from an "
        "enterprise with the usual points for everything, the difference is shared out by how far "
        "each indicator’s points are from the usual."
    ),
    "fuzzy": _(
        "The score comes from rules, not from a sum. Starting from an enterprise that is medium "
        "in everything, each contribution is the indicator’s average effect on the rules’ outcome."
    ),
}


@dataclass(frozen=True)
class GroupPart:
    group: Group
    contribution: float
    level: float
    """The mean of its known items; NaN when it has none."""
    parts: tuple[Part, ...]
    memberships: tuple[float, ...] = ()
    """In a fuzzy method: how far it is low, medium and high."""


@dataclass(frozen=True)
class Explanation:
    score: float
    start: float
    coverage: float
    breakdown: Message
    """What a contribution means in this method."""
    groups: tuple[GroupPart, ...]
    rules: tuple[Rule, ...] = ()
    """In a fuzzy method: those that fire, from the strongest."""
    points: tuple[float, ...] = ()
    """Under a probability that no one value settles: what each item adds to the total."""

    @property
    def parts(self) -> tuple[Part, ...]:
        return tuple(part for group in self.groups for part in group.parts)

    @property
    def outcomes(self) -> dict[int, float]:
        """In a fuzzy method: the membership in each outcome that a rule gives."""
        memberships: dict[int, float] = defaultdict(float)
        for rule in self.rules:
            memberships[rule.outcome] += rule.strength
        return dict(memberships)


def explain(subject: Subject) -> Explanation:
    method, aggregator, weights = subject.method, subject.aggregator, subject.yardstick.weights
    start, contributions = aggregator.breakdown(weights)
    shares, levels = aggregator.shares(weights), aggregator.levels(weights)
    memberships = aggregator.memberships(weights) if isinstance(aggregator, Fuzzy) else []

    def group_part(position: int) -> GroupPart:
        group, rows = method.groups[position], method.group_rows[position]
        parts = tuple(
            part_of(subject, row, group.id, float(shares[row, 0]), float(contributions[row, 0]))
            for row in range(rows.start, rows.stop)
        )
        terms = tuple(memberships[position][:, 0].tolist()) if memberships else ()
        total = sum(part.contribution for part in parts)
        return GroupPart(group, total, float(levels[position][0]), parts, terms)

    return Explanation(
        score=subject.score,
        start=float(start),
        coverage=float(aggregator.coverage(weights)[0]),
        breakdown=Message(_BREAKDOWNS[method.aggregate]),
        groups=tuple(map(group_part, range(len(method.groups)))),
        rules=tuple(fired_rules(method, memberships)) if memberships else (),
        points=_points(aggregator, weights),
    )


def _points(aggregator: Mean, weights: Floats) -> tuple[float, ...]:
    if not isinstance(aggregator, Probability) or aggregator.certain[0]:
        return ()
    return tuple((weights * aggregator.terms[:, 0]).tolist())
