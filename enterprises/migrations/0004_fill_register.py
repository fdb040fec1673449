"""Fills the register for the enterprises that are already stored. No filing is touched."""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any
from zipfile import is_zipfile

from django.conf import settings
from django.db import migrations

from enterprises.statements.names import index_keys
from enterprises.statements.readers import Options, read_all
from enterprises.statements.register.description import description_of
from enterprises.statements.register.entry import Entry, Source
from enterprises.statements.register.record import Record
from enterprises.statements.register.territories import territory_of_region
from enterprises.statements.statement import Statement

BATCH = 2000
MAX_PLAIN_BYTES = 20 * 1024**2
"""No XML filing is larger, and a national table would take minutes to tell nothing new."""
FILLED = (
    "former_names", "revenue", "territory", "type", "type_is_guessed", "earlier_facts", "hidden",
    "search",
)  # fmt: skip


def fill(apps: Any, schema_editor: Any) -> None:
    enterprises = apps.get_model("enterprises", "Enterprise").objects.order_by("pk")
    filed = read_originals(apps)
    held = list(enterprises.values_list("pk", "name", "kved", "region_id"))
    columns = ", ".join(f"{schema_editor.quote_name(column)} = %s" for column in FILLED)
    for start in range(0, len(held), BATCH):
        rows = described(apps, held[start : start + BATCH], filed)
        with schema_editor.connection.cursor() as cursor:
            cursor.executemany(
                f"UPDATE enterprises_enterprise SET {columns} WHERE edrpou = %s", rows
            )


def read_originals(apps: Any) -> dict[str, list[tuple[Entry, int]]]:
    """Each enterprise's entries with their uploads. A draft's count only if it was accepted."""
    filings = apps.get_model("enterprises", "Filing").objects
    files = apps.get_model("enterprises", "StoredFile").objects.select_related("upload__job")
    found = defaultdict(list)
    for file in files.order_by("pk"):
        path = Path(settings.DATA_DIR) / "uploads" / file.sha256[:2] / file.sha256
        if file.size > MAX_PLAIN_BYTES and not is_zipfile(path):
            continue
        readings = read_all(path, Options(**file.answers), name=file.name)
        entries = [e for reading in readings for e in reading.entries if e.source == Source.FILING]
        job = file.upload.job
        if entries and not (job and job.kind == "import" and job.status == "done"):
            taken = set(filings.filter(upload=file.upload).values_list("enterprise_id", "year"))
            entries = [entry for entry in entries if (entry.edrpou, entry.year) in taken]
        for entry in entries:
            found[entry.edrpou].append((entry, file.upload_id))
    return found


def described(
    apps: Any, held: list[tuple[Any, ...]], filed: dict[str, list[tuple[Entry, int]]]
) -> list[tuple[Any, ...]]:
    stored_entry = apps.get_model("enterprises", "RegisterEntry")
    statements, names = read_filings(apps, [code for code, *_ in held])
    rows, stored = [], []
    for code, name, kved, region in held:
        own = statements[code] or [Statement(code, 0, name, kved=kved, region=region or "")]
        entries: list[tuple[Entry, int | None]] = [*filed.get(code, ())]
        if edit := edit_in_admin(Record(own), name, kved, region):
            entries.append((edit, None))
        stored += [
            stored_entry(
                enterprise_id=code, year=e.year, source=e.source, facts=e.facts, upload_id=pk
            )
            for e, pk in entries
        ]
        record = Record(own, [entry for entry, _ in entries])
        about = description_of(record)
        if replaced := names[code] - {about.name}:
            was = about._replace(former_names="\n".join(sorted(replaced)))
            about = description_of(record, was)
        values = about._asdict() | {
            "earlier_facts": json.dumps(about.earlier_facts) if about.earlier_facts else None,
            "search": index_keys(name, about.former_names.splitlines())[0],
        }
        rows.append((*(values[column] for column in FILLED), code))
    stored_entry.objects.bulk_create(stored)
    return rows


def read_filings(
    apps: Any, codes: list[str]
) -> tuple[dict[str, list[Statement]], dict[str, set[str]]]:
    """The current statements by year, and the names in the revisions that they replaced."""
    filings = apps.get_model("enterprises", "Filing").objects.filter(enterprise_id__in=codes)
    fields = ("enterprise_id", "year", "name", "kved", "region", "current", "is_current")
    statements, names = defaultdict(list), defaultdict(set)
    for code, year, name, kved, region, lines, is_current in filings.order_by("year").values_list(
        *fields
    ):
        if is_current:
            statements[code].append(
                Statement(code, year, name, kved=kved, region=region, current=bytes(lines))
            )
        else:
            names[code].add(name)
    return statements, names


def edit_in_admin(record: Record, name: str, kved: str, region: str | None) -> Entry | None:
    """It never reached the ratings, so it counts from the next filing on."""
    latest, territory = record.statements[-1], territory_of_region(region)
    facts: dict[str, Any] = {
        fact: value
        for fact, value, filed in (
            ("name", name, record.said("name").value),
            ("kved", kved, record.said("kved").value),
            ("territory", territory, record.territory().value),
        )
        if value and value != filed
    }
    return Entry(latest.edrpou, latest.year + 1, Source.ANALYST, **facts) if facts else None


class Migration(migrations.Migration):
    dependencies = [("enterprises", "0003_taking_back")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
