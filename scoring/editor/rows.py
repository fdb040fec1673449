"""A form for each row of a sheet. Each cleans its texts into its part of a declaration."""

from collections.abc import Collection, Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from enterprises.statements.identifiers import parse_sector
from rating_site.language import say
from rating_site.messages import UserError

from ..engine.cohort import Cohort
from ..engine.library import shared_indicators
from .fields import ListField, NumberField, TextField, YearsField
from .sheet import Row
from .vocabulary import FALLBACKS, UNITS
from .widgets import QuickSelect

_LONGEST_SECTOR_CODE = 5


def tick(label: Any, help_text: Any = "") -> forms.BooleanField:
    return forms.BooleanField(label=label, help_text=help_text, required=False)


def choice(label: Any, names: Mapping[str, Any]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=list(names.items()))


def picker(label: Any, required: bool = False) -> forms.CharField:
    """Its options are given later, and what is chosen is checked with the method."""
    return forms.CharField(label=label, widget=QuickSelect, required=required)


def id_field(label: Any, help_text: Any = "") -> forms.RegexField:
    wrong = _("Use up to 50 small Latin letters, digits and “_”, starting with a letter.")
    pattern, messages = r"^[a-z][a-z0-9_]{0,49}\Z", {"invalid": wrong}
    return forms.RegexField(
        pattern, strip=True, label=label, help_text=help_text, error_messages=messages
    )


class RowForm(forms.Form):
    use_required_attribute = False
    aliases = {"name": "name_uk"}
    """The field that shows a fault in a part of the declaration that has several."""

    def __init__(self, row: Row, path: str = "", idle: Collection[str] = ()) -> None:
        """`idle` fields mean nothing under the chosen blocks: they are kept, but not read."""
        self.prefix = self.path = path
        super().__init__({self.add_prefix(name): text for name, text in row.items()})
        self.row, self.idle = row, idle

    def add_prefix(self, field_name: str) -> str:
        return f"{self.prefix}.{field_name}" if self.prefix else field_name

    def clean(self) -> None:
        for name in self.idle:
            self.errors.pop(name, None)
            self.cleaned_data.pop(name, None)
        is_unnamed = "name_uk" in self.fields and not any(self.text("name").values())
        if is_unnamed and "name_uk" not in self.errors:
            self.add_error("name_uk", gettext("Give a name in at least one language."))

    def text(self, name: str) -> dict[str, str]:
        return {code: self.cleaned_data.get(f"{name}_{code}", "") for code in ("uk", "en")}

    def values(self, *names: str) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in names if name in self.cleaned_data}

    def refuse(self, parts: list[str], said: str) -> None:
        """Show a fault at the field that `parts`, the rest of its path, names."""
        names = ("_".join(parts[:2]), *(self.aliases.get(part, part) for part in parts[:1]))
        shown = (name for name in names if name in self.fields and not self[name].is_hidden)
        self.add_error(next(shown, None), said)


class NamedForm(RowForm):
    name_uk = TextField(_("Name in Ukrainian"))
    name_en = TextField(_("Name in English"))


class RemarkForm(RowForm):
    aliases = {"uk": "text_uk", "en": "text_en"}
    text_uk = TextField(_("In Ukrainian"), rows=3)
    text_en = TextField(_("In English"), rows=3)


class GroupForm(NamedForm):
    id = forms.CharField(widget=forms.HiddenInput, required=False)
    weight = NumberField(_("Weight of the group"), required=True)
    vital = tick(_("Vital group: when it is low, the outcome is capped"))
    adding = picker(_("Indicator to add"))

    def declared(self) -> dict[str, Any]:
        return {"name": self.text("name"), **self.values("id", "weight")}


class ItemForm(RowForm):
    aliases = {"bounds": "low"}
    indicator = forms.CharField(widget=forms.HiddenInput, required=False)
    label = TextField(_("Number"))
    weight = NumberField(_("Weight"), required=True)
    lower_is_better = tick(_("Lower is better"))
    norm = NumberField(_("Norm"), required=True)
    low = NumberField(_("Lower bound"), required=True)
    high = NumberField(_("Upper bound"), required=True)
    breakpoints = ListField(_("Breakpoints"), required=True)
    points = ListField(_("Points of the bands"), required=True)
    usual_points = NumberField(_("Points if unknown"), required=True)
    certain_at = NumberField(_("Score is 1 at this value or worse"))

    def declared(self) -> dict[str, Any]:
        names = ("indicator", "label", "weight", "lower_is_better", "norm", "breakpoints", "points")
        bounds = list(self.values("low", "high").values()) or None
        return self.values(*names, "usual_points", "certain_at") | {"bounds": bounds}


class IndicatorForm(NamedForm):
    known_as = forms.CharField(widget=forms.HiddenInput, required=False)
    id = id_field(_("Id for formulas and tables"))
    formula = TextField(_("Formula"), rows=2, strip=False)
    fallback = choice(_("If a denominator is zero or negative"), FALLBACKS)
    unit = choice(_("Unit"), UNITS)
    supplied = tick(_("No formula: the figure is entered or uploaded for each enterprise"))
    minimum = NumberField(_("Least value that may be entered"))
    maximum = NumberField(_("Greatest value that may be entered"))
    by_year = YearsField(
        _("Or a constant for each year"), rows=3, help_text=_("A year to a line: 2024 = 7100")
    )
    growth = NumberField(
        _("Its factor for each year beyond those"), help_text=_("1.1 adds 10% a year")
    )
    follows = TextField(_("Is best or worst whenever this indicator (id) is"))
    quantity = tick(_("A column of an uploaded table may not replace it"))
    own = tick(_("The formula is not from the method’s source"))

    def clean_formula(self) -> str:
        formula: str = self.cleaned_data["formula"]
        return formula if formula.strip() else ""

    def clean(self) -> None:
        super().clean()
        ways = self.values("formula", "supplied", "by_year").values()
        if len(ways) == 3 and not any(ways):
            self.add_error("formula", gettext("Write a formula."))
        elif sum(map(bool, ways)) > 1:
            said = gettext("Choose one: a formula, an entered figure, or yearly constants.")
            self.add_error("formula", said)

    def declared(self) -> dict[str, Any]:
        names = ("formula", "fallback", "unit", "minimum", "maximum", "by_year", "quantity")
        data, shared = self.cleaned_data, shared_indicators().get(self.cleaned_data["id"])
        # The method's page must not pass a changed formula off as its source's.
        own = data["own"] or bool(shared and shared.formula != data["formula"])
        rest = {"name": self.text("name"), "follows": data["follows"] or None, "own": own}
        return self.values(*names, "growth") | rest


class OverrideForm(RowForm):
    scope = TextField(_("КВЕД or ЄДРПОУ code"), required=True)
    indicator = picker(_("Indicator"), required=True)
    norm = NumberField(_("Norm"), required=True)

    def clean_scope(self) -> str:
        text = self.cleaned_data["scope"]
        try:
            if len(text) <= _LONGEST_SECTOR_CODE or parse_sector(text):
                return Cohort.of(sectors=[text]).sectors[0]
            return Cohort.of(enterprises=[text]).enterprises[0]
        except UserError as error:
            raise forms.ValidationError(say(error.message)) from error

    def declared(self) -> dict[str, Any]:
        return self.values("scope", "indicator", "norm")


class ClassForm(NamedForm):
    id = id_field(_("Id in exports"))
    bound = NumberField(_("Worst score in it"))
    inclusive = tick(_("That score included"))

    def declared(self) -> dict[str, Any]:
        return {"name": self.text("name"), **self.values("id", "bound", "inclusive")}
