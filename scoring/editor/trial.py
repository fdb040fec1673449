"""The choice of a cohort to preview on."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from enterprises.models import Origin

from ..engine.cohort import Cohort
from ..engine.declaration import Method
from ..forms.choices import Filed, sector_choices
from ..forms.ratings import WITHOUT_MICRO
from ..ratings import default_source, nothing_to_rate
from ..years import years_filed
from .preview import Preview, preview
from .widgets import QuickSelect


class TrialForm(forms.Form):
    prefix = "trial"
    use_required_attribute = False

    source = forms.ChoiceField(label=_("Data"), required=False)
    region = forms.ChoiceField(label=_("Region"), required=False)
    sector = forms.ChoiceField(label=_("Sector"), widget=QuickSelect, required=False)
    year = forms.TypedChoiceField(label=_("Year"), coerce=int, required=False)
    micro = forms.BooleanField(label=_("With micro enterprises"), required=False)

    def __init__(self, data: Any = None) -> None:
        super().__init__(data if data and "trial-year" in data else None)
        self.filed = Filed.now()
        choices = {
            "source": [(source.value, source.label) for source in self.filed.sources],
            "region": [("", _("All regions")), *self.filed.regions],
            "sector": [("", _("All sectors")), *sector_choices()],
            "year": [("", _("The last filed")), *((y, str(y)) for y in reversed(self.filed.years))],
        }
        for name, options in choices.items():
            self.fields[name].choices = options  # type: ignore[attr-defined]

    def _source(self) -> str:
        return str(self.cleaned_data["source"] or default_source())

    def is_invented(self) -> bool:
        return self._source() == Origin.INVENTED

    def run(self, original: Method, changed: Method) -> Preview:
        data = self.cleaned_data
        regions, sectors = ([data[name]] if data[name] else [] for name in ("region", "sector"))
        cohort = Cohort.of(regions, sectors, () if data["micro"] else WITHOUT_MICRO)
        if not (years := [data["year"]] if data["year"] else years_filed(cohort, self._source())):
            raise nothing_to_rate()
        return preview(original, changed, cohort, years[-1], invented=self.is_invented())
