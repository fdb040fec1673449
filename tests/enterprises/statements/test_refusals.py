"""Files that cannot be read, and the limits."""

import gzip
import io
from functools import reduce

import pytest
import xlsxwriter

from enterprises.statements.readers import archive, read_all
from tests.support.statement_files import CODE, as_xlsx, as_zip, declar, signed

FILING = declar("S01002", {"A2000": 5})
ENTITIES = b'<!DOCTYPE DECLAR [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]><DECLAR>&b;</DECLAR>'
UNREADABLE = {
    "is empty": b" \n",
    "PDF is damaged": b"%PDF-1.7\n",
    "scan or a picture": b"\xff\xd8\xff\xe0",
    "export them as PDF": as_zip({"scan.png": b"\x89PNG"}),
    "text document": as_zip({"word/document.xml": "<a/>"}),
    "Only ZIP": b"Rar!\x1a\x07",
    "holds no files": as_zip({}),
    "damaged or cut short": as_zip({"a.xml": FILING})[:-30],
    "is not a workbook": b"\xd0\xcf\x11\xe0" + bytes(600),
    "not a statement file": bytes(range(256)),
    "No table header": b"a;b\n1;2",
    "no rows": b"edrpou;year;1300\n",
    "no column for a statement line": f"edrpou;year;name;score\n{CODE};2022;A;5",
    "hold the same thing": f"edrpou;year;1300;R1300G4\n{CODE};2022;1;2",
    "one encoding": "edrpou;year;1300;назва\n".encode() + f"{CODE};2022;1;ТОВ".encode("cp1251"),
    "middle of a table": b"<table><tr><td>12",
    "ends in the middle": b"<html>" + b"<a " * 300_000,
    "2000 columns": (b";a" * 40_000 + b"\n") * 50,
    "broken or cut short at line 2": FILING[:-9],
    "its root is “INVOICE”": b"<invoice/>",
    "Form J02001 is not": declar("J02001", {}),
    "two enterprises": declar("S01002", {"FIRM_EDRPOU": "00990014"}),
    "does not belong": declar("S01002", {"A1300": 5}),
    "unknown way": declar("S01002", {"LINE2000": 5}),
    "appears twice": FILING.replace(b"<A2000>", b"<A2000>4</A2000><A2000>"),
    "signature without the report": signed(b""),
    "encrypted": b"\x00UA1_CRYPT\x00\x01",
    "declares entities": ENTITIES,
    "3 deep": reduce(lambda inner, _level: as_zip({"a": inner}), range(4), FILING),
    "longer than 100000": b"edrpou;year;1300\n" + b"1" * 200_000,
    "more than 5,000,000 rows": b"edrpou;year;1300\n" + b"1\n" * 5_000_001,
    "more than 2000 columns": "edrpou;year;1300" + ";" * 2000 + f"\n{CODE};2022;1",
}


@pytest.mark.parametrize("reason", UNREADABLE)
def test_the_reason_is_named(read, reason):
    reading = read(UNREADABLE[reason])
    assert reason in str(reading.error)
    assert not reading.statements


def test_a_missing_file(tmp_path):
    (reading,) = read_all(tmp_path / "absent.csv")
    assert "cannot be opened" in str(reading.error)


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: as_zip({"a.csv": content})])
def test_a_file_that_unpacks_to_a_huge_size(read, pack):
    assert "unpacks to more than 50 MB" in str(read(pack(bytes(51 << 20))).error)


def test_too_many_files_in_an_archive(read):
    content = as_zip(dict.fromkeys(map(str, range(archive.MAX_MEMBERS + 1)), ""))
    assert "more than 20,000 files" in str(read(content).error)


def test_huge_xml(read):
    assert "larger than 20 MB" in str(read(b"<DECLAR>" + b" " * (20 << 20)).error)


def test_a_stray_cell_in_a_sheets_far_corner(read):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write("A1", "edrpou")
        sheet.write("XFD1048576", "x")
    assert "stray cell" in str(read(content.getvalue()).error)


def test_a_bad_member_stops_no_other(tmp_path):
    members = {"a.xml": FILING[:-9], "b.xml": FILING, "c.xlsx": as_xlsx([["edrpou", 1300, 1900]])}
    (path := tmp_path / "all.zip").write_bytes(as_zip(members))
    outcomes = [(r.file, bool(r.error), len(r.statements)) for r in read_all(path)]
    assert outcomes == [
        ("all.zip/a.xml", True, 0),
        ("all.zip/b.xml", False, 1),
        ("all.zip/c.xlsx", True, 0),
    ]
