import sys
from typing import Any

from django.core.signals import got_request_exception
from django.dispatch import receiver
from django.http import HttpRequest


@receiver(got_request_exception)
def _note_failure(request: HttpRequest | None, **_: Any) -> None:
    """`process_exception` sees only a view's errors, and this signal sees a middleware's too."""
    if request:
        request.META["rating.failure"] = sys.exception()
