"""Who is expected to file for a year, and how far each has got."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from django.db import transaction
from django.db.models import QuerySet, TextChoices
from django.utils.translation import gettext, gettext_lazy, gettext_noop

from rating_site.accounts import audit
from rating_site.accounts.models import Role, User
from rating_site.language import language

from ...models import Enterprise, EuroRate, Filing, Origin, Region
from ...reference import sector_names
from ...register.facts import facts_of
from ...statements.packing import Columns
from ...statements.reference import SECTION_OF_DIVISION
from ...statements.register.territories import territory_name
from ...statements.sizes import SIZES, euro_rate, size_classes
from ..models import LIVE, Collection, Draft, Expected, State, Subject
from ..permissions import require
from ..transitions import checked_year

_CODES_PER_QUERY = 10_000


class Stage(TextChoices):
    NOT_STARTED = "not_started", gettext_lazy("Not started")
    DRAFT = "draft", gettext_lazy("Draft")
    RETURNED = "returned", gettext_lazy("Returned")
    SUBMITTED = "submitted", gettext_lazy("Awaiting review")
    ACCEPTED = "accepted", gettext_lazy("Accepted")


OWING = (Stage.NOT_STARTED, Stage.DRAFT, Stage.RETURNED)
_TONES = {Stage.RETURNED: "error", Stage.SUBMITTED: "warning", Stage.ACCEPTED: "success"}


@dataclass(frozen=True)
class Filer:
    collection: Collection
    enterprise: Enterprise
    raion: str
    stage: Stage
    has_errors: bool
    """A filing is stored, but cannot be rated. It counts as returned."""

    @property
    def section(self) -> str:
        return SECTION_OF_DIVISION.get(self.enterprise.kved[:2], "")

    @property
    def owes(self) -> bool:
        return self.stage in OWING

    @property
    def is_late(self) -> bool:
        return self.owes and self.collection.is_overdue

    @property
    def tone(self) -> str:
        return _TONES.get(self.stage, "quiet")


@transaction.atomic
def set_collection(
    *, year: int, deadline: date, expected: str, region: Region | None = None, user: User
) -> Collection:
    require(user, Role.ANALYST)
    terms = {"deadline": deadline, "expected": expected, "region": region}
    collection, _new = Collection.objects.update_or_create(year=checked_year(year), defaults=terms)
    template = gettext_noop("Set the deadline for {year} to {deadline}")
    params = {"year": year, "deadline": f"{deadline:%d.%m.%Y}"}
    audit.record(user, "collection.set", template, collection.get_absolute_url(), **params)
    return collection


def filers_of(collection: Collection, accountant: User | None = None) -> list[Filer]:
    """In the order of the alphabet. One that has closed by the deadline's year is not expected."""
    year = collection.year
    codes = _assigned(accountant) | (set() if accountant else _filed_before(collection))
    enterprises = Enterprise.objects.defer("search").in_bulk(ordered := sorted(codes))
    facts = facts_of(np.array([int(f"1{code}") for code in ordered], np.int64), year)
    filings = Filing.objects.filter(is_current=True, year=year).exclude(forms="")
    if len(codes) <= _CODES_PER_QUERY:
        filings = filings.filter(enterprise_id__in=codes)
    errors, drafted = dict(filings.values_list("enterprise_id", "has_errors")), _drafted(year)
    filers = [
        Filer(
            collection,
            enterprises[code],
            territory[:6] if len(territory) >= 6 else "",
            _stage(errors.get(code), drafted[code]),
            errors.get(code, False),
        )
        for code, territory, closed in zip(
            ordered, facts["territory"], facts["closed"], strict=True
        )
        if not 0 < closed <= max(year, collection.deadline.year)
    ]
    return sorted(filers, key=lambda filer: (filer.enterprise.sort_key, filer.enterprise.pk))


def tally(filers: Iterable[Filer], group: Callable[[Filer], str]) -> dict[str, Counter[Stage]]:
    """By group, with the unknown one last."""
    counts: dict[str, Counter[Stage]] = defaultdict(Counter)
    for filer in filers:
        counts[group(filer)][filer.stage] += 1
    return {code: counts[code] for code in sorted(counts, key=lambda code: (not code, code))}


def chosen(filers: Iterable[Filer], stage: str = "", **groups: str) -> list[Filer]:
    """`stage` may also be `owing`; `raion` and `section` may be `none`."""
    stages = OWING if stage == "owing" else (stage,)
    return [
        filer
        for filer in filers
        if (not stage or filer.stage in stages)
        and all((getattr(filer, by) or "none") == code for by, code in groups.items() if code)
    ]


def accountants_of(filers: Sequence[Filer]) -> dict[str, list[User]]:
    """By enterprise."""
    links = Enterprise.accountants.through.objects.select_related("user").order_by("pk")
    wanted, people = {filer.enterprise.pk for filer in filers}, defaultdict(list)
    for link in links.filter(user__is_active=True, user__role=Role.ACCOUNTANT):
        if link.enterprise_id in wanted:
            people[link.enterprise_id].append(link.user)
    return people


def _assigned(accountant: User | None) -> set[str]:
    people = [accountant] if accountant else User.objects.filter(role=Role.ACCOUNTANT)
    enterprises = Enterprise.objects.filter(accountants__in=people).exclude(origin=Origin.PUBLISHED)
    return set(enterprises.values_list("pk", flat=True))


def _filed_before(collection: Collection) -> set[str]:
    if collection.expected == Expected.ASSIGNED:
        return set()
    filings = Filing.objects.filter(is_current=True, year=collection.year - 1)
    if Filing.objects.filter(is_current=True, invented=False).exists():
        filings = filings.filter(invented=False)
    if collection.region_id:
        filings = filings.filter(region=collection.region_id)
    if collection.expected == Expected.LARGER:
        return _not_micro(filings, collection.year - 1)
    return set(filings.values_list("enterprise_id", flat=True))


def _not_micro(filings: QuerySet[Filing], year: int) -> set[str]:
    rows = list(filings.values_list("enterprise_id", "employees", "current"))
    lines, staff = Columns([bytes(row[2]) for row in rows]), np.array([r[1] for r in rows], float)
    sizes = size_classes(lines[1300], lines[2000], staff, euro_rate(EuroRate.by_year(), year))
    return {row[0] for row, size in zip(rows, sizes, strict=True) if size != SIZES[0]}


def _drafted(year: int) -> dict[str, set[str]]:
    drafts = Draft.objects.filter(year=year, subject=Subject.STATEMENT, status__in=LIVE)
    states = defaultdict(set)
    for code, status in drafts.values_list("edrpou", "status"):
        states[code].add(status)
    return states


def _stage(has_errors: bool | None, drafts: set[str]) -> Stage:
    """`has_errors` is None without a filing. A correction under way does not undo acceptance."""
    if has_errors is False:
        return Stage.ACCEPTED
    if State.SUBMITTED in drafts:
        return Stage.SUBMITTED
    if State.RETURNED in drafts or has_errors:
        return Stage.RETURNED
    return Stage.DRAFT if drafts else Stage.NOT_STARTED


def group_names() -> dict[str, Callable[[str], str]]:
    sections, unknown = sector_names(), gettext("Not stated")
    return {
        "raion": lambda code: territory_name(code, language()) if code[:2] == "UA" else unknown,
        "section": lambda code: sections.get(code, unknown),
    }
