"""The jobs that check large cohorts."""

import json
from functools import partial

from django.utils.translation import gettext_noop as _

from rating_site.jobs.attempt import Attempt, job_kind
from rating_site.messages import UserError
from scoring.results import blocks

from .agreement import AGREEMENT
from .backtest import BACKTEST
from .models import Study
from .soundness import SOUNDNESS
from .studies import StudyKind


def carry_out(kind: StudyKind, attempt: Attempt) -> None:
    stored = Study.objects.filter(pk=attempt.payload["study"])
    if not (study := stored.first()):
        raise UserError(_("This check is out of date. Start it again from the rating’s page."))
    found = kind.work(study.result, study.options, attempt.progress)
    with attempt.transaction():
        stored.update(findings=json.dumps(found.data), arrays=blocks.pack_arrays(found.arrays))
        attempt.finish({"study": study.pk})


for each in (AGREEMENT, BACKTEST, SOUNDNESS):
    job_kind(each.id, each.title)(partial(carry_out, each))
