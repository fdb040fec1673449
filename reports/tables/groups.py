"""Indicators' values and groups' sub-scores of a whole year, in the order of its `year_table`."""

import numpy as np
from django.utils.translation import gettext

from enterprises.statements.packing import Floats, Integers
from scoring.engine.declaration import Item, Method
from scoring.engine.filings import find
from scoring.engine.normalising import directed
from scoring.engine.yardstick import norms_of
from scoring.models import YearResult
from scoring.results.peers import scored_by
from scoring.results.scores import all_values, remembered, year_table
from scoring.visibility import VisibleRun


def has_groups(shown: VisibleRun) -> bool:
    return shown.has_statements and len(shown.method.groups) > 1


def level_meaning(method: Method) -> str:
    if method.gives_probability:
        return gettext("A group’s sub-score is the sum of its risk points: less is better.")
    if method.aggregate == "distance":
        return gettext("A group’s sub-score is its mean squared gap from the best: less is better.")
    if method.normalise == "place":
        return gettext("A group’s sub-score is the mean place on its indicators: less is better.")
    return gettext("A group’s sub-score is the mean of its scaled indicators.")


def level_decimals(method: Method) -> int:
    if method.gives_probability:
        return 0
    return 1 if method.normalise == "place" else 3


def indicator_values(result: YearResult) -> Floats:
    return remembered(("values", result.pk), lambda: all_values(result))


def group_levels(result: YearResult) -> Floats:
    """A row for each group, as `level_meaning` says. NaN for the unrated."""
    return remembered(("levels", result.pk), lambda: _levels(result))


def group_merits(result: YearResult) -> Floats:
    """The levels, turned so that more is better."""
    return -group_levels(result) if result.method.lower_is_better else group_levels(result)


def merit_of(values: Floats, item: Item) -> Floats:
    """An item's values, turned so that more is better."""
    return -directed(values, item) if item.lower_is_better else values


def columns_of(result: YearResult, matrix: Floats, keys: Integers) -> Floats:
    """NaN for a key that is not a member."""
    rows, present = find(year_table(result).index.to_numpy(), keys)
    return np.where(present, matrix[:, rows], np.nan)


def _levels(result: YearResult) -> Floats:
    method, table = result.method, year_table(result)
    rated = table["place"].to_numpy() > 0
    levels = np.full((len(method.groups), len(table)), np.nan)
    if not rated.any():
        return levels
    values = all_values(result)
    for scored, yardstick in scored_by(result):
        rows = scored & rated
        norms = norms_of(method, table.index.to_numpy()[rows], table["kved"].to_numpy("U5")[rows])
        levels[:, rows] = yardstick.apply(values[:, rows], norms).levels(yardstick.weights)
    return levels
