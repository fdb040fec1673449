import uuid
from functools import cached_property, lru_cache

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from enterprises.models import Origin
from rating_site.jobs.models import Job
from rating_site.language import language

from .engine.cohort import Cohort
from .engine.declaration import Method

FORMAT = 2
"""Of new results. Each earlier one is still read and verified by its own rules."""


class Methodology(models.Model):
    """One version of a method. It never changes: editing makes the next version."""

    slug = models.CharField(max_length=50)
    version = models.PositiveIntegerField()
    declaration = models.TextField()
    """JSON, kept as text because PostgreSQL would reorder its keys."""
    fingerprint = models.CharField(max_length=64)
    builtin = models.BooleanField(default=False)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["slug", "-version"]
        constraints = [
            models.UniqueConstraint(fields=["slug", "version"], name="one_method_per_version")
        ]

    def __str__(self) -> str:
        return self.method.name.in_language(language())

    def get_absolute_url(self) -> str:
        return f"/methods/{self.slug}/?version={self.version}"

    @property
    def method(self) -> Method:
        return _parse_method(self.declaration)


@lru_cache(maxsize=200)
def _parse_method(declaration: str) -> Method:
    return Method.model_validate_json(declaration)


class Rating(models.Model):
    """What to rate, and how. Its scores are in its runs."""

    name = models.CharField(_("name"), max_length=200)
    name_en = models.CharField(_("name in English"), max_length=200, blank=True)
    methodology = models.ForeignKey(Methodology, models.PROTECT, "ratings")
    limits = models.JSONField(default=dict)
    """The cohort."""
    years = models.JSONField(default=list)
    """Empty: every year that has filings, now or later."""
    source = models.CharField(max_length=10, choices=Origin, default=Origin.FILED)
    run = models.ForeignKey("Run", models.SET_NULL, "+", null=True)
    """The last complete one. None also once every filing that it read has been taken back."""
    edition = models.ForeignKey("Edition", models.PROTECT, "+", null=True)
    """The latest that has not been withdrawn."""
    job = models.ForeignKey(Job, models.PROTECT, "+", null=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True)
    created_at = models.DateTimeField(auto_now_add=True)
    is_regional = models.BooleanField(default=False)
    """Its region's one regional rating. It takes the years that most of its members have filed."""
    is_main = models.BooleanField(default=False)
    """Chosen by the administration for the home page and the cards."""
    archived_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["is_main"], condition=models.Q(is_main=True), name="one_main_rating"
            )
        ]

    def __str__(self) -> str:
        return self.name if language() == "uk" else self.name_en or self.name

    def get_absolute_url(self) -> str:
        return f"/ratings/{self.pk}/"

    @cached_property
    def cohort(self) -> Cohort:
        return Cohort.from_json(self.limits)

    @property
    def has_statements(self) -> bool:
        return self.source != Origin.PUBLISHED

    @cached_property
    def last_edition(self) -> "Edition | None":
        """Withdrawn or not."""
        return self.editions.first()

    @property
    def next_number(self) -> int:
        return self.last_edition.number + 1 if self.last_edition else 1

    @classmethod
    def regional(cls, region: str, source: str) -> "Rating | None":
        found = cls.objects.filter(is_regional=True, source=source, archived_at=None)
        return next((rating for rating in found if rating.cohort.regions == (region,)), None)

    @cached_property
    def outdated_years(self) -> list[int]:
        """Years whose filings have changed since the last run."""
        return sorted(self.stale_years.values_list("year", flat=True))


class StaleYear(models.Model):
    """A filing that this year of the rating reads has changed since it was computed."""

    rating = models.ForeignKey(Rating, models.CASCADE, "stale_years")
    year = models.PositiveSmallIntegerField()
    mark = models.UUIDField(default=uuid.uuid4)
    """New with every change, so that a run clears only the marks that it saw when it began."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["rating", "year"], name="one_mark_per_year")]

    def __str__(self) -> str:
        return str(self.year)


class _WithoutBulk(models.Manager["YearResult"]):
    def get_queryset(self) -> "models.QuerySet[YearResult]":
        return super().get_queryset().defer("ordered")


class YearResult(models.Model):
    """A cohort's scores for one year. It never changes, so runs share it and readers cache it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    methodology = models.ForeignKey(Methodology, models.PROTECT, "+")
    year = models.PositiveSmallIntegerField()
    fingerprint = models.CharField(max_length=64, db_index=True)
    """Of the method, and of the content of every filing that was read."""
    format = models.PositiveSmallIntegerField(default=FORMAT)
    """Which rules packed and fingerprinted it, and raised its alerts."""
    peers = models.CharField(max_length=10, blank=True)
    """As `Cohort.peers`."""
    euro_rate = models.FloatField(null=True)
    yardstick = models.TextField(blank=True)
    """JSON. Empty for published scores, which have no statements behind them."""
    ordered = models.BinaryField(default=b"")
    members = models.PositiveIntegerField()
    rated = models.PositiveIntegerField()
    class_counts = models.JSONField(default=list)
    interval_kind = models.CharField(max_length=20, blank=True)
    draws = models.PositiveIntegerField(default=0)
    used_at = models.DateTimeField(default=timezone.now)

    objects = _WithoutBulk()

    class Meta:
        ordering = ["year"]

    def __str__(self) -> str:
        return str(self.year)

    @property
    def method(self) -> Method:
        return self.methodology.method


class ScoreBlock(models.Model):
    """The scores of a few hundred enterprises, packed as `scoring.results.blocks` describes."""

    result = models.ForeignKey(YearResult, models.CASCADE, "blocks", db_index=False)
    first_key = models.BigIntegerField()
    last_key = models.BigIntegerField()
    rows = models.BinaryField()
    values = models.BinaryField()
    inputs = models.BinaryField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["result", "first_key"], name="one_block_per_key")
        ]

    def __str__(self) -> str:
        return f"{self.first_key}–{self.last_key}"


class Run(models.Model):
    """A complete computation of a rating."""

    rating = models.ForeignKey(Rating, models.CASCADE, "runs")
    methodology = models.ForeignKey(Methodology, models.PROTECT, "+")
    limits = models.JSONField()
    """The cohort, with "the N largest" turned into a list."""
    results = models.ManyToManyField(YearResult, "runs")
    fingerprint = models.CharField(max_length=64)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.fingerprint[:12]


class Edition(models.Model):
    """A published run. It may be withdrawn, but is never changed or removed."""

    rating = models.ForeignKey(Rating, models.PROTECT, "editions")
    number = models.PositiveIntegerField()
    run = models.ForeignKey(Run, models.PROTECT, "editions")
    published_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True)
    published_at = models.DateTimeField(auto_now_add=True)
    withdrawn_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True)
    withdrawn_at = models.DateTimeField(null=True)
    withdrawal_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["rating", "number"], name="one_edition_per_number")
        ]

    def __str__(self) -> str:
        return f"{self.rating_id}/{self.number}"

    def get_absolute_url(self) -> str:
        return f"/ratings/{self.rating_id}/editions/{self.number}/"
