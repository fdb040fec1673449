"""The state's open-data archive: every enterprise's XML filings, read a batch at a time."""

import io
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from operator import attrgetter
from typing import BinaryIO, NamedTuple

from rating_site.messages import Message
from rating_site.messages import gettext_noop as _

from ..catalogue import FORM_IDS, Kind
from ..identifiers import part_of
from ..problems import Problem
from ..register.entry import Entry
from ..source import Options, Progress, Reading, Refusal, UnreadableError, no_progress
from ..statement import Statement
from . import archive
from .declar import Declared, assemble_declared, declared_in
from .signature import signed_content
from .state_members import Member, contents, list_members
from .xml import filing_in

BATCH = 40_000
"""Enterprises whose statements are in memory together."""
_ASSEMBLED_AT_ONCE = 2000
_SUMMARY = {
    "files": _("Filings in the state's archive: {count}."),
    "forms": _("Skipped, as forms that are not needed: {count}."),
    "periods": _("Skipped, as not for a whole year: {count}."),
    "persons": _("Skipped, as filed under a person's tax number: {count}."),
    "regions": _("Skipped, as filed in other regions: {count}."),
    "versions": _("Sent more than once, so that only the latest version counts: {count}."),
}

ReadMember = Callable[[BinaryIO, str], list[Reading]]


class _Version(NamedTuple):
    order: tuple[str, str, int, str]
    statement: Statement
    entries: list[Entry]


@dataclass
class StateArchive:
    """Or several, where a year came as an archive for each form."""

    members: list[Member]
    options: Options
    read_other: ReadMember
    """For a member that is not a plain or signed XML filing."""

    def choose(self, region: str = "") -> list[Message]:
        """Keep the members that are wanted, and say what became of the others."""
        named = [member for member in self.members if member.code]
        # One that has moved is read wholly, so that its latest version decides where it is.
        local = {member.code for member in named if member.region == region} if region else None
        skipped, kept = Counter({"files": len(named)}), []
        for member in named:
            if reason := _reason_to_skip(member, local):
                skipped[reason] += 1
            else:
                kept.append(member)
        skipped["versions"] = len(kept) - len({(m.code, m.year, m.form) for m in kept})
        part, parts = self.options.share or (0, 1)
        strangers = [member for member in self.members if not member.code and not part]
        self.members = strangers + sorted(
            (m for m in kept if parts == 1 or part_of(m.code, parts) == part),
            key=attrgetter("code"),
        )
        return [
            Message(t, {"count": float(skipped[key])})
            for key, t in _SUMMARY.items()
            if skipped[key]
        ]

    def batches(self) -> list[list[Member]]:
        """An enterprise's members are all in one. The same archive always gives the same."""
        batches: list[list[Member]] = []
        for count, (_code, own) in enumerate(groupby(self.members, attrgetter("code"))):
            if count % BATCH == 0:
                batches.append([])
            batches[-1] += own
        return batches

    def read(self, batch: Sequence[Member], progress: Progress = no_progress) -> Reading:
        """Only the latest version of each form, in order of time. A bad member is a refusal."""
        reading, waiting = Reading(""), []
        versions: list[_Version] = []
        failures: list[tuple[Member, Message]] = []
        for done, (member, content) in enumerate(contents(batch)):
            try:
                if isinstance(content, UnreadableError):
                    raise content
                if declared := self._declared(content):
                    waiting.append((member, declared))
                else:
                    versions += self._other(member, content, reading, failures)
            except archive.LimitError:
                raise
            except UnreadableError as error:
                failures.append((member, error.message))
            if len(waiting) == _ASSEMBLED_AT_ONCE:
                versions += _assembled(waiting, reading)
                waiting = []
                progress(done / len(batch))
        latest = list(_latest([*versions, *_assembled(waiting, reading)]))
        reading.statements = [version.statement for version in latest]
        reading.entries += {(e.edrpou, e.year): e for v in latest for e in v.entries}.values()
        reading.refusals += _refusals(failures, latest)
        return reading

    def _declared(self, content: bytes) -> Declared | None:
        root = filing_in(content)
        if root is None and not content.startswith(archive.ZIP_SIGNATURES):
            root = filing_in(signed_content(io.BytesIO(content)) or b"")
        return None if root is None else declared_in(root, self.options)

    def _other(
        self, member: Member, content: bytes, whole: Reading, failures: list[tuple[Member, Message]]
    ) -> Iterator[_Version]:
        for reading in self.read_other(io.BytesIO(content), member.name):
            if reading.error:
                failures.append((member, reading.error.message))
            whole.refusals += reading.refusals
            whole.entries += reading.entries
            whole.notices += [
                Message("{file}: {reason}", {"file": reading.file, "reason": notice})
                for notice in reading.notices
            ]
            yield from (
                _Version((member.received, "", 0, s.file), s, []) for s in reading.statements
            )


