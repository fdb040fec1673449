"""The questionnaires and supplementary figures that the methods declare, as one form."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.db.models import BLANK_CHOICE_DASH
from django.utils.translation import gettext as _

from enterprises.desk.entries import written
from enterprises.desk.sheet import decimal_mark
from enterprises.statements.numbers import Notation
from rating_site.language import language, say
from rating_site.messages import UserError

from ..engine.declaration import Indicator, Method
from ..engine.fuzzy import TERMS
from ..engine.inputs import TERM_NAMES, Section, check_input, form_sections, term_inputs

Figures = Mapping[str, float | str]


def indicators_of(methods: Sequence[Method]) -> dict[str, Indicator]:
    declared = {key: i for method in methods for key, i in method.indicators.items()}
    return {key: i for s in form_sections(*methods) for key, i in s.inputs.items()} | declared


def _hint(indicator: Indicator) -> str:
    units = {"amount": _("Thousands of hryvnias"), "hryvnias": _("Hryvnias")}
    if indicator.minimum is None or indicator.maximum is None:
        return units.get(indicator.unit, "")
    low, high = (written(bound, decimal_mark()) for bound in (indicator.minimum, indicator.maximum))
    if indicator.unit == "points":
        return _("Points, from {low} to {high} for the best").format(low=low, high=high)
    return _("From {low} to {high}").format(low=low, high=high)


class SupplementForm(forms.Form):
    """Every stored figure gets a field, so saving never drops one that a table supplied."""

    def __init__(self, methods: Sequence[Method], stored: Figures, data: Any = None) -> None:
        shown = {key: written(value, decimal_mark()) for key, value in stored.items()}
        super().__init__(data, initial=shown, prefix="figure")
        self.methods, self.stored, self.known = methods, stored, indicators_of(methods)
        self.sections = form_sections(*methods)
        for section in self.sections:
            for key in section.inputs:
                self._add_number(key)
        terms = [s.id for s in self.sections if s.is_questionnaire]
        for key in [*terms, *(key for method in methods for key in term_inputs(method))]:
            if key not in self.fields and isinstance(stored.get(key, ""), str):
                self._add_term(key)
        for key in [key for key in stored if key not in self.fields]:
            (self._add_term if stored[key] in TERMS else self._add_number)(key)

    def _label(self, key: str) -> str:
        return self.known[key].name.in_language(language()) if key in self.known else key

    def _add_number(self, key: str) -> None:
        hint = _hint(self.known[key]) if key in self.known else ""
        self.fields[key] = forms.CharField(
            label=self._label(key), help_text=hint, required=False, max_length=40
        )

    def _add_term(self, key: str) -> None:
        terms = [(term, name.in_language(language())) for term, name in TERM_NAMES.items()]
        choices = [*BLANK_CHOICE_DASH, *terms]
        self.fields[key] = forms.ChoiceField(
            label=self._label(key), choices=choices, required=False
        )

    def groups(self) -> list[tuple[Section, list[forms.BoundField], forms.BoundField | None]]:
        """Each section's fields, and the one that may stand for a whole questionnaire."""
        return [
            (s, [self[key] for key in s.inputs], self[s.id] if s.id in self.fields else None)
            for s in self.sections
        ]

    def direct_fields(self) -> list[forms.BoundField]:
        grouped = {key for section in self.sections for key in (section.id, *section.inputs)}
        return [self[key] for key in self.fields if key not in grouped]

    def has_direct_figures(self) -> bool:
        return any(field.value() for field in self.direct_fields())

    def clean(self) -> dict[str, Any]:
        figures = {}
        for key, text in list(self.cleaned_data.items()):
            try:
                if text:
                    figures[key] = self._value(key, text)
            except UserError as error:
                self.add_error(key, say(error.message))
            except ValueError:
                example = written(1234.5, decimal_mark())
                self.add_error(key, _("Write a number, such as {example}.").format(example=example))
        if not self.errors:
            self._check_questionnaires(figures)
        return figures

    def _value(self, key: str, text: str) -> float | str:
        if text not in TERMS and not any(character.isdigit() for character in text):
            raise ValueError(text)  # A dash is nil on a statement, but no answer here.
        value = text if text in TERMS else Notation({decimal_mark()}).parse(text)
        if value != self.stored.get(key):
            check_input(key, value, *self.methods)
        return value

    def _check_questionnaires(self, figures: Figures) -> None:
        """Answers that a rating would pass over in silence are refused."""
        for section in self.sections:
            missing = [key for key in section.inputs if key not in figures]
            if not section.is_questionnaire or len(missing) == len(section.inputs):
                continue
            if section.id in figures:
                self.add_error(section.id, _("Give either the answers or this, not both."))
                continue
            for key in missing:
                self.add_error(key, _("A questionnaire counts only when it is answered in full."))
