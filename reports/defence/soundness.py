"""Whether a stored rating's indicators are a sound set."""

from collections.abc import Iterator
from dataclasses import asdict, replace

import numpy as np
from django.utils.translation import gettext_noop as _

from enterprises.models import Enterprise
from enterprises.statements.packing import Floats
from enterprises.statements.source import Progress
from rating_site.language import say
from rating_site.messages import Message, UserError, excerpt
from rating_site.templatetags.formats import number, percent
from scoring.engine.analysis.soundness import Finding, examine
from scoring.engine.declaration import Method
from scoring.engine.filings import code_of
from scoring.models import YearResult
from scoring.results.peers import peer_members
from scoring.results.scores import all_values, year_table

from .plain import Data, finite, named
from .studies import Findings, StudyKind, StudyRequest

_NOTES = {
    "small_cohort": _(
        "The cohort is small: {size} rated, where at least {least} are wanted. Its correlations "
        "and regression may be due to chance."
    ),
    "unknown": _("No enterprise has a number for: {all}."),
    "rare": _(
        "“{first}” is known for only {known} of {size} enterprises, so it is left out of the "
        "regression."
    ),
    "constant": _("“{first}” is the same for all or nearly all, so it separates almost nobody."),
    "redundant": _(
        "“{first}” and “{second}” say nearly the same thing (correlation {r}), so the score "
        "counts it twice."
    ),
    "opposed": _(
        "“{first}” and “{second}” are closely tied (correlation {r}) but pull the score opposite "
        "ways, so they largely cancel out."
    ),
    "implied": _("“{first}” adds little: the other indicators explain {share} of its variation."),
    "sets_range": _(
        "{enterprise} alone makes {share} of the range of “{first}”, with a value of {value}. "
        "That squeezes the differences between all the others."
    ),
}


_TITLES = {
    "small_cohort": _("Small cohort"),
    "unknown": _("Little data"),
    "rare": _("Little data"),
    "constant": _("Constant indicator"),
    "redundant": _("Redundant indicator"),
    "opposed": _("Opposed indicators"),
    "implied": _("Redundant indicator"),
    "sets_range": _("Extreme value"),
}


def ask_soundness(result: YearResult, target: str = "") -> StudyRequest:
    """`target` is the indicator that the regression explains by the others."""
    if target and target not in (item.indicator for item in result.method.items):
        raise UserError(_("There is no indicator “{name}”."), name=excerpt(target))
    return StudyRequest(SOUNDNESS, result, {"target": target})


def _work(result: YearResult, options: Data, progress: Progress) -> Findings:
    table = year_table(result)
    rated = table["place"].to_numpy() > 0
    values, keys = all_values(result)[:, rated], table.index[rated]
    progress(0.4)
    found = examine(result.method, values, options["target"])
    if result.peers:
        of_indicators = [note for note in found.findings if note.column is None]
        found = replace(found, findings=(*of_indicators, *_extremes_among_peers(result, values)))
    data = asdict(found)
    data["correlations"] = [list(map(finite, row)) for row in found.correlations]
    for note in data["findings"]:
        column = note.pop("column")
        note["edrpou"] = None if column is None else code_of(keys[column])
    return Findings(data)


def _extremes_among_peers(result: YearResult, values: Floats) -> Iterator[Finding]:
    """Each group has its own range, so one enterprise can squeeze only its own peers."""
    table = year_table(result)
    rated = table["place"].to_numpy() > 0
    for name in table["peers"][rated].unique():
        columns = np.flatnonzero(peer_members(result, name)[rated])
        for note in examine(result.method, values[:, columns]).findings:
            if note.column is not None:
                yield replace(note, column=int(columns[note.column]))


SOUNDNESS = StudyKind("soundness", _("Checking the indicators"), _work, 30_000)


def soundness_data(result: YearResult, findings: Findings) -> Data:
    """`correlations` follow the order of `indicators`."""
    method, data = result.method, findings.data
    names = [named(method, item) for item in method.items]
    counts = zip(names, data["known"], data["fallbacks"], strict=True)
    regression = data["regression"]
    return {
        "size": data["size"],
        "indicators": [name | {"known": k, "fallbacks": f} for name, k, f in counts],
        "correlations": data["correlations"],
        "target": names[data["target"]],
        "regression": regression
        and regression | {"terms": [_term(names, term) for term in regression["terms"]]},
        "notes": _notes(method, data["findings"]),
    }


def _term(names: list[Data], term: Data) -> Data:
    numbers = {name: value for name, value in term.items() if name != "row"}
    error = term["standard_error"]
    return names[term["row"]] | numbers | {"t": term["coefficient"] / error if error else None}


def _notes(method: Method, findings: list[Data]) -> list[Data]:
    enterprises = Enterprise.objects.in_bulk([f["edrpou"] for f in findings if f["edrpou"]])
    notes = []
    for finding in findings:
        about = [named(method, method.items[row]) for row in finding["rows"]]
        words = dict(zip(("first", "second"), (each["name"] for each in about), strict=False))
        words |= {name: _written(name, value) for name, value in finding["numbers"].items()}
        words["all"] = "; ".join(each["name"] for each in about)
        words["enterprise"] = enterprises.get(finding["edrpou"])
        notes.append(
            {
                "id": finding["id"],
                "indicators": [each["id"] for each in about],
                "edrpou": finding["edrpou"],
                "title": say(Message(_TITLES[finding["id"]])),
                "text": say(Message(_NOTES[finding["id"]], words)),
            }
        )
    return notes


def _written(name: str, value: float) -> str:
    return percent(value) if name == "share" else number(value, 2 if name == "r" else None)
