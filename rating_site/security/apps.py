from importlib import import_module

from django.apps import AppConfig


class SecurityConfig(AppConfig):
    name = "rating_site.security"

    def ready(self) -> None:
        import_module("rating_site.security.receivers")
