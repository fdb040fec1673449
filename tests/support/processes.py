"""Starting and stopping real processes."""

import os
import signal
import socket
import subprocess
import time
from contextlib import suppress

PRODUCT_VARIABLES = (
    "DATA_DIR", "DATABASE_URL", "REDIS_URL", "PUBLIC_RATINGS", "EMAIL_URL", "SECRET_KEY",
    "ALLOWED_HOSTS", "PRODUCTION", "SITE_URL", "DEBUG", "TRUSTED_PROXY", "LOG_LEVEL", "LOG_FORMAT",
    "MAX_UPLOAD_MB", "JOB_LEASE_SECONDS", "API_RATE_LIMIT", "CORS_ORIGINS", "EMAIL_FROM",
)  # fmt: skip


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_for(condition, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.05)
    return outcome


class Process:
    """A process group of its own, with its output in a file."""

    def __init__(self, command, log, **options):
        self.log = log
        with log.open("wb") as output:
            self.popen = subprocess.Popen(
                command, stdout=output, stderr=output, start_new_session=True, **options
            )

    def output(self):
        return self.log.read_text(errors="replace")

    def wait_until(self, condition, what):
        wait_for(lambda: self.popen.poll() is not None or condition(), what)
        assert self.popen.poll() is None, self.output()

    def stop(self, how=signal.SIGKILL):
        if self.popen.poll() is None:
            with suppress(ProcessLookupError):
                os.killpg(self.popen.pid, how)
        return self.popen.wait(60)
