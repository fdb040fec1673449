"""Each worker's rounds: report in, and send again whatever the broker or a worker has lost."""

import logging
import threading
import time
from datetime import timedelta

from django.conf import settings
from django.db import connection
from django.db.models import Q
from django.utils import timezone

from .broker import dispatch
from .models import Job, Status, Worker
from .recovery import reclaim_lost, settle_parents
from .sweeping import sweep_if_due

_SECONDS_BETWEEN_LOOKS = 600
"""For a due sweep. The first look waits too, so that a start is not slowed."""

logger = logging.getLogger(__name__)


def recover() -> None:
    reclaim_lost()
    settle_parents()
    for job_id in jobs_to_send():
        if not dispatch(job_id):
            break


def jobs_to_send() -> list[int]:
    """A sent job counts as lost only while a slot is free, so a long queue gathers no copies."""
    now = timezone.now()
    wanted = Q(dispatched_at=None)
    if Job.objects.filter(status=Status.RUNNING).count() < Worker.slots_alive():
        wanted |= Q(dispatched_at__lt=now - timedelta(seconds=settings.JOB_LEASE_SECONDS))
    due = Job.objects.filter(wanted, status=Status.QUEUED, not_before__lte=now)
    return list(due.order_by("pk").values_list("pk", flat=True))


class Rounds(threading.Thread):
    def __init__(self, name: str, slots: int) -> None:
        super().__init__(name=name, daemon=True)
        self.slots = slots
        self.stopping = threading.Event()
        self._is_first_round = True
        self._looked = time.monotonic()

    def run(self) -> None:
        troubled = False
        while not self.stopping.is_set():
            try:
                self._make_round()
                troubled = False
            except Exception:
                if not troubled:  # Once for an outage, however long.
                    logger.warning("The queue cannot be checked for now.", exc_info=True)
                troubled = True
                connection.close()
            self.stopping.wait(min(2, settings.JOB_LEASE_SECONDS / 4))

    def _make_round(self) -> None:
        now = timezone.now()
        if self._is_first_round:  # An earlier worker may have taken messages with it.
            Job.objects.filter(status=Status.QUEUED).update(dispatched_at=None)
            Worker.objects.filter(seen_at__lt=now - timedelta(days=1)).delete()
            self._is_first_round = False
        Worker(self.name, self.slots, now).save()
        recover()
        if time.monotonic() - self._looked > _SECONDS_BETWEEN_LOOKS:
            self._looked = time.monotonic()
            sweep_if_due()

    def sign_off(self) -> None:
        self.stopping.set()
        self.join(2)
        Worker.objects.filter(name=self.name).delete()
