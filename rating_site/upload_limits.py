"""How large a request may be. The server must know before it has read who is asking."""

from urllib.parse import parse_qs

from django.conf import settings
from django.core.signing import BadSignature, TimestampSigner

MAX_ARCHIVE_BYTES = 2 * 1024**3
FORM_BYTES = 256 * 1024
"""Allowed beyond the files themselves, for their names and the form's other fields."""
_TICKET_SECONDS = 24 * 3600


def archive_ticket() -> str:
    """A page gives it to those who may send the state's archive. It lifts the limit, no more."""
    return f"ticket={_signer().sign('archive')}"


def upload_limit(query: str) -> int:
    for ticket in parse_qs(query).get("ticket", ())[:1] if "ticket=" in query else ():
        try:
            _signer().unsign(ticket, _TICKET_SECONDS)
        except BadSignature:
            break
        return max(MAX_ARCHIVE_BYTES, int(settings.MAX_UPLOAD_BYTES))
    return int(settings.MAX_UPLOAD_BYTES)


def _signer() -> TimestampSigner:
    return TimestampSigner(salt="upload-limit")
