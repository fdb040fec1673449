from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from rating_site.language import language

from ..models import TYPE_LABELS, Enterprise
from ..statements.identifiers import FIRST_YEAR, parse_kved
from ..statements.names import MAX_NAME_LENGTH
from ..statements.register.territories import OBLAST, parts_of, territory_name
from .wording import FACT_NAMES

_AS_IT_IS = [("", _("Leave as it is"))]


def checked_kved(text: str) -> str:
    if text and not parse_kved(text):
        raise forms.ValidationError(gettext("Give a КВЕД-2010 code, such as 10.51."))
    return parse_kved(text)


class CorrectionForm(forms.Form):
    """It starts empty, and says only what is filled in."""

    name = forms.CharField(required=False, max_length=MAX_NAME_LENGTH)
    kved = forms.CharField(
        required=False, max_length=500, widget=forms.TextInput({"list": "sectors"})
    )
    territory = forms.ChoiceField(required=False)
    type = forms.ChoiceField(required=False, choices=[*_AS_IT_IS, *TYPE_LABELS.items()])
    closed = forms.ChoiceField(required=False)
    hidden = forms.ChoiceField(
        required=False, choices=[*_AS_IT_IS, ("yes", _("Yes")), ("no", _("No"))]
    )
    year = forms.TypedChoiceField(
        label=_("From which year"),
        help_text=_(
            "Earlier years keep their sector, territory and type. The name, closing and hiding "
            "are the same for all years."
        ),
        required=False,
        coerce=int,
        empty_value=None,
    )

    def __init__(self, enterprise: Enterprise, data: Any = None) -> None:
        super().__init__(data)
        years = [(year, str(year)) for year in range(date.today().year, FIRST_YEAR - 1, -1)]
        choices: dict[str, list[Any]] = {
            "territory": [*_AS_IT_IS, *_territory_choices(enterprise.territory[:OBLAST])],
            "closed": [*_AS_IT_IS, ("no", gettext("Not closed")), *years],
            "year": [("", gettext("For all years")), *years],
        }
        for name, field in self.fields.items():
            field.label = FACT_NAMES.get(name, field.label)
            if isinstance(field, forms.ChoiceField) and name in choices:
                field.choices = choices[name]

    def clean_kved(self) -> str:
        return checked_kved(self.cleaned_data["kved"])

    @property
    def texts(self) -> dict[str, str]:
        return {fact: text for fact, text in self.cleaned_data.items() if fact != "year"}


def _territory_choices(oblast: str) -> list[tuple[str, list[tuple[str, str]]]]:
    """Its own oblast's raions and hromadas, then the oblasts: the whole country is too long."""

    def named(codes: list[str]) -> list[tuple[str, str]]:
        return [(code, territory_name(code, language())) for code in codes]

    raions = named(parts_of(oblast)) if oblast else []
    groups = [(name, named([raion, *parts_of(raion)])) for raion, name in raions]
    return [
        *groups,
        (gettext("Choose a region and save, to see its hromadas"), named(parts_of(""))),
    ]
