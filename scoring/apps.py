from django.apps import AppConfig
from django.db.models.signals import post_delete, post_migrate, post_save
from django.utils.module_loading import import_string


class ScoringConfig(AppConfig):
    name = "scoring"

    def ready(self) -> None:
        post_migrate.connect(import_string("scoring.methodologies.sync_builtins"), sender=self)
        accepted = import_string("enterprises.filings.filings_accepted")
        accepted.connect(import_string("scoring.staleness.mark_stale"))
        for signal in (post_save, post_delete):
            signal.connect(import_string("scoring.staleness.mark_resized"), "enterprises.EuroRate")
