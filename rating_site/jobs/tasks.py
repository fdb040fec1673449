"""Where Celery meets the job table."""

import logging
import os
from contextlib import suppress
from typing import Any

from celery import signals
from django.db import Error, connection

from rating_site.celery import app

from . import broker
from .rounds import Rounds
from .running import execute

_rounds: list[Rounds] = []

logger = logging.getLogger(__name__)


# Acknowledged on receipt, as is Celery's default. A late acknowledgement would have Redis send a
# long job again after its visibility timeout, and a job that kills its worker for ever.
@app.task(name=broker.TASK_NAME)
def run_job(job_id: int) -> None:
    try:
        if not any(rounds.stopping.is_set() for rounds in _rounds):
            execute(job_id)
    except Error:
        logger.warning("Job %s waits for the database.", job_id, exc_info=True)
    finally:
        connection.close()


@signals.setup_logging.connect
def _keep_our_logging(**_: Any) -> None:
    """Celery leaves logging alone only if this signal has a receiver."""


@signals.worker_ready.connect
def start_rounds(sender: Any, **_: Any) -> None:
    if not _rounds:
        broker.listening.add(os.getpid())
        _rounds.append(Rounds(f"{sender.hostname}:{os.getpid()}", sender.controller.concurrency))
        _rounds[0].start()


@signals.worker_shutdown.connect
def stop_rounds(**_: Any) -> None:
    for rounds in _rounds:
        with suppress(Error):
            rounds.sign_off()
