"""The blocks of a method in plain words, for its page and for the editor."""

from typing import NamedTuple

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _


class Block(NamedTuple):
    name: Promise | str
    meaning: Promise | str


NORMALISERS = {
    "minmax": Block(
        _("From the worst to the best (min-max)"),
        _(
            "Each value becomes a fraction of the way from the cohort’s worst value, which gets "
            "0, to its best, which gets 1. If all are equal, all get 0.5."
        ),
    ),
    "typical": Block(
        _("Deviation from the typical value"),
        _(
            "Each value becomes its distance from the cohort’s typical value, divided by the "
            "range of the values. The typical value is the mean if the enterprises are alike, "
            "and otherwise the most common value."
        ),
    ),
    "best": Block(
        _("Ratio to the best value"),
        _(
            "Each value is divided by the cohort’s best one, so that the best gets 1; where "
            "lower is better, the ratio is inverted. If the best value is not above zero, the "
            "indicator is left out."
        ),
    ),
    "norm": Block(
        _("Ratio to a norm"),
        _(
            "Each value is divided by its norm, so that meeting the norm gives 1. Where lower "
            "is better, that ratio is subtracted from 2."
        ),
    ),
    "bounds": Block(
        _("Between fixed bounds"),
        _(
            "Each value becomes a fraction of the way from its bad bound, which gets 0, to its "
            "good bound, which gets 1. The bounds are the same for any cohort."
        ),
    ),
    "place": Block(
        _("Place in the cohort"),
        _(
            "Each value is replaced by the enterprise’s place on that indicator. Equal values "
            "share the mean of their places."
        ),
    ),
    "bands": Block(
        _("Points by bands"),
        _(
            "Each value earns the points of the band that it falls in. A value on a breakpoint "
            "gets the better band."
        ),
    ),
    "terms": Block(
        _("Low, medium or high (fuzzy)"),
        _(
            "A value is wholly low at its first breakpoint, medium at the second and high at "
            "the third; in between, it is partly each. With two breakpoints it is low up to the "
            "first, medium up to the second, and high beyond."
        ),
    ),
    "value": Block(
        _("The value itself"),
        _("Each value is taken as it is, with a minus sign where lower is better."),
    ),
    "trimmed": Block(
        _("The value itself, trimmed"),
        _("Each value is taken as it is after trimming, with a minus sign where lower is better."),
    ),
    "vector": Block(
        _("Vector scaling"),
        _(
            "Each value is divided by the square root of the sum of the cohort’s squared values; "
            "where lower is better, the result is subtracted from 1. It is usual with TOPSIS."
        ),
    ),
    "share": Block(
        _("Share of the cohort’s total"),
        _(
            "Each value is divided by the sum of the cohort’s values; where lower is better, "
            "their reciprocals are used. If the sum is not above zero, the indicator is left out."
        ),
    ),
}

WEIGHTINGS = {
    "manual": Block(
        _("Set weights"),
        _("An indicator’s weight is its group’s weight times its own weight in the group."),
    ),
    "equal": Block(_("Equal weights"), _("Every indicator has the same weight.")),
    "entropy": Block(
        _("Entropy weights"),
        _(
            "The weights are computed from each year’s cohort: the more unevenly an indicator is "
            "spread among the enterprises, the more it weighs. A constant one weighs nothing."
        ),
    ),
    "critic": Block(
        _("CRITIC weights"),
        _(
            "The weights are computed from each year’s cohort: an indicator weighs more if it "
            "varies widely and does not repeat the others. A constant one weighs nothing."
        ),
    ),
}

AGGREGATORS = {
    "mean": Block(_("Arithmetic mean"), _("The score is the weighted mean of the results.")),
    "sum": Block(_("Weighted sum"), _("The score is the sum of the results times their weights.")),
    "geometric": Block(
        _("Geometric mean"),
        _(
            "The score is the weighted geometric mean, so strength in one thing does not make up "
            "for failure in another: a result of zero or less makes it zero."
        ),
    ),
    "distance": Block(
        _("Distance to the reference"),
        _(
            "The score is the distance from an imagined enterprise that has 1 on every "
            "indicator: the square root of the weighted sum of the squared gaps."
        ),
    ),
    "topsis": Block(
        _("Closeness to the ideal (TOPSIS)"),
        _(
            "The score runs from 0, for an enterprise with the cohort’s worst value of every "
            "indicator, to 1, for one with all the best values."
        ),
    ),
    "fuzzy": Block(
        _("Fuzzy rules"),
        _(
            "Each group is low, medium and high to the mean degree of its indicators, or medium "
            "if none is known. Every combination of the groups’ levels has an outcome. The score "
            "is the mean outcome, weighted by how well each combination fits, over the top one."
        ),
    ),
    "probability": Block(
        _("Points converted to a probability"),
        _(
            "The points are added up, and the total converts to the probability that equity is "
            "negative a year later: the more points, the higher it is."
        ),
    ),
}

SCALE_NAMES = {
    "norm": _("Norm"),
    "bounds": _("Bounds"),
    "bands": _("Band → points"),
    "terms": _("Breakpoints"),
}

FALLBACKS = {
    "unknown": _("Unknown: left out"),
    "best": _("Counts as the best"),
    "worst": _("Counts as the worst"),
    "sign": _("Best if the numerator is positive, otherwise worst"),
}

UNITS = {
    "ratio": _("ratio"),
    "amount": _("thousand hryvnias"),
    "days": _("days"),
    "hryvnias": _("hryvnias"),
    "people": _("people"),
    "points": _("points"),
}

FUNCTIONS = {
    "avg(x)": _("The mean of this year’s and last year’s value"),
    "prev(x)": _("Last year’s value"),
    "base(x)": _("The value in the base year"),
    "volatility(x)": _("The coefficient of variation over the last 3 to 5 years"),
    "min(x, y)": _("The smallest of the values"),
    "max(x, y)": _("The largest of the values"),
    "abs(x)": _("The value without its sign"),
    "when(c, x)": _("x if c is above zero, otherwise unknown"),
    "by_form(x, y, z)": _("x on the full form, y on the small one, z on the micro one"),
    "steps(x, a, b)": _("How many of the thresholds a, b… x has reached"),
    "unknown()": _("An unknown value"),
}
