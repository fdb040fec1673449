"""Numbers and texts as the reader's language writes them. Built into every template."""

import math
from collections.abc import Mapping
from typing import Any

from django import template
from django.utils.translation import gettext

from rating_site.language import language
from rating_site.language import say as say_message
from rating_site.messages import NO_BREAK_SPACE, Message, format_number

register = template.Library()

NOTHING = "—"


def _is_missing(value: Any) -> bool:
    return value is None or isinstance(value, str) or not math.isfinite(value)


@register.filter
def number(value: Any, decimals: int | None = None) -> str:
    return NOTHING if _is_missing(value) else format_number(float(value), language(), decimals)


@register.filter
def signed(value: Any, decimals: int = 0) -> str:
    is_gain = not _is_missing(value) and round(value, decimals) > 0
    return ("+" if is_gain else "") + number(value, decimals)


@register.filter
def percent(share: Any, decimals: int = 0) -> str:
    if _is_missing(share):
        return NOTHING
    return number(share * 100, decimals) + (NO_BREAK_SPACE if language() == "uk" else "") + "%"


@register.filter
def signed_percent(share: Any, decimals: int = 0) -> str:
    is_gain = not _is_missing(share) and round(share * 100, decimals) > 0
    return ("+" if is_gain else "") + percent(share, decimals)


@register.filter
def hryvnias(thousands: Any) -> str:
    """An amount in thousands, rounded for a sentence: “382 million UAH”, «8,9 млрд грн»."""
    if _is_missing(thousands):
        return NOTHING
    units = (
        (1e6, gettext("{amount} billion UAH")),
        (1e3, gettext("{amount} million UAH")),
        (1, gettext("{amount} thousand UAH")),
    )
    for size, words in units:
        if abs(amount := thousands / size) >= 0.9995:
            digits = number(amount, 1 if abs(amount) < 99.95 else 0)
            return words.format(amount=digits).replace(" ", NO_BREAK_SPACE)
    words = gettext("{amount} UAH").format(amount=number(thousands * 1000, 0))
    return words.replace(" ", NO_BREAK_SPACE)


@register.filter
def signed_hryvnias(thousands: Any) -> str:
    return ("+" if not _is_missing(thousands) and thousands > 0 else "") + hryvnias(thousands)


@register.filter
def say(message: Message | Mapping[str, Any] | None) -> str:
    """A Message, or one that was stored as JSON."""
    if not message:
        return ""
    return say_message(message if isinstance(message, Message) else Message.from_json(message))


@register.filter
def text(value: Any) -> str:
    """A method's text, which has a version in each language."""
    return value.in_language(language()) if value else ""
