from django.apps import AppConfig
from django.core.signals import request_finished, request_started
from django.db.models.signals import post_migrate
from django.utils.module_loading import import_string
from django.utils.translation import gettext_lazy as _


class EnterprisesConfig(AppConfig):
    name = "enterprises"
    verbose_name = _("Enterprises")

    def ready(self) -> None:
        post_migrate.connect(import_string("enterprises.reference.load_reference"), sender=self)
        request_started.connect(import_string("enterprises.originals.forget_placed"))
        request_finished.connect(import_string("enterprises.originals.remove_refused"))
        sweeping = import_string("rating_site.jobs.sweeping.sweeping")
        sweeping.connect(import_string("enterprises.sweeping.sweep_uploads"))
