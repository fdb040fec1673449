"""Does the work of the first page before anyone asks for it."""

import logging
import threading

from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.db import connection
from django.http import HttpRequest
from django.urls import resolve

from .accounts.access import Visitor
from .accounts.models import Role, User

MOST_SECONDS = 10
"""After that the server answers, and the rest is done beside it."""

logger = logging.getLogger(__name__)


def warm_up() -> None:
    warming = threading.Thread(target=_open_home_pages, daemon=True)
    warming.start()
    warming.join(MOST_SECONDS)


def open_home_page(visitor: Visitor) -> None:
    """It loads the routes, the templates and the main rating's scores."""
    request = HttpRequest()
    request.method, request.path, request.user = "GET", "/", visitor
    resolve(request.path).func(request)


def _open_home_pages() -> None:
    try:
        if settings.PUBLIC_RATINGS:
            open_home_page(AnonymousUser())
        open_home_page(User(role=Role.VIEWER))
    except Exception:
        logger.exception("The home page could not be prepared")
    finally:
        connection.close()
