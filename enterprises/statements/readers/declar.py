"""The statistics and tax services' XML: one form, or one short statement, in a DECLAR element."""

import functools
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from rating_site.messages import Message, excerpt
from rating_site.messages import gettext_noop as _

from ..assembly import Head
from ..catalogue import BALANCE, CASH_FLOW, FORM_IDS, LINES, Kind, form_of
from ..identifiers import parse_kved, parse_region
from ..legacy import FIRST_MODERN_YEAR, old_line
from ..names import clean_name
from ..register.entry import Entry
from ..register.territories import narrowest, statistics_raion
from ..source import AttachmentError, Options, Reading, UnreadableError
from ..statement import Statement
from .partial import PartialStatement, assemble_partials
from .questions import given_code, given_year
from .tagged import TaggedCell, assemble_tagged, entries_of, put_tagged, xml_notation
from .xml import local_name

_INDIRECT = {"S01033", "J09016"}
_NOT_NEEDED = {"S01040", "S01050", "S01060", "J09010", "J09013"}
_LINE_TAG = re.compile(r"([AB])([0-3]?[0-9]{3})(?:_0?([3-6]))?|(R)([0-3]?[0-9]{3})G([3-6])")
_YEAR_FILLED = re.compile(r"20[0-9]{2}$|^20[0-9]{2}(?=-)")
_LINE_LIKE = re.compile(r"[1-3][0-9]{3}")


class Declared(NamedTuple):
    partial: PartialStatement
    territory: str
    legal_form: str
    filled: str
    """YYYYMMDD, or empty."""
    counter: int


def read_declar(root: Element, reading: Reading, options: Options) -> None:
    if not (declared := declared_in(root, options)):
        reading.notify(Message(_("Forms 4, 5 and 6 are not needed. The file was skipped.")))
        return
    assemble_tagged(
        reading, declared.partial, territory=declared.territory, legal_form=declared.legal_form
    )
    _learn_sector(reading, declared.partial.head, reading.statements)


def assemble_declared(reading: Reading, filings: Sequence[Declared]) -> list[list[Entry]]:
    """Many at once, into an empty reading. A row is a filing's position. Gives their entries."""
    for position, declared in enumerate(filings):
        declared.partial.head.row = position
    assemble_partials(reading, [declared.partial for declared in filings], xml_notation())
    entries = []
    for statement in reading.statements:
        declared = filings[statement.row or 0]
        _learn_sector(reading, declared.partial.head, [statement])
        entries.append(entries_of([statement], declared.territory, declared.legal_form))
    return entries


def declared_in(root: Element, options: Options) -> Declared | None:
    """None for a form that is not needed."""
    tags = _filled_tags(root)
    form_id = tags.get("C_DOC", "").upper() + tags.get("C_DOC_SUB", "").zfill(3)
    if form_id in _NOT_NEEDED:
        return None
    if form_id not in FORM_IDS:
        raise AttachmentError(
            _("Form {form} is not a balance sheet, a results statement or a cash-flow statement."),
            form=excerpt(form_id),
        )
    places = _places(tags)
    partial = PartialStatement(_head(tags, places, *FORM_IDS[form_id], options))
    if not _put_usual(partial, tags):
        cells = _line_cells(tags, partial.head)
        if not cells and (stray := next(filter(_LINE_LIKE.search, tags), None)):
            raise UnreadableError(
                _("The XML names its lines in an unknown way, such as {tag}."), tag=excerpt(stray)
            )
        put_tagged(partial, cells, labelled_indirect=form_id in _INDIRECT)
    legal_form = _first(tags, "FIRM_OPFCD", "HKOPFG", "FIRM_OPFNM", "HKOPFG_S")
    day, counter = _first(tags, "D_FILL", "HFILL"), tags.get("C_DOC_CNT", "")
    digits = day.replace(".", "").replace("-", "")
    filled = digits[:8] if day[4:5] == "-" else digits[4:8] + digits[2:4] + digits[:2]
    count = int(counter) if counter.isdecimal() and len(counter) < 12 else 0
    return Declared(partial, narrowest(places), legal_form, filled, count)


def _learn_sector(reading: Reading, head: Head, statements: Sequence[Statement]) -> None:
    name, kved = head.sector_name, parse_kved(head.kved)
    if name and kved and any(statement.kved == kved for statement in statements):
        reading.sector_names[kved] = name


def _filled_tags(root: Element) -> dict[str, str]:
    filled = [
        (local_name(element.tag), text)
        for part in root
        for element in part
        if (text := element.text) and (text := text.strip())
    ]
    if len(tags := dict(filled)) == len(filled):
        return tags
    tags = {}
    for tag, text in filled:
        if tags.setdefault(tag, text) != text and _LINE_TAG.fullmatch(tag):
            raise UnreadableError(_("The tag {tag} appears twice, with different values."), tag=tag)
    return tags


