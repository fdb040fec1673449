"""The engine for notebooks and scripts: a DataFrame in, a DataFrame out."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from enterprises.statements.collection import fill_gaps, refuse_repeats
from enterprises.statements.readers.tables import read_wide
from enterprises.statements.register.entry import Entry
from enterprises.statements.register.record import apply_entries
from enterprises.statements.source import Options, Reading
from enterprises.statements.statement import Statement
from rating_site.messages import UserError
from rating_site.messages import gettext_noop as _

from .cohort import Cohort
from .declaration import Method
from .filings import code_of, history_of
from .frames import item_matrix, text_rows
from .library import DEFAULT_METHOD, declare, find_method, suppliable_ids
from .normalising import directed
from .rating import NOTES, Scores, YearScores, rate_years, score_values

COLUMNS = ["year", "edrpou", "name", "score", "rank", "class", "coverage", "note"]
_PEER_COLUMNS = ("peers", "peer_rank")


def rate_table(
    table: pd.DataFrame,
    method: str | Path | Method = DEFAULT_METHOD,
    *,
    year: int | None = None,
    indicators: bool = False,
    **cohort: Any,
) -> pd.DataFrame:
    """Rate a wide table: a row for each enterprise and year, a column for each line.

    `cohort` takes the arguments of `Cohort.of`. Rows that cannot be read are listed, with the
    reason, in the result's `attrs["refused"]`, and other remarks in `attrs["notices"]`.
    """
    method = find_method(method)
    reading = Reading("table")
    read_wide(text_rows(table), reading, Options(".", suppliable_ids(method)))
    refuse_repeats(reading)
    chosen = Cohort.of(**cohort)
    result = rate_statements(reading.statements, method, chosen, year, indicators, reading.entries)
    result.attrs["refused"] = [
        (table.index[(refusal.row or 1) - 1], refusal.problem.message.render())
        for refusal in reading.refusals
    ]
    remarks = [notice.render() for notice in [*reading.notices, *result.attrs.pop("warnings")]]
    result.attrs["notices"] = [r for r in [*remarks, method.caution.in_language("en")] if r]
    return result


def rate_statements(
    statements: Sequence[Statement],
    method: Method,
    cohort: Cohort,
    year: int | None = None,
    indicators: bool = False,
    entries: Sequence[Entry] = (),
) -> pd.DataFrame:
    """A row for each member of the cohort and year, in the order of years and places.

    `attrs["warnings"]` holds a Message for each year whose cohort does not suit the method.
    """
    statements = apply_entries(statements, entries) if entries else statements
    fill_gaps(statements)
    names = {s.edrpou: s.name for s in sorted(statements, key=lambda s: s.year) if s.name}
    ratings = rate_years(method, history_of(statements, entries), cohort, [year] if year else ())
    frames, warnings = [], []
    for rating in ratings:
        if len(rating.rows):
            frames.append(_year_frame(rating, names, indicators))
            warnings += [warning for warning in rating.warnings() if warning not in warnings]
    if not frames:
        raise UserError(_("No filing matches the chosen enterprises and years."))
    result = pd.concat(frames, ignore_index=True)
    result.attrs["warnings"] = warnings
    return result


def score_table(table: pd.DataFrame, method: str | Path | Method) -> pd.DataFrame:
    """Score ready indicators: a column for each, by its id.

    A blank or a missing column is unknown. An infinity is larger, or smaller, than any number.
    """
    method = find_method(method)
    return _score_frame(score_values(method, item_matrix(table, method))).set_axis(table.index)


def simple_method(
    weights: Mapping[str, float] | Iterable[str],
    lower_is_better: Collection[str] = (),
    **fields: Any,
) -> Method:
    """A one-group method over supplied columns; min-max, untrimmed, unless `fields` say else."""
    weights = weights if isinstance(weights, Mapping) else dict.fromkeys(weights, 1.0)
    inverted = {lower_is_better} if isinstance(lower_is_better, str) else set(lower_is_better)
    if strangers := sorted(inverted - set(weights)):
        raise UserError(_("There is no indicator “{name}”."), name=strangers[0])
    items = [
        {"indicator": name, "weight": weight, "lower_is_better": name in inverted}
        for name, weight in weights.items()
    ]
    declaration = {
        "id": "simple",
        "name": {"en": "Simple method", "uk": "Проста методика"},
        "normalise": "minmax",
        "trim": 0,
        "groups": [{"id": "all", "name": {"en": "All", "uk": "Усі"}, "items": items}],
        "indicators": {name: {"name": {"en": name}} for name in weights},
    }
    return declare(declaration | fields)


def _score_frame(result: Scores) -> pd.DataFrame:
    class_ids = [grade.id for grade in result.yardstick.method.classes]
    return pd.DataFrame(
        {
            "score": result.scores,
            "rank": pd.arrays.IntegerArray(result.places, ~result.rated),
            "class": pd.Categorical.from_codes(result.classes, pd.Index(class_ids, dtype=str)),
            "coverage": result.coverage,
            "note": pd.Categorical.from_codes(result.notes - 1, pd.Index(NOTES[1:])),
        }
    )


def _year_frame(rating: YearScores, names: Mapping[str, str], indicators: bool) -> pd.DataFrame:
    codes = [code_of(key) for key in rating.keys.tolist()]
    frame = _score_frame(rating.result).assign(
        year=rating.year, edrpou=codes, name=[names.get(code, "") for code in codes]
    )[COLUMNS]
    frame["negative_equity"] = rating.line(1495) < 0
    if indicators:
        items = rating.result.yardstick.method.items
        rows = zip(items, rating.values, strict=True)
        values = pd.DataFrame({item.indicator: directed(row, item) for item, row in rows})
        taken = {name: f"{name}_indicator" for name in [*frame.columns, *_PEER_COLUMNS]}
        frame = frame.join(values.rename(columns=taken))
    if rating.groups:
        names_of_groups, places, _counts = rating.among_peers()
        frame["peers"] = pd.Series(names_of_groups).where(places > 0)
        frame["peer_rank"] = pd.arrays.IntegerArray(places, places == 0)
    return frame.sort_values(["rank", "edrpou"])
