"""A request that is sent again with the same key gets the first answer, and does nothing."""

import hashlib
import json
import re
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import Model
from django.utils import timezone
from django.utils.translation import gettext
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request

from .errors import ApiError
from .formats import encode
from .models import Receipt

HEADER = "Idempotency-Key"
KEY_PATTERN = r"^[!-~]{1,200}$"
KEPT_FOR = timedelta(days=1)


def once(request: Request, body: Any, work: Callable[[], Any]) -> tuple[Any, bool]:
    """The answer, and whether it is an earlier request's.

    The receipt and the work are one transaction. So a concurrent retry waits at the receipt's
    unique key, and a request that fails or is killed leaves its key unused.
    """
    if (key := request.headers.get(HEADER)) is None:
        return work(), False
    if not re.fullmatch(KEY_PATTERN, key):
        raise ValidationError({HEADER: gettext("Use 1 to 200 ASCII characters without spaces.")})
    fingerprint = _fingerprint(request, body)
    Receipt.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
    with transaction.atomic():
        receipt, is_new = Receipt.objects.get_or_create(
            user=request.user, key=key, defaults={"fingerprint": fingerprint}
        )
        if receipt.fingerprint != fingerprint:
            message = gettext("This idempotency key was used for a different request.")
            raise ApiError(422, "key_reused", message)
        if is_new:
            receipt.answer = encode(work()).decode()
            receipt.save(update_fields=["answer"])
    return json.loads(receipt.answer), not is_new


def _fingerprint(request: Request, body: Any) -> str:
    """Of what was asked, not of its bytes: a client picks a new multipart boundary each time."""
    asked = json.dumps([request.method, request.path, body], sort_keys=True, default=_identify)
    return hashlib.sha256(asked.encode()).hexdigest()


def _identify(value: Any) -> Any:
    """For what JSON lacks: a file by its content, a row by its key, a date as text."""
    if not isinstance(value, UploadedFile):
        return str(value.pk if isinstance(value, Model) else value)
    digest = hashlib.sha256()
    for chunk in value.chunks():
        digest.update(chunk)
    value.seek(0)
    return [value.name, digest.hexdigest()]
