"""Formulas' results as real programs save them, and faults that are the machine's."""

import errno
import io
import os
import shutil
import subprocess
import sys

import pytest
import xlsxwriter

from enterprises.statements.packing import unpack
from enterprises.statements.readers import limited, sheet_marks
from enterprises.statements.readers.plain import plain_rows
from tests.support import sheets
from tests.support.statement_files import CODE

SOUND = f"ЄДРПОУ;Рік;2000\n{CODE};2022;9"


def with_formulas(*formulas):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["edrpou", "year", 2000, 2050, 2180])
        sheet.write_row(1, 0, [CODE, 2022, 9])
        for column, (formula, *result) in enumerate(formulas, start=3):
            sheet.write_formula(1, column, formula, None, *result)
    return content.getvalue()


def test_a_zero_is_no_result_until_some_formula_has_one(only):
    assert only(with_formulas(["=C2-1"])).has_errors
    assert not only(with_formulas(["=C2-1", 8], ["=C2-9", 0])).has_errors


@pytest.mark.slow
@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_formulas_that_libreoffice_calculated(read, tmp_path, extension):
    if not (program := shutil.which("soffice")):
        pytest.skip("LibreOffice is not installed")
    rows = [
        ["ЄДРПОУ", "Рік", "2000", "2050", "2180", "2270"],
        [CODE, "2021", "9", "=C2-1", '=IF(C2>0,"",1)', "=C2-9"],
        ["^", "2022", "9", "=1/0", "=NA()", ""],
    ]
    (source := tmp_path / "source.xlsx").write_bytes(sheets.xlsx(rows))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", extension, "--outdir", tmp_path / "out"]
    subprocess.run([program, profile, *convert, source], check=True, capture_output=True)
    sound, faulty = read((tmp_path / "out" / f"source.{extension}").read_bytes()).statements
    assert (unpack(sound.current)[2350], sound.problems) == (1, ())
    found = [(problem.params["cell"], problem.params["text"]) for problem in faulty.problems]
    assert found == [("D3", "#DIV/0!"), ("E3", "#N/A")]


def test_an_error_cell_in_a_binary_workbook_stops_it():
    row, number, error = b"\x00\x02\x03\x0b", b"\x05\x90\x01" + b"\x03" * 144, b"\x03\x01\x07"
    assert sheet_marks.check_xlsb_sheet(row + number) is None
    with pytest.raises(sheet_marks.UnplacedErrorCellError):
        sheet_marks.check_xlsb_sheet(row + number + error)


@pytest.mark.parametrize("write", [sheets.csv, sheets.xlsx])
def test_plain_rows(write):
    content = write("Ім'я;Пошта\nА;a@example.org")
    assert plain_rows(io.BytesIO(content)) == [(1, ["Ім'я", "Пошта"]), (2, ["А", "a@example.org"])]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="There is no /dev/full")  # noqa: PTH110
@pytest.mark.parametrize("full", [0, 1])
def test_a_full_disk_is_not_the_files_fault(read, monkeypatch, full):
    makers = [limited.TemporaryFile, limited.TemporaryFile]
    makers[full] = lambda: open("/dev/full", "r+b")  # noqa: PTH123, SIM115
    monkeypatch.setattr(limited, "TemporaryFile", lambda: makers.pop(0)())
    with pytest.raises(OSError, match=os.strerror(errno.ENOSPC)):
        read(sheets.xlsx(SOUND))


def test_a_process_that_cannot_start_is_not_the_files_fault(read, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    with pytest.raises(FileNotFoundError):
        read(sheets.xlsx(SOUND))


def status_of(folder, code, seconds=60):
    (script := folder / "script.py").write_text(f"import os, time\n{code}")
    with limited.run_limited(str(script), io.BytesIO(), seconds) as (status, _output):
        return status


@pytest.mark.parametrize("code", ["os.kill(os.getpid(), 9)", "import no_such_library"])
def test_a_killed_or_broken_process_is_not_the_files_fault(tmp_path, code):
    with pytest.raises(OSError, match="the reading process"):
        status_of(tmp_path, code)


@pytest.mark.parametrize(
    ("code", "seconds"), [("os.abort()", 60), ("raise MemoryError", 60), ("time.sleep(60)", 0)]
)
def test_a_crash_or_a_stall_is(tmp_path, code, seconds):
    assert status_of(tmp_path, code, seconds) == limited.OVER_LIMIT
