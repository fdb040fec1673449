"""Invented statements as print forms, set out in the many ways that programs and people do."""

import json
import random
import re
import struct
import textwrap
import zlib
from dataclasses import dataclass, fields

import typst

from enterprises.statements.catalogue import ALWAYS_SUBTRACTED, TOTALS, Kind
from enterprises.statements.layout import form_lines
from tests.support.statement_files import BALANCE_HEADINGS, FLOW_HEADINGS, Filed

TITLES = {
    1: "Баланс (Звіт про фінансовий стан)",
    2: "Звіт про фінансові результати",
    3: "Звіт про рух грошових коштів (за прямим методом)",
}
PROSE = (
    "Вигаданий звіт про управління. За 9 місяців 2021 року дохід зріс на 15 млн грн, а експорт "
    "сягнув 2000 тис. доларів США. Станом на 30 червня 2020 року товариство мало 1300 клієнтів. "
    "Аудитор: ТОВ «Вигаданий аудит», код за ЄДРПОУ 99000034. Консолідовану звітність не складають. "
)


@dataclass
class Style:
    """Each field's default is the usual filing program's; `CHOICES` has the others."""

    group: str = " "
    nil: str = "-"
    negative: str = "({})"
    brackets: str = "far"
    headings: str = "words"
    numbered: bool = True
    notes: str = ""
    code_at: str = "bottom"
    amount_at: str = "bottom"
    footnotes: bool = False
    every_line: bool = True
    # Only a PDF has the rest.
    rules: str = "all"
    align: str = "center"
    heading_align: str = "center"
    font: str = "Libertinus Serif"
    size: int = 9
    repeats_heading: bool = False
    mirrored: bool = False
    page_breaks: bool = True
    in_report: bool = False
    watermark: bool = False

    @classmethod
    def random(cls, rng):
        return cls(**{f.name: rng.choice([f.default, *CHOICES[f.name]]) for f in fields(cls)})


CHOICES = {
    **{f.name: [not f.default] for f in fields(Style) if f.type is bool},
    "group": ["", "\u00a0", ","],
    "nil": ["", "0", "—"],
    "negative": ["-{}", "−{}"],
    "brackets": ["near", "none"],
    "headings": ["dates", "years"],
    "notes": ["before", "after"],
    "code_at": ["top", "horizon"],
    "amount_at": ["top", "horizon"],
    "rules": ["none", "level"],
    "align": ["right", "left"],
    "heading_align": ["right", "left"],
    "font": ["DejaVu Sans Mono", "New Computer Modern"],
    "size": [7, 10],
}


def random_filed(rng, kind=None):
    kind = Kind(kind or rng.choice(list(Kind)))
    forms = (1, 2, 3) if kind is Kind.FULL and rng.random() < 0.5 else (1, 2)
    name = "ТОВАРИСТВО З ОБМЕЖЕНОЮ ВІДПОВІДАЛЬНІСТЮ «ВИГАДАНА ҐУДЗИКОВА ФАБРИКА»"
    columns = (_random_column(kind, forms, rng) for _year in range(2))
    return Filed(*columns, kind.value, year=rng.randint(2014, 2025), name=name)


