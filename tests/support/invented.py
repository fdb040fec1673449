"""Invented enterprises, stored and rated by the real pipeline."""

import io

from enterprises.uploads import keep_file, start_upload
from rating_site.jobs.running import run_to_end
from scoring.demo.invention import invent
from scoring.engine.cohort import Cohort
from scoring.methodologies import find_methodology
from scoring.ratings import create_rating


def store_table(table, user=None):
    """Import a wide DataFrame as filed statements, and give the report's counts."""
    file = keep_file("invented.csv", io.BytesIO(table.to_csv(index=False).encode()))
    return run_to_end(start_upload([file], user=user)).result


def store_invented(count=30, seed=0, **options):
    """For 2020 to 2024, unless `years` says otherwise. Gives the wide table that was stored."""
    table = invent(count, seed, **options)
    store_table(table)
    return table


def make_rating(method="potential", publish=True, years=(), **cohort):
    rating = create_rating(
        methodology=find_methodology(method),
        cohort=Cohort.of(**cohort),
        years=years,
        publish=publish,
    )
    run_to_end(rating.job)
    rating.refresh_from_db()
    return rating


def in_sectors(counts, **options):
    """Invented enterprises of region 18: `counts` says how many have each КВЕД code."""
    table = invent(sum(counts.values()), **options).assign(region="18")
    kveds = [kved for kved, count in counts.items() for _ in range(count)]
    by_code = dict(zip(table["edrpou"].unique(), kveds, strict=False))
    return table.assign(kved=table["edrpou"].map(by_code))
