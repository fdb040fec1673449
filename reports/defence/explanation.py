"""Why an enterprise has its score, and how sure its place is, as data."""

from collections.abc import Mapping

from django.utils.translation import gettext

from enterprises.statements.packing import Floats
from rating_site.language import language, say
from scoring.engine.analysis.alerts import alert_details
from scoring.engine.analysis.explanation import Explanation, GroupPart, explain
from scoring.engine.analysis.scaling import scaling_words
from scoring.engine.analysis.strengths import advantages, medians
from scoring.engine.declaration import Method
from scoring.engine.fuzzy import TERMS
from scoring.engine.inputs import TERM_NAMES
from scoring.engine.peers import WHOLE
from scoring.models import YearResult
from scoring.results.peers import peer_members
from scoring.results.scores import all_values, remembered

from ..tables.names import Names
from .evidence import Evidence
from .indicators import indicator_data
from .peers import peers_name
from .plain import Data, finite

STRONGEST_RULES = 5


def explanation_of(result: YearResult, edrpou: str) -> Data:
    """`start` and the indicators' contributions add up to `score`.

    An unrated enterprise has no contributions, and indicators only if its filing was usable.
    Raises Http404 for one that is not in the cohort.
    """
    evidence = Evidence.of(result, edrpou)
    data = evidence.summary() | _certainty(evidence)
    data["peers_name"] = peers_name(evidence.standing, Names())
    data |= {"start": None, "groups": [], "indicators": [], "alerts": [], "filing": None}
    if not result.yardstick:
        return data
    data |= {"alerts": _alerts(evidence), "filing": _filing(evidence)}
    if evidence.standing.note in ("", "low_coverage", "too_few_peers"):
        data |= _breakdown(evidence)
    if evidence.standing.note:
        data |= {"start": None, "fuzzy": None}
        for part in (*data["groups"], *data["indicators"]):
            part.update({name: None for name in ("contribution", "against_median") if name in part})
    return data


def _certainty(evidence: Evidence) -> Data:
    standing, result = evidence.standing, evidence.result
    has_own_range = standing.has_sector_peers and standing.best
    return {
        "rank_interval": [standing.best, standing.worst] if standing.best else None,
        "peer_rank_interval": list(evidence.peer_interval()) if has_own_range else None,
        "stay": finite(standing.stay),
        "interval_kind": result.interval_kind,
        "draws": result.draws,
    }


def _alerts(evidence: Evidence) -> list[Data]:
    subject = evidence.subject
    raised = alert_details(
        evidence.method, subject.history, subject.key, subject.year, evidence.result.format
    )
    return [{"id": a.id, "title": gettext(a.title), "text": say(why)} for a, why in raised]


def _filing(evidence: Evidence) -> Data:
    filing = evidence.filings[evidence.result.year]
    problems = [
        {"level": problem.level, "code": problem.code, "message": say(problem.message)}
        for problem in filing.problems_after(evidence.filings.get(filing.year - 1))
    ]
    return {"revision": filing.revision, "is_current": filing.is_current, "problems": problems}


def _breakdown(evidence: Evidence) -> Data:
    method, subject = evidence.method, evidence.subject
    found, middle = explain(subject), _medians(evidence.result, evidence.standing.peers or WHOLE)
    rows = zip(found.parts, middle.tolist(), advantages(subject, middle).tolist(), strict=True)
    has_deviation = method.average and not evidence.standing.note
    return {
        "start": found.start,
        "breakdown": say(found.breakdown),
        "scaling": say(scaling_words(method)),
        "deviation": found.score / (method.average or 1) - 1 if has_deviation else None,
        "groups": list(map(_group, found.groups)),
        "indicators": [indicator_data(subject, *row) for row in rows],
        "fuzzy": _fuzzy(method, found) if found.rules else None,
    }


def _medians(result: YearResult, peers: str) -> Floats:
    def measure() -> Floats:
        return medians(result.method, all_values(result), peer_members(result, peers))

    return remembered(("medians", result.pk, peers), measure)


def _group(part: GroupPart) -> Data:
    return {
        "id": part.group.id,
        "name": part.group.name.in_language(language()),
        "contribution": part.contribution,
        "level": finite(part.level),
        "memberships": dict(zip(TERMS, part.memberships, strict=False)),
    }


def _fuzzy(method: Method, found: Explanation) -> Data:
    names = _outcome_names(method)
    return {
        "terms": [TERM_NAMES[term].in_language(language()) for term in TERMS],
        "outcomes": [
            {"outcome": outcome, "name": name, "membership": found.outcomes.get(outcome, 0.0)}
            for outcome, name in names.items()
        ],
        "rules": [
            {
                "terms": [TERM_NAMES[term].in_language(language()) for term in rule.terms],
                "outcome": rule.outcome,
                "name": names[rule.outcome],
                "strength": rule.strength,
            }
            for rule in found.rules[:STRONGEST_RULES]
        ],
    }


def _outcome_names(method: Method) -> Mapping[int, str]:
    """From the best. They take the classes' names when there is a class for each."""
    assert method.rules is not None
    outcomes = range(method.rules.outcomes[-1], -1, -1)
    if len(method.classes) != len(outcomes):
        return {outcome: str(outcome) for outcome in outcomes}
    names = (grade.name.in_language(language()) for grade in method.classes)
    return dict(zip(outcomes, names, strict=True))
