"""What an import would do is told beforehand, and is what it then does."""

import json

import pytest
from django.core.management import call_command

from enterprises import tasks
from enterprises.models import PREVIEW, Enterprise, Filing, RegisterEntry, Upload
from enterprises.uploads import confirm_upload, discard_upload, preview_again
from rating_site.jobs.running import run_to_end
from rating_site.messages import UserError
from tests.support.api import Api
from tests.support.invented import store_invented
from tests.support.statement_files import CODE, OTHER_CODE
from tests.support.storing import csv_of, figures, imported, row, said

pytestmark = pytest.mark.django_db
NEWS = csv_of(row(revenue=950), row(OTHER_CODE), "nonsense" + row()[8:])


@pytest.fixture
def held():
    imported(csv_of(row()))
    return imported(NEWS, csv_of(f"{CODE},state", header="edrpou,type"), kind=PREVIEW)


def test_a_held_upload_stores_nothing_and_tells_each_line(held):
    assert (held.is_held, Filing.objects.count(), Enterprise.objects.count()) == (True, 1, 1)
    assert not RegisterEntry.objects.exists()
    year = {"year": 2022, "added": 1, "changed": 1, "unchanged": 0, "conflicts": 0}
    assert held.preview["years"] == [year]
    assert [added["edrpou"] for added in held.preview["added"]] == [OTHER_CODE]
    [overwritten] = held.preview["overwritten"]
    assert overwritten["changes"][0] == {
        "part": "current",
        "name": "2000",
        "before": 900,
        "after": 950,
    }


def test_confirming_stores_what_was_foreseen_once(held):
    foreseen = held.job.result, [said(held, outcome) for outcome in ("changed", "refused")]
    job = run_to_end(confirm_upload(upload=held, user=None))
    assert (job.result, [said(held, outcome) for outcome in ("changed", "refused")]) == foreseen
    assert figures(2000) == [950]
    for step in (confirm_upload, discard_upload, preview_again):
        with pytest.raises(UserError, match="already been stored"):
            step(upload=held, user=None)


def test_a_preview_that_is_being_redone_cannot_be_confirmed(held):
    preview_again(upload=held, user=None)
    with pytest.raises(UserError, match="not ready"):
        confirm_upload(upload=held, user=None)


@pytest.mark.parametrize("parts", [1, 2])
def test_a_year_that_repeats_another_is_pointed_out(monkeypatch, parts):
    table = store_invented(6, years=(2021, 2022))
    assert said(Upload.objects.get(), "notice") == []
    relabelled = table[table["year"] == 2022].assign(year=2024).to_csv(index=False).encode()
    repeat = {"year": 2024, "other": 2022, "same": 6, "total": 6}
    assert imported(relabelled, kind=PREVIEW).preview["repeats"] == [repeat]
    monkeypatch.setattr(tasks, "_part_count", lambda upload: parts)
    [(_, text)] = said(imported(relabelled), "notice")
    assert "2024 are the same as those for 2022, line for line (statements: 6 of 6)" in text


def test_a_repeat_within_the_file_is_found_too():
    upload = imported(csv_of(row(year=2021), row()), kind=PREVIEW)
    assert upload.preview["repeats"] == [{"year": 2022, "other": 2021, "same": 1, "total": 1}]


def test_the_command_writes_nothing(tmp_path, capsys):
    imported(csv_of(row()))
    (path := tmp_path / "table.csv").write_bytes(NEWS)
    call_command("import_statements", path, "--dry-run")
    counts = json.loads(capsys.readouterr().out)
    assert (counts["stored"], counts["refused"], len(counts["preview"]["added"])) == (2, 1, 1)
    assert (Upload.objects.count(), Filing.objects.count()) == (1, 1)


def test_the_api_holds_confirms_and_discards():
    analyst = Api("analyst")
    held, spare = (analyst.upload(NEWS, dry_run=True) for _ in range(2))
    assert (held["held"], held["preview"]["years"][0]["added"]) == (True, 2)
    assert analyst.send("delete", spare["url"]).status_code == 204
    Api("analyst", username="colleague").post(f"{held['url']}confirm/", 403)
    assert not Filing.objects.exists()
    analyst.finish(analyst.post(f"{held['url']}confirm/", 202))
    assert (analyst.get(held["url"])["held"], Filing.objects.count()) == (False, 2)
    assert analyst.send("delete", held["url"]).status_code == 409


def test_a_headcount_table_is_shown_to_overwrite_its_filing():
    imported(csv_of(row()))
    held = imported(csv_of(f"{CODE},2022,15", header="edrpou,year,employees"), kind=PREVIEW)
    [change] = held.preview["overwritten"][0]["changes"]
    assert (change["name"], change["before"], change["after"]) == ("employees", 12, 15)
    foreseen = held.job.result
    assert run_to_end(confirm_upload(upload=held, user=None)).result == foreseen
