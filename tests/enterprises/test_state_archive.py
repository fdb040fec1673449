"""The state's archive, generated from invented statements."""

import io
import json
import tempfile
from dataclasses import replace
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

import pytest
from django.core.management import call_command
from playwright.sync_api import expect

from benchmarks.state_archive import FORMS, Filed, filed, filings_of, statements_of, write_archive
from enterprises import importing
from enterprises.models import Enterprise, Filing, Upload
from enterprises.statements.catalogue import Kind
from enterprises.statements.collection import collect
from enterprises.statements.packing import pack, unpack
from enterprises.statements.readers import declar, read_all, state_archive, state_members
from enterprises.uploads import keep_file, start_upload
from rating_site.jobs import queue
from rating_site.jobs.models import Job
from rating_site.upload_limits import archive_ticket
from scoring.demo.invention import invent
from tests.support.browsing import assert_sound, open_page, sign_in
from tests.support.faults import local_session, query
from tests.support.installation import MANAGE
from tests.support.jobs import finish_jobs


@pytest.fixture(scope="module")
def statements(tmp_path_factory):
    table = invent(60, years=(2023, 2024))
    table = table.drop(
        columns=[c for c in table if c in ("territory", "type") or c.startswith("3")]
    )
    table["region"] = ["18" if int(code) // 10 % 3 else "32" for code in table["edrpou"]]
    table.to_csv(path := tmp_path_factory.mktemp("state") / "invented.csv", index=False)
    return statements_of(path)


@pytest.fixture
def full(statements):
    return next(s for s in statements if s.kind == Kind.FULL and s.region == "18")


def figures(statements):
    return {s.key: (s.current, s.previous, s.kind, s.region, s.employees) for s in statements}


def stored():
    return figures(filing.statement() for filing in Filing.objects.filter(is_current=True))


def run(path, *flags):
    call_command(
        "import_statements",
        path,
        *flags,
        stdout=(out := io.StringIO()),
        stderr=(said := io.StringIO()),
    )
    return json.loads(out.getvalue()), said.getvalue()


def read(tmp_path, *filings):
    [reading] = read_all(write_archive(tmp_path / "a.zip", filings))
    return collect([reading]), reading


def with_revenue(statement, revenue):
    return replace(statement, current=pack(unpack(statement.current) | {2000: revenue}))


def short(statement):
    lines = {1165: 7, 1195: 7, 1300: 7, 1400: 7, 1495: 7, 1900: 7, 2000: 5}
    return replace(statement, kind=Kind.MICRO, current=pack(lines), previous=b"")


@pytest.mark.parametrize("compression", [ZIP_STORED, ZIP_DEFLATED])
def test_a_region_is_stored_as_its_table_was_with_nothing_unpacked(
    db, tmp_path, statements, monkeypatch, compression
):
    path = write_archive(tmp_path / "a.zip", filings_of(statements), compression)
    monkeypatch.setattr(state_archive, "BATCH", 7)
    monkeypatch.setattr(state_members, "_BLOCK", 512)
    monkeypatch.setattr(state_members, "_TAIL_BYTES", 1024)
    monkeypatch.setattr(tempfile, "_mkstemp_inner", None)
    counts, said = run(path, "--region", "18")
    local = [s for s in statements if s.region == "18"]
    assert stored() == figures(local)
    assert (counts["stored"], counts["corrections"], counts["refused"]) == (len(local), 0, 0)
    assert {len(e.territory) for e in Enterprise.objects.all()} == {9}
    assert ("filed in other regions" in said, len(said.splitlines()) < 12) == (True, True)


def test_a_later_archive_stores_only_what_changed(db, tmp_path, statements, full):
    run(write_archive(tmp_path / "a.zip", filings_of(statements[:-1])))
    correction = filed(with_revenue(full, 777), "S0100215", month=9)
    counts, _ = run(write_archive(tmp_path / "b.zip", [*filings_of(statements), correction]))
    assert (counts["stored"], counts["corrections"]) == (2, 1)
    assert Filing.objects.count() == len(statements) + 1


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ({"month": 3, "counter": 9}, {"month": 6, "counter": 1}),
        ({"month": 3, "counter": 9, "timed": False}, {"month": 11, "counter": 1, "timed": False}),
        ({"counter": 9, "timed": False}, {"counter": 10, "timed": False}),
        ({"month": 3}, {"month": 6, "timed": False}),
    ],
)
def test_the_latest_version_wins(tmp_path, full, wrong, right):
    versions = [
        filed(with_revenue(full, n), "S0100215", **how) for n, how in ((2, right), (1, wrong))
    ]
    for order in (versions, versions[::-1]):
        [statement], _ = read(tmp_path, *order)
        assert unpack(statement.current)[2000] == 2


