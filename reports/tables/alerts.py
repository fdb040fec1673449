"""Early warnings with the figures that raised them, from the very filings that a result read."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext

from enterprises.models import Filing
from rating_site.language import say
from rating_site.messages import Message
from scoring.engine.analysis.alerts import Alert, alert_details
from scoring.engine.filings import code_of, find
from scoring.models import YearResult
from scoring.results.inputs import recorded_inputs
from scoring.results.scores import input_ids, remembered


@dataclass(frozen=True)
class RaisedAlert:
    title: str
    text: str


def alerts_of(result: YearResult, keys: Sequence[int]) -> dict[int, list[RaisedAlert]]:
    found = remembered(("warnings", result.pk, tuple(keys)), lambda: _details(result, keys))
    return {
        key: [RaisedAlert(gettext(alert.title), say(message)) for alert, message in details]
        for key, details in found.items()
    }


def _details(result: YearResult, keys: Sequence[int]) -> dict[int, list[tuple[Alert, Message]]]:
    if not keys:
        return {}
    filings = Filing.objects.filter(enterprise_id__in=list(map(code_of, keys)))
    theirs = np.array(filings.values_list("pk", flat=True), np.int64)
    read = remembered(("inputs", result.pk), lambda: np.sort(input_ids(result)))
    history = recorded_inputs(result.year, theirs[find(read, theirs)[1]]).history
    return {
        key: alert_details(result.method, history, key, result.year, result.format) for key in keys
    }
