"""Finds which of its uploads' files each stored draft came from."""

from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import migrations

from enterprises.statements.readers import Options, read_all


def link_files(apps: Any, schema_editor: Any) -> None:
    for upload in apps.get_model("enterprises", "Upload").objects.exclude(drafts=None):
        drafts, files = list(upload.drafts.all()), list(upload.files.all())
        for file in files:
            held = _held(file) if len(files) > 1 else None
            file.drafts.add(*(d for d in drafts if held is None or (d.edrpou, d.year) in held))


def _held(file: Any) -> set[tuple[str, int]]:
    path = Path(settings.DATA_DIR) / "uploads" / file.sha256[:2] / file.sha256
    return {s.key for each in read_all(path, Options(**file.answers)) for s in each.statements}


class Migration(migrations.Migration):
    dependencies = [("desk", "0002_collecting")]
    operations = [migrations.RunPython(link_files, migrations.RunPython.noop)]
