"""The pages about one enterprise's score."""

from collections.abc import Sequence
from operator import itemgetter
from urllib.parse import urlencode

from django import forms
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from enterprises.models import Enterprise
from rating_site.accounts.access import readers
from rating_site.language import say
from rating_site.messages import UserError
from rating_site.parameters import is_code
from rating_site.templatetags.formats import number
from scoring.engine.analysis.suggestions import MOST_GROWTH, MOST_SAVING
from scoring.engine.analysis.uncertainty import WOBBLE
from scoring.engine.declaration import Method
from scoring.engine.peers import WHOLE
from scoring.results.scores import scores_of
from scoring.visibility import VisibleRun, is_hidden_from, show

from ..charts import bars
from ..defence import what_if as trying
from ..defence.change import change_of, statement_change
from ..defence.evidence import Evidence
from ..defence.explanation import explanation_of
from ..defence.peers import peers_name
from ..defence.plain import Data
from ..tables.names import Names

NAMED_EACH_WAY = 3


class WhatIfForm(forms.Form):
    unit = forms.ChoiceField(
        label=_("Changes are given in"),
        choices=[("percent", _("per cent")), ("amount", _("thousand UAH"))],
        required=False,
    )

    def __init__(self, query: QueryDict, levers: Sequence[Data]) -> None:
        super().__init__(query)
        self.levers = [lever["lever"] for lever in levers]
        for lever in levers:
            filed = gettext("As filed: {value} thousand UAH").format(
                value=number(lever["value"], 1)
            )
            self.fields[lever["lever"]] = forms.FloatField(
                label=lever["name"], help_text=filed, required=False
            )
        self.order_fields(self.levers)

    def changes(self) -> dict[str, float]:
        given = self.cleaned_data if self.is_valid() else {}
        return {lever: given[lever] for lever in self.levers if given.get(lever)}

    @property
    def in_percent(self) -> bool:
        return bool(self.cleaned_data["unit"] != "amount")


@readers
@require_safe
def explanation(request: HttpRequest, rating_id: int, edrpou: str, year: int) -> HttpResponse:
    shown = _show(request, rating_id, edrpou)
    found = explanation_of(shown.result(year), edrpou)
    lower_is_better = shown.method.lower_is_better
    waterfall = bars.waterfall(found, lower_is_better)
    rows = [row for group in waterfall["groups"] for row in group["rows"]]
    change = _toned(change_of(shown.results, edrpou, year), lower_is_better)
    context = {
        "standing": found,
        "class_rule": found["grade"] and _class_rule(shown.method, found["grade"]["position"]),
        "waterfall": waterfall,
        "place": _among_peers(found),
        "interval": bars.interval_bar(_among_peers(found)),
        "wobble": WOBBLE,
        "change": change,
        "money": change or _statement_change(shown, found),
        "strengths": _standing_out(rows, 1, unless="bad"),
        "weaknesses": _standing_out(rows, -1, unless="good"),
        "missed": [each for each in found["indicators"] if each["meets_norm"] is False],
    }
    return render(
        request, "reports/defence/explanation.html", _frame(shown, edrpou, year) | context
    )


@readers
@require_safe
def what_if(request: HttpRequest, rating_id: int, edrpou: str, year: int) -> HttpResponse:
    shown = _show(request, rating_id, edrpou)
    evidence = Evidence.of(shown.result(year), edrpou)
    standing = evidence.summary() | {"peers_name": peers_name(evidence.standing, Names())}
    standing["shown_place"] = standing[_place_field(evidence)]
    context = _frame(shown, edrpou, year) | {"standing": standing}
    if evidence.can_be_explained and (levers := trying.levers_of(evidence.result, edrpou)):
        form = WhatIfForm(request.GET, levers)
        context |= {
            "form": form,
            "outcome": _outcome(evidence, form),
            "advice": _advice(shown, evidence),
        }
    return render(request, "reports/defence/what_if.html", context)


