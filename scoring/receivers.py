"""What scoring does on other apps' signals, and tells those that may not import it."""

from typing import Any

from django.apps import apps
from django.db.models.signals import post_delete, post_migrate, post_save
from django.dispatch import receiver

from enterprises.desk.difference import naming_figures
from enterprises.desk.permissions import finding_public_filings
from enterprises.filings import filings_accepted
from enterprises.models import EuroRate
from rating_site.language import language

from .engine.inputs import TERM_NAMES
from .forms.supplements import indicators_of
from .methodologies import latest_methods, sync_builtins
from .models import YearResult
from .results.scores import scores_of
from .staleness import mark_resized, mark_stale

post_migrate.connect(sync_builtins, sender=apps.get_app_config("scoring"))
filings_accepted.connect(mark_stale)
post_save.connect(mark_resized, EuroRate)
post_delete.connect(mark_resized, EuroRate)


@receiver(naming_figures)
def figure_names(**_: Any) -> dict[str, str]:
    names = {key: indicator.name for key, indicator in indicators_of(latest_methods()).items()}
    return {key: name.in_language(language()) for key, name in (names | TERM_NAMES).items()}


@receiver(finding_public_filings)
def rated_in_editions(*, edrpou: str, **_: Any) -> set[int]:
    published = YearResult.objects.filter(runs__editions__isnull=False)
    return {int(score["filing"]) for score in scores_of(edrpou, published).values()}
