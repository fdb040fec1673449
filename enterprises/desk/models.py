from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from ..models import Enterprise, Filing, Region, StoredFile, Upload
from ..statements.names import short_name
from ..statements.problems import Problem


class State(models.TextChoices):
    DRAFT = "draft", _("Draft")
    SUBMITTED = "submitted", _("Awaiting review")
    RETURNED = "returned", _("Returned")
    ACCEPTED = "accepted", _("Accepted")
    DISCARDED = "discarded", _("Discarded")


EDITABLE = (State.DRAFT, State.RETURNED)
LIVE = (*EDITABLE, State.SUBMITTED)
_TONES = {"returned": "error", "accepted": "success", "submitted": "warning"}


class Subject(models.TextChoices):
    STATEMENT = "statement", pgettext_lazy("draft", "Statement")
    SUPPLEMENT = "supplement", _("Questionnaire and supplementary figures")


class Draft(models.Model):
    """A statement on its way to becoming a filing. Ratings never read it."""

    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "drafts")
    edrpou = models.CharField(max_length=9)
    """No foreign key: an enterprise that nobody has filed for appears when this is accepted."""
    year = models.PositiveSmallIntegerField()
    subject = models.CharField(max_length=10, choices=Subject, default=Subject.STATEMENT)
    status = models.CharField(max_length=10, choices=State, default=State.DRAFT, db_index=True)
    version = models.PositiveIntegerField(default=0)
    """Rises with every change. A change must name the version that its maker saw."""
    base = models.ForeignKey(Filing, models.PROTECT, "+", null=True)
    """The revision that it corrects."""
    entries = models.JSONField(default=dict)
    """The header and the cells, as `entries.py` describes."""
    forms = models.CharField(max_length=3, default="12")
    supplied = models.JSONField(default=dict)
    carried = models.JSONField(default=list)
    """Problems of the file that its figures no longer show, such as a line given twice."""
    sources = models.JSONField(default=dict)
    """Checksums of the uploaded forms, so that the same file does not undo later edits."""
    uploads = models.ManyToManyField(Upload, "drafts")
    files = models.ManyToManyField(StoredFile, "drafts")
    """Those of its uploads' files that hold this enterprise's year."""
    errors = models.PositiveIntegerField(default=0)
    warnings = models.PositiveIntegerField(default=0)
    comment = models.TextField(blank=True)
    reviewer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True)
    filing = models.ForeignKey(Filing, models.PROTECT, "drafts", null=True)
    """The revision that it became."""
    updated_at = models.DateTimeField(auto_now=True)
    submitted_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-updated_at", "-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["author", "edrpou", "year", "subject"],
                condition=Q(status__in=LIVE),
                name="one_live_draft",
            )
        ]

    def __str__(self) -> str:
        return f"{self.name}, {self.year}"

    def get_absolute_url(self) -> str:
        return reverse("draft", args=[self.pk])

    @property
    def name(self) -> str:
        return short_name(self.entries.get("name", "")) or self.edrpou

    @property
    def is_editable(self) -> bool:
        return self.status in EDITABLE

    @property
    def is_ready(self) -> bool:
        return self.is_editable and not self.errors

    @property
    def is_live(self) -> bool:
        return self.status in LIVE

    @property
    def is_supplement(self) -> bool:
        return self.subject == Subject.SUPPLEMENT

    @property
    def tone(self) -> str:
        return _TONES.get(self.status, "")

    def carried_problems(self) -> list[Problem]:
        return [Problem.from_json(problem) for problem in self.carried]


class Expected(models.TextChoices):
    ASSIGNED = "assigned", _("Enterprises that have an accountant here")
    LARGER = "larger", _("Those, and all but micro enterprises that filed the year before")
    FILED = "filed", _("Those, and all that filed the year before")


class Collection(models.Model):
    """The gathering of one year's statements. Who is expected follows the register."""

    year = models.PositiveSmallIntegerField(_("year"), primary_key=True)
    deadline = models.DateField(_("deadline"))
    expected = models.CharField(
        _("who is expected"), max_length=10, choices=Expected, default=Expected.ASSIGNED
    )
    region = models.ForeignKey(
        Region, models.PROTECT, "+", null=True, blank=True, verbose_name=_("region")
    )
    """Limits those who are expected because they filed the year before."""
    reminded_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-year"]

    def __str__(self) -> str:
        return str(self.year)

    def get_absolute_url(self) -> str:
        return reverse("collection", args=[self.year])

    @property
    def is_overdue(self) -> bool:
        return timezone.localdate() > self.deadline


class Objection(models.Model):
    """An accountant's words against their enterprise's place, and an analyst's answer."""

    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "objections")
    enterprise = models.ForeignKey(Enterprise, models.PROTECT, "objections")
    year = models.PositiveSmallIntegerField()
    place = models.JSONField()
    """As it stood when they objected: the fields of `collecting.objections.Place`."""
    text = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)
    answer = models.TextField(blank=True)
    answered_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True)
    answered_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["author", "enterprise", "year"],
                condition=Q(answered_at=None),
                name="one_open_objection",
            )
        ]

    def __str__(self) -> str:
        return f"{self.enterprise}, {self.year}"
