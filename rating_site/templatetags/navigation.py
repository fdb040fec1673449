"""The main menu, a rating's tabs, and a page's personal parts. Built into every template."""

import secrets
from typing import Any

from django import template
from django.urls import reverse
from django.utils.safestring import mark_safe
from django.utils.translation import gettext_lazy as _

register = template.Library()

# The path, the label, and what the visitor must be able to do.
MENU = (
    ("/", _("Overview"), "read"),
    ("/ratings/", _("Ratings"), "read"),
    ("/watch/", _("Watch list"), "read"),
    ("/methods/", _("Methods"), "read"),
    ("/uploads/", _("Upload"), "file"),
    ("/drafts/", _("My filings"), "file"),
    ("/review/", _("Review"), "rate"),
    ("/collections/", _("Collecting"), "rate"),
    ("/users/", _("Users"), "administer"),
    ("/audit/", _("Audit trail"), "administer"),
    ("/status/", _("Status"), "rate"),
)
# The tab, its URL name, the label, and whether it needs statements behind the scores.
RATING_TABS = (
    ("overview", "rating-overview", _("Overview"), False),
    ("table", "rating", _("Table"), False),
    ("watch", "rating-watch", _("Watch list"), True),
    ("comparison", "comparison", _("Comparison"), False),
    ("editions", "editions", _("Editions"), False),
    ("studies", "agreement", _("Checks of the method"), True),
)
STUDIES = {"agreement": _("Other methods"), "soundness": _("Soundness"), "backtest": _("Backtest")}
_FILTERED_TABS = ("overview", "table", "watch")

PERSONAL = f"<!--{secrets.token_hex()}-->"
"""On both sides of a personal template's name, in a page that visitors share."""


@register.simple_tag(takes_context=True)
def menu(context: template.Context) -> list[dict[str, Any]]:
    section = context["request"].path.split("/")[1]
    return [
        {"path": path, "label": label, "is_current": path.strip("/") == section}
        for path, label, ability in MENU
        if context["can"][ability]
    ]


@register.simple_tag(takes_context=True)
def rating_tabs(context: template.Context, shown: Any) -> list[dict[str, Any]]:
    """The year and the filters go along to the pages that have them."""
    selection, current = context.get("selection"), context.get("tab")

    def address(tab: str, name: str) -> str:
        if selection and tab in _FILTERED_TABS:
            return str(selection.scope.url(name))
        return _address(shown, name)

    return [
        {
            "label": label,
            "url": address(tab, name),
            "is_current": tab == ("studies" if current in STUDIES else current),
        }
        for tab, name, label, needs_statements in RATING_TABS
        if shown.has_statements or not needs_statements
    ]


@register.simple_tag
def study_tabs(shown: Any, current: str) -> list[dict[str, Any]]:
    return [
        {"label": label, "url": _address(shown, name), "is_current": name == current}
        for name, label in STUDIES.items()
        if current in STUDIES
    ]


def _address(shown: Any, name: str) -> str:
    query = f"?edition={shown.choice}" if shown.choice else ""
    return reverse(name, args=[shown.rating.pk]) + query


@register.simple_tag(takes_context=True)
def personal(context: template.Context, name: str) -> str:
    """Like `include`, but never kept in a shared page. It may rely on the request alone."""
    if context.get("is_shared"):
        return mark_safe(f"{PERSONAL}{name}{PERSONAL}")
    with context.push():
        return template.Engine.get_default().get_template(name).render(context)
