"""Reference data for the administrator. No list counts or sorts a million rows needlessly."""

from collections.abc import Iterable
from datetime import date
from typing import TYPE_CHECKING, Any

from django import forms
from django.contrib import admin, messages
from django.contrib.auth import admin as auth_admin
from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop

from rating_site.accounts import audit
from rating_site.accounts.access import signed_in
from rating_site.language import say
from rating_site.messages import excerpt

from .models import Enterprise, EuroRate, Filing, Origin, Region, Sector
from .register.editing import correct_enterprise
from .register.forms import checked_kved
from .search import matching
from .statements.identifiers import FIRST_YEAR, parse_edrpou
from .statements.problems import RefusedError

ModelAdmin = admin.ModelAdmin[Any] if TYPE_CHECKING else admin.ModelAdmin

admin.site.site_header = admin.site.site_title = _("Enterprise rating")
admin.site.index_title = _("Reference data")
admin.site.unregister(auth_admin.Group)  # type: ignore[attr-defined]  # Rights come from roles.


class ReferenceAdmin(ModelAdmin):  # type: ignore[misc,valid-type]
    """Filings and ratings refer to these rows by code, so a code is never changed or deleted."""

    actions = None
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER

    def get_readonly_fields(self, request: HttpRequest, obj: Model | None = None) -> list[str]:
        return [*self.readonly_fields, *([self.opts.pk.name] if obj else [])]

    def has_delete_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Model, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        path = reverse(f"admin:enterprises_{self.opts.model_name}_change", args=[obj.pk])
        values = excerpt("; ".join(str(getattr(obj, name)) for name in form.changed_data), 200)
        template = gettext_noop("Saved reference entry {code}: {values}")
        audit.record(
            signed_in(request), "reference.save", template, path, code=obj.pk, values=values
        )


@admin.register(Region)
class RegionAdmin(ReferenceAdmin):
    fields = list_display = ["code", "name_uk", "name_en"]


@admin.register(Sector)
class SectorAdmin(ReferenceAdmin):
    search_fields = list_display = ["code", "name_uk", "name_en"]
    fields = [*list_display, "parent"]
    autocomplete_fields = ["parent"]


@admin.register(EuroRate)
class EuroRateAdmin(ReferenceAdmin):
    fields = list_display = ["year", "hryvnias"]


class EnterpriseForm(forms.ModelForm):  # type: ignore[type-arg]
    def clean_edrpou(self) -> str:
        try:
            return parse_edrpou(self.cleaned_data["edrpou"])
        except RefusedError as error:
            raise forms.ValidationError(say(error.problem.message)) from error

    def clean_kved(self) -> str:
        return checked_kved(self.cleaned_data["kved"])


@admin.register(Enterprise)
class EnterpriseAdmin(ReferenceAdmin):
    form = EnterpriseForm
    list_display = ["edrpou", "name", "kved", "region"]
    fields = [*list_display, "record", "origin", "accountants"]
    readonly_fields = ["record", "origin", "accountants"]
    list_filter = ["region"]
    list_select_related = ["region"]
    ordering = sortable_by = ["edrpou"]
    search_fields = ["search"]
    search_help_text = _("Name or ЄДРПОУ code")

    @admin.display(description=_("Register record"))
    def record(self, enterprise: Enterprise) -> str:
        if not enterprise.pk or enterprise.origin == Origin.PUBLISHED:
            return "—"
        path = reverse("register", args=[enterprise.pk])
        return format_html('<a href="{}">{}</a>', path, _("Open"))

    def has_change_permission(self, request: HttpRequest, obj: Enterprise | None = None) -> bool:
        is_published = obj is not None and obj.origin == Origin.PUBLISHED
        return not is_published and super().has_change_permission(request, obj)

    def save_model(self, request: HttpRequest, obj: Model, form: Any, change: bool) -> None:
        """As a correction for all years, so that it reaches ratings and outlasts imports."""
        if not change:
            super().save_model(request, Enterprise(obj.pk), form, change)
        changed = {name: form.data.get(name, "") for name in form.changed_data if name != "edrpou"}
        texts = {name: text for name, text in changed.items() if text.strip(" -–—")}
        if texts != changed:
            messages.warning(request, _("A value can be corrected, but not erased."))
        if texts:
            enterprise = Enterprise.objects.get(pk=obj.pk)
            correct_enterprise(enterprise=enterprise, texts=texts, user=signed_in(request))

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Enterprise], search_term: str
    ) -> tuple[QuerySet[Enterprise], bool]:
        return matching(queryset, search_term) if search_term else queryset, False


class YearFilter(admin.SimpleListFilter):
    """The stock filter would read every filing to learn the years."""

    title, parameter_name = _("year"), "in_year"

    def lookups(self, request: HttpRequest, model_admin: Any) -> Iterable[tuple[str, str]]:
        return [(str(year), str(year)) for year in range(date.today().year, FIRST_YEAR - 1, -1)]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        is_listed = self.value() in dict(self.lookup_choices)
        return queryset.filter(year=self.value()) if is_listed else queryset


@admin.register(Filing)
class FilingAdmin(ReferenceAdmin):
    """Read-only: figures change only through a new revision."""

    list_display = ["code", "name", "year", "revision", "is_current", "checks", "figures"]
    fields = [*list_display, "kind", "kved", "region", "employees", "accepted_at"]
    list_filter = ["is_current", "has_errors", YearFilter]
    ordering = ["-id"]
    sortable_by: list[str] = []
    search_fields = ["name"]
    search_help_text = _("Name or ЄДРПОУ code")

    @admin.display(description=_("ЄДРПОУ code"))
    def code(self, filing: Filing) -> str:
        return filing.enterprise_id

    @admin.display(description=_("Checks"), boolean=True)
    def checks(self, filing: Filing) -> bool:
        return not filing.has_errors

    @admin.display(description=_("Figures"))
    def figures(self, filing: Filing) -> str:
        path = reverse("filing", args=[filing.enterprise_id, filing.year])
        return format_html('<a href="{}?revision={}">{}</a>', path, filing.revision, _("Open"))

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Filing], search_term: str
    ) -> tuple[QuerySet[Filing], bool]:
        found = matching(Enterprise.objects.all(), search_term)
        return queryset.filter(enterprise__in=found) if search_term else queryset, False

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False
