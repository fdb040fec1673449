"""What one stored standing rests on: its filings, and its place among the others."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from django.http import Http404
from django.utils.translation import gettext_noop as _

from enterprises.models import Filing
from enterprises.statements.packing import Floats
from rating_site.messages import UserError
from rating_site.parameters import is_code
from scoring.engine import ranking
from scoring.engine.analysis.subject import Subject
from scoring.engine.declaration import Method
from scoring.engine.filings import Record
from scoring.labels import grades_of
from scoring.models import YearResult
from scoring.results import blocks
from scoring.results.scores import remembered, scores_of, yardstick_of, year_table
from scoring.results.standing import Standing

from .plain import Data, finite, graded


@dataclass(frozen=True)
class Evidence:
    result: YearResult
    standing: Standing

    @classmethod
    def find(cls, result: YearResult | None, edrpou: str) -> "Evidence | None":
        if not (result and is_code(edrpou)):
            return None
        row = scores_of(edrpou, [result]).get(result.pk)
        return cls(result, Standing.decode(row, grades_of(result.method))) if row else None

    @classmethod
    def of(cls, result: YearResult, edrpou: str) -> "Evidence":
        if evidence := cls.find(result, edrpou):
            return evidence
        raise Http404

    @property
    def method(self) -> Method:
        return self.result.method

    @property
    def edrpou(self) -> str:
        return self.standing.edrpou

    @property
    def can_be_explained(self) -> bool:
        return bool(self.standing.place and self.result.yardstick)

    @cached_property
    def filings(self) -> dict[int, Filing]:
        """By year, in the revisions that the result read."""
        key = self.standing.key
        block = self.result.blocks.filter(first_key__lte=key, last_key__gte=key)
        read = set(blocks.unpack_ids([bytes(block.only("inputs").get().inputs)]).tolist())
        revisions = Filing.objects.filter(enterprise_id=self.edrpou, year__lte=self.result.year)
        return {filing.year: filing for filing in revisions if filing.pk in read}

    @cached_property
    def subject(self) -> Subject:
        records = {year: Record.of(filing.statement()) for year, filing in self.filings.items()}
        return Subject(yardstick_of(self.result), records, self.result.year)

    def rated_subject(self) -> Subject:
        if not self.result.yardstick:
            raise without_statements()
        if not self.can_be_explained:
            raise UserError(_("The enterprise is not rated in this year."))
        return self.subject

    def summary(self) -> Data:
        standing = self.standing
        return {
            "edrpou": self.edrpou,
            "year": self.result.year,
            "score": finite(standing.score),
            "rank": standing.place or None,
            "rated": self.result.rated,
            **graded(self.method, standing.grade_position),
            "coverage": finite(standing.coverage),
            "note": standing.note,
            "note_text": standing.reason,
            "negative_equity": standing.has_negative_equity,
        }

    def place_with(self, score: float) -> int:
        """If it had this score, and all the others kept theirs."""
        key, own = ranking.badness(self.method, np.array([score, self.standing.score]))
        return 1 + int(np.searchsorted(self._cohort_badness(), key)) - int(own < key)

    def score_ahead(self) -> float | None:
        """The nearest better score. None for the first place."""
        if (ahead := self.standing.place - 1) < 1:
            return None
        badness = float(self._cohort_badness()[ahead - 1])
        return badness if self.method.lower_is_better else -badness

    def _cohort_badness(self) -> Floats:
        def ordered() -> Floats:
            scores = year_table(self.result)["score"].dropna().to_numpy()
            return np.sort(ranking.badness(self.method, scores))

        return remembered(("badness", self.result.pk), ordered)


def without_statements() -> UserError:
    return UserError(_("These scores were published without the statements behind them."))
