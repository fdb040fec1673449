"""An archive's strangers are skipped and named; its statements are read."""

import errno
import gzip
import io
from dataclasses import replace

import pytest

from enterprises.statements.readers import archive, read_all
from tests.support import statement_files as files
from tests.support.printing import Style, as_pdf, typst_source
from tests.support.statement_files import Filed, as_csv, as_zip

SMALL = files.small()
FILING = files.tax_xml(SMALL)
STRANGERS = {
    "notes.docx": as_zip({"word/document.xml": "<a/>"}),
    "notes.odt": as_zip({"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": ""}),
    "notes.doc": b"\xd0\xcf\x11\xe0" + bytes(600) + "WordDocument\0".encode("utf-16-le"),
    "notes.rtf": b"{\\rtf1 a}",
    "slides.pptx": as_zip({"ppt/presentation.xml": "<a/>"}),
    "readme.txt": "Надсилаємо звітність.".encode(),
    "empty.txt": b"",
    "staff.csv": as_csv([["Посада", "Оклад"], ["Пекар", "20000"]]),
    "trips.csv": as_csv([["Показник", "Код рядка", "Усього"], ["Рейси", "010", "12"]]),
    "invoice.xml": b"<invoice/>",
    "vat.xml": files.declar("J02001", {}),
    "scan.jpg": b"\xff\xd8\xff\xe0",
    "broken.pdf": b"%PDF-1.7",
    "program.bin": bytes(range(256)),
    "more.zip": as_zip({"a.rtf": b"{\\rtf1 a}", "b.png": b"\x89PNG"}),
}


@pytest.mark.parametrize("name", STRANGERS)
def test_a_stranger_is_skipped_and_named(read, name):
    reading = read(as_zip({"filing.xml": FILING, name: STRANGERS[name]}))
    assert list(map(Filed.of, reading.statements)) == [SMALL]
    assert (
        f"{'a.rtf' if name == 'more.zip' else name}” was skipped. " in reading.notices[0].render()
    )


def test_strangers_alone_are_refused(read):
    assert "text document" in str(read(as_zip({"a.rtf": b"{\\rtf1}", "b.png": b"\x89PNG"})).error)


def test_a_damaged_statement_is_no_stranger(read):
    assert "b.xml: " in str(read(as_zip({"a.xml": FILING, "b.xml": FILING[:-9]})).error)


def test_a_printed_copy_never_replaces_the_filing(read):
    copy = replace(SMALL, current=SMALL.current | {2000: 1})
    printed = [
        as_pdf(typst_source(f, Style(every_line=False))) for f in (copy, replace(SMALL, year=2021))
    ]
    reading = read(as_zip({"a.xml": FILING, "b.pdf": printed[0], "c.pdf": printed[1]}))
    assert list(map(Filed.of, reading.statements)) == [replace(SMALL, year=2021), SMALL]
    assert "“b.pdf” was skipped" in reading.notices[0].render()


class FullDisk(io.BytesIO):
    def write(self, block):
        raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: as_zip({"a.csv": content})])
def test_a_full_disk_is_not_the_files_fault(tmp_path, monkeypatch, pack):
    (path := tmp_path / "file").write_bytes(pack(bytes(2 << 20)))
    monkeypatch.setattr(archive, "TemporaryFile", FullDisk)
    with pytest.raises(OSError, match="No space"):
        read_all(path)
