"""The stored revisions of some enterprises, and what new statements would do to them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from .differences import Difference, Place, differences
from .models import Filing, Source, TakenBack, Upload
from .statements.collection import fill_gaps
from .statements.statement import Statement, merge_all

Key = tuple[str, int]


@dataclass
class Clash:
    """Storing `offered` would revert a correction that `filing` holds, or its withdrawal."""

    filing: Filing
    offered: Statement
    reverted: list[Difference]


@dataclass
class Effect:
    """Statements as they would stand, by what storing them would do."""

    added: list[Statement] = field(default_factory=list)
    changed: list[tuple[Statement, Statement]] = field(default_factory=list)
    """Before and after."""
    unchanged: list[Statement] = field(default_factory=list)
    clashes: list[Clash] = field(default_factory=list)
    resumed: list[Filing] = field(default_factory=list)
    """Those of the unchanged that an interrupted attempt at the same upload has stored."""
    earlier: Collection[Statement] = ()
    """Every year that these enterprises had stored."""

    @property
    def to_store(self) -> list[Statement]:
        return [*self.added, *(after for _before, after in self.changed)]


class Revisions:
    def __init__(self, codes: Collection[str]) -> None:
        self.of: dict[Key, dict[int, Filing]] = defaultdict(dict)
        """By revision."""
        self.current: dict[Key, Filing] = {}
        for filing in Filing.objects.filter(enterprise_id__in=list(codes)):
            self.of[filing.enterprise_id, filing.year][filing.revision] = filing
            if filing.is_current:
                self.current[filing.enterprise_id, filing.year] = filing
        self.statements = {key: filing.statement() for key, filing in self.current.items()}

    def numbers_for(self, key: Key) -> tuple[int, int | None]:
        """A new revision's own, and that of the one that it replaces."""
        if key not in self.of:
            return 1, None
        return max(self.of[key]) + 1, self.current[key].revision if key in self.current else None

    def last_word(self, key: Key) -> Filing | None:
        """The current revision, or the one that was withdrawn to leave none."""
        latest_first = (filing for _number, filing in sorted(self.of[key].items(), reverse=True))
        return next((f for f in latest_first if f.taken_back != TakenBack.UNDONE), None)

    def lineage(self, filing: Filing) -> Iterator[Filing]:
        """The revision, the one that it replaced, and so on."""
        revisions = self.of[filing.enterprise_id, filing.year]
        yield filing
        while filing.replaces:
            yield (filing := revisions[filing.replaces])

    def merged(self, statements: Sequence[Statement], *, whole: bool = False) -> list[Statement]:
        """Joined with what is stored. One that lacks a region or sector gets its enterprise's."""
        stored = self.statements
        if stored and not whole:
            joined = iter(merge_all([(stored[s.key], s) for s in statements if s.key in stored]))
            statements = [next(joined) if s.key in stored else s for s in statements]
        given = {statement.key for statement in statements} if stored else ()
        fill_gaps([*statements, *(replace(s) for key, s in stored.items() if key not in given)])
        return list(statements)

    def effect_of(
        self,
        merged: Sequence[Statement],
        *,
        upload: Upload | None = None,
        invented: bool = False,
        guarded: bool = True,
    ) -> Effect:
        """When `guarded`, what was done by hand is not reverted."""
        if not self.of:
            return Effect(added=list(merged))
        effect = Effect(earlier=self.statements.values())
        for statement in merged:
            old = self.statements.get(key := statement.key)
            if old == statement and self.current[key].invented == invented:
                effect.unchanged.append(statement)
                if upload and self.current[key].upload_id == upload.pk:
                    effect.resumed.append(self.current[key])
            elif guarded and key in self.of and (clash := self._clash(statement)):
                effect.clashes.append(clash)
            elif old:
                effect.changed.append((old, statement))
            else:
                effect.added.append(statement)
        return effect

    def _clash(self, offered: Statement) -> Clash | None:
        if not (filing := self.current.get(offered.key)):
            return self._revival(offered)
        lineage = list(self.lineage(filing))
        if not any(revision.source == Source.HAND for revision in lineage):
            return None
        found, corrected = differences(filing.statement(), offered), _corrected_places(lineage)
        reverted = [difference for difference in found if difference.place in corrected]
        spoils = offered.has_errors and not filing.has_errors and filing.source == Source.HAND
        return Clash(filing, offered, reverted or found) if reverted or spoils else None

    def _revival(self, offered: Statement) -> Clash | None:
        """Other figures than were withdrawn are a new filing, and welcome."""
        if not (withdrawn := self.last_word(offered.key)):
            return None
        is_old = any(bytes(old.current) == offered.current for old in self.lineage(withdrawn))
        return Clash(withdrawn, offered, []) if is_old else None


def _corrected_places(lineage: Sequence[Filing]) -> set[Place]:
    """Where the first of the lineage holds what a person put there."""
    corrected: set[Place] = set()
    overridden: set[Place] = set()
    statements = [filing.statement() for filing in lineage]
    for filing, after, before in zip(lineage, statements, [*statements[1:], None], strict=True):
        found = differences(before, after)
        if filing.source != Source.HAND:
            overridden |= {difference.place for difference in found}
            continue
        # A total that merely followed a corrected item may follow another item too.
        has_items = any(d.is_line and not d.is_total for d in found)
        own = [
            d for d in found if not (d.is_total and has_items) and (before or d.part != "header")
        ]
        corrected |= {difference.place for difference in own} - overridden
    return corrected
