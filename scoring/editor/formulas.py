"""Checks the method's own formulas one by one, so that every fault shows at once."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext

from enterprises.statements.catalogue import LINES
from rating_site.language import language, say

from ..engine.declaration import Indicator, Text
from ..engine.formula import MAX_LENGTH, FormulaError
from ..engine.library import shared_indicators
from ..engine.references import IndicatorError, closure
from ..engine.wording import in_lines, in_words
from .rows import IndicatorForm

_BARE_CODE = re.compile(r"(?<![\w.\[])[1-3][0-9]{3}(?![\w.\]])")
_DECIMAL_COMMA = re.compile(r"[0-9]+,[0-9]+")
_THOUSAND = 1000  # Also a line's code, but far more often a multiplier.
_CONTEXT = 40


@dataclass
class OwnFormula:
    form: IndicatorForm
    known: Mapping[str, Indicator]

    @property
    def id(self) -> str:
        return str(self.form.row.get("known_as", ""))

    @property
    def text(self) -> str:
        return self.known[self.id].formula

    @property
    def replaces_shared(self) -> bool:
        return self.id in shared_indicators()

    @property
    def is_unusual(self) -> bool:
        """It uses a field that is otherwise folded away."""
        rare = ("supplied", "minimum", "maximum", "by_year", "follows")
        return any(self.form.row.get(name) or name in self.form.errors for name in rare)

    @cached_property
    def _failure(self) -> IndicatorError | None:
        try:
            closure([self.id], self.known)
        except IndicatorError as error:
            return error
        return None

    @cached_property
    def fault(self) -> FormulaError | None:
        """Only one that lies in this formula, and not in one that it uses."""
        failure = self._failure
        return failure.fault if failure and failure.indicator == self.id else None

    @property
    def fault_text(self) -> str:
        if not self.fault:
            return ""
        said = gettext("Character {position}: {fault}")
        return said.format(position=self.fault.position, fault=say(self.fault.message))

    @property
    def marked(self) -> tuple[str, str, str] | None:
        """The formula's text before its fault, at it, and after it."""
        if not self.fault:
            return None
        start = self.fault.position - 1
        token = re.match(r"\[\d+\]|\w{1,50}|.?", self.text[start:], re.DOTALL)
        end = start + len(token[0] if token else "")
        before = self.text[max(start - _CONTEXT, 0) : start]
        return before, self.text[start:end] or "…", self.text[end : end + _CONTEXT]

    @property
    def readings(self) -> list[str]:
        """In words and in line codes."""
        if self._failure or not self.text:
            return []
        written = (write(self.known, self.id, language()) for write in (in_words, in_lines))
        return list(dict.fromkeys(written))

    @property
    def doubts(self) -> Iterator[str]:
        """What may well be a slip, even where it is allowed."""
        text = self.text[:MAX_LENGTH]
        for code in dict.fromkeys(map(int, _BARE_CODE.findall(text))):
            if code in LINES and code != _THOUSAND:
                said = gettext("{code} is read as a number. For the line, write [{code}].")
                yield said.format(code=code)
        if _DECIMAL_COMMA.search(text):
            yield gettext("In a formula a comma parts values. Write decimals with a point: 0.5")


def own_formulas(forms: Sequence[IndicatorForm]) -> tuple[list[OwnFormula], dict[str, Indicator]]:
    """With every indicator that the sheet can name, whatever is wrong in its other fields."""
    known = dict(shared_indicators())
    for form in forms:
        form.is_valid()
        known[form.row.get("known_as", "")] = Indicator.model_construct(
            name=Text.model_construct(None, **form.text("name")),
            formula=form.cleaned_data.get("formula", ""),
        )
    return [OwnFormula(form, known) for form in forms], known


def in_plain_words(indicator_id: str, known: Mapping[str, Indicator]) -> str:
    """Blank if it has no formula, or a faulty one."""
    if indicator_id not in known or not known[indicator_id].formula:
        return ""
    try:
        return in_words(closure([indicator_id], known), indicator_id, language())
    except IndicatorError:
        return ""
