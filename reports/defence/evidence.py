"""What one stored standing rests on: its filings, and its place among the others."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from django.http import Http404
from django.utils.translation import gettext_noop as _

from enterprises.models import Filing
from enterprises.statements.packing import Floats, Integers
from rating_site.messages import UserError
from rating_site.parameters import is_code
from scoring.engine import ranking
from scoring.engine.analysis.subject import Subject
from scoring.engine.analysis.uncertainty import place_intervals
from scoring.engine.declaration import Method
from scoring.engine.filings import Record
from scoring.labels import grades_of
from scoring.models import YearResult
from scoring.results.peers import group_rating
from scoring.results.scores import input_ids_near, remembered, scores_of, yardstick_of, year_table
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
        read = set(input_ids_near(self.result, self.standing.key).tolist())
        revisions = Filing.objects.filter(enterprise_id=self.edrpou, year__lte=self.result.year)
        return {filing.year: filing for filing in revisions if filing.pk in read}

    @cached_property
    def subject(self) -> Subject:
        records = {year: Record.of(filing.statement()) for year, filing in self.filings.items()}
        return Subject(yardstick_of(self.result, self.standing.peers), records, self.result.year)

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
            "peers": standing.peers or None,
            "peer_rank": standing.peer_place or None,
            "peer_count": standing.peer_count or None,
            **graded(self.method, standing.grade_position),
            "coverage": finite(standing.coverage),
            "note": standing.note,
            "note_text": standing.reason,
            "negative_equity": standing.has_negative_equity,
        }

    def place_with(self, score: float) -> int:
        """If it had this score, and all the others kept theirs."""
        return self._place(self._cohort_badness(), score)

    def peer_place_with(self, score: float) -> int:
        """The same among its peers."""
        if not self.result.peers:
            return self.place_with(score)
        return self._place(self._peers_badness(), score)

    def peer_interval(self) -> tuple[int, int]:
        """The best and the worst place that a rating of its peers alone would give it."""
        standing = self.standing
        if not self.result.peers:
            return standing.best, standing.worst

        def measure() -> Integers:
            rows, scores = group_rating(self.result, standing.peers)
            found = place_intervals(scores)
            return np.array([year_table(self.result).index[rows], found.best, found.worst])

        keys, best, worst = remembered(("peer intervals", self.result.pk, standing.peers), measure)
        at = np.searchsorted(keys, standing.key)
        return int(best[at]), int(worst[at])

    def score_ahead(self) -> float | None:
        """The nearest better score among its peers. None for the first place."""
        if (ahead := self.standing.peer_place - 1) < 1:
            return None
        order = self._peers_badness() if self.result.peers else self._cohort_badness()
        return float(order[ahead - 1] if self.method.lower_is_better else -order[ahead - 1])

    def _place(self, order: Floats, score: float) -> int:
        key, own = ranking.badness(self.method, np.array([score, self.standing.score]))
        return 1 + int(np.searchsorted(order, key)) - int(own < key)

    def _peers_badness(self) -> Floats:
        def ordered() -> Floats:
            group = group_rating(self.result, self.standing.peers)[1]
            return np.sort(ranking.badness(self.method, group.scores[group.rated]))

        return remembered(("badness", self.result.pk, self.standing.peers), ordered)

    def _cohort_badness(self) -> Floats:
        def ordered() -> Floats:
            scores = year_table(self.result)["score"].dropna().to_numpy()
            return np.sort(ranking.badness(self.method, scores))

        return remembered(("badness", self.result.pk), ordered)


def without_statements() -> UserError:
    return UserError(_("These scores were published without the statements behind them."))
