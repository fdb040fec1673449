"""From a generated archive in the state's shape to stored filings and a regional rating."""

import sys
from pathlib import Path

from .figures import row, section
from .sites import DATABASES, new_site
from .timing import Usage, manage, run

REGION = "18"
_BARE = """import io, sys, zipfile
from xml.etree.ElementTree import fromstring
with zipfile.ZipFile(sys.argv[1]) as outer:
    for form in outer.namelist():
        with zipfile.ZipFile(io.BytesIO(outer.read(form))) as inner:
            for member in inner.infolist():
                fromstring(inner.read(member).decode())
"""


def measure(table: Path, archive: Path, databases: list[str]) -> None:
    if not archive.exists():
        run([sys.executable, "-m", "benchmarks.state_archive", table, archive])
    bare = run([sys.executable, "-c", _BARE, archive])
    for database in databases:
        section(f"An archive of {archive.stat().st_size / 1e6:.0f} MB, on {DATABASES[database]}")
        with new_site(database) as site:
            imported = manage(site, "import_statements", archive, "--region", REGION)
            both = imported + manage(site, "rate_region", "--region", REGION, "--publish")
            met = both.seconds <= 60 and both.megabytes < 1024
            row("One oblast, to a published regional rating", both, "", "60 s, 1 GB", met)
        with new_site(database) as site:
            _whole(manage(site, "import_statements", archive), bare)


def _whole(usage: Usage, bare: Usage) -> None:
    factor = usage.seconds / bare.seconds
    met = factor <= 3 and usage.megabytes < 2048
    row("The whole archive", f"{usage} ({factor:.2f}×)", f"bare parse: {bare}", "3×, 2 GB", met)
