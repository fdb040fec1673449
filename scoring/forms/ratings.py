import re
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from enterprises.models import SIZE_NAMES, TYPE_LABELS, Origin
from enterprises.statements.reference import DIVISIONS, SECTIONS, sector_prefixes
from enterprises.statements.register.territories import OBLAST, region_of
from enterprises.statements.register.types import TYPES
from enterprises.statements.sizes import SIZES
from rating_site.language import say
from rating_site.messages import UserError

from ..engine.cohort import Cohort
from ..engine.library import DEFAULT_METHOD
from ..engine.peers import SECTOR
from ..methodologies import in_guide_order
from ..models import Rating
from ..withdrawing import MAX_REASON
from .choices import Filed, sector_choices, territory_choices

MAX_LISTED = 5000
WITHOUT_MICRO = SIZES[1:]


def _ticks(style: str) -> forms.CheckboxSelectMultiple:
    widget = forms.CheckboxSelectMultiple({"class": style})
    widget.option_inherits_attrs = False
    return widget


class NewRatingForm(forms.Form):
    method = forms.ChoiceField(label=_("Method"), initial=DEFAULT_METHOD)
    source = forms.ChoiceField(
        label=_("Data"),
        help_text=_("Real and invented enterprises are never rated together."),
        widget=forms.RadioSelect,
        initial=Origin.FILED,
        required=False,
    )
    regions = forms.MultipleChoiceField(
        label=_("Regions"),
        help_text=_("Those that have filings. Tick none to take them all."),
        widget=_ticks("ticks boxed"),
        required=False,
    )
    sectors = forms.MultipleChoiceField(
        label=_("Sectors"),
        help_text=_("A lettered section includes its divisions. Tick none to take them all."),
        widget=_ticks("ticks boxed"),
        required=False,
    )
    territories = forms.MultipleChoiceField(
        label=_("Raions and hromadas"),
        help_text=_("An enterprise whose raion the register does not know is left out."),
        widget=_ticks("ticks boxed"),
        required=False,
    )
    types = forms.MultipleChoiceField(
        label=_("Types of enterprise"),
        help_text=_(
            "Tick none to take them all. Hospitals, schools and other non-profits do not work "
            "for profit, so a financial rating misjudges them."
        ),
        choices=[(each, TYPE_LABELS[each]) for each in TYPES],
        widget=_ticks("ticks in-line"),
        required=False,
    )
    peers = forms.BooleanField(
        label=_("Compare each enterprise with its own sector"),
        help_text=_("A farm is then scored among farms, and a quarry among quarries."),
        required=False,
    )
    codes = forms.CharField(
        label=_("Narrower КВЕД codes"),
        help_text=_("Added to the ticked sectors. For example: 10.51 10.7"),
        max_length=1000,
        required=False,
    )
    sizes = forms.MultipleChoiceField(
        label=_("Size classes"),
        help_text=_(
            "Micro enterprises are left out at first: with them, the table is led by firms "
            "with almost no turnover."
        ),
        choices=[(size, SIZE_NAMES[size]) for size in SIZES],
        widget=_ticks("ticks in-line"),
        initial=WITHOUT_MICRO,
        error_messages={"required": _("Tick at least one size class.")},
    )
    top = forms.IntegerField(
        label=_("Only the largest: how many"),
        help_text=_("Chosen by revenue in the last year, and then the same in every year."),
        min_value=1,
        max_value=MAX_LISTED,
        required=False,
    )
    enterprises = forms.CharField(
        label=_("Only these enterprises"),
        help_text=_("ЄДРПОУ codes, separated by spaces. The other limits still apply."),
        widget=forms.Textarea({"rows": 2}),
        required=False,
    )
    years = forms.TypedMultipleChoiceField(
        label=_("Years"),
        help_text=_("Tick none to take every year, including those that are filed later."),
        coerce=int,
        widget=_ticks("ticks in-line"),
        required=False,
    )
    name = forms.CharField(
        label=_("Name of the rating"),
        help_text=_("If left blank, it is made from the method and the cohort."),
        max_length=200,
        required=False,
    )
    mixed = forms.BooleanField(label=_("Rate several sectors together anyway"), required=False)

    def __init__(self, data: Any = None, initial: dict[str, Any] | None = None) -> None:
        super().__init__(data, initial=initial)
        self.filed = Filed.now()
        self.methodologies = {each.slug: each for each in in_guide_order()}
        choices = {
            "method": [(slug, str(each)) for slug, each in self.methodologies.items()],
            "source": [(source.value, source.label) for source in self.filed.sources],
            "regions": self.filed.regions,
            "territories": territory_choices(self.filed.regions),
            "sectors": sector_choices(),
            "years": [(year, str(year)) for year in self.filed.years],
        }
        for name, options in choices.items():
            self.fields[name].choices = options  # type: ignore[attr-defined]

    def clean_codes(self) -> tuple[str, ...]:
        # A comma between digits may be a decimal one, as in 10,51, or part a list, as in 10,11.
        if re.search(r"(?<![\d.])\d\d,\d\d?(?![\d.])", self.cleaned_data["codes"]):
            raise forms.ValidationError(
                gettext("Write codes with a point, and part them by spaces.")
            )
        return _cohort(sectors=_words(self.cleaned_data["codes"])).sectors

    def clean_enterprises(self) -> tuple[str, ...]:
        if len(codes := _words(self.cleaned_data["enterprises"])) > MAX_LISTED:
            text = gettext("There can be at most {max_length} of these.")
            raise forms.ValidationError(text.format(max_length=MAX_LISTED))
        return _cohort(enterprises=codes).enterprises

    def clean(self) -> None:
        if self.errors or self.cleaned_data["mixed"]:
            return
        cohort, method = self.cohort(), self.methodologies[self.cleaned_data["method"]].method
        divisions = {p[:2] for sector in cohort.sectors for p in sector_prefixes(sector)}
        if method.one_sector and not cohort.peers and len(divisions) != 1:
            text = gettext("This method is for one sector. Choose one КВЕД division, or tick this.")
            self.add_error("mixed", text)

    def cohort(self) -> Cohort:
        data = self.cleaned_data
        sizes = data["sizes"] if set(data["sizes"]) != set(SIZES) else ()
        sectors = [*data["sectors"], *data["codes"]]
        types = data["types"] if set(data["types"]) != set(TYPES) else ()
        listed = data["enterprises"], data["top"], data["territories"]
        peers = SECTOR if data["peers"] else ""
        return Cohort.of(data["regions"], sectors, sizes, *listed, types, peers)


