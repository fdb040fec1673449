"""The titles and labelled fields that stand above a print form's tables."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from ..catalogue import Kind
from ..identifiers import parse_edrpou, parse_region
from ..names import search_key, short_name
from ..problems import RefusedError
from .captions import Period, date_in, period_in, period_of_cell
from .headers import folded
from .units import Unit, unit_in

_BY = r"(?:(?:ідентифікаційний )?код )?(?:за |по )?"
_LABELS = {
    "name": r"підприємство|назва підприємства|найменування підприємства|предприятие|enterprise",
    "edrpou": rf"{_BY}(?:[єе]дрпоу|егрпоу|edrpou(?: code)?)",
    "territory": rf"{_BY}(?:коатуу|катоттг)",
    "legal_form": rf"{_BY}копфг",
    "region": r"територія|территория|область|region",
    "kved": rf"{_BY}(?:квед|квэд|kved(?: code)?)",
    "employees": r"середня кількість працівників|середньооблікова (?:чисельність|кількість)"
    r"(?: працівників)?|среднее количество работников|average number of employees",
    "year": r"(?:звітний )?рік(?=:?$|:? [0-9]{4}$)|(?:reporting )?year(?=:?$|:? [0-9]{4}$)",
    "stamp": r"дата \(рік, ?місяць, ?число\)|дата \(год, ?месяц, ?число\)",
    "unit": r"одиниця виміру|единица измерения|unit",
    # Known only so that they end the field before them and are never taken for anything else.
    "other": rf"{_BY}(?:споду|коду|дкуд|зкгнг|кфв)|адреса|адрес|керівник|головний бухгалтер|"
    r"організаційно-правова|вид економічної|орган державного|коди|телефон|контрольна сума",
}
_LABEL = re.compile(
    "(?:{})(?![^\\W\\d¹²])".format("|".join(f"(?P<{k}>{v})" for k, v in _LABELS.items())),
    re.IGNORECASE,
)
_CODE_LABEL = re.compile(
    r"\s(?=(?:код )?за (?:[єе]дрпоу|коатуу|катоттг|квед|копфг)\b)", re.IGNORECASE
)
_AFTER_LABEL = re.compile(r"[¹²*]*(?:,? ?\(?(?:осіб|чол\.?)\)?)?[\s:_]*", re.IGNORECASE)
_FORM_NUMBER = re.compile(
    r"\b(?:форма|form) ?(?:№|no\.?|n)? ?([1-6])(?: ?[-–] ?(мс|м|ms|m|к|н|кн|кп))?\b(?![-–]\w)"
)
_TITLES = {
    1: r"(?:бухгалтерс\w+ )?баланс(?=$| ?[^\w ]| [0-9]|"
    r" (?:на|станом|за|форма|підприємства|тов|пр?ат)\b)|"
    r"звіт про фінансовий стан|balance sheet|statement of financial position",
    2: r"звіт про (?:фінансові результати|сукупн\w+ дох|прибут)|отчет о финансовых|income statem|"
    r"statement of (?:profit|comprehensive)",
    3: r"звіт про рух грошових|отчет о движении|cash.flow statement|statement of cash",
    4: r"звіт про (?:власний капітал|зміни [ув] (?:власному )?капіталі)|отчет о собственном",
    5: r"примітки до (?:річної|фінансової)|додаток до приміток",
}
_BEFORE_TITLE = r"(?:[1-5iі]{1,2}\. ?)?(?:(?:окрем|консолідован|проміжн|скорочен|consolidat)\w+ )*"
_TITLE = re.compile(
    _BEFORE_TITLE + "(?:{})".format("|".join(f"(?P<form{n}>{t})" for n, t in _TITLES.items()))
)
_GROUP = re.compile(r"(?<!\w)(?:консолідован|consolidated)")
_DATED_ACT = re.compile(r"друк|сформ|вивантаж|експорт|затвердж|підпис|подан|прийнят|printed|export")
OF_SHARES = re.compile(r"акці[юйї]|розділ|share")
_NAME = re.compile(
    r"(?:[^\W\d]{2,5} [«\"“„]|(?:с?тов|тзов|тдв|п?р?ат|пп|псп|дп|кп|кнп|с?фг) )", re.I
)
_CODE_IN_TEXT = re.compile(
    r"[,;( ]{0,4}(?:\bкод\b:? ?)?(?:(?:за )?[єе]дрпоу:? ?)?"
    r"(?<![\w.,+-])([0-9]{8})(?:\.0)?(?![\w-]|[.,][0-9])\)?",
    re.I,
)
_TITLES_DATE = re.compile(
    r"(?:станом )?(?:на|за) [^0-9]{0,12}(?:[0-9]{1,2}\W? \w+ )?20 ?[0-9]{2} ?(?:р\.?|рік|року)?"
)
_TERRITORY_CODE = re.compile(r"UA[0-9]{17}|[0-9]{10}")
_KIND_SUFFIXES = {"м": Kind.SMALL, "m": Kind.SMALL, "мс": Kind.MICRO, "ms": Kind.MICRO}
_SHORT_TITLE = re.compile(r"(?:спрощений )?фінансов\w+ звіт\w* .*(?:малого|мікро)")


@dataclass
class FormHeader:
    fields: dict[str, str] = field(default_factory=dict)
    period: Period | None = None
    stamp: Period | None = None
    """From the date in the box of codes, which some programs fill with the day of filing."""
    unit: Unit | None = None
    form: int | None = None
    kind: Kind | None = None
    consolidated: bool | None = None
    is_titled: bool = False
    """It names its form itself, and does not only follow one that does."""
    _is_dated_by_title: bool = False

    @classmethod
    def of(cls, rows: Iterable[list[str]]) -> "FormHeader":
        header = cls()
        for cells in rows:
            if not header.take_fields(cells) or names_form(cells):
                header.take_title(cells)
        return header

    def take_fields(self, cells: list[str]) -> bool:
        """Note the row's labelled fields; say whether it has any."""
        found: list[tuple[str, list[str]]] = []
        unlabelled: list[str] = []
        for cell in (part for text in cells for part in _CODE_LABEL.split(" ".join(text.split()))):
            label = _LABEL.match(cell.replace("i", "і")) or _LABEL.match(cell)
            # An enterprise's name may itself begin with "Підприємство".
            if label and not (label.lastgroup == "name" and found == [("name", [])]):
                rest = cell[label.end() :]
                if re.fullmatch(r" ?[12]", rest):
                    rest = ""  # A footnote's number.
                rest = _AFTER_LABEL.sub("", rest, count=1).strip("_ ")
                found.append((label.lastgroup or "", [rest] if rest else []))
            elif cell.strip("_ "):
                (found[-1][1] if found else unlabelled).append(cell)
        for name, values in found:
            if values:
                self._take(name, values)
        is_named = self._take_unlabelled(
            unlabelled, by_code=bool(found) and found[0][0] == "edrpou"
        )
        return bool(found) or is_named

    def _take_unlabelled(self, cells: list[str], *, by_code: bool) -> bool:
        """A name shows by its legal form or by its place, and a code by its check digit."""
        text = " ".join(dict.fromkeys(cells))
        if "дрпоу" in text.lower():
            self._without_code(text)
        if not text or is_title(text) or period_in(text):
            return False
        if _NAME.match(short_name(text)) or by_code:
            self.fields.setdefault("name", self._without_code(text))
            return True
        return bool(_CODE_IN_TEXT.fullmatch(text)) and not self._without_code(text)

    def _without_code(self, text: str) -> str:
        for match in _CODE_IN_TEXT.finditer(text):
            if _is_code(match[1]) or "дрпоу" in match[0].lower():
                self.fields.setdefault("edrpou", match[1])
                return (text[: match.start()] + text[match.end() :]).strip()
        return text

    def _take(self, name: str, values: list[str]) -> None:
        if name == "stamp":
            self.stamp = date_in(" ".join(values).replace("|", " "))
        elif name == "unit":
            self.unit = unit_in("unit " + " ".join(values)) or self.unit
        elif name == "year":
            self.fields[name] = values[0]
        elif name == "name":
            self.fields[name] = self._without_code(" ".join(dict.fromkeys(values)))
        elif name == "edrpou" and all(len(value) == 1 for value in values):
            self.fields[name] = "".join(values)  # A box for each digit.
        elif name != "other":
            is_footnote = len(values) > 1 and values[0] in ("1", "2")
            if name == "employees" and len(values[is_footnote]) > 30:
                return  # The checksum that some programs print beside an empty field.
            self.fields[name] = values[is_footnote]
            if name == "region" and _TERRITORY_CODE.fullmatch(values[-1]):
                self.fields.setdefault("territory", values[-1])

    def take_title(self, cells: list[str]) -> bool:
        """Note what the row says of the form and its period; say whether it names either."""
        text = folded(" ".join(cells))
        number, period = _FORM_NUMBER.search(text), period_in(text) or bare_period(text)
        title = _TITLE.match(text)
        if (_GROUP.search if title else _GROUP.match)(text) or (
            number and "к" in (number[2] or "")
        ):
            self.consolidated = True
        if title:
            self.form, self.is_titled = int((title.lastgroup or "")[-1]), True
            self.consolidated = bool(self.consolidated)
        if short := _SHORT_TITLE.match(text):
            is_micro = "мікро" in short[0] or text.startswith("спрощений")
            self.kind = Kind.MICRO if is_micro else Kind.SMALL
        if number:
            self.form, self.is_titled = int(number[1]), True
            self.kind = _KIND_SUFFIXES.get(number[2]) or self.kind or Kind.FULL
        if period and not _DATED_ACT.search(text):
            self._take_period(period)
        # The first unit counts: the blank goes on to name the unit of earnings per share.
        if not OF_SHARES.search(text):
            self.unit = self.unit or unit_in(text)
        return bool(number or period)

    def _take_period(self, period: Period) -> None:
        """Part of a year outweighs a whole one, and the title's date the remarks around it."""
        is_open = not self._is_dated_by_title or not period.annual
        if not self.period or (self.period.annual and is_open):
            self.period = period
        self._is_dated_by_title = self.is_titled

    def after(self, earlier: "FormHeader") -> "FormHeader":
        """This header, with what it leaves out taken from the same enterprise's form above."""
        if self._is_of_another(earlier):
            earlier = FormHeader()
        period = self._own_period or earlier.period
        if self.period is None and self.stamp and not self.stamp.annual:
            period = earlier.period or period
        same_year = earlier.period in (None, period)
        kept = {k: v for k, v in earlier.fields.items() if same_year or k != "employees"}
        kept.pop("year", None)
        return FormHeader(
            fields=kept | self.fields,
            period=period,
            stamp=self.stamp if self.period else None,
            unit=self.unit or earlier.unit,
            form=self.form or earlier.form,
            kind=self.kind or (earlier.kind if same_year else None),
            consolidated=earlier.consolidated if self.consolidated is None else self.consolidated,
            is_titled=self.is_titled,
        )

    def _is_of_another(self, earlier: "FormHeader") -> bool:
        code, before = (header.fields.get("edrpou", "").lstrip("0") for header in (self, earlier))
        if code:
            return code != (before or code)
        name, known = (_own_words(header.fields.get("name", "")) for header in (self, earlier))
        return not (name <= known or known <= name)

    @property
    def is_stamp_amiss(self) -> bool:
        """The box of codes may have the year's end or the day of filing, but no other date."""
        if not (self.stamp and self.stamp.year and self.period and self.period.year):
            return False
        if self.stamp.annual:
            return self.stamp.year != self.period.year
        return self.stamp.year <= self.period.year

    @property
    def _own_period(self) -> Period | None:
        if self.period or not (year := re.match(r"[0-9]{4}", self.fields.get("year", ""))):
            return self.period or self.stamp
        return Period(int(year[0]))

    @property
    def region(self) -> str:
        given = [self.fields[name] for name in ("territory", "region") if name in self.fields]
        parts = (part for text in given for part in text.split(",") if not re.search("[0-9]", part))
        return next(filter(parse_region, [*given, *parts]), given[0] if given else "")


