"""Which enterprises of a rating a URL asks for, and in what order. Pages and exports share it."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import urlencode

import numpy as np
import pandas as pd
from django.http import QueryDict
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _

from enterprises.models import SIZE_NAMES, TYPE_LABELS
from enterprises.statements.identifiers import parse_region, parse_sector
from enterprises.statements.packing import Flags, Integers
from rating_site.messages import UserError, excerpt
from rating_site.parameters import is_code
from scoring.engine.filings import code_of, key_of
from scoring.models import YearResult
from scoring.visibility import VisibleRun

from .groups import has_groups
from .name_index import MAX_QUERY_LENGTH
from .names import UNSTATED, Names
from .ordering import order, sorts
from .predicates import of_grades, territory_filter, within
from .roster import roster, usual_year, year_before
from .search import search
from .statuses import status_names, with_status

MOST_PICKS = 6


@dataclass(frozen=True)
class Selection:
    """An empty field does not limit."""

    shown: VisibleRun
    year: int
    region: str = ""
    sector: str = ""
    size: str = ""
    territory: str = ""
    """As `territory_filter` gives it."""
    type: str = ""
    grade: str = ""
    """A class's id. In a URL it is `class`."""
    status: str = ""
    q: str = ""
    sort: str = "place"
    show: str = "score"
    picks: tuple[int, ...] = ()
    """The keys of the ticked enterprises. In a URL each is a `pick`."""
    names: Names = field(default_factory=Names, compare=False)

    @classmethod
    def of(cls, shown: VisibleRun, params: Mapping[str, Any]) -> "Selection":
        """Raises UserError for a value that means nothing, so no filter is dropped unseen."""

        def read(name: str, parse: Callable[[str], str]) -> str:
            text = str(params.get(name) or "").strip()
            if text and not (parsed := parse(text)):
                template = _("This rating has no “{value}” for the parameter “{name}”.")
                raise UserError(template, name=name, value=excerpt(text))
            return parsed if text else ""

        orders = [sign + sort for sort in sorts(shown) for sign in ("", "-")]
        year = int(read("year", _one_of(list(map(str, shown.years)))) or usual_year(shown))
        return cls(
            shown,
            year,
            region=read("region", lambda text: text if text == UNSTATED else parse_region(text)),
            sector=read("sector", lambda text: text if text == UNSTATED else parse_sector(text)),
            size=read("size", _one_of(SIZE_NAMES)),
            territory=read("territory", territory_filter),
            type=read("type", _one_of(TYPE_LABELS)),
            grade=read("class", _one_of([grade.id for grade in shown.grades])),
            status=read("status", _one_of(status_names(shown))),
            q=read("q", lambda text: text[:MAX_QUERY_LENGTH]),
            sort=read("sort", _one_of(orders)) or "place",
            show=read("show", _one_of(displays(shown))) or "score",
            picks=_picks(roster(shown, year).index, params),
        )

    @property
    def result(self) -> YearResult:
        return self.shown.results[self.year]

    @property
    def year_before(self) -> int | None:
        return year_before(self.shown, self.year)

    @property
    def limits(self) -> tuple[str, str, str, str, str]:
        return self.region, self.sector, self.size, self.territory, self.type

    @property
    def scope(self) -> "Selection":
        """Its year and `limits` alone."""
        return Selection(self.shown, self.year, *self.limits, names=self.names)

    @property
    def ranked_sector(self) -> str:
        """The sector within which places are given: the chosen one, if sectors are the peers."""
        return self.sector if self.shown.has_sector_peers and self.sector != UNSTATED else ""

    def but(self, **changes: Any) -> "Selection":
        return replace(self, **changes)

    def within(self, table: pd.DataFrame) -> Flags:
        """The rows of a roster, or of a year's `members`, that are within its `limits`."""
        return within(table, *([limit] if limit else [] for limit in self.limits))

    def mask(self) -> Flags:
        """Over the roster."""
        frame = roster(self.shown, self.year)
        wanted = self.within(frame)
        if self.grade:
            wanted &= of_grades(frame, self.shown.method, [self.grade])
        if self.status:
            wanted &= with_status(self.shown, self.year, self.status)
        if self.q:
            wanted &= frame.index.isin(search(self.q))
        return wanted

    def count(self) -> int:
        return int(np.count_nonzero(self.mask()))

    def keys(self) -> Integers:
        """The table's rows, in order."""
        positions = order(self.shown, self.year, self.sort, self.ranked_sector)
        keys = roster(self.shown, self.year).index.to_numpy()
        return np.asarray(keys[positions[self.mask()[positions]]])

    def description(self) -> list[str]:
        """Its filters in words."""
        grades = {grade.id: grade.name for grade in self.shown.grades}
        parts = [
            self.region and self.names.region(self.region),
            self.territory and self.names.territory(self.territory),
            self.sector and self.names.sector(self.sector),
            self.size and str(SIZE_NAMES[self.size]),
            self.type and str(TYPE_LABELS[self.type]),
            self.grade and gettext("Class: {name}").format(name=grades[self.grade]),
            self.status and status_names(self.shown)[self.status],
            self.q and gettext("Search: {text}").format(text=self.q),
        ]
        return [part for part in parts if part]

    def places_meaning(self) -> str:
        if not self.ranked_sector:
            words = gettext(
                "Places are for %(year)s, among all the rated enterprises. "
                "Filters do not change them."
            )
            return words % {"year": self.year}
        words = gettext("Places are for {year}, within the sector “{sector}”.")
        return words.format(year=self.year, sector=self.names.sector(self.sector))

    def query(self) -> str:
        """What `of` reads back, with `edition`. Defaults are left out."""
        params = {
            "edition": self.shown.choice,
            "year": self.year != usual_year(self.shown) and self.year,
            "region": self.region,
            "sector": self.sector,
            "size": self.size,
            "territory": self.territory,
            "type": self.type,
            "class": self.grade,
            "status": self.status,
            "q": self.q,
            "sort": self.sort != "place" and self.sort,
            "show": self.show != "score" and self.show,
            "pick": list(map(code_of, self.picks)),
        }
        return urlencode({name: value for name, value in params.items() if value}, doseq=True)

    def url(self, page: str = "rating", *args: str) -> str:
        path = reverse(page, args=[self.shown.rating.pk, *args])
        return f"{path}?{self.query()}".removesuffix("?")


def displays(shown: VisibleRun) -> dict[str, str]:
    """What `?show=` can put into the table's cells."""
    names = {"score": gettext("Score"), "place": gettext("Place")}
    if shown.grades:
        names["class"] = gettext("Class")
    if has_groups(shown):
        names["groups"] = gettext("Groups")
    return names


def _one_of(allowed: Collection[str]) -> Callable[[str], str]:
    return lambda text: text if text in allowed else ""


def _picks(members: pd.Index, params: Mapping[str, Any]) -> tuple[int, ...]:
    given = params.getlist("pick") if isinstance(params, QueryDict) else params.get("pick", ())
    codes = list(dict.fromkeys([given] if isinstance(given, str) else given))
    if len(codes) > MOST_PICKS:
        raise UserError(_("Choose no more than {count} enterprises."), count=MOST_PICKS)
    for code in codes:
        if not (is_code(code) and key_of(code) in members):
            raise UserError(_("Enterprise “{code}” is not in this rating."), code=excerpt(code))
    return tuple(map(key_of, codes))
