"""What scoring does on other apps' signals, and tells those that may not import it."""

from typing import Any

from django.apps import apps
from django.db.models.signals import post_delete, post_migrate, post_save
from django.dispatch import receiver

from enterprises.desk.difference import naming_figures
from enterprises.desk.permissions import finding_public_filings
from enterprises.filings import filings_accepted
from enterprises.models import EuroRate
from enterprises.register.facts import hidden_keys, register_changed
from rating_site.jobs.sweeping import sweeping
from rating_site.language import language

from .engine.filings import key_of
from .engine.inputs import TERM_NAMES
from .forms.supplements import indicators_of
from .methodologies import latest_methods, sync_builtins
from .results.scores import stored_rows_of
from .staleness import mark_regrouped, mark_resized, mark_stale
from .sweeping import drop_unused
from .visibility import published_results

post_migrate.connect(sync_builtins, sender=apps.get_app_config("scoring"))
filings_accepted.connect(mark_stale)
register_changed.connect(mark_regrouped)
sweeping.connect(drop_unused)
post_save.connect(mark_resized, EuroRate)
post_delete.connect(mark_resized, EuroRate)


@receiver(naming_figures)
def figure_names(**_: Any) -> dict[str, str]:
    names = {key: indicator.name for key, indicator in indicators_of(latest_methods()).items()}
    return {key: name.in_language(language()) for key, name in (names | TERM_NAMES).items()}


@receiver(finding_public_filings)
def rated_in_editions(*, edrpou: str, **_: Any) -> set[int]:
    if key_of(edrpou) in hidden_keys():
        return set()
    return {int(row["filing"][0]) for row in stored_rows_of(edrpou, published_results()).values()}