@pytest.mark.parametrize(("month", "kind"), [(3, Kind.FULL), (9, Kind.MICRO)])
def test_of_two_kinds_of_form_the_later_counts_whole(tmp_path, full, month, kind):
    both = [
        *(filed(full, form) for form in FORMS[Kind.FULL]),
        filed(short(full), "S0111007", month=month),
    ]
    [statement], _ = read(tmp_path, *both)
    assert statement.kind == kind
    assert unpack(statement.current)[1300] == (
        7 if kind == Kind.MICRO else unpack(full.current)[1300]
    )


def test_odd_members_are_read_and_bad_ones_stop_nothing(db, tmp_path, statements):
    nul, legacy, signed, broken, bomb, outdated = (
        filed(short(s), "S0111007") for s in statements[:6]
    )
    lost = filed(short(statements[5]), "S0111007", month=9)
    person = filed(replace(short(statements[6]), edrpou="1234567890"), "S0111007")
    entities = b'<!DOCTYPE a [<!ENTITY b "c">]><DECLAR>&b;</DECLAR>'
    path = write_archive(
        tmp_path / "a.zip",
        [
            nul._replace(
                content=nul.content.replace(b"<DECLARBODY>", b"\0" * 99 + b"<DECLARBODY>")
            ),
            legacy._replace(content=legacy.content.decode().encode("cp1251")),
            signed._replace(
                name=f"{signed.name}.p7s", content=b"\x30\x82\0\1" + signed.content + b"\0\xff"
            ),
            broken._replace(content=broken.content[:400]),
            bomb._replace(content=entities),
            *(outdated, lost._replace(content=b"<DECLAR>"), person),
            Filed("S0111007", "readme.txt", b"About this archive"),
        ],
    )
    with ZipFile(path, "a") as outer:
        outer.writestr("FG_S0110014.zip", b"PK\3\4 cut short")
    counts, said = run(path)
    assert (counts["stored"], counts["refused"], counts["unreadable"]) == (4, 5, 0)
    assert Enterprise.objects.get(pk=statements[1].edrpou).name == statements[1].name
    assert ("person's tax number: 1" in said, "1234567890" in said) == (True, False)
    warned = Filing.objects.get(enterprise=statements[5].edrpou).statement()
    assert "later_version_lost" in [problem.code for problem in warned.problems]


def test_an_archive_for_each_form_gives_one_revision(db, tmp_path, full):
    for form in FORMS[Kind.FULL]:
        with ZipFile(tmp_path / f"{form}.zip", "w") as flat:
            flat.writestr(*filed(full, form)[1:])
    run(*sorted(tmp_path.glob("*.zip")))
    assert (stored(), Filing.objects.count()) == (figures([full]), 1)


def test_the_quick_way_reads_every_tag_as_the_general_one_does(tmp_path, statements, monkeypatch):
    filings = list(filings_of(statements))
    quick, _ = read(tmp_path, *filings)
    monkeypatch.setattr(declar, "_put_usual", lambda partial, tags: False)
    assert read(tmp_path, *filings)[0] == quick


