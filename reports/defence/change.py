"""Why a score changed since the year before, as data."""

from collections.abc import Mapping

from scoring.engine.analysis.change import ItemChange, split_change
from scoring.engine.analysis.subject import Subject
from scoring.models import YearResult

from ..tables.names import Names
from .evidence import Evidence
from .figures import YearFigures
from .peers import peers_name, place_text
from .plain import Data, finite, named, value_text


def change_of(results: Mapping[int, YearResult], edrpou: str, year: int) -> Data | None:
    """`own` and `peers` add up to `total`. None unless the run rated it in both years."""
    before, now = (Evidence.find(results.get(each), edrpou) for each in (year - 1, year))
    if not (before and now and before.can_be_explained and now.can_be_explained):
        return None
    change = split_change(before.subject, now.subject)
    return {
        **statement_change(now),
        "before": before.summary(),
        "now": now.summary(),
        "places": [
            _place(each, before.standing.peers != now.standing.peers) for each in (before, now)
        ],
        "total": change.total,
        "own": change.own,
        "peers": change.peers,
        "compares_peers": now.method.compares_peers,
        "if_peers_stood_still": {
            "score": change.if_peers_stood_still,
            "rank": before.place_with(change.if_peers_stood_still),
            "peer_rank": before.peer_place_with(change.if_peers_stood_still),
        },
        "indicators": [_indicator(before.subject, now.subject, item) for item in change.items],
    }


def _place(evidence: Evidence, names_sector: bool) -> str:
    sector = peers_name(evidence.standing, Names()) if names_sector else ""
    return place_text(evidence.standing, evidence.result.rated, sector)


def statement_change(evidence: Evidence) -> Data:
    """In hryvnias. It needs no score for the year before, only its figures."""
    figures = YearFigures.of(evidence.filings.values(), evidence.result.year)
    return {"statement": figures.changes(), "statement_doubt": figures.doubt}


def _indicator(before: Subject, now: Subject, change: ItemChange) -> Data:
    method, item = now.method, change.item
    return {
        **named(method, item),
        "before": finite(change.before),
        "now": finite(change.now),
        "before_text": value_text(method, item, change.before, before.term(item)),
        "now_text": value_text(method, item, change.now, now.term(item)),
        "own": change.own,
        "peers": change.peers,
        "counted_before": change.counted_before,
        "counted_now": change.counted_now,
    }
