"""What the views of a rating's pages share."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.views.decorators.http import require_safe

from enterprises.models import SIZE_NAMES
from enterprises.statements.reference import SECTION_OF_DIVISION
from rating_site.accounts.access import View, readers
from rating_site.messages import UserError
from scoring.visibility import NotComputedError, show

from ..tables.names import UNSTATED
from ..tables.roster import kept, roster
from ..tables.selection import Selection
from ..tables.statuses import main_statuses, status_names

PAGE_SIZE = 25
_INDENT = "\u2003"


def reading_page(view: Callable[..., HttpResponse]) -> View:
    """For readers. A bad parameter is explained, and an uncomputed rating leads to its job."""

    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            return view(request, *args, **kwargs)
        except UserError as error:
            return render(request, "errors/address.html", {"problem": error.message}, status=400)
        except NotComputedError as error:
            if error.rating.job:
                return redirect(error.rating.job)
            raise

    return readers(require_safe(guarded))


def rating_page(view: Callable[[HttpRequest, Selection], HttpResponse]) -> View:
    @wraps(view)
    def selecting(request: HttpRequest, id: int, number: int | None = None) -> HttpResponse:
        edition = request.GET.get("edition") if number is None else str(number)
        return view(request, Selection.of(show(request.user, id, edition), request.GET))

    return reading_page(selecting)


@dataclass(frozen=True)
class Filter:
    name: str
    label: str
    value: str
    options: dict[str, str]


def present(selection: Selection, column: str) -> list[str]:
    def look() -> list[str]:
        return sorted(roster(selection.shown, selection.year)[column].dropna().unique())

    return kept(selection.shown, ("present", selection.year, column), look)


def scope_filters(selection: Selection) -> list[Filter]:
    """Year, region, sector and size, where there is a choice."""
    years = {str(year): str(year) for year in reversed(selection.shown.years)}
    regions = {*present(selection, "region"), *filter(None, [selection.region])}
    region_names = {code or UNSTATED: selection.names.region(code) for code in sorted(regions)}
    sizes = {*present(selection, "size"), selection.size}
    size_names = {size: str(name) for size, name in SIZE_NAMES.items() if size in sizes}
    return [
        Filter("year", gettext("Year"), str(selection.year), years),
        *_choice("region", gettext("Region"), selection.region, region_names),
        *_choice("sector", gettext("Sector"), selection.sector, _sectors(selection)),
        *_choice("size", gettext("Size"), selection.size, size_names),
    ]


def table_filters(selection: Selection) -> list[Filter]:
    shown, status = selection.shown, selection.status
    grades = {grade.id: f"{grade.mark} {grade.name}" for grade in shown.grades}
    statuses = main_statuses(shown) | ({status: status_names(shown)[status]} if status else {})
    return [
        *scope_filters(selection),
        *_choice("class", gettext("Class"), selection.grade, grades),
        *_choice("status", gettext("Enterprises"), status, statuses),
    ]


def _choice(name: str, label: str, value: str, options: dict[str, str]) -> list[Filter]:
    is_choice = len(options) > 1 or value
    return [Filter(name, label, value, {"": gettext("All"), **options})] if is_choice else []


def _sectors(selection: Selection) -> dict[str, str]:
    """Sections with their divisions; and the classes of the only, or the chosen, division."""
    kveds, name = present(selection, "kved"), selection.names.sector
    divisions = sorted({kved[:2] for kved in kveds} & SECTION_OF_DIVISION.keys())
    options: dict[str, str] = {}
    for division in divisions:
        if len(divisions) > 1:
            options.setdefault(section := SECTION_OF_DIVISION[division], name(section))
            options[division] = _INDENT + name(division)
        if len(divisions) == 1 or selection.sector[:2] == division:
            classes = [kved for kved in kveds if kved.startswith(f"{division}.")]
            options |= {kved: _INDENT * 2 * (len(divisions) > 1) + name(kved) for kved in classes}
    if "" in kveds and options:
        options[UNSTATED] = name(UNSTATED)
    if selection.sector:
        options.setdefault(selection.sector, name(selection.sector))
    return options