def is_title(text: str) -> bool:
    text = folded(text)
    return bool(_TITLE.match(text) or _SHORT_TITLE.match(text))


def names_form(cells: list[str]) -> bool:
    """A row of fields may hold the title too. The blank's note on its unit only cites a form."""
    text = folded(" ".join(cells))
    return is_title(text) or bool(_FORM_NUMBER.search(text) and not _LABEL.match(text))


def is_header_text(text: str) -> bool:
    """Whether a line of a PDF begins as a title, its date or a labelled field does."""
    text = folded(text)
    is_field = _LABEL.match(text) or _FORM_NUMBER.match(text) or "дкуд" in text
    return bool(is_field or _TITLES_DATE.fullmatch(text)) or is_title(text)


def bare_period(text: str) -> Period | None:
    """From a row or a sheet's name that is only a period, as “2022 рік” or “9 місяців 2022”."""
    is_dated = len(text) < 30 and re.search(r"20[0-9]{2}(?: ?(?:р\.?|рік|року))?$", text)
    return period_of_cell(text) if is_dated and not date_in(text) else None


def _is_code(digits: str) -> bool:
    try:
        return bool(parse_edrpou(digits))
    except RefusedError:
        return False


def _own_words(name: str) -> set[str]:
    """Without the legal form, which one form spells out and the next shortens."""
    quoted = re.search(r"[«\"“„](.*)", name)
    return set(search_key(quoted[1] if quoted else short_name(name)).split())
