"""Uploads, and the filings that come of them."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from rating_site.jobs.models import Job

from ..statements.catalogue import Kind
from ..statements.continuity import continuity_problems
from ..statements.problems import Problem
from ..statements.statement import Statement
from .register import Enterprise

KINDS = {"full": _("Full"), "small": _("Small"), "micro": _("Micro")}
PREVIEW = "preview"
"""The kind of job that reads an upload and stores nothing."""
_PLAIN_FIELDS = ("name", "forms", "kved", "region", "employees")


class Upload(models.Model):
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="uploads"
    )
    created_at = models.DateTimeField(auto_now_add=True)
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")
    preview = models.JSONField(null=True)
    """While it is held: what storing it would do, as `dry_run.Preview.to_json` gives it."""
    undone_at = models.DateTimeField(null=True)
    undo_job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"#{self.pk}"

    def get_absolute_url(self) -> str:
        return f"/uploads/{self.pk}/"

    @property
    def is_held(self) -> bool:
        """Nothing of it is stored until it is confirmed."""
        return self.job is not None and self.job.kind == PREVIEW


class StoredFile(models.Model):
    """An original, kept under its checksum. It may hold people's names and phones."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="files")
    name = models.CharField(max_length=255)
    sha256 = models.CharField(max_length=64)
    size = models.BigIntegerField()
    answers = models.JSONField(default=dict)
    """What the user said of what the file leaves open: `year`, `edrpou`, `decimal`."""

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    @property
    def path(self) -> Path:
        return Path(settings.DATA_DIR) / "uploads" / self.sha256[:2] / self.sha256


class Outcome(models.TextChoices):
    UNREADABLE = "unreadable", _("The file was not read")
    REFUSED = "refused", _("Refused")
    CONFLICT = "conflict", _("Differs from a correction")
    KEPT = "kept", _("Changed later, and not undone")
    CHANGED = "changed", _("Changed figures")
    ERROR = "error", _("Stored with an error, and not rated")
    WARNING = "warning", _("Stored with a warning")
    NOTICE = "notice", _("Note")


class ReportLine(models.Model):
    """Something to tell the user about a file or one of its rows."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="lines")
    outcome = models.CharField(max_length=10, choices=Outcome)
    file = models.TextField()
    row = models.PositiveIntegerField(null=True)
    edrpou = models.CharField(max_length=9, blank=True)
    year = models.PositiveSmallIntegerField(null=True)
    name = models.CharField(max_length=500, blank=True)
    code = models.CharField(max_length=40, blank=True)
    """The problem's code; for an unread file, the answer that would let it be read."""
    message = models.JSONField()

    class Meta:
        ordering = ["file", "row", "id"]

    def __str__(self) -> str:
        return f"{self.file}:{self.row or ''}"


class Source(models.TextChoices):
    FILE = "file", _("Imported from a file")
    HAND = "hand", _("Entered or corrected by hand")
    REGISTER = "register", _("Follows a correction in the register")


class TakenBack(models.TextChoices):
    UNDONE = "undone", _("Its import was undone")
    WITHDRAWN = "withdrawn", _("Withdrawn")


