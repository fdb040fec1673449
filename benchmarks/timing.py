"""Wall time and peak memory."""

import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from tests.support.installation import MANAGE

# A child's peak starts from its parent's size, so a small process in between does the measuring.
_MEASURE = """import resource, subprocess, sys
code = subprocess.call(sys.argv[1:])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
sys.exit(code)"""


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float
    output: str = ""

    def __add__(self, after: "Usage") -> "Usage":
        return Usage(self.seconds + after.seconds, max(self.megabytes, after.megabytes))

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.megabytes:,.0f} MB"


def run(command: Sequence[object], env: Mapping[str, str] | None = None) -> Usage:
    """Includes the time that the process takes to start."""
    start = time.perf_counter()
    measured = [sys.executable, "-c", _MEASURE, *map(str, command)]
    done = subprocess.run(measured, env=env, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(measured[3:])} failed:\n{done.stderr}")
    megabytes = int(done.stderr.split()[-1]) / (1024**2 if sys.platform == "darwin" else 1024)
    return Usage(time.perf_counter() - start, megabytes, done.stdout)


def manage(site: Any, *arguments: object) -> Usage:
    return run([*MANAGE, *arguments], site.env)


def seconds_of(work: Callable[[], object], times: int = 1) -> list[float]:
    taken = []
    for _ in range(times):
        start = time.perf_counter()
        work()
        taken.append(time.perf_counter() - start)
    return taken
