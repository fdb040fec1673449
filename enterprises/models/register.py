"""What is known of enterprises, apart from their figures."""

from typing import Any

from django.conf import settings
from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from rating_site.language import language

from ..statements.names import index_keys, short_name
from ..statements.reference import EURO_RATES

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
    """A КВЕД-2010 section, division or class. Classes are learnt from filings."""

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
    """Its name, sector and region are those of its latest filing."""

    edrpou = models.CharField(_("ЄДРПОУ code"), max_length=9, primary_key=True)
    name = models.CharField(_("name"), max_length=500, blank=True)
    kved = models.CharField(_("КВЕД code"), max_length=5, blank=True)
    region = models.ForeignKey(
        Region, models.PROTECT, null=True, blank=True, db_index=False, verbose_name=_("region")
    )
    origin = models.CharField(_("origin"), max_length=10, choices=Origin, default=Origin.FILED)
    # Neither database folds or sorts Ukrainian letters reliably by itself.
    search = models.TextField(editable=False)
    sort_key = models.TextField(editable=False)
    accountants = models.ManyToManyField(
        settings.AUTH_USER_MODEL, "enterprises", blank=True, verbose_name=_("accountants")
    )

    class Meta:
        verbose_name, verbose_name_plural = _("enterprise"), _("enterprises")

    def __str__(self) -> str:
        return short_name(self.name) or self.edrpou

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.search, self.sort_key = index_keys(self.name)
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("enterprise", args=[self.edrpou])

    @property
    def shown_code(self) -> str:
        """A published table names no codes, so the placeholders that stand in are not shown."""
        return "" if self.origin == Origin.PUBLISHED else self.edrpou
