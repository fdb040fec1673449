"""Tells the workers of a job. Nothing is lost if that fails: the next round tells them again."""

import logging
import os

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from kombu import Connection
from kombu.exceptions import KombuError
from redis import RedisError

from rating_site.celery import app

from .models import Job

TASK_NAME = "run_job"
_ERRORS = (KombuError, RedisError, OSError)

listening: set[int] = set()
"""Holds this process's id once its own worker is listening. A forked child's id differs."""

logger = logging.getLogger(__name__)


def _connect() -> Connection:
    # `retry=False` covers only the sending. Kombu retries the connecting unless told here.
    impatient = {"max_retries": 0, "socket_connect_timeout": 2, "socket_timeout": 5}
    return app.connection_for_write(transport_options=impatient)


def is_reachable() -> bool:
    try:
        with _connect() as connection:
            connection.ensure_connection(max_retries=0)
    except _ERRORS:
        return False
    return True


def dispatch(job_id: int) -> bool:
    if not settings.REDIS_URL and os.getpid() not in listening:
        return False  # No other process can hear a broker in memory.
    try:
        with _connect() as connection:
            app.send_task(TASK_NAME, [job_id], connection=connection, retry=False)
    except _ERRORS:
        logger.warning("The broker is unreachable. Job %s will be sent later.", job_id)
        return False
    Job.objects.filter(pk=job_id).update(dispatched_at=timezone.now())
    return True


def dispatch_on_commit(job_id: int) -> None:
    transaction.on_commit(lambda: dispatch(job_id), robust=True)
