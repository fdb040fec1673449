"""A Word document that is formatted by its styles alone, so that it stays easy to edit."""

import io
import re
from collections.abc import Sequence
from typing import IO, Any, NamedTuple

import docx
from django.utils import timezone
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from rating_site.language import language

from ..palette import CAUTION, GROUND, NAVY

WIDTH = 170
"""Of the text, in millimetres."""

_FONT = "Times New Roman"
_LOCALES = {"uk": "uk-UA", "en": "en-GB"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Size, and the space before and after, in points.
_STYLES = {
    "Normal": (11, 0, 5),
    "Title": (14, 0, 4),
    "Subtitle": (11, 0, 6),
    "Heading 1": (13, 10, 4),
    "List Bullet": (11, 0, 3),
    "Caption": (10, 6, 2),
    "Footer": (8, 0, 0),
    "Note": (9, 3, 3),
    "Lead-in": (10, 0, 4),
    "Caution": (10, 2, 4),
    "Table Text": (9, 1, 1),
    "Table Number": (9, 1, 1),
    "Table Heading": (8, 1, 1),
}


class Heading(NamedTuple):
    title: str
    width: float = 0
    """In millimetres. Columns without one share what is left."""
    is_number: bool = True


class WordFile:
    def __init__(self, title: str, footer: str) -> None:
        self._document = docx.Document()
        self._set_styles()
        self._set_page(footer)
        about = self._document.core_properties
        about.title, about.author, about.comments = _clean(title)[:255], "", ""
        about.created = about.modified = timezone.now()
        self.paragraph(title, "Title")

    def paragraph(self, text: str, style: str = "Normal") -> None:
        if text:
            self._document.add_paragraph(_clean(text), style)

    def heading(self, text: str) -> None:
        self.paragraph(text, "Heading 1")

    def table(
        self, headings: Sequence[Heading], rows: Sequence[Sequence[str]], has_total: bool = False
    ) -> None:
        table = self._document.add_table(len(rows) + 1, len(headings), "Table Grid")
        table.autofit = False
        spare = (WIDTH - sum(h.width for h in headings)) / sum(not h.width for h in headings)
        widths = [Mm(heading.width or spare) for heading in headings]
        for column, width in zip(table.columns, widths, strict=True):
            column.width = width
        styles = ["Table Number" if heading.is_number else "Table Text" for heading in headings]
        titles = [heading.title for heading in headings]
        for at, (row, texts) in enumerate(zip(table.rows, [titles, *rows], strict=True)):
            _add(row._tr.get_or_add_trPr(), "cantSplit")
            for cell, text, style, width in zip(row.cells, texts, styles, widths, strict=True):
                cell.text, cell.width = _clean(text), width
                cell.paragraphs[0].style = style if at else "Table Heading"
        _add(table.rows[0]._tr.get_or_add_trPr(), "tblHeader")
        for cell in table.rows[0].cells:
            _add(cell._tc.get_or_add_tcPr(), "shd", val="clear", fill=GROUND[1:])
        for cell in table.rows[-1].cells if has_total else ():
            cell.paragraphs[0].runs[0].style = "Strong"

    def picture(self, png: bytes, caption: str, description: str) -> None:
        self.paragraph(caption, "Caption")
        shape = self._document.add_picture(io.BytesIO(png), Mm(WIDTH - 6))
        shape._inline.docPr.set("descr", _clean(description))

    def save(self, file: IO[bytes]) -> None:
        self._document.save(file)

    def _set_styles(self) -> None:
        styles = self._document.styles
        for name, (size, before, after) in _STYLES.items():
            if name not in styles:
                styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
            style, is_heading = styles[name], name in ("Title", "Heading 1", "Caption")
            # The template's own fonts and colours come from a theme, which would win over ours.
            style.element._remove_rPr()
            style.font.name, style.font.size = _FONT, Pt(size)
            style.font.bold = is_heading
            if is_heading:
                style.font.color.rgb = RGBColor.from_string(NAVY[1:])
            if name == "Caution":
                _add(style.element.get_or_add_pPr(), "shd", val="clear", fill=CAUTION[1:])
            layout = style.paragraph_format
            layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1
            layout.keep_with_next = is_heading or name in ("Lead-in", "Table Heading")
        for tight in styles["List Bullet"].element.xpath(".//w:contextualSpacing"):
            tight.getparent().remove(tight)
        for side in styles["Table Grid"].element.xpath(".//w:tblCellMar/*[@w:w > 0]"):
            side.set(qn("w:w"), str(Mm(1).twips))
        styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        styles["Table Heading"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
        _add(styles["Normal"].element.get_or_add_rPr(), "lang", val=_LOCALES[language()])

    def _set_page(self, footer: str) -> None:
        page = self._document.sections[0]
        page.page_width, page.page_height = Mm(210), Mm(297)
        page.left_margin, page.right_margin = Mm(200 - WIDTH), Mm(10)
        page.top_margin, page.bottom_margin, page.footer_distance = Mm(18), Mm(20), Mm(10)
        stops = self._document.styles["Footer"].paragraph_format.tab_stops
        stops.clear_all()
        stops.add_tab_stop(Mm(WIDTH), WD_TAB_ALIGNMENT.RIGHT)
        line = page.footer.paragraphs[0]
        line.text = f"{_clean(footer)}\t"
        _add_page_number(line)


def _add_page_number(paragraph: Paragraph) -> None:
    _add(paragraph._p, "fldSimple", instr="PAGE").append(paragraph.add_run("1")._r)


def _add(parent: Any, tag: str, **attributes: str) -> Any:
    """For what python-docx has no property for."""
    element = OxmlElement(f"w:{tag}", {qn(f"w:{k}"): v for k, v in attributes.items()})
    parent.append(element)
    return element


def _clean(text: str) -> str:
    return _NOT_XML.sub(" ", text)
