"""A study's findings without the enterprises that the visitor may not see."""

import numpy as np
from django.utils.translation import gettext

from scoring.engine.filings import key_of
from scoring.models import YearResult
from scoring.visibility import VisibleRun

from .plain import Data
from .soundness import soundness_data
from .studies import Findings


def visible_agreement(shown: VisibleRun, findings: Findings) -> Findings:
    """Places stay as they are, with gaps."""
    kept = ~np.isin(findings.arrays[0], shown.hidden)
    return Findings(findings.data, [array[..., kept] for array in findings.arrays])


def visible_soundness(shown: VisibleRun, result: YearResult, findings: Findings) -> Data:
    """A note about a hidden enterprise stays, but without its name and its figures."""
    found = soundness_data(result, findings)
    names = {each["id"]: each["name"] for each in found["indicators"]}
    said = gettext("One enterprise alone makes most of the range of “{name}”.")
    for note in found["notes"]:
        if note["edrpou"] and key_of(note["edrpou"]) in shown.hidden:
            note.update(edrpou=None, text=said.format(name=names[note["indicators"][0]]))
    return found
