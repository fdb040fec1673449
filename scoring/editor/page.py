"""What the editor's page shows of a draft."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext

from enterprises.statements.catalogue import LINES
from enterprises.statements.names import index_keys
from rating_site.language import language
from rating_site.messages import excerpt

from ..engine.declaration import Indicator, Method
from ..engine.library import shared_indicators
from .description import line_name
from .form import MethodForm
from .formulas import in_plain_words
from .rows import ItemForm, RowForm
from .vocabulary import AGGREGATORS, FUNCTIONS, NORMALISERS, WEIGHTINGS

_BLOCKS = {"normalise": NORMALISERS, "weighting": WEIGHTINGS, "aggregate": AGGREGATORS}
_UNBOUNDED = ("place", "bands", "trimmed", "typical")


class Complaint(NamedTuple):
    anchor: str
    place: str
    text: str


def page_context(draft: MethodForm, focus: str) -> dict[str, Any]:
    options = _indicator_options(draft.known)
    _offer_choices(draft, options)
    for form in draft.forms():
        for field in form:
            if field.html_name == focus:
                field.field.widget.attrs["autofocus"] = True
    return {
        "draft": draft,
        "head": draft.head,
        "list_faults": dict(draft.list_faults),
        "focus": focus,
        "complaints": list(_complaints(draft)),
        "groups": [(group, [_item(draft, i) for i in items]) for group, items in draft.groups],
        "blocks": [(draft.head[name], meanings) for name, meanings in _BLOCKS.items()],
        "insertions": _insertions(options) if draft.formulas else [],
    }


def doubts(method: Method) -> Iterator[str]:
    """What is allowed, but is more often left over from the copied method than meant."""
    if method.normalise in _UNBOUNDED and (method.floor, method.cap) != (None, None):
        yield gettext(
            "The floor and the cap apply to this way of scaling too, and may make different "
            "enterprises look alike. Clear them unless you mean that."
        )
    if method.gives_probability:
        yield gettext(
            "The score is shown as a probability. After changing points or indicators, use a "
            "rating’s backtest to see that it still matches what happened."
        )
    ids = [item.indicator for item in method.items]
    for repeated in dict.fromkeys(id_ for id_ in ids if ids.count(id_) > 1):
        name = _name(repeated, method.indicators)
        yield gettext("“{name}” is counted more than once.").format(name=name)


def _name(indicator_id: str, known: Mapping[str, Indicator]) -> str:
    name = known[indicator_id].name.in_language(language()) if indicator_id in known else ""
    return excerpt(name or indicator_id, 120)


def _item(draft: MethodForm, form: ItemForm) -> dict[str, Any]:
    indicator_id = form.row.get("indicator", "")
    return {
        "form": form,
        "id": indicator_id,
        "name": _name(indicator_id, draft.known),
        "words": in_plain_words(indicator_id, draft.known),
    }


def _indicator_options(known: Mapping[str, Indicator]) -> list[tuple[str, Any]]:
    """Own ones, shared indicators and sums, each by name."""
    own, ratios, sums = gettext("Own formulas"), gettext("Indicators"), gettext("Sums of lines")
    options: dict[str, list[tuple[str, str]]] = {own: [], ratios: [], sums: []}
    for id_ in sorted(known, key=lambda id_: index_keys(_name(id_, known))[1]):
        shared = shared_indicators().get(id_)
        heading = own if not shared else sums if shared.quantity else ratios
        options[heading].append((id_, _name(id_, known)))
    return [(heading, found) for heading, found in options.items() if found]


def _offer_choices(draft: MethodForm, options: list[tuple[str, Any]]) -> None:
    def offer(form: RowForm, name: str, choices: Any) -> None:
        form.fields[name].widget.choices = [("", "—"), *choices]

    used = dict.fromkeys(i.row.get("indicator", "") for _, items in draft.groups for i in items)
    offer(draft.head, "changing", options)
    offer(draft.head, "adjusting", [(g.row.get("id"), _row_name(g)) for g, _ in draft.groups])
    for group, _items in draft.groups:
        offer(group, "adding", options)
    for override in draft.overrides:
        ids = filter(None, used | {override.row.get("indicator", ""): None})
        offer(override, "indicator", [(id_, _name(id_, draft.known)) for id_ in ids])


def _insertions(options: list[tuple[str, Any]]) -> list[tuple[str, Any]]:
    lines = [(f"[{c}]", f"{c} {excerpt(line_name(line), 70)}") for c, line in LINES.items()]
    functions = [(f"{call.partition('(')[0]}()", f"{call}: {m}") for call, m in FUNCTIONS.items()]
    return [(gettext("Lines of the forms"), lines), *options, (gettext("Functions"), functions)]


def _row_name(form: RowForm) -> str:
    names = (f"name_{language()}", "name_uk", "name_en", "scope", "id")
    return excerpt(next(filter(None, map(form.row.get, names)), ""), 80)


def _complaints(draft: MethodForm) -> Iterator[Complaint]:
    for form in draft.forms():
        is_item = isinstance(form, ItemForm)
        row = _name(form.row.get("indicator", ""), draft.known) if is_item else _row_name(form)
        for name, errors in form.errors.items():
            field = form[name] if name in form.fields else None
            place = [row if form.path else "", str(field.label) if field else ""]
            anchor = field.auto_id if field else form.path or "editor"
            for error in errors:
                yield Complaint(anchor, ", ".join(filter(None, place)), str(error))
    for name, faults in draft.list_faults.items():
        yield from (Complaint(name, "", fault) for fault in faults)
