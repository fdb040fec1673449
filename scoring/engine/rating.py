"""Scores a cohort, a year at a time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from enterprises.statements.catalogue import BALANCE, RESULTS
from enterprises.statements.packing import Flags, Floats, Integers
from enterprises.statements.reference import EURO_RATES, SECTIONS
from enterprises.statements.sizes import euro_rate
from rating_site.messages import Message, UserError
from rating_site.messages import gettext_noop as _

from . import ranking
from .aggregating import Mean
from .cohort import Cohort, sizes_of
from .declaration import Method
from .evaluation import Evaluator, above, item_values
from .filings import NO_FILINGS, FilingArrays, History, Texts, code_of
from .peers import UNEQUAL_GROUPS, WHOLE, PeerGroup, depends_on_group_size, sector_groups
from .yardstick import Norms, Yardstick, norms_of

LEAST_PEERS = 3
LEAST_COVERAGE = 0.4

# Why an enterprise is not rated. Positions are stored, so new notes go last.
NOTES = ("", "invalid", "no_assets", "no_revenue", "no_results", "too_few_peers", "low_coverage")
RATED = 0
_FROM_GROUP = ("scores", "classes", "coverage", "notes")


@dataclass
class Scores:
    """Unrated enterprises have a note, a NaN score, place 0 and no class."""

    scores: Floats
    places: Integers
    classes: Integers
    coverage: Floats
    notes: Integers
    yardstick: Yardstick
    aggregator: Mean
    """Over those that take part in the cohort's statistics."""
    takes_part: Flags

    @property
    def rated(self) -> Flags:
        return np.asarray(self.notes == RATED)


@dataclass
class YearScores:
    year: int
    filings: FilingArrays
    rows: Integers
    """The cohort's members among `filings`."""
    sizes: Texts
    values: Floats
    result: Scores
    """Its yardstick and aggregator are the whole cohort's, even where `groups` gave the scores."""
    groups: Sequence[tuple[PeerGroup, Scores]] = ()
    """With sector peers: each group's rating of its own members."""

    def among_peers(self) -> tuple[Texts, Integers, Integers]:
        """Each member's group, its place there and how many have one. Blank for the unrated."""
        rated = self.result.rated
        names, places = np.full(len(rated), WHOLE), self.result.places.copy()
        counts = np.full(len(rated), np.count_nonzero(rated))
        for group, scores in self.groups:
            own = group.members[group.own]
            names[own], places[own] = group.name, scores.places[group.own]
            counts[own] = np.count_nonzero(scores.rated)
        return np.where(rated, names, ""), places, counts * rated

    @property
    def keys(self) -> Integers:
        return self.filings.keys[self.rows]

    def line(self, code: int) -> Floats:
        return self.filings.current[code][self.rows]

    def warnings(self) -> list[Message]:
        """Why the method may not suit this cohort."""
        method = self.result.yardstick.method
        if len(self.groups) > 1 and depends_on_group_size(method):
            return [Message(UNEQUAL_GROUPS)]
        if not method.one_sector or not np.isin(self.among_peers()[0], [WHOLE, *SECTIONS]).any():
            return []
        divisions = set(self.filings.kveds[self.rows[self.result.rated]].astype("U2")) - {""}
        template = _(
            "This method is for enterprises of one sector, but in {year} the cohort spans "
            "several КВЕД divisions ({count})."
        )
        params = {"year": self.year, "count": len(divisions)}
        return [Message(template, params)] if len(divisions) > 1 else []


def score_values(
    method: Method, values: Floats, notes: Integers | None = None, norms: Norms | None = None
) -> Scores:
    """Score a matrix with a row for each item. Columns that have a note take no part."""
    notes = np.zeros(values.shape[1], np.int64) if notes is None else notes.copy()
    takes_part = notes == RATED
    if not takes_part.all():
        values, norms = values[:, takes_part], _norms_at(norms, takes_part)
    yardstick = Yardstick.measure(method, values)
    aggregator = yardstick.apply(values, norms)
    scores, coverage = np.full(len(notes), np.nan), np.full(len(notes), np.nan)
    if method.compares_peers and values.shape[1] < LEAST_PEERS:
        notes[takes_part] = NOTES.index("too_few_peers")
    else:
        scores[takes_part] = ranking.settled(aggregator.scores(yardstick.weights))
        coverage[takes_part] = aggregator.coverage(yardstick.weights)
        notes[above(LEAST_COVERAGE, coverage)] = NOTES.index("low_coverage")

    rated = notes == RATED
    scores[~rated] = np.nan
    places, classes = np.zeros(len(notes), np.int64), np.full(len(notes), ranking.NO_CLASS)
    places[rated] = ranking.places(method, scores[rated])
    classes[rated] = ranking.classes(method, scores[rated])
    return Scores(scores, places, classes, coverage, notes, yardstick, aggregator, takes_part)


