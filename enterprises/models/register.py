"""What is known of enterprises, apart from their figures."""

from typing import Any

from django.conf import settings
from django.core.validators import MinValueValidator
from django.db import models
from django.db.models import Q
from django.db.models.functions import Now
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from rating_site.language import language

from ..statements.names import index_keys, search_key, short_name
from ..statements.reference import EURO_RATES
from ..statements.register.territories import (
    lineage,
    region_of,
    territory_name,
    territory_of_region,
)
from ..statements.register.types import PRIVATE, TYPE_NAMES

TYPE_LABELS = {type_: _(name) for type_, name in TYPE_NAMES.items()}
SIZE_NAMES = {
    "micro": _("Micro enterprises"),
    "small": _("Small enterprises"),
    "medium": _("Medium enterprises"),
    "large": _("Large enterprises"),
}


class Named(models.Model):
    name_uk = models.CharField(_("name in Ukrainian"), max_length=500)
    name_en = models.CharField(_("name in English"), max_length=500, blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name_uk if language() == "uk" else self.name_en or self.name_uk


class Region(Named):
    code = models.CharField(_("code"), max_length=2, primary_key=True)

    class Meta:
        ordering = ["code"]
        verbose_name, verbose_name_plural = _("region"), _("regions")


class Sector(Named):
    """A КВЕД-2010 section, division or class."""

    code = models.CharField(_("code"), max_length=5, primary_key=True)
    parent = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, verbose_name=_("part of")
    )

    class Meta:
        ordering = ["code"]
        verbose_name, verbose_name_plural = _("sector"), _("sectors")


class EuroRate(models.Model):
    year = models.PositiveSmallIntegerField(_("year"), primary_key=True)
    hryvnias = models.FloatField(_("hryvnias per euro"), validators=[MinValueValidator(0.01)])

    class Meta:
        ordering = ["year"]
        verbose_name, verbose_name_plural = _("euro rate"), _("euro rates")

    def __str__(self) -> str:
        return str(self.year)

    @classmethod
    def by_year(cls) -> dict[int, float]:
        return {**EURO_RATES, **dict(cls.objects.values_list("year", "hryvnias"))}


class Origin(models.TextChoices):
    FILED = "filed", _("Filed statements")
    INVENTED = "invented", _("Invented for the demo")
    PUBLISHED = "published", _("Published scores, with no statements behind them")


class Enterprise(models.Model):
    """As it stands now. `register.describing` derives this from its filings and entries."""

    edrpou = models.CharField(_("ЄДРПОУ code"), max_length=9, primary_key=True)
    name = models.CharField(_("name"), max_length=500, blank=True)
    kved = models.CharField(_("КВЕД code"), max_length=5, blank=True)
    region = models.ForeignKey(
        Region, models.PROTECT, null=True, blank=True, db_index=False, verbose_name=_("region")
    )
    origin = models.CharField(_("origin"), max_length=10, choices=Origin, default=Origin.FILED)
    territory = models.CharField(
        _("territory"), max_length=9, blank=True, default="", db_default=""
    )
    type = models.CharField(
        _("type"), max_length=9, choices=TYPE_LABELS, default=PRIVATE, db_default=PRIVATE
    )
    type_is_guessed = models.BooleanField(default=True, db_default=True)
    earlier_facts = models.JSONField(null=True, editable=False)
    """Where past years differ: rising rows of a last year and the three fields above."""
    closed = models.PositiveSmallIntegerField(_("closed in"), null=True, blank=True)
    hidden = models.BooleanField(_("hidden from the public"), default=False, db_default=False)
    withdrawn = models.BooleanField(default=False, db_default=False)
    """All that was stored of it was taken back. Only editions that rated it still show it."""
    former_names = models.TextField(blank=True, default="", db_default="", editable=False)
    """One on each line."""
    revenue = models.FloatField(default=0, db_default=0, editable=False)
    """In its latest filing. Search lists the larger first."""
    changed_at = models.DateTimeField(default=timezone.now, db_default=Now(), editable=False)
    # Neither database folds or sorts Ukrainian letters reliably by itself.
    search = models.TextField(editable=False)
    sort_key = models.TextField(editable=False)
    accountants = models.ManyToManyField(
        settings.AUTH_USER_MODEL, "enterprises", blank=True, verbose_name=_("accountants")
    )

    class Meta:
        verbose_name, verbose_name_plural = _("enterprise"), _("enterprises")
        indexes = [
            models.Index(fields=["changed_at"], name="enterprises_by_change"),
            models.Index(fields=["edrpou"], condition=Q(hidden=True), name="hidden_enterprises"),
        ]

    def __str__(self) -> str:
        return short_name(self.name) or self.edrpou

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.search, self.sort_key = index_keys(self.name, self.former_names.splitlines())
        if region_of(self.territory) != (self.region_id or ""):
            self.territory = territory_of_region(self.region_id)
        self.changed_at = timezone.now()
        super().save(*args, **kwargs)
        RegisterChange.objects.create()

    def get_absolute_url(self) -> str:
        return reverse("enterprise", args=[self.edrpou])

    @property
    def shown_code(self) -> str:
        """A published table names no codes, so the placeholders that stand in are not shown."""
        return "" if self.origin == Origin.PUBLISHED else self.edrpou

    @property
    def former_name(self) -> str:
        """The latest that differs by more than its spelling."""
        names = map(short_name, reversed(self.former_names.splitlines()))
        own = search_key(short_name(self.name))
        return next((name for name in names if search_key(name) != own), "")

    @property
    def places(self) -> list[tuple[str, str]]:
        """The codes and names of its oblast, raion and hromada, as far as they are known."""
        return [(code, territory_name(code, language())) for code in lineage(self.territory)]


class RegisterEntry(models.Model):
    """A stored `Entry`. One that is taken back, or waits with a draft, does not count."""

    enterprise = models.ForeignKey(Enterprise, models.PROTECT, "entries")
    year = models.PositiveSmallIntegerField(null=True)
    source = models.CharField(max_length=7)
    facts = models.JSONField()
    upload = models.ForeignKey("Upload", models.PROTECT, "entries", null=True)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, db_index=False
    )
    created_at = models.DateTimeField(default=timezone.now)
    taken_back = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"{self.enterprise_id}: {self.facts}"


class OverruledHeader(models.Model):
    """What a filing said before the register corrected it, so that the correction can be lifted."""

    enterprise = models.ForeignKey(Enterprise, models.PROTECT, "+")
    year = models.PositiveSmallIntegerField()
    fields = models.JSONField()
    upload = models.ForeignKey("Upload", models.PROTECT, "+", null=True)
    """The one that brought the filing, if the correction was there first."""

    def __str__(self) -> str:
        return f"{self.enterprise_id}, {self.year}"


class RegisterChange(models.Model):
    """A row for each write. Unlike a latest time, their count grows with every commit."""

    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return str(self.at)
