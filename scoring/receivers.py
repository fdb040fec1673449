"""What the desk's pages need to know of methods and ratings, which they may not import."""

from typing import Any

from django.dispatch import receiver

from enterprises.desk.difference import naming_figures
from enterprises.desk.permissions import finding_public_filings
from rating_site.language import language

from .engine.inputs import TERM_NAMES
from .forms.supplements import indicators_of
from .methodologies import latest_methods
from .models import YearResult
from .results.scores import scores_of


@receiver(naming_figures)
def figure_names(**_: Any) -> dict[str, str]:
    names = {key: indicator.name for key, indicator in indicators_of(latest_methods()).items()}
    return {key: name.in_language(language()) for key, name in (names | TERM_NAMES).items()}


@receiver(finding_public_filings)
def rated_in_editions(*, edrpou: str, **_: Any) -> set[int]:
    published = YearResult.objects.filter(runs__editions__isnull=False)
    return {int(score["filing"]) for score in scores_of(edrpou, published).values()}
