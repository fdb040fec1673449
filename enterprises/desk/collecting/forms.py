from django import forms
from django.utils.translation import gettext_lazy as _

from rating_site.accounts.forms import days_field

from ...models import Region
from ..models import Expected


class TableForm(forms.Form):
    file = forms.FileField(label=_("Table of accountants"))
    days = days_field()


class CollectionForm(forms.Form):
    year = forms.IntegerField(label=_("Year of the statements"), min_value=1990, max_value=2100)
    deadline = forms.DateField(
        label=_("Deadline"), widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
    )
    expected = forms.ChoiceField(label=_("Who is expected"), choices=Expected.choices)
    region = forms.ModelChoiceField(
        Region.objects.all(),
        label=_("Region of those that filed the year before"),
        required=False,
        empty_label=_("All"),
    )
