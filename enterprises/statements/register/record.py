"""What holds for an enterprise when its sources differ: analyst, table, filing, then a guess."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any, NamedTuple

from ..problems import HEADER_FAULTS
from ..statement import Statement
from .entry import Entry, Source
from .guessing import DEFENCE_SECTORS, guess_type, is_military
from .legal_forms import type_of_legal_form
from .new_sectors import DEFENCE_CODES, filed_code
from .territories import region_of, territory_of_region
from .types import NONPROFIT, PRIVATE

NOW = 9999
"""As a year: the latest that is known."""
CORRECTORS = (Source.ANALYST, Source.TABLE)


class Said(NamedTuple):
    value: Any
    source: Source | None


class YearFacts(NamedTuple):
    territory: str
    type: str
    type_is_guessed: bool


@dataclass(slots=True)
class Record:
    """One enterprise's statements, by year, and its entries, in the order that they came."""

    statements: Sequence[Statement] = ()
    entries: Sequence[Entry] = ()

    def said(self, fact: str, year: int = NOW) -> Said:
        """Of a name, a sector, or a fact that only entries give."""
        for source in CORRECTORS:
            if values := self._values(fact, source, year):
                return Said(values[0], source)
        filed = (
            self._filed(fact, year)
            if fact in ("name", "kved")
            else next(iter(self._values(fact, Source.FILING, year)), None)
        )
        if filed not in (None, ""):
            return Said(filed, Source.FILING)
        return next(self._later(fact), Said(None, None))

    def territory(self, year: int = NOW) -> Said:
        """A lesser source, or another year, still tells where within the winner's it lies."""
        region = territory_of_region(self._filed("region", year))
        if not self.entries:
            return Said(region, Source.FILING if region else None)
        found = [Said(v, s) for s in CORRECTORS for v in self._values("territory", s, year)]
        found += [Said(region, Source.FILING)] if region else []
        found += [Said(v, Source.FILING) for v in self._values("territory", Source.FILING, year)]
        best = Said("", None)
        for said in (*found, *self._later("territory")):
            if len(said.value) > len(best.value) and said.value.startswith(best.value):
                best = said
            if best.source == Source.ANALYST:
                break
        return best

    def type(self, year: int = NOW) -> Said:
        if not self.entries:
            return Said(guess_type(self._filed("name"), self._filed("kved")), Source.GUESS)
        guess = guess_type(self.said("name").value or "", self.said("kved").value or "")
        stated, owner, form = (self.said(fact, year) for fact in ("type", "owner", "legal_form"))
        implied = Said(type_of_legal_form(form.value), form.source)
        if stated.value:
            return stated
        if implied.value == NONPROFIT:
            return implied
        # A hospital has the legal form of any municipal enterprise.
        if guess == NONPROFIT and implied.value != PRIVATE:
            return Said(guess, Source.GUESS)
        return next((s for s in (owner, implied) if s.value), Said(guess, Source.GUESS))

    def closed(self) -> int | None:
        return (self.said("closed").value or None) if self.entries else None

    def hidden(self) -> Said:
        """For every year at once, because an enterprise's pages show them all."""
        said = self.said("hidden") if self.entries else Said(None, None)
        if said.value or said.source in CORRECTORS:
            return said
        sources: list[Statement | Entry] = [*self.statements, *self.entries]
        is_defence = any(each.kved in DEFENCE_SECTORS for each in sources)
        is_defence |= any(filed_code(s) in DEFENCE_CODES for s in self.statements if s.problems)
        names = {each.name for each in sources if each.name}
        return Said(is_defence or any(map(is_military, names)), Source.GUESS)

    def facts(self, year: int = NOW) -> YearFacts:
        type_ = self.type(year)
        return YearFacts(self.territory(year).value, type_.value, type_.source == Source.GUESS)

    def sources(self) -> dict[str, Source | None]:
        """Of each fact that an analyst can correct."""
        hidden = self.hidden()
        return {
            "name": self.said("name").source,
            "kved": self.said("kved").source,
            "territory": self.territory().source,
            "type": self.type().source,
            "closed": self.said("closed").source,
            "hidden": hidden.source if hidden.value or hidden.source != Source.GUESS else None,
        }

    def turning_years(self) -> list[int]:
        """The years whose facts may differ from the year before's."""
        years = {entry.year for entry in self.entries if entry.year}
        if years or len({statement.region for statement in self.statements}) > 1:
            years |= {statement.year for statement in self.statements}
        return sorted(years)

    def corrections(self, year: int) -> dict[str, Any]:
        """The fields of that year's statement that an analyst or a table overrules."""
        fields: dict[str, Any] = {}
        for source in reversed(CORRECTORS):
            if kveds := self._values("kved", source, year):
                fields["kved"] = kveds[0]
            if places := self._values("territory", source, year):
                fields["region"] = region_of(places[0])
            for entry in self.entries:
                if entry.source == source and entry.employees and entry.year == year:
                    fields["employees"] = entry.employees
        return fields

    def corrected(self, statement: Statement) -> Statement:
        """The very same statement, if the register has nothing to change in it."""
        fields = self.corrections(statement.year)
        if not statement.employees:
            counts = [e.employees for e in self.entries if e.employees and not e.year]
            fields = {"employees": counts[-1], **fields} if counts else fields
        problems = tuple(p for p in statement.problems if HEADER_FAULTS.get(p.code) not in fields)
        fields["problems"] = problems
        if all(getattr(statement, name) == value for name, value in fields.items()):
            return statement
        return replace(statement, **fields)

    def _values(self, fact: str, source: Source, year: int) -> list[Any]:
        """What the source says of that year, the one that counts first.

        An analyst's last word counts. Files may come in any order, so there the latest year
        counts, among those that came after the last entry for every year.
        """
        entries = [
            entry
            for entry in self.entries
            if entry.source == source
            and getattr(entry, fact) is not None
            and (entry.year or 0) <= year
        ]
        if len(entries) > 1 and source != Source.ANALYST:
            start = max((at for at, entry in enumerate(entries) if not entry.year), default=0)
            entries[start:] = sorted(entries[start:], key=lambda entry: entry.year or 0)
        return [getattr(entry, fact) for entry in reversed(entries)]

    def _later(self, fact: str) -> Iterator[Said]:
        """What filings say of any year, the earliest first: better than nothing."""
        entries = [e for e in self.entries if e.source == Source.FILING]
        for entry in sorted(entries, key=lambda entry: entry.year or 0):
            if (value := getattr(entry, fact)) is not None:
                yield Said(value, entry.source)

    def _filed(self, field: str, year: int = NOW) -> str:
        """In the latest statement up to that year that has it; else in the earliest."""
        found = ""
        for statement in self.statements:
            if found and statement.year > year:
                break
            found = getattr(statement, field) or found
        return found


def records_of(statements: Iterable[Statement], entries: Iterable[Entry]) -> dict[str, Record]:
    filed, entered = defaultdict(list), defaultdict(list)
    for statement in sorted(statements, key=attrgetter("year")):
        filed[statement.edrpou].append(statement)
    for entry in entries:
        entered[entry.edrpou].append(entry)
    return {code: Record(filed.get(code, ()), entered.get(code, ())) for code in filed | entered}


def apply_entries(statements: Sequence[Statement], entries: Sequence[Entry]) -> list[Statement]:
    """For rating files with no database: the statements as the tables among them correct them."""
    records = records_of((), (entry for entry in entries if entry.source in CORRECTORS))

    def applied(statement: Statement, record: Record) -> Statement:
        name = record.said("name", statement.year).value or statement.name
        return replace(record.corrected(statement), name=name)

    return [applied(s, records[s.edrpou]) if s.edrpou in records else s for s in statements]
