"""A statement reads the same whatever its shape, format, encoding and spelling."""

import base64
import bz2
import gzip
import lzma
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import statement_files as files
from tests.support.random_statements import statements
from tests.support.statement_files import Filed

SHAPES = [files.wide_rows, files.long_rows, files.print_rows]
SPELLINGS = [files.plain, files.ukrainian, files.english]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251"]
WORKBOOKS = [files.as_xlsx, files.as_xls, files.as_ods]
MARKUPS = [files.as_html, files.as_excel_xml]
XMLS = [files.tax_xml, files.statistics_xml, files.securities_xml]
seeded = partial(settings, derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize("shape", SHAPES)
@seeded(max_examples=40)
@given(statements(), st.sampled_from(SPELLINGS), st.sampled_from(";,\t|"), st.data())
def test_random_statements_as_text_tables(only, shape, filed, spell, separator, data):
    content = files.as_csv(shape(filed, spell), separator, data.draw(st.sampled_from(ENCODINGS)))
    statement = only(content)
    assert (Filed.of(statement), statement.problems) == (filed, ())


@pytest.mark.parametrize("write", XMLS)
@seeded(max_examples=20)
@given(statements())
def test_random_statements_as_xml(only, write, filed):
    assert Filed.of(only(write(filed))) == filed


@pytest.mark.slow
@pytest.mark.parametrize("write", WORKBOOKS + MARKUPS)
@pytest.mark.parametrize("shape", SHAPES)
@seeded(max_examples=3)
@given(statements(), st.sampled_from(SPELLINGS))
def test_random_statements_as_sheets(only, write, shape, filed, spell):
    assert Filed.of(only(write(shape(filed, spell)))) == filed


def as_number(cell):
    try:
        return float(cell)
    except ValueError:
        return cell


@pytest.mark.parametrize("shape", SHAPES)
def test_a_spreadsheet_made_numbers_of_the_codes(only, shape):
    filed = files.small()
    filed.edrpou, filed.kved, filed.region = files.OTHER_CODE, "01.10", "05"
    rows = [list(map(as_number, row)) for row in shape(filed)]
    assert Filed.of(only(files.as_xlsx(rows))) == filed


CHANGES = {
    "upper case": lambda rows: [[c.upper() for c in row] for row in rows],
    "lower case": lambda rows: [[c.lower() for c in row] for row in rows],
    "latin i": lambda rows: [[c.replace("і", "i").replace("І", "I") for c in r] for r in rows],
    "padded cells": lambda rows: [[f" {c} " for c in row] for row in rows],
    "wrapped cells": lambda rows: [[c.replace(" ", "\n", 1) for c in row] for row in rows],
    "title rows": lambda rows: [["Звітність підприємств"], [], ["Дані Держстату"], *rows],
    "empty rows": lambda rows: [each for row in rows for each in (row, [], ["", ""])],
    "empty columns": lambda rows: [[each for c in row for each in ("", c)] for row in rows],
    "empty tail": lambda rows: [[*row, "", "", ""] for row in rows],
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("change", CHANGES)
def test_the_way_a_table_is_typed_changes_nothing(only, shape, change):
    filed = files.full()
    statement = only(CHANGES[change](shape(filed, files.ukrainian)))
    statement.name = filed.name
    assert (Filed.of(statement), statement.problems) == (filed, ())


WRAPPERS = {
    "gzip": gzip.compress,
    "xz": lzma.compress,
    "bzip2": partial(bz2.compress, compresslevel=1),
    "zip in zip": lambda xml: files.as_zip({"звіт/a.zip": files.as_zip({"b": xml, ".junk": "x"})}),
    "signed": partial(files.signed, part=100),
    "signed twice": lambda xml: files.signed(files.signed(xml)),
    "signed, as base64": lambda xml: base64.encodebytes(files.signed(xml)),
    "signed archive": lambda xml: files.signed(files.as_zip({"a.xml": xml})),
    "between bytes": lambda xml: b"UA1_SIGN\x00\x9c\x01" + xml + b"\x00\x82\xff",
    "beside its signature": lambda xml: files.as_zip(
        {"a.xml": xml, "a.xml.p7s": files.signed(b""), "a.pdf": b"%PDF-1.7"}
    ),
}


@pytest.mark.parametrize("wrapper", WRAPPERS)
def test_a_wrapped_filing_is_unwrapped(only, wrapper):
    assert Filed.of(only(WRAPPERS[wrapper](files.tax_xml(files.small())))) == files.small()


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_xml_that_an_editor_converted_keeps_its_old_declaration(only, encoding):
    text = files.tax_xml(files.small()).decode("cp1251")
    assert Filed.of(only(text.encode(encoding))) == files.small()
