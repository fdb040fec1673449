"""The Celery application: `celery -A rating_site worker` finds it here."""

from celery import Celery

from .cli import settings_checked

with settings_checked():
    app = Celery("rating_site")
app.config_from_object("django.conf:settings", namespace="CELERY")
