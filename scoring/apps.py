from importlib import import_module

from django.apps import AppConfig


class ScoringConfig(AppConfig):
    name = "scoring"

    def ready(self) -> None:
        for receivers in ("receivers", "places", "after_import"):
            import_module(f"scoring.{receivers}")
