"""Entries and filings, read back as the records that decide what holds."""

from collections.abc import Collection

from ..models import Filing, RegisterEntry
from ..statements.register.entry import Entry, Source
from ..statements.register.record import Record, records_of
from ..statements.statement import Statement


def stored_entries(codes: Collection[str], sources: Collection[Source] = ()) -> list[Entry]:
    rows = RegisterEntry.objects.filter(enterprise_id__in=list(codes), taken_back=False)
    if sources:
        rows = rows.filter(source__in=sources)
    found = rows.order_by("pk").values_list("enterprise_id", "year", "source", "facts")
    return [Entry(code, year, Source(source), **facts) for code, year, source, facts in found]


def current_statements(codes: Collection[str]) -> list[Statement]:
    filings = Filing.objects.filter(enterprise_id__in=list(codes), is_current=True)
    return [filing.statement() for filing in filings]


def record_of(edrpou: str) -> Record:
    return records_of(current_statements([edrpou]), stored_entries([edrpou])).get(edrpou, Record())
