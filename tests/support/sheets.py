"""Writes one drawing of a sheet in every format, with its merges, errors and formulas.

A drawing has a line for each row and `;` between cells. `<` and `^` are cells under the merged
cell to their left or above them. `#…` is an error, and `=…` a formula that was never calculated.
"""

import io
import re
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import xlwt

from tests.support.statement_files import as_csv, as_zip

COVERED = ("<", "^")


def grid(drawing):
    if not isinstance(drawing, str):
        return drawing
    rows = [line.strip().split(";") for line in drawing.strip().splitlines()]
    return [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]


def cells(drawing):
    """For each row, its cells as (column, text, rows spanned, columns spanned)."""
    rows = grid(drawing)

    def run(texts, mark):
        return next((at for at, text in enumerate(texts) if text != mark), len(texts))

    for top, row in enumerate(rows):
        below = rows[top + 1 : top + 9]
        yield [
            (at, text, 1 + run([r[at] for r in below], "^"), 1 + run(row[at + 1 :], "<"))
            for at, text in enumerate(row)
        ]


def value_of(text):
    return float(text) if re.fullmatch(r"-?[1-9][0-9]*(\.[0-9]+)?", text) else text


def named(sheets):
    return sheets.items() if isinstance(sheets, dict) else [("Аркуш1", sheets)]


def csv(drawing):
    return as_csv([["" if text in COVERED else text for text in row] for row in grid(drawing)])


def html(drawing):
    rows = (
        "".join(
            f"<td rowspan={down} colspan={across}>{escape(text)}</td>"
            for _at, text, down, across in row
            if text not in COVERED
        )
        for row in cells(drawing)
    )
    return f"<html><table><tr>{'<tr>'.join(rows)}</table></html>".encode()


def excel_xml(sheets):
    def cell(at, text, down, across):
        place = f'<Cell ss:Index="{at + 1}" ss:MergeDown="{down - 1}" ss:MergeAcross="{across - 1}"'
        if text.startswith("="):
            return f"{place} ss:Formula={quoteattr(text)}/>"
        kind = "Error" if text.startswith("#") else "String"
        return f'{place}><Data ss:Type="{kind}">{escape(text)}</Data></Cell>'

    def table(drawing):
        rows = ("".join(cell(*c) for c in row if c[1] not in COVERED) for row in cells(drawing))
        return "".join(f"<Row>{row}</Row>" for row in rows)

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    body = "".join(
        f'<Worksheet ss:Name="{name}"><Table>{table(drawing)}</Table></Worksheet>'
        for name, drawing in named(sheets)
    )
    return f'<Workbook xmlns="{space}" xmlns:ss="{space}">{body}</Workbook>'.encode()


def xlsx(sheets):
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    workbook.remove(workbook.active)
    for name, drawing in named(sheets):
        sheet = workbook.create_sheet(name)
        for top, row in enumerate(cells(drawing), start=1):
            for at, text, down, across in row:
                if text and text not in COVERED:
                    sheet.cell(top, at + 1, value_of(text))
                    if down + across > 2:
                        sheet.merge_cells(None, top, at + 1, top + down - 1, at + across)
    workbook.save(content)
    return content.getvalue()


def xls(sheets):
    workbook, content = xlwt.Workbook(), io.BytesIO()
    for name, drawing in named(sheets):
        sheet = workbook.add_sheet(name)
        for top, row in enumerate(cells(drawing)):
            for at, text, down, across in row:
                value = xlwt.Formula(text[1:]) if text.startswith("=") else value_of(text)
                if text.startswith("#"):
                    sheet.row(top).set_cell_error(at, {"#N/A": 42, "#DIV/0!": 7}[text])
                elif text and text not in COVERED:
                    sheet.write_merge(top, top + down - 1, at, at + across - 1, value)
    workbook.save(content)
    return content.getvalue()


def ods(sheets):
    def cell(_at, text, down, across):
        if text in COVERED:
            return "<table:covered-table-cell/>"
        if text.startswith("="):
            return f'<table:table-cell table:formula="of:{text}"/>'
        kind = 'office:value-type="string"'
        if text.startswith("#"):
            kind += ' office:string-value="" table:formula="of:=1/0"'
        elif isinstance(value_of(text), float):
            kind = f'office:value-type="float" office:value="{text}"'
        spans = f'table:number-rows-spanned="{down}" table:number-columns-spanned="{across}"'
        return (
            f"<table:table-cell {kind} {spans}><text:p>{escape(text)}</text:p></table:table-cell>"
        )

    def table(drawing):
        rows = ("".join(cell(*each) for each in row) for row in cells(drawing))
        return "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = "".join(
        f'<table:table table:name="{name}">{table(drawing)}</table:table>'
        for name, drawing in named(sheets)
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>{body}"
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return as_zip({"mimetype": kind, "META-INF/manifest.xml": "<m/>", "content.xml": content})


WORKBOOKS = [xlsx, xls, ods, excel_xml]
FORMATS = [csv, html, *WORKBOOKS]
