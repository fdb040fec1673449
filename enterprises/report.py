"""What an upload's user is told: counts, and a line for each thing that needs their attention."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.utils.translation import gettext_noop as _

from rating_site.jobs.models import Job
from rating_site.messages import Message

from .differences import differences, in_short
from .models import Outcome, ReportLine, Upload
from .repeats import RepeatedYears
from .revisions import Clash, Effect
from .statements.plausibility import plausibility_problems
from .statements.source import Reading
from .statements.statement import Statement

MAX_LINES = 5000
"""Of each outcome but changes, which are all listed. The counts are always complete."""
COUNTS = (
    *("stored", "corrections", "unchanged", "refused", "errors", "warnings", "unreadable"),
    *("conflicts", "other_regions", "registered"),
)
_WITH_ERRORS, _WITH_WARNINGS = (Outcome.ERROR, "errors"), (Outcome.WARNING, "warnings")
_NOTHING_READ = _("No file could be read, so nothing was stored. The upload's report says why.")


class Report:
    def __init__(self, upload: Upload | None, most_lines: int = 0) -> None:
        """With no upload, it can only be read."""
        self.upload, self._most = upload, most_lines or MAX_LINES
        self.counts = Counter(dict.fromkeys(COUNTS, 0))
        self.repeats = RepeatedYears()
        self._lines: dict[Outcome, list[ReportLine]] = {outcome: [] for outcome in Outcome}

    def add(self, outcome: Outcome, message: Message, **where: Any) -> None:
        if len(lines := self._lines[outcome]) < self._most or outcome == Outcome.CHANGED:
            where |= {"upload": self.upload, "outcome": outcome.value}
            lines.append(ReportLine(message=message.to_json(), **where))

    def add_files(self, readings: Iterable[Reading]) -> None:
        for reading in readings:
            if error := reading.error:
                self.counts["unreadable"] += 1
                asks = getattr(error, "asks", "")
                self.add(Outcome.UNREADABLE, error.message, file=reading.file, code=asks)
            for notice in reading.notices:
                self.add(Outcome.NOTICE, notice, file=reading.file)

    def add_refusals(self, readings: Iterable[Reading]) -> None:
        for r in (refusal for reading in readings for refusal in reading.refusals):
            self.counts["refused"] += 1
            where = {"file": r.file, "row": r.row, "name": r.name, "code": r.problem.code}
            self.add(Outcome.REFUSED, r.problem.message, **where)

    def add_effect(self, effect: Effect) -> None:
        to_store, resumed = effect.to_store, effect.resumed
        self.counts.update(
            stored=len(to_store) + len(resumed),
            corrections=len(effect.changed) + sum(bool(filing.replaces) for filing in resumed),
            unchanged=len(effect.unchanged) - len(resumed),
            conflicts=len(effect.clashes),
        )
        for before, after in effect.changed:
            self.add(Outcome.CHANGED, in_short(differences(before, after)), **_where(after))
        for clash in effect.clashes:
            self.add(Outcome.CONFLICT, _explained(clash), **_where(clash.offered))
        self.add_problems(to_store + effect.unchanged)
        self.repeats.add(to_store, effect.earlier)

    def add_problems(self, statements: Sequence[Statement]) -> None:
        for s, implausible in zip(statements, plausibility_problems(statements), strict=True):
            if not (problems := s.problems + s.gaps + ((implausible,) if implausible else ())):
                continue
            outcome, count = _WITH_ERRORS if s.has_errors else _WITH_WARNINGS
            self.counts[count] += 1
            if len(self._lines[outcome]) >= self._most:
                continue
            for problem in problems:
                if problem.level == outcome.value:
                    self.add(outcome, problem.message, code=problem.code, **_where(s))

    def lines(self) -> list[ReportLine]:
        """Those that are not saved yet."""
        notice = {"upload": self.upload, "outcome": Outcome.NOTICE.value, "code": "repeated_year"}
        repeats = [ReportLine(message=r.message.to_json(), **notice) for r in self.repeats.found()]
        return [*repeats, *(line for lines in self._lines.values() for line in lines)]

    def save_changes(self) -> None:
        """Call it in the transaction that stores them: a later attempt sees them as unchanged."""
        ReportLine.objects.bulk_create(self._lines[Outcome.CHANGED])
        self._lines[Outcome.CHANGED] = []

    def save_part(self) -> dict[str, Any]:
        """For one of several jobs that share an upload. Give what it returns to `add_part`."""
        ReportLine.objects.bulk_create(line for lines in self._lines.values() for line in lines)
        return {**self.counts, "repeats": self.repeats.to_json()}

    def add_part(self, part: Mapping[str, Any]) -> None:
        self.counts.update({name: part.get(name, 0) for name in COUNTS})
        self.repeats.add_json(part.get("repeats", ()))

    def save(self) -> dict[str, int]:
        assert self.upload
        ReportLine.objects.bulk_create(self.lines())
        if self.counts.total() == self.counts["unreadable"] > 0:
            # The job still ends as done, which is when clients look for the report.
            Job.objects.filter(pk=self.upload.job_id or 0).update(
                error=Message(_NOTHING_READ).to_json()
            )
        return {"upload": self.upload.pk, **self.counts}


def _where(s: Statement) -> dict[str, Any]:
    return {"file": s.file, "row": s.row, "edrpou": s.edrpou, "year": s.year, "name": s.name}


def _explained(clash: Clash) -> Message:
    if clash.filing.taken_back:
        return Message(_("This filing was withdrawn by hand, and was not brought back."))
    template = _("What was entered by hand is kept. The file would change it. {changes}")
    return Message(template, {"changes": in_short(clash.reverted)})
