"""Empty installations on either database, and what a loaded one holds."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tests.support.installation import Installation
from tests.support.services import Postgres, Redis

from .timing import Usage, manage

DATABASES = {"sqlite": "SQLite", "postgresql": "PostgreSQL"}


@contextmanager
def new_site(database: str, *, with_redis: bool = False, migrated: bool = True) -> Iterator[Any]:
    with ExitStack() as stack:
        variables = {"PUBLIC_RATINGS": "true", "API_RATE_LIMIT": "0"}
        if database == "postgresql":
            variables["DATABASE_URL"] = stack.enter_context(Postgres(durable=True)).url()
        if with_redis:
            variables["REDIS_URL"] = stack.enter_context(Redis()).url
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="rating-benchmark-")))
        site = stack.enter_context(Installation(folder, **variables))
        if migrated:
            site.run("migrate")
        yield site


def last_year(site: Any) -> int:
    return int(site.python("print(Filing.objects.latest('year').year)"))


def rate(site: Any, *flags: object) -> tuple[Usage, int]:
    """Computes from scratch, whatever was computed before. Gives the rating's id too."""
    site.python("YearResult.objects.update(fingerprint='')")
    usage = manage(site, "run_rating", "--publish", *flags)
    return usage, json.loads(usage.output)["id"]


@dataclass(frozen=True)
class Loaded:
    site: Any
    imported: Usage
    year: int

    @classmethod
    def of(cls, site: Any, table: Path) -> "Loaded":
        return cls(site, manage(site, "import_statements", table), last_year(site))
