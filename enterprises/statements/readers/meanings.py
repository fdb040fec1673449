"""What a column holds, from all that is written over it."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from ..catalogue import LINES
from ..identifiers import is_year
from ..recoding import FIRST_RECODED, form_of_cell
from ..understanding import IGNORED, LONG_MEANINGS, MEANINGS, PREVIOUS
from .captions import Period, date_in, period_of_cell, period_of_words, years_in
from .headers import (
    Role,
    field_of,
    folded,
    is_code_heading,
    line_of,
    role_beside,
    without_name,
)
from .units import Unit, unit_in, without_unit

LINE, VALUE, FIGURE = "amount", "value", "figure"
REGISTER_FIELDS = (
    "territory",
    "raion",
    "hromada",
    "legal_form",
    "owner",
    "type",
    "closed",
    "hidden",
)

_DERIVED = re.compile(
    r"відхил|\bтемп|приріст|питом|%|\bплан(?:ов\w+)?\b|прогноз|^змін[аи]$|^різниця$|^середнє$|"
    r"\b(?:change|growth|forecast|plan|average)$|^\+ ?/ ?-"
)
_DATE = re.compile(r"[0-9]{1,2}[./][0-9]{2}[./][0-9]{4}|[0-9]{4}-[0-9]{2}-[0-9]{2}")
_WORDED_YEAR = re.compile(r"(?:19|20)[0-9]{2} ?(?:р\b|рік|року|г\b|год)\.?")
_BARE_YEAR = re.compile(r"(?:19|20)[0-9]{2}(?:\.0)?")
_NUMBER = re.compile(r"(?<![0-9])[0-9]{4}(?![0-9])")
_FILLER = re.compile(r"[0-9]+|\b(?:за|на|у|в|станом|рік|року|р|осіб|чол|факт|for|at|as|fy)\b")


@dataclass(frozen=True)
class Meaning:
    field: str = ""
    """A head's or the register's field, LINE, VALUE or FIGURE; empty when it is left out."""
    line: int = 0
    figure: str = ""
    role: Role | None = None
    year: int | None = None
    annual: bool = True
    unit: Unit | None = None

    @property
    def holds_amounts(self) -> bool:
        return self.field in (LINE, VALUE)

    def is_previous(self, line: int = 0) -> bool:
        return self.role is not None and self.role.is_previous(form_of_cell(line or self.line))

    def __str__(self) -> str:
        """As `understanding.Column` has it."""
        name = self.figure or self.field or IGNORED
        if self.field == LINE:
            form, old = divmod(self.line, FIRST_RECODED)
            name = (f"Ф{form} {old:03}" if form else str(old)) + PREVIOUS * self.is_previous()
        elif self.field == VALUE and self.role:
            name = _ROLE_NAMES.get(self.role, "previous" if self.is_previous(1000) else "current")
        return f"{name}@{self.year}" if self.year and self.field else name


_ROLE_NAMES = {Role.THIRD: "column3", Role.FOURTH: "column4"}
_NAMED_ROLES = {"current": Role.THIS_YEAR, "previous": Role.LAST_YEAR} | {
    name: role for role, name in _ROLE_NAMES.items()
}


def meaning_named(text: str, figures: Collection[str]) -> Meaning | None:
    """The reverse of `str`; None for a text that names nothing."""
    name, _, year_text = text.strip().partition("@")
    if year_text and not (_BARE_YEAR.fullmatch(year_text) and is_year(int(year_text[:4]))):
        return None
    year = int(year_text[:4]) if year_text else None
    if name in _NAMED_ROLES:
        return Meaning(VALUE, role=_NAMED_ROLES[name], year=year)
    if name in MEANINGS or name in LONG_MEANINGS:
        return Meaning("" if name == IGNORED else name, year=year)
    if name in figures:
        return Meaning(FIGURE, figure=name, year=year)
    line = line_of(name.removesuffix(PREVIOUS))
    if not line or not (line[0] in LINES or line[0] > FIRST_RECODED):
        return None
    role = Role.LAST_YEAR if line[1] or name.endswith(PREVIOUS) else None
    return Meaning(LINE, line[0], role=role, year=year)


def wide_meanings(rows: Sequence[Sequence[str]], figures: Collection[str]) -> list[Meaning]:
    """From the header's rows, which are equally long."""
    codes_at = max(range(len(rows)), key=lambda at: sum(map(_likeness_to_line, rows[at])))
    meanings = []
    for stack, own in zip(zip(*rows, strict=True), _own_texts(rows), strict=True):
        named = (text.lower() for text in stack if text.lower() in figures)
        meaning = _line(stack, codes_at) or _field(stack, own)
        if meaning.field in ("", "line", VALUE):
            figure = next(named, "")
            meaning = _qualified(Meaning(FIGURE, figure=figure), stack) if figure else Meaning()
            if "звітний період" in map(folded, own):
                meaning = Meaning("period")
        meanings.append(meaning)
    if all(meaning.field != "edrpou" for meaning in meanings):
        # The lines are columns here, so a bare "Код" is the enterprise's.
        for at, stack in enumerate(zip(*rows, strict=True)):
            if not meanings[at].field and any(map(is_code_heading, stack)):
                meanings[at] = Meaning("edrpou")
                break
    return meanings


