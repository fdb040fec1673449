"""Does the work of the first pages before anyone asks for them."""

import logging
import threading

from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.db import connection
from django.http import HttpRequest
from django.urls import resolve, reverse

from .accounts.access import Visitor
from .accounts.models import Role, User

MOST_SECONDS = 10
"""After that the server answers, and the rest is done beside it."""

logger = logging.getLogger(__name__)


def warm_up() -> None:
    warming = threading.Thread(target=_open_for_each_reader, daemon=True)
    warming.start()
    warming.join(MOST_SECONDS)


def open_first_pages(visitor: Visitor) -> None:
    """They load the routes, the templates, the main rating's scores and who may be found."""
    for name in ("home", "search"):
        request = HttpRequest()
        request.method, request.path, request.user = "GET", reverse(name), visitor
        resolve(request.path).func(request)


def _open_for_each_reader() -> None:
    try:
        if settings.PUBLIC_RATINGS:
            open_first_pages(AnonymousUser())
        open_first_pages(User(role=Role.VIEWER))
    except Exception:
        logger.exception("The first pages could not be prepared")
    finally:
        connection.close()
