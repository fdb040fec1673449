"""The engine's values as JSON-ready data, in the reader's language."""

import math
from dataclasses import asdict
from typing import Any

from rating_site.language import language, say
from rating_site.messages import Message, format_number
from scoring.engine.declaration import Item, Method
from scoring.engine.inputs import TERM_NAMES
from scoring.engine.wording import value_in_words
from scoring.labels import grades_of

Data = dict[str, Any]

_DECIMALS = {"ratio": 3, "amount": 1, "days": 0, "hryvnias": 0, "people": None, "points": None}


def finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def named(method: Method, item: Item) -> Data:
    """A method may list one indicator twice; the items' labels tell them apart."""
    name = method.indicators[item.indicator].name.in_language(language()) or item.indicator
    return {"id": item.indicator, "name": f"{item.label} {name}".strip()}


def value_text(method: Method, item: Item, value: float, term: str = "") -> str:
    """Rounded for its unit; a small value keeps enough digits not to pass for zero."""
    if term:
        return TERM_NAMES[term].in_language(language())
    decimals = _DECIMALS[method.indicators[item.indicator].unit]
    return value_in_words(
        value, language(), None if decimals is None else decimals_for(value, decimals)
    )


def decimals_for(value: float, usual: int) -> int:
    """Enough for two significant digits."""
    if not math.isfinite(value) or not round(value, 9):
        return usual
    return max(usual, 1 - math.floor(math.log10(abs(value))))


def precise(value: float) -> str:
    """With digits enough to redo a sum by hand, however small the numbers are."""
    decimals = decimals_for(value, 2) + 2
    needed = len(f"{value:.{decimals}f}".rstrip("0").partition(".")[2])
    return format_number(value, language(), needed)


def say_precisely(message: Message) -> str:
    def write(value: Any) -> Any:
        if isinstance(value, Message):
            return say_precisely(value)
        return precise(value) if isinstance(value, float) else value

    return say(Message(message.template, {k: write(v) for k, v in message.params.items()}))


def graded(method: Method, position: int) -> Data:
    """`class` is the id, and `grade` is what `parts/grade.html` shows."""
    grade = asdict(grades_of(method)[position]) if position >= 0 else None
    return {"class": grade and grade["id"], "grade": grade}
