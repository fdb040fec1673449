"""The register's facts in the reader's words."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext, gettext_lazy, pgettext_lazy

from rating_site.language import language

from ..models import TYPE_LABELS, Sector
from ..statements.register.entry import Source
from ..statements.register.legal_forms import legal_forms
from ..statements.register.territories import lineage, territory_name

FACT_NAMES = {
    "name": gettext_lazy("Name"),
    "kved": gettext_lazy("Sector"),
    "territory": gettext_lazy("Territory"),
    "type": pgettext_lazy("of an enterprise", "Type"),
    "legal_form": gettext_lazy("Legal form"),
    "owner": gettext_lazy("Ownership"),
    "closed": gettext_lazy("Year of closing"),
    "hidden": gettext_lazy("Hidden from the public"),
    "employees": gettext_lazy("Employees"),
}
SOURCE_NAMES = {
    Source.ANALYST: gettext_lazy("Analyst's correction"),
    Source.TABLE: gettext_lazy("Register table"),
    Source.FILING: gettext_lazy("Filed statement"),
    Source.GUESS: gettext_lazy("Guessed from the name and sector"),
}


def in_words(fact: str, value: Any) -> str:
    if fact == "hidden":
        return gettext("Yes") if value else gettext("No")
    if fact == "closed":
        return str(value or gettext("Not closed"))
    if not value:
        return "—"
    if fact == "kved":
        return f"{value} {Sector.objects.filter(pk=value).first() or ''}".strip()
    if fact == "territory":
        return ", ".join(territory_name(code, language()) for code in lineage(value))
    if fact == "legal_form":
        return f"{value} {legal_forms().get(value, {}).get('name_uk', '')}".strip()
    if fact in ("type", "owner"):
        return str(TYPE_LABELS[value])
    return f"{value:.0f}" if fact == "employees" else str(value)


def facts_in_words(facts: Mapping[str, Any]) -> list[tuple[Any, str]]:
    return [
        (name, in_words(fact, facts[fact])) for fact, name in FACT_NAMES.items() if fact in facts
    ]
