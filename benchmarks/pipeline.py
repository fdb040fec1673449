"""From the raw file to stored, published scores."""

from pathlib import Path

from scoring.engine.library import builtin_methods

from .figures import row, section
from .sites import DATABASES, Loaded, new_site, rate
from .tables import Tables
from .timing import Usage, manage

MOST_MEGABYTES = 2048


def import_and_rate(whole: Loaded, database: str, tables: Tables, parse: Usage) -> None:
    section(f"Import and rating on {DATABASES[database]}")
    rated = rate(whole.site, "--year", whole.year)[0]
    works = [("Import and check", whole.imported, 4), (f"Rate {whole.year}, publish", rated, 0.7)]
    for work, usage, most in works:
        factor = usage.seconds / parse.seconds
        met = factor <= most and usage.megabytes < MOST_MEGABYTES
        row(work, f"{usage} ({factor:.2f}×)", f"parse: {parse}", f"{most}×, 2 GB", met)
    among_peers = rate(whole.site, "--year", whole.year, "--peers", "sector")[0]
    factor = among_peers.seconds / rated.seconds
    row("With sector peers", f"{among_peers} ({factor:.2f}×)", rated, "1.5×", factor <= 1.5)
    with new_site(database) as site:
        tenth = Loaded.of(site, tables.tenth)
        smaller = [tenth.imported, rate(site, "--year", whole.year)[0]]
    for (work, usage, _), small in zip(works, smaller, strict=True):
        factor = usage.seconds / small.seconds
        row(f"{work}: ten times the rows", f"{factor:.1f}×", f"tenth: {small}", "12×", factor <= 12)


def oblast(loaded: Loaded) -> int:
    usage, rating = rate(loaded.site)
    total = loaded.imported + usage
    met = total.seconds <= 15 and total.megabytes <= 500
    row("Oblast: import, and rate every year", total, "", "15 s, 500 MB", met)
    return rating


def all_years(whole: Loaded) -> int:
    usage, rating = rate(whole.site)
    row("Rate every year, publish", usage)
    return rating


def every_method(whole: Loaded, table: Path) -> None:
    section(f"Every method on {whole.year}, with place intervals")
    for method in builtin_methods():
        row(f"`{method}`", rate(whole.site, "--method", method, "--year", whole.year)[0])
    row(
        "`backtest`, from the file", manage(whole.site, "backtest", table, "--year", whole.year - 1)
    )
