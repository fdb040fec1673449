"""Amounts as people write them: decimal commas, spaces, brackets and dashes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from rating_site.messages import gettext_noop as _

from .packing import Flags, Floats
from .source import QuestionError
from .texts import Texts

MAX_AMOUNT = 1e15

_SPELLING = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212\u02d7\u2043\ufe58\ufe63\uff0d", "-")
    | dict.fromkeys("'’\u200b\u200e\u200f\u202a\u202c\u2060\ufeff")
    | {"\xad": "-"}  # A soft hyphen shows as a hyphen in a spreadsheet.
)
_NIL = {"", "-", "--", "---", "x", "х", "null"}
_DECIMAL = re.compile(r"(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:e[+-]?[0-9]{1,3})?")
_SPACED = re.compile(r"[0-9]{1,3}(?: [0-9]{3})+(?:[.,][0-9]+)?")
_MARKED = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_PROVES_DECIMAL = (
    r"{0}(?:[0-9]{{1,2}}|[0-9]{{4,}})[ )]*$|(?:[0-9]\s?[0-9]{{3}}|^-?0){0}[0-9]+[ )]*$"
)
_PROVES_THOUSANDS = r"{0}[0-9]{{3}}[.,][0-9]+(?:{0}[0-9]{{3}})*(?:[.,][0-9]+)?[ )]*$"


class AmbiguousNumberError(ValueError):
    """`1,234` or `1.234`, with nothing to tell which is meant."""


@dataclass
class Amounts:
    values: Floats
    bracketed: Flags
    faults: dict[int, str]
    """Problem codes by cell."""
    nils: list[int] = field(default_factory=list)
    """The cells that hold a dash or the like, and no figure."""


@dataclass
class Notation:
    """What a comma and a point mean in one file, learnt from the cells that leave no doubt."""

    decimal: set[str] = field(default_factory=set)
    thousands: set[str] = field(default_factory=set)
    may_ask: bool = True
    """Otherwise a number that nothing explains is only its own statement's error."""

    @classmethod
    def with_decimal(cls, mark: str | None, *, may_ask: bool = True) -> "Notation":
        return cls({mark}, {",", "."} - {mark}) if mark else cls(may_ask=may_ask)

    def parse(self, text: str) -> float:
        """One cell. Brackets mean a minus; raises ValueError for anything but a number."""
        text = " ".join(text.translate(_SPELLING).lower().split())
        if text.startswith('="') and text.endswith('"'):
            text = text[2:-1].strip()
        bracketed = text.startswith("(") and text.endswith(")")
        text = text[1:-1].strip() if bracketed else text
        if text in _NIL:
            return 0.0
        negative = bracketed or text.startswith("-") or text.endswith("-")
        digits = text[1:] if text[0] in "+-" else text.removesuffix("-")
        value = float(self._plain(digits.strip()))
        if value >= MAX_AMOUNT:
            raise ValueError(text)
        return -value if negative and value else value

    def _plain(self, digits: str) -> str:
        if match := _AMBIGUOUS.fullmatch(digits):
            mark = match[1]
            if (mark in self.decimal) == (mark in self.thousands):
                raise AmbiguousNumberError(digits)
            return digits.replace(mark, "." if mark in self.decimal else "")
        if match := _MARKED.fullmatch(digits):
            return digits.replace(match[1], "").replace(",", ".")
        if _DECIMAL.fullmatch(digits) or _SPACED.fullmatch(digits):
            return digits.replace(" ", "").replace(",", ".")
        raise ValueError(digits)

    def parse_all(self, texts: Texts, never_grouped: Flags) -> Amounts:
        """Many cells, at C speed for the plain ones. `never_grouped` cells hold small fractions."""
        values, plain, marks = texts.plain_numbers()
        amounts = Amounts(values, np.zeros(len(texts), bool), {})
        unusual = {cell: texts[cell] for cell in np.flatnonzero(~plain).tolist()}
        self._learn(marks, unusual.values())
        fractions = Notation({",", "."})
        for cell, text in unusual.items():
            amounts.bracketed[cell] = text.lstrip().startswith("(")
            try:
                values[cell] = (fractions if never_grouped[cell] else self).parse(text)
                if not values[cell] and "0" not in text:
                    amounts.nils.append(cell)
            except AmbiguousNumberError as error:
                if self.may_ask and not self.decimal and not self.thousands:
                    raise decimal_question(str(error)) from error
                amounts.faults[cell] = "ambiguous_number"
            except ValueError:
                amounts.faults[cell] = "not_a_number"
        return amounts

    def headcount(self, text: str) -> float:
        """In `1,200` the comma is a decimal one only where the file's other numbers show it."""
        if self.decimal or self.thousands or not self.may_ask:
            return Notation(
                self.decimal, {",", "."} - self.decimal if self.decimal else self.thousands
            ).parse(text)
        try:
            return self.parse(text)
        except AmbiguousNumberError as error:
            raise decimal_question(str(error)) from error

    def _learn(self, plain_marks: set[str], unusual: Iterable[str]) -> None:
        unsettled = {",", "."} - self.decimal - self.thousands
        # A date or a remark in a line's cell says nothing of how numbers are written.
        numbers = "\n".join(filter(is_number, unusual)) if unsettled else ""
        for mark in unsettled:
            escaped = re.escape(mark)
            if re.search(_PROVES_THOUSANDS.format(escaped), numbers, re.MULTILINE):
                self.thousands.add(mark)
            elif mark in plain_marks or re.search(
                _PROVES_DECIMAL.format(escaped), numbers, re.MULTILINE
            ):
                self.decimal.add(mark)


def is_nil(text: str) -> bool:
    """A dash or the like, which stands for no figure."""
    return text.translate(_SPELLING).lower().strip().strip("()").strip() in _NIL


def is_number(text: str) -> bool:
    try:
        Notation({",", "."}).parse(text)
    except ValueError:
        return False
    return True


def decimal_question(text: str) -> QuestionError:
    return QuestionError(
        "decimal",
        _(
            "“{text}” may be a fraction or a number of thousands, and no other number in the file "
            "shows which. Say which mark is the decimal one."
        ),
        text=text,
    )
