from django.urls import path

from rating_site import parameters  # noqa: F401  Registers the converter of codes.

from .views import record

_RECORD = "enterprises/<edrpou_digits:edrpou>/register"

urlpatterns = [
    path(f"{_RECORD}/", record.record, name="register"),
    path(f"{_RECORD}/<int:entry_id>/take-back/", record.take_back, name="register-take-back"),
]