def score_in_sectors(
    whole: Scores, values: Floats, kveds: Texts, norms: Norms
) -> tuple[Scores, list[tuple[PeerGroup, Scores]]]:
    """Each member's score from its own group, with places over all of them; and the groups."""
    method, waiting = whole.yardstick.method, whole.takes_part.copy()
    groups = []
    for group in sector_groups(kveds, whole.takes_part):
        at = group.members
        groups.append((group, score_values(method, values[:, at], None, _norms_at(norms, at))))
        waiting[at] = False
    groups.append((PeerGroup(WHOLE, np.arange(len(kveds)), waiting), whole))

    taken = {name: getattr(whole, name).copy() for name in _FROM_GROUP}
    for group, scores in groups:
        for name, column in taken.items():
            column[group.members[group.own]] = getattr(scores, name)[group.own]
    result = replace(whole, places=np.zeros(len(kveds), np.int64), **taken)
    result.places[result.rated] = ranking.places(method, result.scores[result.rated])
    return result, groups


def _norms_at(norms: Norms | None, chosen: Flags | Integers) -> Norms | None:
    return norms and [norm[chosen] if isinstance(norm, np.ndarray) else norm for norm in norms]


def filing_notes(method: Method, filings: FilingArrays) -> Integers:
    """The reasons that show in a filing by itself."""
    has_lines, has_results = filings.forms != "", filings.holds(RESULTS)
    reasons = {
        "invalid": filings.has_errors,
        "no_assets": has_lines & ~above(filings.current[1300]),
        "no_results": filings.holds(BALANCE) & ~has_results & method.needs_results,
        "no_revenue": has_results & ~above(filings.current[2000]),
    }
    return np.select(list(reasons.values()), [NOTES.index(note) for note in reasons], RATED)


def rate_year(
    method: Method,
    history: History,
    year: int,
    cohort: Cohort | None = None,
    euro_rates: Mapping[int, float] = EURO_RATES,
) -> YearScores:
    """`cohort.top` is left to `fix_members`."""
    filings = history.get(year, NO_FILINGS)
    sizes = sizes_of(filings, euro_rate(euro_rates, year))
    rows = np.flatnonzero((cohort or Cohort()).admits(filings, sizes))
    keys = filings.keys[rows]
    values = item_values(method, Evaluator.of(method, history, keys, year))
    notes = filing_notes(method, filings)[rows]
    norms = norms_of(method, keys, kveds := filings.kveds[rows])
    result = score_values(method, values, notes, norms)
    rating = YearScores(year, filings, rows, sizes[rows], values, result)
    if cohort and cohort.peers:
        rating.result, rating.groups = score_in_sectors(result, values, kveds, norms)
    return rating


def fix_members(cohort: Cohort, last: YearScores) -> Cohort:
    """Turn "the N largest" into the list that holds for every year."""
    rated = np.flatnonzero(last.result.rated)
    if not len(rated):
        raise UserError(
            _("No enterprise can be rated in {year}, so the largest cannot be chosen."),
            year=last.year,
        )
    largest = rated[np.argsort(-last.line(2000)[rated], kind="stable")[: cohort.top]]
    return Cohort(enterprises=tuple(sorted(map(code_of, last.keys[largest]))), peers=cohort.peers)


def rate_years(
    method: Method, history: History, cohort: Cohort, years: Sequence[int] = ()
) -> Iterator[YearScores]:
    """The years asked for, or all. The largest are chosen in the cohort's last year of data."""
    if cohort.top:
        whole = replace(cohort, top=None)
        ratings = (rate_year(method, history, year, whole) for year in sorted(history)[::-1])
        if last := next((rating for rating in ratings if len(rating.rows)), None):
            cohort = fix_members(cohort, last)
    for year in years or sorted(history):
        yield rate_year(method, history, year, cohort)
