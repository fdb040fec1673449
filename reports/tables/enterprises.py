"""What pages need to know of very many enterprises, beyond their scores."""

from collections.abc import Iterable

import numpy as np
from django.db.models import QuerySet

from enterprises.filings import filings_version
from enterprises.models import Enterprise, Filing
from enterprises.register.facts import register_version
from enterprises.statements.packing import Flags, Integers
from scoring.engine.filings import code_of, find, keys_of
from scoring.visibility import VisibleRun

from .roster import kept, roster

_CODES_IN_A_QUERY = 10_000


def in_name_order() -> QuerySet[Enterprise]:
    return Enterprise.objects.order_by("sort_key", "edrpou")


def filed_among(codes: Iterable[str], year: int) -> set[str]:
    filings = Filing.objects.filter(is_current=True, year=year, enterprise_id__in=list(codes))
    return set(filings.values_list("enterprise_id", flat=True))


def not_filed(shown: VisibleRun, year: int) -> Flags:
    """Over the roster: in the rating the year before, and with no filing for this year.

    Leaving the cohort, by shrinking or moving, is not a failure to file.
    """
    frame = roster(shown, year)
    gone = frame["gone"].to_numpy() & shown.has_statements

    def look() -> Flags:
        if gone.sum() <= _CODES_IN_A_QUERY:
            filed: Iterable[str] = filed_among(map(code_of, frame.index[gone]), year)
        else:
            filings = Filing.objects.filter(is_current=True, year=year)
            filed = filings.values_list("enterprise_id", flat=True)
        return np.asarray(gone & ~frame.index.isin(keys_of(filed)))

    return kept(shown, ("not filed", year, filings_version()), look)


def name_order(shown: VisibleRun, keys: Integers) -> Integers:
    """The positions of the roster's `keys`, in the order of the Ukrainian alphabet."""

    def look() -> Integers:
        enterprises = in_name_order()
        if len(keys) <= _CODES_IN_A_QUERY:
            enterprises = enterprises.filter(pk__in=list(map(code_of, keys)))
        rows, present = find(keys, keys_of(enterprises.values_list("pk", flat=True)))
        return np.asarray(rows[present])

    return kept(shown, ("names", register_version()), look)
