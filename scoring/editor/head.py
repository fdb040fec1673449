"""The fields that a method has once."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from .fields import ListField, NumberField, PercentField, TextField, WholeField
from .rows import NamedForm, choice, picker, tick
from .sheet import TEXTS
from .vocabulary import AGGREGATORS, NORMALISERS, WEIGHTINGS, Block

RULES = ("outcomes", "caps", "adjusting", "raised_from")
ODDS = ("odds_even", "odds_doubling", "odds_fitted_on")


def _block(label: Any, blocks: dict[str, Block]) -> forms.ChoiceField:
    return choice(label, {id_: block.name for id_, block in blocks.items()})


class HeadForm(NamedForm):
    aliases = NamedForm.aliases | {"odds": "odds_even"}
    id = forms.RegexField(
        r"^[a-z][a-z0-9-]{0,49}\Z",
        strip=True,
        label=_("Id of the method"),
        help_text=_("It goes into the page’s address, and cannot be changed once saved."),
        error_messages={
            "invalid": _(
                "Use up to 50 small Latin letters, digits and “-”, starting with a letter."
            )
        },
    )
    purpose_uk = TextField(_("What it is for, in Ukrainian"), rows=4)
    purpose_en = TextField(_("What it is for, in English"), rows=4)
    avoid_uk = TextField(_("When not to use it, in Ukrainian"), rows=4)
    avoid_en = TextField(_("When not to use it, in English"), rows=4)
    source_uk = TextField(_("Source, in Ukrainian"), rows=3)
    source_en = TextField(_("Source, in English"), rows=3)
    caution_uk = TextField(_("Caution beside every result, in Ukrainian"), rows=2)
    caution_en = TextField(_("Caution beside every result, in English"), rows=2)

    normalise = _block(_("Bring values to one scale by"), NORMALISERS)
    weighting = _block(_("Weigh them by"), WEIGHTINGS)
    aggregate = _block(_("Combine them by"), AGGREGATORS)
    trim = PercentField(
        _("Trim at each end, per cent"),
        most=25,
        help_text=_(
            "Where the cohort sets the scale, extreme values are replaced by the nearest "
            "remaining one."
        ),
    )
    floor = NumberField(_("Floor"), help_text=_("The least that a scaled value can be."))
    cap = NumberField(_("Cap"), help_text=_("The most that a scaled value can be."))
    scale = NumberField(_("Multiply the score by"), required=True)
    decimals = WholeField(_("Decimal places shown"), required=True)
    average = NumberField(_("Show the deviation from a score of"))
    base_year = WholeField(_("Base year, if not the year before"))
    by_group = tick(_("Average each group first, and then the groups"))
    needs_results = tick(_("Needs the statement of financial results"))
    one_sector = tick(_("Warn when a cohort spans several sectors"))

    outcomes = ListField(
        _("Outcome for each total"),
        required=True,
        help_text=_(
            "A low group counts 0, a medium one 1 and a high one 2. Start from a total of 0."
        ),
    )
    caps = ListField(
        _("Highest outcome with vital groups low"),
        help_text=_("With one of them low; with two; and so on."),
    )
    adjusting = picker(_("Group that only moves the outcome by one"))
    raised_from = WholeField(_("Least outcome that it can raise"), required=True)

    odds_even = NumberField(_("Total at which the probability is one half"), required=True)
    odds_doubling = NumberField(_("Points that double the odds"), required=True)
    odds_fitted_on = ListField(_("Years that the points were fitted on"))

    changing = picker(_("Shared indicator or sum to change"))

    def declared(self) -> dict[str, Any]:
        blocks = ("normalise", "weighting", "aggregate", "trim", "floor", "cap", "by_group")
        rest = ("id", "scale", "decimals", "average", "base_year", "needs_results", "one_sector")
        odds = {name.removeprefix("odds_"): value for name, value in self.values(*ODDS).items()}
        texts = {name: self.text(name) for name in TEXTS}
        return self.values(*blocks, *rest) | texts | {"odds": odds or None}

    def declared_rules(self, vital: list[str]) -> dict[str, Any] | None:
        if not (rules := self.values(*RULES)):
            return None
        return rules | {"vital": vital, "adjusting": rules["adjusting"] or None}
