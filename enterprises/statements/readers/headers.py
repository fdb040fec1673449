"""What a table's column headings mean."""

import re
from enum import Enum, auto
from functools import lru_cache

from ..catalogue import BALANCE, FORM_IDS, LINES, form_of
from ..legacy import old_line
from ..names import search_key
from ..register.columns import fact_of_header
from .cells import Row as Row  # noqa: PLC0414

_HEADINGS = {
    "edrpou": "edrpou|єдрпоу|код за єдрпоу|код єдрпоу|едрпоу|код едрпоу|ідентифікаційний код|tin|"
    "єдрпоу код|код підприємства|edrpou code|егрпоу|код егрпоу|окпо|код окпо|firm edrpou|"
    "ідентифікаційний код за єдрпоу|ідентифікаційний код юридичної особи",
    "name": "name|назва|назва підприємства|найменування|найменування підприємства|підприємство|"
    "повна назва|повне найменування|enterprise|company|company name|название|предприятие|"
    "full name|firm name|наименование|назва юридичної особи|назва організації",
    "kved": "kved|квед|код за квед|код квед|основний квед|sector|квед 2010|квэд|firm kved|"
    "kved code|вид діяльності за квед",
    "region": "region|область|регіон|код області|код регіону|oblast|region code",
    "year": "year|рік|звітний рік|рік звітності|год|period year",
    "employees": "employees|середня кількість працівників|кількість працівників|працівники|"
    "чисельність|середня кількість працівників осіб|середньооблікова кількість працівників|"
    "чисельність працівників|середньооблікова чисельність|headcount",
    "kind": "form|kind|форма|вид форми|номер форми|form code|код форми|тип форми|вид звітності",
    "period": "period|період|период|quarter|квартал|month|місяць|period month|дата балансу|"
    "звітна дата|дата звіту|станом на|на дату|період звіту|період звітності|тип періоду|"
    "періодичність|report date|balance date|period end|as at|as of",
    "unit": "unit|units|одиниця виміру|одиниці виміру|одиниця|одиниці|од виміру|од вим|"
    "одиниця вимірювання|единица измерения|ед изм|unit of measure|scale|масштаб",
    "currency": "currency|валюта|валюта звіту|валюта звітності|код валюти|currency code",
    "line": "line|line code|код рядка|рядок|номер рядка|код статті|код строки|код ряд|row code",
    "value": "value|amount|значення|сума|сума тис грн|значення тис грн|значение|сумма",
    "column": "column|графа|колонка|номер графи",
}
_FIELDS = {
    search_key(heading): field
    for field, headings in _HEADINGS.items()
    for heading in headings.split("|")
}
_BARE_CODE = {search_key(heading) for heading in ("код", "code")}
_LINE_WORD = r"(?:р|p|r|ряд|рядок|код рядка|код|стр|line)[\s._]*"
_COLUMN = r"(?:[.,]0+|[\s,_]*(?:g|гр|графа|_)[\s.0]*([34]))?"
_LINE = re.compile(rf"(?:(?:ф|f)[\s.]*[123][\s._]+)?(?:{_LINE_WORD})?([1-9][0-9]{{3}}){_COLUMN}")
_NAMED_LINE = re.compile(
    rf"(?:\(|\b{_LINE_WORD}|^(?=[0-9]{{4}}[\s._:,(–-]+[^\W\d]))([1-3][0-9]{{3}})(?![0-9]|\s*р(?:\b|ік))"
)
_OLD_LINE = re.compile(
    rf"(?:(?:форма|form|ф|f)[\s.№]*)?([12])(?:[\s._,:/-]+|(?=[рpr]))(?:{_LINE_WORD})?([0-9]{{3}})"
    + _COLUMN
)
_FORMLESS_OLD_LINE = re.compile(rf"(?:{_LINE_WORD})?([0-9]{{2,3}}){_COLUMN}")
_GROUPED_CODE = re.compile(r"([1-3])[\s,]([0-9]{3})(?:[.,]0+)?")
_FORM_NUMBER = re.compile(r"(?:(?:форма|form|ф|f)[\s.№]*)?([123])(?:[.,]0+)?(?:-(мс?))?")


class Role(Enum):
    """Which of a line's two values a column holds."""

    OPENING = auto()
    CLOSING = auto()
    LAST_YEAR = auto()
    THIS_YEAR = auto()
    THIRD = auto()
    FOURTH = auto()

    def is_previous(self, form: int) -> bool:
        """A balance sheet begins with last year's column; the other forms end with it."""
        by_number = Role.THIRD if form == BALANCE else Role.FOURTH
        return self in (Role.OPENING, Role.LAST_YEAR, by_number)


