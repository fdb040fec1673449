"""What an import would add and overwrite. Nothing is written."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from .batches import Batches
from .differences import differences
from .models import Upload
from .register.corrections import corrected
from .register.entries import count_news, foresee_refiling
from .report import Report
from .revisions import Effect, Key, Revisions
from .statements.source import Progress, Reading, no_progress
from .statements.statement import Statement

MOST_LISTED = 50
"""Statements that are shown line by line. The report names all that would change."""
_EFFECTS = ("added", "changed", "unchanged", "conflicts")


class Preview:
    def __init__(self, upload: Upload | None) -> None:
        self.report = Report(upload)
        """As the import would give it."""
        self.told: set[Key] = set()
        """The stored filings that would change."""
        self._years: dict[int, Counter[str]] = defaultdict(Counter)
        self._added: list[dict[str, Any]] = []
        self._overwritten: list[dict[str, Any]] = []

    def add(self, effect: Effect) -> None:
        self.report.add_effect(effect)
        changed = [after for _before, after in effect.changed]
        self.told.update(statement.key for statement in changed)
        refused = [clash.offered for clash in effect.clashes]
        groups = (effect.added, changed, effect.unchanged, refused)
        for name, statements in zip(_EFFECTS, groups, strict=True):
            for statement in statements:
                self._years[statement.year][name] += 1
        self._added += map(_named, effect.added[: MOST_LISTED - len(self._added)])
        for before, after in effect.changed[: MOST_LISTED - len(self._overwritten)]:
            changes = [difference._asdict() for difference in differences(before, after)]
            self._overwritten.append(_named(after) | {"form": after.kind.value, "changes": changes})

    def to_json(self) -> dict[str, Any]:
        return {
            "years": [
                {"year": year, **{name: counts[name] for name in _EFFECTS}}
                for year, counts in sorted(self._years.items())
            ],
            "added": self._added,
            "overwritten": self._overwritten,
            "repeats": [repeat._asdict() for repeat in self.report.repeats.found()],
        }


def dry_run(
    readings: Sequence[Reading],
    *,
    region: str = "",
    upload: Upload | None = None,
    progress: Progress = no_progress,
) -> Preview:
    preview = Preview(upload)
    preview.report.add_files(readings)
    preview.report.add_refusals(readings)
    batches = Batches(readings, region, preview.report)
    for chunk in batches.statements(progress):
        revisions = Revisions({statement.edrpou for statement in chunk})
        preview.add(revisions.effect_of(corrected(revisions.merged(chunk), keep=False)))
    for entries in batches.entries():
        revised = [pair for pair in foresee_refiling(entries) if pair[0].key not in preview.told]
        preview.add(Effect(changed=revised))
        preview.report.counts["registered"] += count_news(entries)
    return preview


def _named(statement: Statement) -> dict[str, Any]:
    return {"edrpou": statement.edrpou, "name": statement.name, "year": statement.year}