def choices_of(rating: Rating) -> dict[str, Any]:
    """The form's values that would make the same rating."""
    cohort = rating.cohort
    listed = [code for code in cohort.sectors if code in SECTIONS or code in DIVISIONS]
    return {
        "method": rating.methodology.slug,
        "source": rating.source,
        "regions": cohort.regions or [region_of(t) for t in cohort.territories if len(t) == OBLAST],
        "sectors": listed,
        "codes": " ".join(code for code in cohort.sectors if code not in listed),
        "sizes": cohort.sizes or SIZES,
        "territories": cohort.territories,
        "types": cohort.types,
        "peers": bool(cohort.peers),
        "top": cohort.top,
        "enterprises": " ".join(cohort.enterprises),
        "years": rating.years,
    }


class RenameForm(forms.Form):
    name = forms.CharField(label=_("Name of the rating"), max_length=200)
    name_en = forms.CharField(label=_("Name in English"), max_length=200, required=False)


class WithdrawalForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        help_text=_("Everyone who could open the edition will read it."),
        max_length=MAX_REASON,
        widget=forms.Textarea({"rows": 3}),
    )


def _words(text: str) -> list[str]:
    return re.findall(r"[^\s,;]+", text)


def _cohort(**limits: Any) -> Cohort:
    try:
        return Cohort.of(**limits)
    except UserError as error:
        raise forms.ValidationError(say(error.message)) from error
