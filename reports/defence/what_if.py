"""What-ifs on a stored score, as data. Nothing is written. Each raises UserError when unrated."""

from collections.abc import Mapping

from django.utils.translation import gettext

from scoring.engine.analysis.ledger import LEVERS, Ledger
from scoring.engine.analysis.subject import Subject
from scoring.engine.analysis.suggestions import suggest
from scoring.engine.analysis.what_if import Outcome, try_changes
from scoring.labels import NOTE_NAMES
from scoring.models import YearResult

from .evidence import Evidence
from .indicators import line_data
from .plain import Data, finite, graded, named, value_text


def levers_of(result: YearResult, edrpou: str) -> list[Data]:
    """The figures that can be changed, as they were filed."""
    figures = Ledger(Evidence.of(result, edrpou).rated_subject().record).figures()
    return [{**_lever(lever), "value": value} for lever, value in figures.items()]


def what_if(
    result: YearResult, edrpou: str, changes: Mapping[str, float], *, percent: bool = False
) -> Data:
    """`changes` are by lever: thousands of hryvnias, or per cent of the filed figure."""
    evidence = Evidence.of(result, edrpou)
    subject = evidence.rated_subject()
    outcome = try_changes(subject, changes, percent=percent)
    return {
        "before": evidence.summary(),
        "after": {
            "score": finite(outcome.score),
            "rank": None if outcome.note else evidence.place_with(outcome.score),
            "peer_rank": None if outcome.note else evidence.peer_place_with(outcome.score),
            **graded(evidence.method, outcome.grade),
            "coverage": outcome.coverage,
            "note": outcome.note,
            "note_text": str(NOTE_NAMES.get(outcome.note, "")),
            "negative_equity": outcome.has_negative_equity,
        },
        "from_owners": outcome.from_owners,
        "unpaid": outcome.unpaid,
        "lines": [
            line_data(subject.record.kind, code) | {"before": before, "after": after}
            for code, (before, after) in outcome.lines.items()
        ],
        "indicators": _moved(subject, outcome),
        "supplied": [
            named(evidence.method, item)
            for item in evidence.method.items
            if subject.is_supplied(item)
        ],
    }


def suggestions_of(result: YearResult, edrpou: str) -> Data:
    """`goal` is `class`; `place` for a method without classes; or empty at the very top."""
    evidence = Evidence.of(result, edrpou)
    subject, method, grade = (
        evidence.rated_subject(),
        evidence.method,
        evidence.standing.grade_position,
    )
    rival = None if method.classes else evidence.score_ahead()
    goal = "class" if grade > 0 else "" if rival is None else "place"
    return {
        "goal": goal,
        "next": graded(method, grade - 1),
        "suggestions": [
            {
                **_lever(found.lever),
                "amount": found.amount,
                "share": found.amount / found.figure if found.figure > 0 else None,
                "from_owners": found.from_owners,
                "score": found.score,
                "rank": evidence.place_with(found.score),
                "peer_rank": evidence.peer_place_with(found.score),
                **graded(method, found.grade),
            }
            for found in (suggest(subject, rival) if goal else ())
        ],
    }


def _lever(lever: str) -> Data:
    return {"lever": lever, "name": gettext(LEVERS[lever].title)}


def _moved(subject: Subject, outcome: Outcome) -> list[Data]:
    method, filed = subject.method, subject.values[:, 0].tolist()
    rows = zip(method.items, filed, outcome.values, outcome.effects, strict=True)
    indicators = [
        {
            **named(method, item),
            "before": finite(before),
            "after": finite(after),
            "before_text": value_text(method, item, before, subject.term(item)),
            "after_text": value_text(method, item, after, subject.term(item)),
            "effect": None if outcome.note else round(effect, 9),
        }
        for item, before, after, effect in rows
    ]
    return [i for i in indicators if i["effect"] or i["before_text"] != i["after_text"]]
