"""Tags for the pages of a rating."""

from typing import Any

from django import template
from django.utils.translation import gettext

from rating_site.templatetags.formats import number

from ..tables.names import class_range
from ..tables.notices import notices_of
from ..tables.rows import Row
from ..tables.selection import Selection

register = template.Library()
register.simple_tag(notices_of, name="notices")
register.simple_tag(class_range)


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