def _show(request: HttpRequest, rating_id: int, edrpou: str) -> VisibleRun:
    if not is_code(edrpou) or is_hidden_from(request.user, edrpou):
        raise Http404
    return show(request.user, rating_id, request.GET.get("edition"))


def _statement_change(shown: VisibleRun, found: Data) -> Data | None:
    """For one that has no score in either year, and so no split of its change."""
    if not found["filing"] or found["note"] == "invalid":
        return None
    return statement_change(Evidence.of(shown.result(found["year"]), found["edrpou"]))


def _among_peers(found: Data) -> Data:
    """Its place and range as the page gives them: within its sector, if it was scored there."""
    if not found["peers_name"]:
        return found
    interval = found["peer_rank_interval"]
    return {"rank": found["peer_rank"], "rated": found["peer_count"], "rank_interval": interval}


def _place_field(evidence: Evidence) -> str:
    return "peer_rank" if evidence.standing.has_sector_peers else "rank"


def _frame(shown: VisibleRun, edrpou: str, year: int) -> Data:
    present = scores_of(edrpou, shown.results.values())
    return {
        "shown": shown,
        "enterprise": get_object_or_404(Enterprise, pk=edrpou),
        "year": year,
        "years": [each for each, result in shown.results.items() if result.pk in present],
        "query": f"?edition={shown.choice}" if shown.choice else "",
        "decimals": shown.method.decimals,
        "part_decimals": shown.method.decimals + 1,
    }


def _standing_out(rows: list[Data], sign: int, unless: str) -> list[Data]:
    """Furthest from the median on one side, unless the waterfall's colour says the opposite."""
    chosen = [r for r in rows if sign * (r["against_median"] or 0) > 0 and r["tone"] != unless]
    return sorted(chosen, key=lambda each: -abs(each["against_median"]))[:NAMED_EACH_WAY]


def _class_rule(method: Method, position: int) -> str:
    """Such as `0 ≤ score ≤ 0.25`."""
    own, better = method.classes[position], method.classes[position - 1] if position else None
    sides = [(own.bound, own.inclusive), (better.bound, not better.inclusive) if better else None]
    low, high = sides[::-1] if method.lower_is_better else sides
    words = [gettext("Score").lower()]
    if low and low[0] is not None:
        words[:0] = [number(low[0]), "≤" if low[1] else "<"]
    if high and high[0] is not None:
        words += ["≤" if high[1] else "<", number(high[0])]
    return " ".join(words)


def _toned(change: Data | None, lower_is_better: bool) -> Data | None:
    if not change:
        return None
    rows = [row | {"size": abs(row["own"]) + abs(row["peers"])} for row in change["indicators"]]
    tones = {part: bars.tone(change[part], lower_is_better) for part in ("total", "own", "peers")}
    in_sector = change["before"]["peers"] != WHOLE
    return change | {
        "tones": tones,
        "supposed_place": change["if_peers_stood_still"]["peer_rank" if in_sector else "rank"],
        "indicators": sorted(
            (row for row in rows if row["counted_before"] or row["counted_now"]),
            key=itemgetter("size"),
            reverse=True,
        ),
        "came_or_went": [row for row in rows if row["counted_before"] != row["counted_now"]],
    }


def _outcome(evidence: Evidence, form: WhatIfForm) -> Data | None:
    if not (changes := form.changes()):
        return None
    try:
        return trying.what_if(evidence.result, evidence.edrpou, changes, percent=form.in_percent)
    except UserError as error:
        form.add_error(None, say(error.message))
        return None


def _advice(shown: VisibleRun, evidence: Evidence) -> Data:
    advice = trying.suggestions_of(evidence.result, evidence.edrpou)
    edition = {"edition": shown.choice} if shown.choice else {}
    for each in advice["suggestions"]:
        each["shown_place"] = each[_place_field(evidence)]
        each["query"] = urlencode(edition | {"unit": "amount", each["lever"]: each["amount"]})
    return advice | {"most_growth": MOST_GROWTH, "most_saving": MOST_SAVING}
