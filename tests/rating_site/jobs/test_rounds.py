from datetime import timedelta

import pytest
from django.utils import timezone

from rating_site.jobs.broker import dispatch
from rating_site.jobs.models import Job, Status
from rating_site.jobs.rounds import jobs_to_send
from tests.support.jobs import add_worker

pytestmark = pytest.mark.django_db


def job_sent(seconds_ago, **fields):
    sent = None if seconds_ago is None else timezone.now() - timedelta(seconds=seconds_ago)
    return Job.objects.create(kind="any", dispatched_at=sent, **fields).pk


def test_unsent_jobs_and_those_that_nobody_took_are_sent():
    add_worker()
    unsent, forgotten = job_sent(None), job_sent(3600)
    job_sent(0)
    job_sent(None, not_before=timezone.now() + timedelta(hours=1))
    job_sent(None, status=Status.CANCELLED)
    assert jobs_to_send() == [unsent, forgotten]


def test_a_job_that_waits_behind_busy_workers_is_not_sent_again():
    add_worker(slots=1)
    add_worker("gone", seconds_ago=3600)
    job_sent(3600, status=Status.RUNNING)
    job_sent(3600)
    assert jobs_to_send() == []


def test_a_command_leaves_its_job_for_the_servers_worker_to_find():
    job = job_sent(None)
    assert not dispatch(job)
    assert jobs_to_send() == [job]