class Filing(models.Model):
    """One accepted revision of an enterprise's statement for a year. Its figures never change.

    The current one is the highest that was not undone. If that was withdrawn, there is none.
    """

    enterprise = models.ForeignKey(
        Enterprise, models.PROTECT, "filings", db_index=False, verbose_name=_("enterprise")
    )
    year = models.PositiveSmallIntegerField(_("year"))
    revision = models.PositiveIntegerField(_("revision"))
    replaces = models.PositiveIntegerField(null=True)
    """The revision that was current when this one was accepted."""
    source = models.CharField(max_length=8, choices=Source, default=Source.FILE)
    is_current = models.BooleanField(_("current"), default=True)
    invented = models.BooleanField(default=False)
    name = models.CharField(_("name"), max_length=500, blank=True)
    kind = models.CharField(_("form"), max_length=5, choices=KINDS)
    forms = models.CharField(max_length=3, blank=True)
    kved = models.CharField(_("КВЕД code"), max_length=5, blank=True)
    region = models.CharField(_("region"), max_length=2, blank=True)
    employees = models.FloatField(_("employees"), null=True)
    current = models.BinaryField()
    """Packed as `statements.packing` describes."""
    previous = models.BinaryField()
    supplied = models.JSONField(null=True)
    problems = models.JSONField(null=True)
    has_errors = models.BooleanField(_("has errors"))
    upload = models.ForeignKey(Upload, models.PROTECT, "filings", null=True)
    accepted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, db_index=False
    )
    accepted_at = models.DateTimeField(_("accepted"))
    taken_back = models.CharField(max_length=9, choices=TakenBack, blank=True, db_default="")
    taken_back_at = models.DateTimeField(null=True)
    changed_at = models.DateTimeField(default=timezone.now, db_index=True)
    """When it was last accepted, replaced, taken back or made current again."""

    class Meta:
        verbose_name, verbose_name_plural = _("filing"), _("filings")
        constraints = [
            models.UniqueConstraint(
                fields=["enterprise", "year", "revision"], name="one_filing_per_revision"
            ),
            models.UniqueConstraint(
                fields=["year", "enterprise"],
                condition=Q(is_current=True),
                name="one_current_filing",
            ),
        ]
        indexes = [
            models.Index(
                fields=["invented", "year", "region"],
                condition=Q(is_current=True),
                name="filings_by_region",
            )
        ]

    def __str__(self) -> str:
        return f"{self.enterprise_id}, {self.year}"

    def get_absolute_url(self) -> str:
        return f"/enterprises/{self.enterprise_id}/filings/{self.year}/?revision={self.revision}"

    def problems_after(self, last_year: "Filing | None") -> list[Problem]:
        """Its own, then those that show only against the year before."""
        statement, before = self.statement(), last_year.statement() if last_year else None
        return [*statement.problems, *continuity_problems([statement], [before])[0]]

    def statement(self) -> Statement:
        return Statement(
            edrpou=self.enterprise_id,
            year=self.year,
            name=self.name,
            kind=Kind(self.kind),
            forms=self.forms,
            kved=self.kved,
            region=self.region,
            employees=self.employees,
            current=bytes(self.current),
            previous=bytes(self.previous),
            supplied=self.supplied or {},
            problems=tuple(map(Problem.from_json, self.problems or ())),
        )


class Settlement(models.TextChoices):
    KEEP = "keep", _("The correction was kept")
    TAKE = "take", _("The file's figures were taken")


class Conflict(models.Model):
    """A statement that was not stored, because it would revert what somebody did by hand."""

    upload = models.ForeignKey(Upload, models.PROTECT, "conflicts", db_index=False)
    filing = models.ForeignKey(Filing, models.PROTECT, "+")
    """The corrected or withdrawn revision that was left as it stood."""
    offered = models.JSONField()
    """The whole statement that the import would have stored."""
    settlement = models.CharField(max_length=4, choices=Settlement, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["upload", "filing"], name="one_conflict_per_filing")
        ]

    def __str__(self) -> str:
        return str(self.filing)

    def statement(self) -> Statement:
        offered = self.offered
        return replace(
            self.filing.statement(),
            **{name: offered[name] for name in _PLAIN_FIELDS},
            kind=Kind(offered["kind"]),
            current=bytes.fromhex(offered["current"]),
            previous=bytes.fromhex(offered["previous"]),
            supplied=offered["supplied"],
            problems=tuple(map(Problem.from_json, offered["problems"])),
        )

    @staticmethod
    def offer_of(statement: Statement) -> dict[str, Any]:
        return {name: getattr(statement, name) for name in _PLAIN_FIELDS} | {
            "kind": statement.kind.value,
            "current": statement.current.hex(),
            "previous": statement.previous.hex(),
            "supplied": dict(statement.supplied),
            "problems": [problem.to_json() for problem in statement.problems],
        }
