"""Cuts what was read into batches that fit a transaction, and keeps one region's if asked."""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import TypeVar

from django.utils.translation import gettext_noop as _

from rating_site.messages import UserError, excerpt

from .models import Enterprise
from .register.corrections import corrected
from .report import Report
from .statements.collection import collect
from .statements.identifiers import parse_region
from .statements.register.entry import Entry
from .statements.register.territories import region_of
from .statements.source import Progress, Reading, no_progress
from .statements.statement import Statement

Item = TypeVar("Item", Statement, Entry)

CHUNK = 4000
"""Statements in one transaction: short enough that other writers hardly wait."""


def checked_region(text: str) -> str:
    if text and not parse_region(text):
        raise UserError(_("“{text}” is not a region of Ukraine."), text=excerpt(text))
    return text and parse_region(text)


class Batches:
    """Take the statements first: they tell which enterprises' entries are wanted."""

    def __init__(self, readings: Sequence[Reading], region: str, report: Report) -> None:
        self._readings, self._region, self._report = readings, region, report
        self._kept: set[str] = set()

    def statements(self, progress: Progress = no_progress) -> Iterator[Sequence[Statement]]:
        statements, done = collect(self._readings), 0
        for chunk in _chunks(statements):
            kept = self._in_region(chunk) if self._region else chunk
            self._report.counts["other_regions"] += len(chunk) - len(kept)
            if kept:
                yield kept
            progress((done := done + len(chunk)) / len(statements))

    def entries(self) -> Iterator[Sequence[Entry]]:
        entries = [entry for reading in self._readings for entry in reading.entries]
        for chunk in _chunks(sorted(entries, key=attrgetter("edrpou"))):
            if kept := self._entries_in_region(chunk) if self._region else chunk:
                yield kept

    def _in_region(self, statements: Sequence[Statement]) -> list[Statement]:
        """One that names no region is where its enterprise's latest year, or the register, is."""
        placed = corrected(statements, keep=False)
        homes = _homes([s.edrpou for s in placed if not s.region])
        homes |= {s.edrpou: s.region for s in placed if s.region}
        regions = (s.region or homes.get(s.edrpou) for s in placed)
        kept = [s for s, region in zip(statements, regions, strict=True) if region == self._region]
        self._kept.update(s.edrpou for s in kept)
        return kept

    def _entries_in_region(self, entries: Sequence[Entry]) -> list[Entry]:
        homes = _homes([entry.edrpou for entry in entries])
        homes |= {e.edrpou: region_of(e.territory) for e in entries if e.territory}
        return [e for e in entries if e.edrpou in self._kept or homes.get(e.edrpou) == self._region]


def _homes(codes: Sequence[str]) -> dict[str, str | None]:
    return dict(Enterprise.objects.filter(pk__in=codes).values_list("pk", "region"))


def _chunks(items: Sequence[Item]) -> Iterator[Sequence[Item]]:
    """An enterprise's own stay together."""
    start = 0
    while start < len(items):
        end = start + CHUNK
        while end < len(items) and items[end].edrpou == items[end - 1].edrpou:
            end += 1
        yield items[start:end]
        start = end