def members_of_state(name: str, stream: BinaryIO) -> list[Member]:
    """Nothing, unless it is a ZIP most of whose files are named as the state names them."""
    stream.seek(0)
    if not stream.read(4).startswith(archive.ZIP_SIGNATURES):
        return []
    members = list_members(name, stream)
    return members if 2 * sum(1 for member in members if member.code) > len(members) else []


def _reason_to_skip(member: Member, local: set[str] | None) -> str:
    if local is not None and member.code not in local:
        return "regions"
    if member.form not in FORM_IDS:
        return "forms"
    if member.month != "12":
        return "periods"
    return "persons" if len(member.code) > 9 else ""


def _assembled(waiting: Sequence[tuple[Member, Declared]], whole: Reading) -> list[_Version]:
    reading = Reading("")
    entries = assemble_declared(reading, [declared for _member, declared in waiting])
    whole.sector_names |= reading.sector_names
    for notice in reading.notices:
        whole.notify(notice)
    for refusal in reading.refusals:
        whole.refusals.append(replace(refusal, file=waiting[refusal.row or 0][0].name, row=None))
    versions = []
    for statement, said in zip(reading.statements, entries, strict=True):
        member, declared = waiting[statement.row or 0]
        statement.file, statement.row = member.name, None
        # A day of filling, where the name has no time, sorts before any time of that day.
        order = (
            member.received or declared.filled,
            declared.filled,
            declared.counter,
            statement.file,
        )
        versions.append(_Version(order, statement, said))
    return versions


def _latest(versions: list[_Version]) -> Iterator[_Version]:
    by_key = defaultdict(list)
    for version in sorted(versions, key=attrgetter("order")):
        by_key[version.statement.key].append(version)
    for own in by_key.values():
        if len(own) == 1 or any(version.statement.given for version in own):
            yield from own
            continue
        last = {form: version for version in own for form in version.statement.forms}
        # A short statement that came last replaces the full one, with its cash flow.
        if "2" in last and last["2"].statement.kind != Kind.FULL:
            last.pop("3", None)
        yield from (version for version in own if any(version is each for each in last.values()))


def _refusals(failures: list[tuple[Member, Message]], latest: list[_Version]) -> Iterator[Refusal]:
    """A statement whose later version is lost is kept, but must not pass for the last word."""
    spoilt = {member.code for member, _reason in failures}
    older = defaultdict(list)
    for version in latest:
        if version.statement.edrpou in spoilt:
            older[version.statement.edrpou, str(version.statement.year)].append(version)
    for member, reason in failures:
        yield Refusal(member.name, None, "", Problem("bad_member", {"reason": reason}))
        forms = set(FORM_IDS[member.form][1]) if member.code else set()
        for order, statement, _entries in older[member.code, member.year]:
            if forms & set(statement.forms) and order[0] < member.received:
                statement.problems += (Problem("later_version_lost"),)
