from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone

from enterprises.models import Upload
from rating_site.jobs.models import Job
from rating_site.jobs.sweeping import sweep, sweep_if_due
from tests.support.faults import query
from tests.support.jobs import finish_jobs


def ago(**span):
    return timezone.now() - timedelta(**span)


def test_only_old_jobs_that_nothing_shows_and_expired_sign_ins_go(db):
    def job(kind, days=31, **fields):
        return Job.objects.create(kind=kind, status="done", finished_at=ago(days=days), **fields)

    job("part", parent=job("old"))
    job("recent", days=29)
    job("verify-edition")
    Upload.objects.create(job=job("import"))
    Session.objects.create(session_key="expired", expire_date=ago(seconds=1))
    Session.objects.create(session_key="alive", expire_date=ago(days=-1))
    removed = sweep()
    assert (removed["jobs"], removed["sign_ins"]) == (2, 1)
    assert set(Job.objects.values_list("kind", flat=True)) == {"recent", "verify-edition", "import"}
    assert Session.objects.get().pk == "alive"


def test_a_sweep_runs_once_a_day(db):
    for _ in range(2):
        sweep_if_due()
        finish_jobs()
    assert Job.objects.get().status == "done"
    Job.objects.update(created_at=ago(hours=25))
    sweep_if_due()
    assert Job.objects.count() == 2


CORRECT = """
from scoring.demo.invention import invent
from tests.support.invented import make_rating, store_table
from tests.support.jobs import finish_jobs
from django.utils import timezone
table = invent(2500, years=(2022, 2023))
if not Rating.objects.exists():
    store_table(table)
    make_rating("express")
else:
    for row in range(50):
        store_table(table.iloc[[row]].assign(employees=9000 + row))
        Job.objects.filter(status="queued").update(not_before=timezone.now())
        finish_jobs()
"""
SIZE = {
    "sqlite": "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size",
    "postgresql": "SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables",
}


@pytest.mark.parametrize("database", SIZE)
def test_after_fifty_corrections_and_a_sweep_the_database_is_as_it_was(
    installation, request, database
):
    if database == "postgresql":
        installation.env["DATABASE_URL"] = request.getfixturevalue("postgres").new_database()
    installation.run("migrate")
    installation.python(CORRECT)
    [(before,)] = query(installation, SIZE[database])
    installation.python(CORRECT)
    [(swollen,)] = query(installation, SIZE[database])
    installation.run("sweep")
    [(after,)] = query(installation, SIZE[database])
    assert swollen > 3 * before
    # The edition's scores stay, beside the latest draft's.
    assert float(after) < 1.2 * float(before)
    assert '"confirmed": true' in installation.run("verify_edition").stdout
