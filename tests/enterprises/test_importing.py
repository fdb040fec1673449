"""Uploads become filings: nothing is overwritten, and a bad row never stops the others."""

import io
import json

import pytest
from django.core.management import CommandError, call_command

from enterprises import report, tasks
from enterprises.models import Enterprise, Filing, Outcome, ReportLine, Upload
from enterprises.search import matching
from enterprises.uploads import keep_file, start_upload
from rating_site.jobs.running import run_to_end
from scoring.demo.invention import invent
from tests.support.invented import store_invented, store_table
from tests.support.statement_files import CODE
from tests.support.storing import csv_of, current, figures, imported, row, said

pytestmark = pytest.mark.django_db


def upload(**files):
    kept = [keep_file(name, io.BytesIO(content)) for name, content in files.items()]
    return run_to_end(start_upload(kept, user=None))


def test_a_correction_is_a_new_revision():
    table = store_invented(3, years=(2024,))
    counts = store_table(table.assign(employees=[777, *table["employees"][1:]]))
    assert (counts["stored"], counts["corrections"], counts["unchanged"]) == (1, 1, 2)
    revisions = Filing.objects.filter(enterprise=table["edrpou"][0]).order_by("revision")
    assert list(revisions.values_list("revision", "is_current", "employees")) == [
        (1, False, table["employees"][0]),
        (2, True, 777),
    ]


def test_a_bad_row_is_reported_and_the_others_are_stored():
    table = invent(3, years=(2024,)).astype(object)
    table.loc[0, "edrpou"] = "not a code"
    table.loc[1, "1900"] = 1
    counts = store_table(table)
    assert (counts["stored"], counts["refused"], counts["errors"]) == (2, 1, 1)
    assert ReportLine.objects.get(outcome=Outcome.REFUSED).row == 2
    assert Filing.objects.get(has_errors=True).enterprise_id == table["edrpou"][1]


def test_an_unreadable_file_stores_nothing_and_is_kept():
    good = invent(2, years=(2024,)).to_csv(index=False).encode()
    counts = upload(scan=b"%PDF-1.7 ...", table=good).result
    assert (counts["unreadable"], counts["stored"]) == (1, 2)
    line = ReportLine.objects.get()
    assert (line.file, line.outcome) == ("scan", Outcome.UNREADABLE)
    assert line.upload.files.get(name="scan").path.read_bytes() == b"%PDF-1.7 ..."


def test_forms_sent_one_by_one_merge_into_one_filing(shared):
    for path in sorted((shared / "filings").glob("*.xml")):
        upload(form=path.read_bytes())
    assert Filing.objects.filter(is_current=True, forms="123", has_errors=False).exists()
    assert Filing.objects.filter(is_current=True).count() == Enterprise.objects.count()


def test_an_import_split_among_workers_stores_the_same(monkeypatch):
    monkeypatch.setattr(tasks, "_part_count", lambda upload: 3)
    table = invent(40)
    job = upload(table=table.to_csv(index=False).encode() + b"nonsense,,,,2024,1,5\n")
    assert job.parts.count() == 3
    assert (job.result["stored"], job.result["refused"]) == (len(table), 1)
    assert store_table(table)["unchanged"] == len(table)


@pytest.mark.parametrize("query", ["їжак", "М'ЯСНИЙ", "мʼясний «ЇЖАК»", "Полiсся", "9900000"])
def test_search_forgives_spelling(query):
    table = invent(2, years=(2024,)).assign(name=['ТОВ "М’ясний Їжак Полісся"', "ПП Інше"])
    store_table(table)
    assert [e.pk for e in matching(Enterprise.objects.all(), query)] == [table["edrpou"][0]]


@pytest.mark.parametrize(
    ("name", "revenue", "profit", "employees"),
    [("revenue-only", 950, 130, 12), ("blank-lines", 900, 80, 15), ("headcount-only", 900, 80, 15)],
)
def test_a_partial_table_erases_nothing(shared, name, revenue, profit, employees):
    imported((shared / "hard/partial-0-stored-first.csv").read_bytes())
    partial = (shared / f"hard/partial-{name}.csv").read_bytes()
    second = imported(partial)
    assert figures(1300, 2000, 2050, 2350) == [500, revenue, 820, profit]
    assert (current().employees, current().has_errors) == (employees, False)
    assert [code for code, _ in said(second, "changed")] == [CODE]
    imported(partial)
    assert current().revision == 2


def test_a_partial_table_changes_its_lines_and_the_totals_follow():
    imported(csv_of(row()))
    second = imported(csv_of(f"{CODE},2022,1000", header="edrpou,year,2050"))
    assert figures(1300, 2000, 2050, 2350) == [500, 900, 1000, -100]
    assert said(second, "changed")[0][1].startswith("Line 2050: 820 → 1,000; ")


def test_results_with_no_balance_sheet_are_reported_with_a_warning():
    assert (
        imported(csv_of(f"{CODE},2022,950", header="edrpou,year,2000")).job.result["warnings"] == 1
    )


def test_every_changed_enterprise_is_named(monkeypatch):
    monkeypatch.setattr(report, "MAX_LINES", 2)
    table = store_invented(5, years=(2024,))
    second = Upload.objects.get(pk=store_table(table.assign(employees=777))["upload"])
    assert sorted(code for code, _ in said(second, "changed")) == sorted(table["edrpou"])


def test_one_region_is_kept(tmp_path, capsys):
    far, nowhere = invent(9, years=(2024,))["edrpou"][-2:]
    rows = [
        row(),
        row(year=2021, region="", revenue=5),
        row(far, region="46"),
        row(nowhere, region=""),
    ]
    (table := tmp_path / "table.csv").write_bytes(csv_of(*rows))
    types = csv_of(f"{CODE},state", f"{far},state", header="edrpou,type")
    (register := tmp_path / "register.csv").write_bytes(types)
    call_command("import_statements", table, register, "--region", "18")
    counts = json.loads(capsys.readouterr().out)
    assert (counts["stored"], counts["other_regions"], counts["registered"]) == (2, 2, 1)
    assert list(Enterprise.objects.values_list("pk", "type")) == [(CODE, "state")]

    later = imported(csv_of(f"{CODE},2022,950", header="edrpou,year,2000"), region="18")
    assert later.job.result["corrections"] == 1
    with pytest.raises(CommandError, match="99"):
        call_command("import_statements", table, "--region", "99")
