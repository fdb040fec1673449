"""A rating's cohort, classes and notes in the reader's words."""

from dataclasses import dataclass

from django.utils import translation
from django.utils.translation import gettext, gettext_lazy

from enterprises.models import SIZE_NAMES
from enterprises.reference import region_names, sector_names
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


def cohort_parts(cohort: Cohort) -> list[str]:
    parts = []
    if cohort.regions:
        regions = region_names()
        parts.append(", ".join(regions.get(code, code) for code in cohort.regions))
    if cohort.sectors:
        sectors = sector_names()
        parts.append(", ".join(f"{c} {sectors.get(c, '')}".strip() for c in cohort.sectors))
    if set(cohort.sizes) == set(SIZES[1:]):
        parts.append(gettext("Without micro enterprises"))
    elif 0 < len(cohort.sizes) < len(SIZES):
        parts.append(", ".join(str(SIZE_NAMES[size]) for size in SIZES if size in cohort.sizes))
    if cohort.enterprises:
        parts.append(gettext("Chosen enterprises: {count}").format(count=len(cohort.enterprises)))
    if cohort.top:
        parts.append(gettext("The {count} largest by revenue").format(count=cohort.top))
    return parts or [gettext("All enterprises")]


def default_name(methodology: Methodology, cohort: Cohort, in_language: str) -> str:
    with translation.override(in_language):
        return excerpt(" · ".join([str(methodology), *cohort_parts(cohort)]), 199)
