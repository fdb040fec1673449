import os
import platform
import tempfile
from argparse import ArgumentParser, Namespace
from pathlib import Path

from . import crowd, intervals, matrix, open_data, pipeline, reading, workers
from .figures import section
from .sites import DATABASES, Loaded, new_site
from .tables import Tables, parse_with_pandas, prepare
from .timing import Usage

ON_FILINGS = ("pipeline", "pages", "exports", "busy", "methods")
PARTS = ("engine", *ON_FILINGS, "archive", "readers", "workers")


def arguments() -> Namespace:
    parser = ArgumentParser("python -m benchmarks", description="Prints tables in Markdown.")
    parser.add_argument("table", nargs="?", type=Path, help="a wide CSV table, or its .xz")
    parser.add_argument("--oblast", type=Path, help="the small table; else the first 20,758 rows")
    parser.add_argument("--enterprises", type=int, default=240_000, help="to invent, with no table")
    parser.add_argument("--archive", type=Path, help="where the generated one is kept for reuse")
    parser.add_argument("--against", type=Path, help="a checkout of the release to compare with")
    parser.add_argument("--databases", nargs="+", choices=DATABASES, default=list(DATABASES))
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    return parser.parse_args()


def main() -> None:
    asked = arguments()
    with tempfile.TemporaryDirectory(prefix="rating-benchmark-") as folder:
        tables = prepare(Path(folder), asked.table, asked.oblast, asked.enterprises)
        print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}.")
        print(f"{tables.rows:,} rows, {tables.whole.stat().st_size / 1e6:.0f} MB.")
        if "engine" in asked.only:
            matrix.measure()
            intervals.measure(tables.oblast)
        if set(asked.only) & set(ON_FILINGS):
            parse = parse_with_pandas(tables.whole)
            for database in asked.databases:
                on_database(database, tables, parse, asked)
        if "archive" in asked.only:
            archive = asked.archive or Path(folder, "archive.zip")
            open_data.measure(tables.whole, archive, asked.databases)
        if "readers" in asked.only:
            crowd.measure(tables.oblast, asked.against)
        if "workers" in asked.only and "postgresql" in asked.databases:
            workers.measure(tables.whole)


def on_database(database: str, tables: Tables, parse: Usage, asked: Namespace) -> None:
    with new_site(database) as site:
        whole = Loaded.of(site, tables.whole)
        if "pipeline" in asked.only:
            pipeline.import_and_rate(whole, database, tables, parse)
        if {"pages", "exports", "busy"} & set(asked.only):
            browse(whole, database, tables, asked)
        if "methods" in asked.only and database == asked.databases[0]:
            pipeline.every_method(whole, tables.whole)


def browse(whole: Loaded, database: str, tables: Tables, asked: Namespace) -> None:
    section(f"Pages on {DATABASES[database]}")
    with new_site(database) as site:
        oblast = Loaded.of(site, tables.oblast)
        rating = pipeline.oblast(oblast)
        site.serve()
        pages = reading.pages_of(oblast, rating)
        baseline = reading.time_pages(pages)
        if "busy" in asked.only:
            crowd.during_import(site, pages, tables.whole)
    rating = pipeline.all_years(whole)
    reading.after_a_start(whole.site)
    server = whole.site.serve()
    reading.compare(reading.time_pages(reading.pages_of(whole, rating)), baseline)
    if "exports" in asked.only and database == asked.databases[0]:
        reading.exports(whole.site, rating, server)
    server.stop()


main()