def long_meanings(rows: Sequence[Sequence[str]]) -> list[Meaning]:
    stacks = list(zip(*rows, strict=True))
    meanings = [_field(*each) for each in zip(stacks, _own_texts(rows), strict=True)]
    has_line = any(meaning.field == "line" for meaning in meanings)
    for at, stack in enumerate(stacks):
        if meanings[at].field not in ("", VALUE):
            continue
        value = _qualified(Meaning(VALUE), stack)
        is_said = value.year or value.unit or not value.annual
        if not has_line and any(map(is_code_heading, stack)):
            meanings[at] = Meaning("line")
        elif meanings[at].field or value.role or (is_said and all(map(_is_only_qualifier, stack))):
            meanings[at] = value
    return meanings


def qualifies(text: str) -> bool:
    """Whether the text says of which year, column or unit the amounts under it are."""
    said = _qualified(Meaning(VALUE), (text,))
    return said != Meaning(VALUE) or folded(text) == "факт"


def _own_texts(rows: Sequence[Sequence[str]]) -> list[list[str]]:
    """For each column, from the bottom up: its last text, and those that are over it alone."""
    counts = [Counter(row) for row in rows]
    own = []
    for stack in zip(*rows, strict=True):
        texts = [(text, count[text]) for text, count in zip(stack, counts, strict=True) if text]
        own.append([text for at, (text, n) in enumerate(reversed(texts)) if not at or n == 1])
    return own


def _field(stack: Sequence[str], own: Sequence[str]) -> Meaning:
    joined = " ".join(dict.fromkeys(filter(None, stack)))
    name = next(filter(None, map(field_of, (joined, *own))), None)
    if not name or name in ("employees", VALUE, "year"):
        bare = (field_of(_bare(text)) for text in (joined, *stack))
        name = next((found for found in bare if found in ("employees", VALUE)), name)
    if name != "employees":
        return Meaning(name or "")
    said = _qualified(Meaning(name), stack)
    return Meaning() if said.is_previous(1000) else Meaning(said.field, year=said.year)


def _bare(text: str) -> str:
    return _FILLER.sub(" ", without_unit(text)).strip(" .,:()/-")


def _is_only_qualifier(text: str) -> bool:
    return not _bare(text) or field_of(_bare(text)) == VALUE or bool(period_of_cell(text))


def _likeness_to_line(text: str) -> int:
    """Lines 2000 and 2010 to 2014 look like years."""
    line = _split(text)[0]
    if not line or not (line[0] in LINES or line[0] > FIRST_RECODED):
        return 0
    return 1 if _BARE_YEAR.fullmatch(text) and line[0] != 2000 else 100


@lru_cache(maxsize=8192)
def _split(heading: str) -> tuple[tuple[int, bool] | None, str]:
    """The line that a heading names, and the heading without its code."""
    text = folded(heading[:200])
    undated = _WORDED_YEAR.sub(" ", _DATE.sub(" ", text))
    numbers = _NUMBER.findall(undated)
    if len(numbers) == 2:
        year = max(numbers, key=lambda n: (is_year(int(n)), int(n) not in LINES, n))
        if is_year(int(year)) and (int(year) not in LINES or not re.search(r"[+/-]", undated)):
            undated = undated.replace(year, " ", 1)
    if undated != text:
        undated = re.sub(r"\(\s*\)|[/|]", " ", undated).strip(" _-–,:")
    line = line_of(undated)
    code = str(line[0] % FIRST_RECODED) if line else ""
    return line, text.replace(code, " ", 1)


def _line(stack: Sequence[str], codes_at: int) -> Meaning | None:
    order = sorted(
        range(len(stack)), key=lambda at: (at != codes_at, -_likeness_to_line(stack[at]))
    )
    for at in order:
        line, rest = _split(stack[at])
        if line and (at == codes_at or _likeness_to_line(stack[at])):
            meaning = Meaning(LINE, line[0], role=Role.LAST_YEAR if line[1] else None)
            return _qualified(meaning, [*stack[:at], rest, *stack[at + 1 :]])
    return None


def _qualified(meaning: Meaning, texts: Sequence[str]) -> Meaning:
    for text in filter(None, texts):
        if _DERIVED.search(without_name(meaning.line, text).strip(" ,()")):
            return Meaning()
        role = role_beside(meaning.line, text) or _numbered(text, meaning)
        unit = unit_in(text) or meaning.unit
        if role is Role.THIS_YEAR and meaning.role:
            role = None  # "Звітний рік" may stand over both its start and its end.
        meaning = replace(meaning, role=role or meaning.role, unit=unit)
        if period := _period(text):
            meaning = _dated(meaning, period, role)
    return meaning


def _numbered(text: str, meaning: Meaning) -> Role | None:
    return {"3": Role.THIRD, "4": Role.FOURTH}.get(text) if meaning.line else None


def _period(text: str) -> Period | None:
    date = _DATE.search(text)
    period = period_of_words(text) or (date and date_in(date[0]))
    if not period and re.search(r"[0-9]{4}", text):
        period = period_of_cell(text.strip(" _,()-"))
    years = [year for year in years_in(text) if is_year(year)]
    return period or (Period(years[0]) if len(years) == 1 else None)


def _dated(meaning: Meaning, period: Period, role: Role | None) -> Meaning:
    """The year becomes that of the statement, whose opening column may be dated a year before."""
    if not period.annual or period.short:
        return replace(meaning, annual=False)
    if not period.year:
        return meaning
    if period.day == (1, 1) and meaning.role is not Role.CLOSING:
        return replace(meaning, year=period.year + 1, role=Role.OPENING)
    is_year_before = role is Role.LAST_YEAR or (period.day and meaning.role is Role.OPENING)
    return replace(meaning, year=period.year + bool(is_year_before))