def _put_usual(partial: PartialStatement, tags: Mapping[str, str]) -> bool:
    """Quickly, where each tag's meaning does not depend on the others. Else it puts nothing."""
    forms = partial.head.forms
    if forms == str(CASH_FLOW):
        return False
    columns: tuple[dict[int, str], dict[int, str]] = ({}, {})
    count, slots = 0, _slots(forms)
    for tag, text in tags.items():
        if slot := slots.get(tag):
            columns[slot[0]][slot[1]] = text
            count += 1
        elif _is_line_tag(tag):
            return False
    if not count or count != len(columns[0]) + len(columns[1]):
        return False
    partial.columns = columns
    return True


@functools.cache
def _slots(forms: str) -> dict[str, tuple[int, int]]:
    """Where the general way puts each tag of today's lines: the column and the line."""
    slots: dict[str, tuple[int, int]] = {}
    for line in (line for line in LINES if str(form_of(line)) in forms):
        for style in ("A{}", "B{}", "A{}_3", "A{}_4", "B{}_3", "B{}_4", "R{}G3", "R{}G4"):
            alone, tag = PartialStatement(Head(forms=forms)), style.format(line)
            put_tagged(alone, _line_cells({tag: "1"}, alone.head), labelled_indirect=False)
            for at, column in enumerate(alone.columns):
                slots.update((tag, (at, code)) for code in column)
    return slots


@functools.lru_cache(maxsize=10_000)
def _is_line_tag(tag: str) -> bool:
    return bool(_LINE_TAG.fullmatch(tag))


def _given(tags: Mapping[str, str], *names: str) -> list[str]:
    return [tags[name] for name in names if name in tags]


def _first(tags: Mapping[str, str], *names: str) -> str:
    return next(iter(_given(tags, *names)), "")


def _places(tags: Mapping[str, str]) -> list[str]:
    """What may tell where the enterprise is, the most trusted first."""
    places = _given(tags, "KATOTTG", "HKATOTTG", "HKOATUU", "KOATUU", "OBL", "HKOATUU_S")
    # The tax service numbers its offices in C_REG, and not as the regions are numbered.
    is_tax = tags.get("C_DOC", "").upper() != "S01" or _given(tags, "HTIN", "HNAME")
    if is_tax or any(_is_line_tag(tag) for tag in tags if tag[0] == "R"):
        return places
    raion = statistics_raion(tags.get("C_REG", ""), tags.get("C_RAJ", ""))
    return places + ([raion] if raion else _given(tags, "C_REG"))


def _head(
    tags: Mapping[str, str], territories: list[str], kind: Kind, forms: str, options: Options
) -> Head:
    first = functools.partial(_first, tags)
    codes = _given(tags, "TIN", "FIRM_EDRPOU", "HTIN")
    if other := next((code for code in codes if code.lstrip("0") != codes[0].lstrip("0")), None):
        raise UnreadableError(
            _("The file names two enterprises: {first} in its header and {second} in its body."),
            first=excerpt(codes[0]),
            second=excerpt(other),
        )
    filled = _YEAR_FILLED.search(first("D_FILL", "HFILL"))
    period = first("PERIOD_TYPE").lstrip("0"), first("PERIOD_MONTH")
    if not any(period):
        raise UnreadableError(_("The XML does not say which period it covers. Export it again."))
    is_annual = period in (("5", "12"), ("5", ""))
    return Head(
        edrpou=codes[0] if codes else given_code(options),
        year=first("PERIOD_YEAR") or given_year(options),
        name=first("FIRM_NAME", "HNAME"),
        kved=first("FIRM_KVED", "HKVED", "KVED"),
        sector_name=clean_name(first("FIRM_KVEDNM", "HKVED_S")),
        filed_in=int(filled[0]) if filled else None,
        region=next(filter(parse_region, territories), territories[0] if territories else ""),
        employees=first("HKIL", "N3" if forms == str(BALANCE) else "S_CH"),
        kind=kind,
        forms=forms,
        refusal="" if is_annual else "not_annual",
    )


def _line_cells(tags: Mapping[str, str], head: Head) -> list[TaggedCell]:
    cells = []
    for tag, text in tags.items():
        if not (match := _LINE_TAG.fullmatch(tag)):
            continue
        letter, digits, number = match.groups()[:3] if match[1] else match.groups()[3:]
        code, column = int(digits), int(number) if number else 3 + "AB".index(letter)
        if code < 1000:
            if head.year >= str(FIRST_MODERN_YEAR):
                continue
            if head.forms == str(CASH_FLOW):
                raise UnreadableError(_("Form 3 from before 2013 is not read. Send forms 1 and 2."))
            if head.kind != Kind.FULL:
                head.refusal = "old_small_form"
                return []
            code = old_line(int(head.forms), code)
        elif str(form_of(code)) not in head.forms:
            raise UnreadableError(
                _("Line {line} does not belong on the form that the file's header names."),
                line=code,
            )
        cells.append((code, column, text))
    return cells
