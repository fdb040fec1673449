"""Runs a parser that a file could crash or stall in a process of its own, under limits.

As a script, it sets the limits and then runs the parser's script.
"""

import errno
import os
import runpy
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from types import ModuleType
from typing import IO, BinaryIO, cast

if sys.platform != "win32":
    import resource

MAX_MEMORY_BYTES = 1536 * 1024**2
MAX_SECONDS = 300
OVER_LIMIT = 5
"""The status of a parser that ran out of time or memory, or that the file crashed."""

_NOT_RUN = (1, 2, 120)  # Python's own: it could not start the script, or finish its output.
_CRASHES = (signal.SIGABRT, signal.SIGSEGV, signal.SIGILL, signal.SIGFPE)


@contextmanager
def run_limited(
    script: str, stream: BinaryIO, seconds: int = MAX_SECONDS
) -> Iterator[tuple[int, IO[bytes]]]:
    """Give the stream to the script's standard input; yield its exit status and its output.

    The script tells a fault of the file by a status from 3 to 99. A fault of the machine, such as
    a full disk or a killed process, raises OSError.
    """
    with TemporaryFile() as content, TemporaryFile() as output:
        stream.seek(0)
        shutil.copyfileobj(stream, content)
        content.seek(0)
        status = _run(script, content, output, seconds)
        output.seek(0)
        yield status, output


def _run(script: str, content: IO[bytes], output: IO[bytes], seconds: int) -> int:
    # -P keeps this folder, which has an xml.py, off the script's import path.
    command = [sys.executable, "-P", __file__, script]
    late = threading.Event()
    with subprocess.Popen(
        command, stdin=content, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as child:

        def stop() -> None:
            late.set()
            child.kill()

        timer = threading.Timer(seconds, stop)
        timer.start()
        try:
            # Through a pipe, so that a full disk is this process's error and not the parser's.
            shutil.copyfileobj(cast(IO[bytes], child.stdout), output)
            status = child.wait()
        finally:
            timer.cancel()
            child.kill()
    if late.is_set() or -status in _CRASHES or status > 255:  # Windows has no signals.
        return OVER_LIMIT
    if status < 0:
        raise OSError(errno.EINTR, f"the reading process was ended by signal {-status}")
    if status in _NOT_RUN:
        raise OSError(errno.ENOEXEC, f"the reading process could not run (status {status})")
    return status


def _main(script: str) -> None:
    if sys.platform == "linux":
        limits = {resource.RLIMIT_AS: MAX_MEMORY_BYTES, resource.RLIMIT_CORE: 0}
        for name, limit in limits.items():
            hard = resource.getrlimit(name)[1]
            resource.setrlimit(name, (limit if hard < 0 else min(limit, hard), hard))
    # The script may import its neighbours, without the slow start of the package that they are in.
    sys.modules["parser"] = package = ModuleType("parser")
    package.__path__ = [str(Path(script).parent)]
    try:
        runpy.run_module(f"parser.{Path(script).stem}", run_name="__main__")
    except MemoryError:
        os._exit(OVER_LIMIT)


if __name__ == "__main__":
    _main(sys.argv[1])
