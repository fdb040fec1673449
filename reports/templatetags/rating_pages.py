"""Tags for the pages of a rating."""

from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.translation import gettext

from rating_site.messages import MINUS
from rating_site.templatetags.formats import number
from scoring.visibility import VisibleRun

from ..tables.coverage import relativity
from ..tables.names import class_range
from ..tables.notices import notices_of
from ..tables.rows import Row
from ..tables.selection import Selection

register = template.Library()
register.simple_tag(notices_of, name="notices")
register.simple_tag(class_range)
register.simple_tag(relativity)

TITLE_LENGTH = 60


@register.simple_tag
def heading(shown: VisibleRun) -> dict[str, Any]:
    """A title of one line, and what it leaves unsaid of the method and the cohort."""
    method, parts = str(shown.run.methodology), str(shown.rating).split(" · ")
    is_generated = parts[0] == method
    while is_generated and len(parts) > 1 and len(" · ".join(parts)) > TITLE_LENGTH:
        parts.pop()
    title = " · ".join(parts)
    said, top = title.casefold(), shown.rating.cohort.top
    if gettext("Top {count}").format(count=top) in parts:
        said += gettext("The {count} largest by revenue").format(count=top).casefold()
    cohort = [part for part in shown.cohort_parts if part.casefold() not in said]
    return {"title": title, "names_method": method in title, "cohort": cohort}


@register.filter
def millions(thousands: Any) -> float | None:
    return thousands / 1000 if isinstance(thousands, float) else None


@register.filter
def toned(change: str, direction: int = 1) -> str:
    """A signed change, in the colour of what it means. `direction` is -1 where less is better."""
    gain = direction * (change.startswith("+") - change.startswith(MINUS))
    return format_html('<b class="{}">{}</b>', ("", "good", "bad")[gain], change)


@register.simple_tag
def link(selection: Selection, page: str, *args: str, **changes: Any) -> str:
    return selection.but(**changes).url(page, *args)


@register.simple_tag
def without_pick(row: Row, page: str) -> str:
    picks = tuple(key for key in row.selection.picks if key != row.key)
    return row.selection.but(picks=picks).url(page)


@register.simple_tag
def with_pick(row: Row, page: str) -> str:
    return row.selection.but(picks=(*row.selection.picks, row.key), q="").url(page)


@register.inclusion_tag("reports/ratings/sort_heading.html", takes_context=True)
def sort_heading(context: template.Context, sort: object, label: object, css: str = "") -> Any:
    """A column's heading, which sorts by it; and the other way round when it already does."""
    current, sort = context["selection"].sort, str(sort)
    rises = sort in ("place", "name") or sort.isdecimal()
    states = {sort: rises, f"-{sort}": not rises}
    return {
        "request": context["request"],
        "label": label,
        "css": css,
        "next": f"-{sort}" if current == sort else sort,
        "state": {True: "ascending", False: "descending", None: ""}[states.get(current)],
    }


@register.filter
def places_moved(change: int) -> str:
    template = gettext("Places gained: {count}") if change > 0 else gettext("Places lost: {count}")
    return template.format(count=number(abs(change)))