def test_limits_still_hold(tmp_path, full, monkeypatch):
    one = filed(full, "S0100115")
    swollen = [one._replace(name=f"{one.name}{n}", content=bytes(15 * 1024**2)) for n in range(4)]
    assert "unpacks to more than" in str(read(tmp_path, *swollen)[1].error)
    monkeypatch.setattr(state_members, "MAX_MEMBERS", 3)
    many = [one._replace(name=f"{one.name}{n}") for n in range(4)]
    assert "more than 3 files" in str(read(tmp_path, *many)[1].error)


def test_a_stopped_job_goes_on_from_its_batch(db, tmp_path, statements, monkeypatch):
    monkeypatch.setattr(state_archive, "BATCH", 10)
    store, batches = importing.Importer.store, []

    def failing_once(self, readings, progress):
        batches.append(readings[0].statements[0].edrpou)
        if len(batches) == 3:
            raise MemoryError
        store(self, readings, progress)

    monkeypatch.setattr(importing.Importer, "store", failing_once)
    with write_archive(tmp_path / "a.zip", filings_of(statements)).open("rb") as stream:
        job = start_upload([keep_file("a.zip", stream)], user=None)
    monkeypatch.setattr("rating_site.jobs.running.connection.close", lambda: None)
    finish_jobs()
    assert queue.retry(job)
    finish_jobs()
    assert len(batches) == len(set(batches)) + 1
    assert stored() == figures(statements)
    assert Job.objects.get(pk=job.pk).result["stored"] == len(statements)


def test_parts_share_the_enterprises_out(db, tmp_path, statements, monkeypatch):
    monkeypatch.setattr("enterprises.tasks._part_count", lambda upload: 3)
    counts, said = run(write_archive(tmp_path / "a.zip", filings_of(statements)))
    assert (stored(), counts["stored"]) == (figures(statements), len(statements))
    assert (Upload.objects.get().job.parts.count(), said.count("Filings in the state")) == (3, 1)


def test_a_killed_command_is_taken_up_by_the_next(installation, tmp_path):
    invent(4000, years=(2024,)).to_csv(table := tmp_path / "invented.csv", index=False)
    path = write_archive(tmp_path / "a.zip", filings_of(all_ := statements_of(table)))
    installation.env["JOB_LEASE_SECONDS"] = "2"
    installation.run("migrate")
    first = installation.start([*MANAGE, "import_statements", str(path)])
    running = "SELECT 1 FROM jobs_job WHERE status = 'running'"
    first.wait_until(lambda: query(installation, running), "the import")
    first.stop()
    counts = json.loads(installation.run("import_statements", path).stdout)
    assert (counts["upload"], counts["stored"]) == (1, len(all_))
    assert query(installation, "SELECT count(*) FROM enterprises_filing") == [(len(all_),)]


def test_from_the_first_page_to_a_published_rating(installation, browser, tmp_path, statements):
    path = write_archive(tmp_path / "a.zip", filings_of(statements))
    with ZipFile(path, "a") as outer:  # Past the limit on other uploads.
        outer.writestr(".padding", bytes(8 * 1024**2))
    installation.env["MAX_UPLOAD_MB"] = "1"
    installation.run("migrate")
    installation.add_user("olena", "analyst")
    installation.serve()
    sign_in(page := open_page(browser, installation, "en"), "olena")
    page.click("main a[href='/uploads/archive/']")
    page.set_input_files("[name=files]", path)
    page.select_option("[name=region]", "18")
    assert_sound(page)
    page.get_by_role("button", name="Import and rate").click()
    page.wait_for_url("**/ratings/1/**")
    page.goto("/")
    expect(page.locator("h1")).to_contain_text("Zhytomyr")
    assert query(installation, "SELECT DISTINCT region FROM enterprises_filing") == [("18",)]
    with local_session() as session:
        forged = f"{installation.url}/uploads/archive/?{archive_ticket()}"
        assert session.post(forged, data=bytes(2 * 1024**2)).status_code == 413
