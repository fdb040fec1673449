"""A file named `KIND.STEP` in the traps' folder catches the next job of that kind at that step.

The steps are `begin-N` (before its Nth transaction), `commit-N` (at the end of it, with nothing
committed) and `finish`. The job waits until `caught` is removed. A `deadly` trap kills the process.
"""

import os
import signal
import time
from contextlib import contextmanager, suppress
from importlib import import_module

from django.apps import AppConfig
from django.conf import settings

CHUNK = 40


def _reach(attempt, step):
    folder = settings.DATA_DIR.parent / "traps"
    trap, caught = folder / f"{attempt.job.kind}.{step}", folder / "caught"
    with suppress(FileNotFoundError):
        if trap.read_text() == "deadly":
            os.kill(os.getpid(), signal.SIGKILL)
        trap.rename(caught)
        while caught.exists():
            time.sleep(0.05)


def _set_traps(attempt_class):
    transaction, finish = attempt_class.transaction, attempt_class.finish

    @contextmanager
    def trapped_transaction(self):
        number = self.transactions = getattr(self, "transactions", 0) + 1
        _reach(self, f"begin-{number}")
        with transaction(self):
            yield
            _reach(self, f"commit-{number}")

    def trapped_finish(self, result):
        finish(self, result)
        _reach(self, "finish")

    attempt_class.transaction, attempt_class.finish = trapped_transaction, trapped_finish


class Traps(AppConfig):
    name = "tests.support.trapped"

    def ready(self):
        import_module("enterprises.batches").CHUNK = CHUNK
        _set_traps(import_module("rating_site.jobs.attempt").Attempt)
