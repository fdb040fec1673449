"""Regions and sectors in the reader's words, read once for a page."""

from functools import cached_property

from django.db.models import QuerySet
from django.utils.translation import gettext

from enterprises.models import Region, Sector
from rating_site.language import language
from rating_site.templatetags.formats import number
from scoring.visibility import VisibleRun

UNSTATED = "none"
"""In a URL: the enterprises whose filing names no sector, or no region."""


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
