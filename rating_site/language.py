"""Which language a reader gets, and stored messages put into it."""

import locale
import os

from django.conf import settings
from django.http import HttpRequest
from django.middleware.locale import LocaleMiddleware
from django.utils import translation

from .messages import Message


class LanguageMiddleware(LocaleMiddleware):
    """The reader's own choice, else the browser's, else Ukrainian. `?lang=` serves links."""

    def process_request(self, request: HttpRequest) -> None:
        super().process_request(request)
        if (asked := request.GET.get("lang")) in dict(settings.LANGUAGES):
            translation.activate(asked)
            request.LANGUAGE_CODE = asked


def language() -> str:
    return "uk" if (translation.get_language() or "uk").startswith("uk") else "en"


def say(message: Message) -> str:
    return message.render(translation.gettext, language())


def terminal_language() -> str:
    names = ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
    # Windows sets none of them, and calls its locale "Ukrainian_Ukraine" or "uk_UA".
    chosen = next(filter(None, map(os.environ.get, names)), locale.setlocale(locale.LC_CTYPE))
    return "uk" if chosen.lower().startswith("uk") else "en"
