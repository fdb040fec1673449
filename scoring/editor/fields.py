"""Numbers as people type them. What `write` gives, `to_python` reads back exactly."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext

from rating_site.language import language
from rating_site.messages import MINUS, excerpt

from .widgets import QuickText

_NUMBER = re.compile(r"[+-]?(?:\d+|\d{1,3}(?:\s\d{3})+)(?:[.,]\d+)?(?:e[+-]?\d{1,3})?", re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_PLAIN = str.maketrans({MINUS: "-", "–": "-", "\u00a0": " ", "\u202f": " "})
_MAX_DIGITS = 40


def write_number(value: float | None, times: int = 1) -> str:
    if value is None:
        return ""
    exact = (Decimal(repr(value)) * times).normalize()
    text = f"{exact:f}" if len(f"{exact:f}") <= _MAX_DIGITS else f"{exact:e}"
    return text.replace(".", ",") if language() == "uk" else text


def write_list(values: Iterable[float]) -> str:
    return "; ".join(map(write_number, values))


def write_years(values: Mapping[int, float]) -> str:
    return "\n".join(f"{year} = {write_number(value)}" for year, value in values.items())


def read_number(typed: str) -> Decimal:
    text = typed.translate(_PLAIN).strip().lower()
    if len(text) > _MAX_DIGITS or not _NUMBER.fullmatch(text):
        raise _refusal(gettext("“{text}” is not a number."), typed)
    if language() == "en" and _THOUSANDS.fullmatch(text):
        said = gettext("“{text}” can be read in two ways. Write it without a comma.")
        raise _refusal(said, typed)
    return Decimal("".join(text.split()).replace(",", "."))


def _refusal(said: str, typed: str) -> forms.ValidationError:
    return forms.ValidationError(said.format(text=excerpt(typed)))


class TextField(forms.CharField):
    """Its length is checked with the method, because a browser would cut a paste short unseen."""

    def __init__(self, label: Any, rows: int = 0, required: bool = False, **options: Any) -> None:
        widget = forms.Textarea({"rows": rows}) if rows else QuickText
        super().__init__(label=label, required=required, widget=widget, **options)

    def to_python(self, value: Any) -> Any:
        return (super().to_python(value) or "").replace("\r\n", "\n")


class NumberField(TextField):
    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        return float(read_number(text)) if text else None


class WholeField(NumberField):
    def to_python(self, value: Any) -> Any:
        number = super().to_python(value)
        if number is not None and not number.is_integer():
            raise _refusal(gettext("“{text}” is not a whole number."), value)
        return None if number is None else int(number)


class PercentField(TextField):
    """Typed in per cent, and cleaned to a share."""

    def __init__(self, label: Any, most: int, **options: Any) -> None:
        super().__init__(label, required=True, **options)
        self.most = most

    def to_python(self, value: Any) -> Any:
        if not (text := super().to_python(value).removesuffix("%")):
            return None
        if not 0 <= (percent := read_number(text)) <= self.most:
            said = gettext("This must be from 0 to {most}.")
            raise forms.ValidationError(said.format(most=self.most))
        return float(percent / 100)


class ListField(TextField):
    def to_python(self, value: Any) -> Any:
        parts = super().to_python(value).split(";")
        return [float(read_number(part)) for part in parts if part.strip()]


class YearsField(TextField):
    def to_python(self, value: Any) -> Any:
        values: dict[int, float] = {}
        for line in filter(str.strip, super().to_python(value).splitlines()):
            if not (found := re.fullmatch(r"\s*([0-9]{4})\s*[=:](.+)", line)):
                raise _refusal(gettext("“{text}” is not a year, “=” and a number."), line)
            if int(found[1]) in values:
                raise forms.ValidationError(
                    gettext("“{name}” is used twice.").format(name=found[1])
                )
            values[int(found[1])] = float(read_number(found[2]))
        return values
