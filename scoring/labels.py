"""A rating's cohort, classes and notes in the reader's words."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from django.utils import translation
from django.utils.translation import gettext, gettext_lazy

from enterprises.models import SIZE_NAMES, TYPE_LABELS
from enterprises.reference import region_names, sector_names
from enterprises.statements.register.territories import region_of, territory_name
from enterprises.statements.register.types import BUSINESSES, TYPES
from enterprises.statements.sizes import SIZES
from rating_site.language import language
from rating_site.messages import excerpt

from .engine.cohort import Cohort
from .engine.declaration import Method
from .models import Methodology

NOTE_NAMES = {
    "invalid": gettext_lazy("The statement has an error"),
    "no_assets": gettext_lazy("No assets"),
    "no_revenue": gettext_lazy("No revenue"),
    "no_results": gettext_lazy("No statement of financial results"),
    "too_few_peers": gettext_lazy("Too few enterprises to compare with"),
    "low_coverage": gettext_lazy("Too few indicators are known"),
}
Lookup = Callable[[], Mapping[str, str]]

MAX_TITLE = 70
_MARKS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")
_TONES = {1: (2,), 2: (0, 4), 3: (0, 2, 4), 4: (0, 1, 3, 4)}


@dataclass(frozen=True)
class ShownGrade:
    """A class, as `parts/grade.html` shows it."""

    position: int
    id: str
    name: str
    bound: float | None
    mark: str
    tone: int
    """From 0, the best, to 4."""


def grades_of(method: Method) -> list[ShownGrade]:
    count = len(method.classes)
    tones = _TONES.get(count) or [round(4 * position / (count - 1)) for position in range(count)]
    return [
        ShownGrade(at, grade.id, grade.name.in_language(language()), grade.bound, _MARKS[at], tone)
        for at, (grade, tone) in enumerate(zip(method.classes, tones, strict=True))
    ]


def cohort_parts(
    cohort: Cohort, regions: Lookup = region_names, sectors: Lookup = sector_names
) -> list[str]:
    parts = [", ".join(_places(cohort, regions))]
    if cohort.sectors:
        names = sectors()
        parts.append(", ".join(f"{c} {names.get(c, '')}".strip() for c in cohort.sectors))
    parts += [_types(cohort), _sizes(cohort), _picked(cohort)]
    parts = list(filter(None, parts)) or [gettext("All enterprises")]
    return [*parts, gettext("Each compared with its own sector")] if cohort.peers else parts


def default_name(methodology: Methodology, cohort: Cohort, in_language: str) -> str:
    """One line: the method, then as much of the cohort as fits. Pages give all of it below."""
    with translation.override(in_language):
        places, title = _places(cohort), excerpt(str(methodology), MAX_TITLE - 1)
        several = gettext("Territories: {count}").format(count=len(places))
        top = gettext("Top {count}").format(count=cohort.top) if cohort.top else _picked(cohort)
        wordings = [
            [top],
            [", ".join(places), several if len(places) > 1 else ""],
            _sectors_briefly(cohort),
            [_types(cohort)],
            [_sizes(cohort)],
        ]
        for ways in wordings:
            longer = (f"{title} · {way}" for way in ways if way)
            title = next((each for each in longer if len(each) <= MAX_TITLE), title)
        return title


def _places(cohort: Cohort, names: Lookup = region_names) -> list[str]:
    regions, narrowed = names() if cohort.regions else {}, set(map(region_of, cohort.territories))
    whole = [regions.get(code, code) for code in cohort.regions if code not in narrowed]
    return whole + [territory_name(code, language()) for code in cohort.territories]


def _sectors_briefly(cohort: Cohort) -> list[str]:
    """Ways to name them, from the clearest to the shortest."""
    if not cohort.sectors:
        return []
    codes = gettext("КВЕД {codes}").format(codes=excerpt(", ".join(cohort.sectors), 20))
    name = sector_names().get(cohort.sectors[0]) if len(cohort.sectors) == 1 else None
    return [name, codes] if name else [codes]


def _types(cohort: Cohort) -> str:
    if set(cohort.types) == set(BUSINESSES):
        return gettext("Businesses only")
    return ", ".join(str(TYPE_LABELS[each]) for each in TYPES if each in cohort.types)


def _sizes(cohort: Cohort) -> str:
    if set(cohort.sizes) == set(SIZES[1:]):
        return gettext("Without micro enterprises")
    chosen = [str(SIZE_NAMES[size]) for size in SIZES if size in cohort.sizes]
    return ", ".join(chosen) if len(chosen) < len(SIZES) else ""


def _picked(cohort: Cohort) -> str:
    parts = []
    if cohort.enterprises:
        parts.append(gettext("Chosen enterprises: {count}").format(count=len(cohort.enterprises)))
    if cohort.top:
        parts.append(gettext("The {count} largest by revenue").format(count=cohort.top))
    return " · ".join(parts)
