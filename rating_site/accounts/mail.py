"""Letters to users, each in its reader's language. A letter that fails never fails the work."""

import logging
from collections.abc import Sequence

from django.conf import settings
from django.core.mail import get_connection, send_mail
from django.db import transaction
from django.http import HttpRequest
from django.utils import translation

from rating_site.language import say
from rating_site.messages import Message

from .models import User

TIMEOUT_SECONDS = 10

logger = logging.getLogger(__name__)


def site_link(path: str, request: HttpRequest | None = None) -> str:
    """Empty when the site's address is unknown."""
    if settings.SITE_URL:
        return f"{settings.SITE_URL}{path}"
    return request.build_absolute_uri(path) if request else ""


def site_address(request: HttpRequest) -> str:
    return site_link("/", request).removesuffix("/")


def send(user: User, subject: Message, paragraphs: Sequence[Message], link: str) -> bool:
    """Whether the mail server took it."""
    if not (settings.MAIL_IS_SET_UP and user.email and user.is_active):
        return False
    with translation.override(user.language):
        title, body = say(subject), "\n\n".join([*map(say, paragraphs), link]).strip()
    try:
        connection = get_connection(timeout=TIMEOUT_SECONDS)
        return bool(send_mail(title, body, None, [user.email], connection=connection))
    except (OSError, ValueError) as error:
        logger.warning("The letter to user %s was not sent: %s", user.pk, type(error).__name__)
        return False


def send_on_commit(user: User, subject: Message, paragraphs: Sequence[Message], link: str) -> None:
    transaction.on_commit(lambda: send(user, subject, paragraphs, link))
