"""A sheet with its forms: gives the method that it declares, or puts each fault at its field."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext

from rating_site.language import say
from rating_site.messages import excerpt

from ..engine.declaration import Method
from ..engine.library import declare, shared_indicators
from ..engine.validation import DeclarationError, Fault
from .formulas import own_formulas
from .head import ODDS, RULES, HeadForm
from .rows import ClassForm, GroupForm, IndicatorForm, ItemForm, OverrideForm, RemarkForm, RowForm
from .sheet import LISTS, Row

_NEEDED_BY = {
    "norm": ("norm",),
    "low": ("bounds",),
    "high": ("bounds",),
    "breakpoints": ("bands", "terms"),
    "points": ("bands",),
}


class MethodForm:
    def __init__(self, sheet: Row) -> None:
        self.sheet = sheet
        scaling = sheet.get("normalise")
        weights = [] if sheet.get("weighting") == "manual" else ["weight"]
        idle = [*weights, *(name for name, users in _NEEDED_BY.items() if scaling not in users)]
        is_probability = sheet.get("aggregate") == "probability"
        idle += () if is_probability else ("usual_points", "certain_at")
        rules = () if sheet.get("aggregate") == "fuzzy" else RULES
        limits = ("floor", "cap") if scaling == "terms" else ()
        self.head = HeadForm(sheet, idle=(*rules, *limits, *(() if is_probability else ODDS)))
        self.own = [RemarkForm(row, path) for path, row in _listed(sheet, "own")]
        self.groups = [
            (
                GroupForm(row, path, weights),
                [ItemForm(item, f"{path}.{at}", idle) for at, item in _listed(row, "items")],
            )
            for path, row in _listed(sheet, "groups")
        ]
        indicators = [IndicatorForm(row, path) for path, row in _listed(sheet, "indicators")]
        self.formulas, self.known = own_formulas(indicators)
        unread = () if scaling == "norm" else tuple(OverrideForm.base_fields)
        self.overrides = [OverrideForm(r, path, unread) for path, r in _listed(sheet, "overrides")]
        self.classes = [ClassForm(row, path) for path, row in _listed(sheet, "classes")]
        self.list_faults: dict[str, list[str]] = defaultdict(list)
        """Faults of a list as a whole, by its name."""

    def forms(self) -> list[RowForm]:
        """In the order of the page."""
        grouped = [form for group, items in self.groups for form in (group, *items)]
        formulas = [formula.form for formula in self.formulas]
        return [self.head, *self.own, *grouped, *formulas, *self.overrides, *self.classes]

    def forget_faults(self) -> None:
        """A row that was just added is blank, and not yet wrong."""
        for form in self.forms():
            form.errors.clear()

    def check(self) -> Method | None:
        self._check_formulas()
        for group, items in self.groups:
            if not items:
                group.add_error(None, gettext("Add an indicator to this group, or remove it."))
        if [form for form in self.forms() if not form.is_valid()]:
            return None
        try:
            method = declare(self._declaration())
        except DeclarationError as error:
            for fault in error.faults:
                self._place(fault)
            return None
        unused = [formula for formula in self.formulas if formula.id not in method.indicators]
        for formula in unused:  # Saving would drop it without a word.
            said = gettext("Nothing uses this formula. Add it to a group, or remove it.")
            formula.form.add_error(None, said)
        return None if unused else method

    def _check_formulas(self) -> None:
        seen = set()
        for formula in self.formulas:
            typed = formula.form.cleaned_data.get("id")
            if typed and (typed != formula.id or typed in seen):
                is_shared = typed in shared_indicators()
                said = (
                    gettext("A shared indicator has the id “{name}”. Choose another.")
                    if is_shared
                    else gettext("“{name}” is used twice.")
                )
                formula.form.add_error("id", said.format(name=typed))
            seen.add(formula.id)
            if formula.fault:
                formula.form.add_error("formula", formula.fault_text)

    def _declaration(self) -> dict[str, Any]:
        vital = [g.cleaned_data["id"] for g, _items in self.groups if g.cleaned_data["vital"]]
        return self.head.declared() | {
            "own": [text for form in self.own if any((text := form.text("text")).values())],
            "groups": [
                group.declared() | {"items": [item.declared() for item in items]}
                for group, items in self.groups
            ],
            "indicators": {formula.id: formula.form.declared() for formula in self.formulas},
            "overrides": [override for form in self.overrides if (override := form.declared())],
            "classes": [form.declared() for form in self.classes],
            "rules": self.head.declared_rules(vital),
        }

    def _place(self, fault: Fault) -> None:
        forms = {form.path: form for form in self.forms() if not isinstance(form, IndicatorForm)}
        forms |= {f"indicators.{formula.id}": formula.form for formula in self.formulas}
        parts, said = fault.place.removeprefix("rules.").split("."), say(fault.message)
        for length in (4, 2):
            if len(parts) >= length and (form := forms.get(".".join(parts[:length]))):
                form.refuse(parts[length:], said)
                return
        if parts[0] not in LISTS:
            self.head.refuse(parts, said)
        elif parts[0] == "indicators" and parts[1:]:  # A shared one, broken by a changed one.
            self.list_faults["indicators"].append(f"{excerpt(parts[1], 50)}: {said}")
        else:
            self.list_faults[parts[0]].append(said)


def _listed(row: Row, name: str) -> Iterator[tuple[str, Row]]:
    return ((f"{name}.{position}", each) for position, each in enumerate(row[name]))
