"""What a draft amounts to, what is wrong with it, and whether it is still up to date."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from ..models import Filing
from ..statements.causes import Cause, likely_causes
from ..statements.continuity import continuity_problems
from ..statements.problems import Problem
from ..statements.statement import Statement
from .entries import statement_of
from .models import Draft


@dataclass
class Findings:
    statement: Statement
    last_year: Statement | None

    @cached_property
    def problems(self) -> list[Problem]:
        """Errors first."""
        across_years = continuity_problems([self.statement], [self.last_year])[0]
        return sorted([*self.statement.problems, *across_years], key=lambda p: p.level)

    @cached_property
    def causes(self) -> list[Cause]:
        return likely_causes(self.statement, self.last_year)

    def count(self, level: str) -> int:
        return sum(problem.level == level for problem in self.problems)


def current_filing(edrpou: str, year: int) -> Filing | None:
    return Filing.objects.filter(enterprise_id=edrpou, year=year, is_current=True).first()


def findings_of(statement: Statement) -> Findings:
    last_year = current_filing(statement.edrpou, statement.year - 1)
    return Findings(statement, last_year.statement() if last_year else None)


def check_draft(*, draft: Draft) -> Findings:
    return findings_of(proposed(draft, draft.base))


def proposed(draft: Draft, onto: Filing | None) -> Statement:
    """The statement that accepting the draft on top of this revision would store."""
    if draft.is_supplement and onto:
        kept = tuple(p for p in onto.statement().problems if p.code != "figure_not_a_number")
        return replace(onto.statement(), supplied=draft.supplied, problems=kept)
    carried = draft.carried_problems()
    statement = statement_of(draft.edrpou, draft.year, draft.entries, draft.forms, carried)
    return replace(statement, supplied={**((onto and onto.supplied) or {}), **draft.supplied})


def is_stale(draft: Draft, current: Filing | None) -> bool:
    """Whether a revision accepted since the draft was begun changed what it would replace."""
    return draft.is_live and _replaced(draft, draft.base) != _replaced(draft, current)


def _replaced(draft: Draft, filing: Filing | None) -> object:
    if draft.is_supplement:
        return (filing and filing.supplied) or {}
    if not filing or not filing.forms:
        return None
    return replace(filing.statement(), supplied={}, problems=())


def stale_ids(drafts: Iterable[Draft]) -> set[int]:
    """Give drafts with their `base` selected, and this takes one query."""
    drafts = list(drafts)
    filings = Filing.objects.filter(is_current=True, enterprise__in={d.edrpou for d in drafts})
    current = {(filing.enterprise_id, filing.year): filing for filing in filings}
    return {d.pk for d in drafts if is_stale(d, current.get((d.edrpou, d.year)))}


def cause_key(cause: Cause) -> str:
    """Names a cause and the figures that it would write, so that no other is applied by mistake."""
    return f"{cause.code}-{hash(tuple(sorted(cause.corrections.items()))):x}"
