"""Checks of a whole cohort. A small one is worked at once; a large one by a job, and stored."""

import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_noop as _

from enterprises.statements.source import Progress, no_progress
from rating_site.accounts import audit
from rating_site.accounts.models import User
from rating_site.jobs.models import Job, Status
from rating_site.jobs.queue import enqueue
from scoring.models import YearResult
from scoring.results import blocks
from scoring.results.scores import remembered

from .evidence import without_statements
from .models import Study
from .plain import Data

KEPT_PER_KIND = 10


@dataclass(frozen=True)
class Findings:
    data: Data
    arrays: Sequence[Any] = ()

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in self.arrays)


@dataclass(frozen=True)
class StudyKind:
    id: str
    title: str
    work: Callable[[YearResult, Data, Progress], Findings]
    most_at_once: int
    """The largest cohort that takes about a second."""


@dataclass(frozen=True)
class StudyRequest:
    """One check, of one result, with its options."""

    kind: StudyKind
    result: YearResult
    options: Data

    def __post_init__(self) -> None:
        if not self.result.yardstick:
            raise without_statements()

    @cached_property
    def key(self) -> str:
        return hashlib.sha256(json.dumps(self.options, sort_keys=True).encode()).hexdigest()

    @property
    def needs_job(self) -> bool:
        return self.result.members > self.kind.most_at_once

    def findings(self) -> Findings | None:
        """None until a job has found them. Raises UserError if the check cannot be made."""
        if self.needs_job and not self._studies().exclude(findings="").exists():
            return None
        return remembered((self.kind.id, self.result.pk, self.key), self._find)

    def job(self) -> Job | None:
        return Job.objects.filter(pk__in=self._studies().values("job")).first()

    @transaction.atomic
    def start(self, *, user: User | None, path: str = "") -> Job:
        """The job that has it in hand or has done it, or a new one."""
        study, _new = Study.objects.select_for_update().get_or_create(
            result=self.result, kind=self.kind.id, key=self.key, defaults={"options": self.options}
        )
        if study.job and study.job.status not in (Status.FAILED, Status.CANCELLED):
            return study.job
        study.job = job = enqueue(self.kind.id, {"study": study.pk}, user=user, path=path)
        study.save(update_fields=["job"])
        audit.record(user, "study.start", _("Started a check of a rating"), path)
        siblings = Study.objects.filter(result=self.result, kind=self.kind.id).order_by("-job")
        old = list(siblings.values_list("pk", flat=True)[KEPT_PER_KIND:])
        Study.objects.filter(pk__in=old).delete()
        return job

    def _studies(self) -> QuerySet[Study]:
        return Study.objects.filter(result=self.result, kind=self.kind.id, key=self.key)

    def _find(self) -> Findings:
        if not self.needs_job:
            return self.kind.work(self.result, self.options, no_progress)
        study = self._studies().get()
        return Findings(json.loads(study.findings), blocks.unpack_arrays(bytes(study.arrays)))