NUMBERED = {3: Role.THIRD, 4: Role.FOURTH}
_THIS_PERIOD = r"за\s+(?:звітн|отчетн|поточн)"
_LAST_PERIOD = (
    r"попередн(?!\w* опл)|минул(?!их)|торік|прошл(?!ых)|аналогічн|предыдущ|previous|prior|last year"
)
_ROLES = {
    Role.THIRD: rf"^(?:гр|графа|g|col|column)[\s.]*3$|^(?=.*почат)(?=.*{_THIS_PERIOD})",
    Role.FOURTH: r"^(?:гр|графа|g|col|column)[\s.]*4$|^(?=.*кінець)(?=.*\bза\s+(?:попер|аналог))",
    Role.OPENING: r"почат(?!ков\w* варт)|\bпоч\b|\bначал|\bstart\b|opening|beginning",
    Role.LAST_YEAR: _LAST_PERIOD,
    Role.CLOSING: r"кінець|\bкін\b|конец|\bend\b|closing",
    Role.THIS_YEAR: r"звітн|отчетн|поточний (?:рік|період)|this year|^current(?: year| period)?$|"
    r"reporting",
}
_ROLE_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}
_CASH = (3405, 3415)
_LATIN_I = re.compile(r"(?<=[а-яіїєґ])i|i(?=[а-яіїєґ])")
_LONGEST_HEADING = 200


def folded(text: str) -> str:
    """In lower case, with single spaces and no Latin i in Cyrillic words."""
    return _LATIN_I.sub("і", " ".join(text.casefold().split()))


def field_of(heading: str) -> str | None:
    return _field_of(str(heading)) if 0 < len(heading) < _LONGEST_HEADING else None


@lru_cache(maxsize=4096)
def _field_of(heading: str) -> str | None:
    return _FIELDS.get(search_key(heading)) or fact_of_header(heading)


def is_code_heading(heading: str) -> bool:
    """Whether a print form's column of line codes may stand under it."""
    return field_of(heading) == "line" or (len(heading) < 10 and search_key(heading) in _BARE_CODE)


def role_of(heading: str) -> Role | None:
    text = folded(heading[:_LONGEST_HEADING])
    return next((role for role, found in _ROLE_PATTERNS.items() if found.search(text)), None)


def role_in(cell: str) -> Role | None:
    """Of a cell under "Графа"."""
    return NUMBERED.get({"3": 3, "4": 4}.get(cell.removesuffix(".0"), 0)) or role_of(cell)


def ungrouped(code: str) -> str:
    """A line's code that a spreadsheet has formatted like the amounts around it, as 1 300."""
    match = _GROUPED_CODE.fullmatch(code)
    return match[1] + match[2] if match else code


@lru_cache(maxsize=8192)
def line_of(heading: str, form: int | None = None) -> tuple[int, bool] | None:
    """The line that a heading or a cell names, and whether it means last year's value.

    A three-digit line needs its form, from the heading itself or from `form`.
    """
    text = folded(heading[:_LONGEST_HEADING]).lstrip("'=").strip('"')
    text = ungrouped(text)
    if match := _LINE.fullmatch(text):
        return int(match[1]), _is_previous(form_of(int(match[1])), match[2])
    if match := _OLD_LINE.fullmatch(text):
        return old_line(int(match[1]), int(match[2])), _is_previous(int(match[1]), match[3])
    if form in (1, 2) and (match := _FORMLESS_OLD_LINE.fullmatch(text)):
        return old_line(form, int(match[1])), _is_previous(form, match[2])
    named = {int(code) for code in _NAMED_LINE.findall(text)}
    if len(named) == 1 and (code := named.pop()) in LINES and not re.search(r"[%+/]", text):
        role = role_beside(code, text)
        return code, role is not None and role.is_previous(form_of(code))
    return None


def without_name(code: int, heading: str) -> str:
    line, text = LINES.get(code), folded(heading[:_LONGEST_HEADING])
    return (
        text.replace(folded(line.name_uk), "").replace(folded(line.name_en), "") if line else text
    )


def role_beside(code: int, heading: str) -> Role | None:
    """Some lines' own names speak of the start of the year."""
    text = without_name(code, heading)
    return role_of(re.sub(r"на (?:початок|кінець) \w+", "", text) if code in _CASH else text)


def _is_previous(form: int, column: str | None) -> bool:
    return column is not None and NUMBERED[int(column)].is_previous(form)


def is_formless_old_line(text: str) -> bool:
    return bool(_FORMLESS_OLD_LINE.fullmatch(folded(text[:_LONGEST_HEADING])))


def form_and_kind(text: str) -> tuple[int | None, str]:
    """A "form" column holds the form's number, its kind, or both, as in 2-м."""
    if known := FORM_IDS.get(text.strip().upper()[:6]):
        kind, forms = known
        return int(forms) if len(forms) == 1 else None, kind
    match = _FORM_NUMBER.fullmatch(folded(text))
    return (int(match[1]), match[2] or "") if match else (None, text)


def header_score(cells: list[str]) -> int:
    """How many of a table's own fields the row names."""
    fields = {field for cell in cells if (field := field_of(cell))}
    if "edrpou" not in fields:  # These are common words in any text.
        fields &= _HEADINGS.keys() - {"period", "currency"}
    return len(fields) or int(len(cells) > 1 and any(map(is_code_heading, cells)))
