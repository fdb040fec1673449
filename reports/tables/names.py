"""Territories and sectors in the reader's words, read once for a page."""

from functools import cached_property

from django.db.models import QuerySet
from django.utils.translation import gettext

from enterprises.models import SIZE_NAMES, TYPE_LABELS, Region, Sector
from enterprises.statements.register.territories import OBLAST, territory_name
from rating_site.language import language
from rating_site.templatetags.formats import number
from scoring.visibility import VisibleRun

UNSTATED = "none"
"""In a URL: the enterprises whose filing names no sector, or no region or raion."""
UNPLACED = f"-{UNSTATED}"
"""After an oblast's or raion's code: its enterprises that are placed no more exactly."""


def _by_code(named: QuerySet[Region] | QuerySet[Sector]) -> dict[str, str]:
    rows, in_english = named.values_list("code", "name_uk", "name_en"), language() == "en"
    return {code: (in_english and english) or ukrainian for code, ukrainian, english in rows}


class Names:
    @cached_property
    def _regions(self) -> dict[str, str]:
        return _by_code(Region.objects.all())

    @cached_property
    def _sectors(self) -> dict[str, str]:
        return _by_code(Sector.objects.all())

    def region(self, code: str) -> str:
        return self._regions.get(code) or gettext("Region not stated")

    def territory(self, code: str) -> str:
        if code in ("", UNSTATED):
            return gettext("Raion not known")
        if len(code) == OBLAST + len(UNPLACED) and code.endswith(UNPLACED):
            return f"{self.region(code[2:OBLAST])}: {gettext('raion not known')}"
        name = territory_name(code.removesuffix(UNPLACED), language())
        if code.endswith(UNPLACED):
            return gettext("{territory}: hromada not known").format(territory=name)
        return name

    def group(self, grouping: str, code: str) -> str:
        """Of one of the totals' groupings."""
        if grouping == "size":
            return str(SIZE_NAMES.get(code) or gettext("Size not known"))
        if grouping == "type":
            return str(TYPE_LABELS[code])
        if grouping == "hromada" and not code:
            return gettext("Hromada not known")
        if grouping in ("raion", "hromada"):
            return self.territory(code)
        return self.region(code) if grouping == "region" else self.sector(code)

    def sector(self, code: str) -> str:
        """With its code. A class that no filing has named has its division's name in brackets."""
        if code in ("", UNSTATED):
            return gettext("Sector not stated")
        if name := self._sectors.get(code):
            return f"{code} {name}"
        return f"{code} ({division})" if (division := self._sectors.get(code[:2])) else code


def class_range(shown: VisibleRun, position: int) -> str:
    """The scores that give a class."""
    classes, lower_is_better = shown.method.classes, shown.method.lower_is_better
    if len(classes) < 2:
        return ""
    is_last = position == len(classes) - 1
    edge = classes[position - is_last]
    signs = ("<", "≤") if lower_is_better != is_last else (">", "≥")
    return f"{signs[edge.inclusive != is_last]}\u00a0{number(edge.bound)}"