def _random_column(kind, forms, rng):
    """Random items and their totals. Retained earnings make the two sides equal."""
    lines = [line for form in forms for line in form_lines(kind, form)]
    items = [x.code for x in lines if x.role == "item" and not 2400 <= x.code < 2500]
    chosen = [*rng.sample(items, min(len(items), 25)), 1165, 2000, *([3000] if 3 in forms else [])]
    units = {code: rng.randrange(1, 10 ** rng.randint(1, 7)) for code in chosen} | {1420: 0}
    totals = [t for t in TOTALS[kind] if t.code // 1000 in forms and not 2400 <= t.code < 2500]
    for _pass in range(2):
        for total in totals:
            value = sum(sign * units.get(code, 0) for code, sign in total.parts)
            if total.loss:
                units |= {total.code: max(value, 0), total.loss: max(-value, 0)}
            elif total.code != 1595 or kind is Kind.FULL:
                units[total.code] = value
        units[1420] += units[1300] - units[1900]
    return {code: n / (1 if kind is Kind.FULL else 10) for code, n in units.items() if n}


def forms_of(filed):
    return sorted({line // 1000 for line in filed.current})


def title_rows(filed, form):
    suffix = {"full": "", "small": "-м", "micro": "-мс"}[filed.kind]
    period = f"на 31 грудня {filed.year} р." if form == 1 else f"за Рік {filed.year} р."
    return [[TITLES[form]], [period], [f"Форма № {form}{suffix}", "Код за ДКУД", "1801001"]]


def field_rows(filed, form):
    rows = [
        ["", "", "Дата (рік, місяць, число)", f"{filed.year + 1} 01 01"],
        ["Підприємство", filed.name, "за ЄДРПОУ", filed.edrpou],
        ["Територія", "Житомирська", "за КАТОТТГ", "UA18040190010057814"],
        ["Організаційно-правова форма господарювання", "Товариство", "за КОПФГ", "240"],
        ["Вид економічної діяльності", "Перероблення молока", "за КВЕД", filed.kved],
        ["Середня кількість працівників", str(filed.employees), "", ""],
        ["Одиниця виміру: тис. грн", "", "", ""],
    ]
    return rows if form == 1 else rows[:2] if filed.kind == "full" else []


def headings(filed, form, style):
    this, last = filed.year, filed.year - 1
    if style.headings == "words":
        return BALANCE_HEADINGS if form == 1 else FLOW_HEADINGS
    if form > 1:
        return [f"{year} рік" if style.headings == "dates" else str(year) for year in (this, last)]
    if style.headings == "dates":
        return [f"На 01.01.{this}", f"На 31.12.{this}"]
    return [f"31 грудня {last} року", f"31 грудня {this} року"]


def amount(value, line, kind, style):
    text = f"{abs(value):,.{0 if kind == 'full' else 1}f}"
    text = text if style.group == "," else text.replace(",", style.group).replace(".", ",")
    text = style.negative.format(text) if value < 0 else text if value else style.nil
    is_bracketed = line in ALWAYS_SUBTRACTED and style.brackets != "none"
    return f"( {text} )" if is_bracketed else text


def body_rows(filed, form, style):
    """(name, code, column 3, column 4)"""
    cells = {line: pair for line, *pair in filed.cells(form)}
    return [
        (
            x.name_uk,
            str(x.code),
            *(amount(v, x.code, filed.kind, style) for v in cells.get(x.code, (0, 0))),
        )
        for x in form_lines(filed.kind, form)
        if style.every_line or x.code in cells or x.role == "total"
    ]


def _with_notes(row, note, style):
    at = {"before": 1, "after": 2}.get(style.notes)
    return [*row[:at], note, *row[at:]] if at else list(row)


def sheet_rows(filed, form, style):
    """One form as a sheet. A long name takes two rows, with the code and amounts in either."""
    heading = _with_notes(["Стаття", "Код рядка", *headings(filed, form, style)], "Примітки", style)
    rows = [*field_rows(filed, form), *title_rows(filed, form), heading]
    rows += [[str(n + 1) for n in range(len(heading))]] if style.numbered else []
    for number, (name, code, *amounts) in enumerate(body_rows(filed, form, style)):
        amounts = [f"{a}*" if style.footnotes and number % 7 == 0 and a else a for a in amounts]
        parts = textwrap.wrap(name, 45, max_lines=2)
        for at, part in enumerate(parts):
            has = [
                at == (0 if where == "top" else len(parts) - 1)
                for where in (style.code_at, style.amount_at)
            ]
            row = [part, code if has[0] else "", *(a if has[1] else "" for a in amounts)]
            rows.append(_with_notes(row, str(number) if has[0] and number % 5 == 1 else "", style))
    return [*rows, ["Керівник", "", "(підпис)"]]


def _text(text):
    return json.dumps(text, ensure_ascii=False)


def _amount_cell(text, style, is_marked):
    mark = "#super[1]" if is_marked and any(map(str.isdigit, text)) else ""
    if text.startswith("( ") and style.brackets == "far":
        return f"[(#h(1fr)#{_text(text[2:-2])}{mark}#h(1fr))]"
    return f"[#{_text(text.replace('( ', '(').replace(' )', ')'))}{mark}]"


def typst_form(filed, form, style):
    heading = _with_notes(["Стаття", "Код рядка", *headings(filed, form, style)], "Примітки", style)
    top = [f"table.cell(align: {style.heading_align} + horizon, {_text(h)})" for h in heading]
    if style.numbered:
        top += [f'table.cell(align: center, "{n + 1}")' for n in range(len(heading))]
    cells = []
    for number, (name, code, *amounts) in enumerate(body_rows(filed, form, style)):
        marked = style.footnotes and number % 7 == 0
        row = [_text(name), _text(code), *(_amount_cell(a, style, marked) for a in amounts)]
        cells += _with_notes(row, _text(str(number) if number % 5 == 1 else ""), style)
    at = f"{style.align} + {style.amount_at}"
    aligns = _with_notes(["left", f"center + {style.code_at}", at, at], "center", style)
    widths = _with_notes(["1fr", "4.5em", "10em", "10em"], "6em", style)
    stroke = {"all": "0.5pt", "none": "none", "level": "(y: 0.5pt)"}[style.rules]
    field_cells = "".join(f"{_text(cell)}," for row in field_rows(filed, form) for cell in row)
    titles = "\n\n".join(f"#{_text(' '.join(row))}" for row in title_rows(filed, form))
    return f"""
#block(breakable: false, sticky: true)[
#grid(columns: (1fr, 1.2fr, auto, auto), gutter: 1em, {field_cells})
#align(center)[{titles}]]
#table(columns: ({",".join(widths)}), align: ({",".join(aligns)}), stroke: {stroke}, inset: 3pt,
  table.header(repeat: {str(style.repeats_heading).lower()}, {",".join(top)}), {",".join(cells)})
Керівник #h(1fr) (підпис)
"""


def typst_source(filed, style=None):
    style = style or Style()
    margin = "(inside: 25mm, outside: 10mm)" if style.mirrored else "15mm"
    mark = "rotate(-40deg, text(70pt, gray)[ЗРАЗОК 2000])" if style.watermark else "none"
    parts = [typst_form(filed, form, style) for form in forms_of(filed)]
    forms = ("\n#pagebreak()\n" if style.page_breaks else "\n").join(parts)
    prose = f"#{_text(PROSE * 4)}"
    return f"""
#set page(margin: {margin}, background: {mark}, numbering: "1", number-align: right)
#set text(font: {_text(style.font)}, size: {style.size}pt, lang: "uk")
#set table.cell(breakable: false)
{f"{prose} #pagebreak() {prose}" if style.in_report else ""}
{forms}
{f"{prose} #pagebreak() {prose}" if style.in_report else ""}
"""


def as_pdf(source):
    return typst.compile(source.encode(), ignore_system_fonts=True)


def picture(width="100%", height="100%"):
    """Typst's code for a blank raster that has as many pixels as a scan."""

    def chunk(kind, content):
        return struct.pack(
            f">I4s{len(content)}sI", len(content), kind, content, zlib.crc32(kind + content)
        )

    head = chunk(b"IHDR", struct.pack(">IIBBBBB", 800, 800, 1, 0, 0, 0, 0))
    png = (
        b"\x89PNG\r\n\x1a\n"
        + head
        + chunk(b"IDAT", zlib.compress((b"\0" + b"\xff" * 100) * 800))
        + chunk(b"IEND", b"")
    )
    return f'image(bytes({tuple(png)}), width: {width}, height: {height}, fit: "stretch")'


def seeded_case(seed):
    rng = random.Random(seed)
    return random_filed(rng), Style.random(rng)


def spoilt(rows, seed):
    """The rows after one of the slips that people make in a table."""
    rng = random.Random(seed)
    codes = next(row for row in rows if "Код рядка" in row).index("Код рядка")
    filled = [
        n
        for n, row in enumerate(rows)
        if re.fullmatch(r"[12]\d{3}", "".join(row[codes : codes + 1]))
        and re.search("[1-9]", row[-1])
    ]
    at = rng.choice(filled or [len(rows) - 2])
    row = rows[at]
    slips = [
        [[*row[:codes], "", *row[codes + 1 :]]],
        [[*row[:codes], "#REF!", *row[codes + 1 :]]],
        [[*row[:-1], "#VALUE!"]],
        [[*row, "12345"]],
        [["", *row]],
        [row[1:]],
        [row, ["з них прострочені", *[""] * (len(row) - 2), "17"]],
        [row[:-2], ["", *[""] * (len(row) - 3), *row[-2:]]],
    ]
    return rows[:at] + rng.choice(slips) + rows[at + 1 :]
