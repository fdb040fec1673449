"""What every file says about its rating: cautions, edition, cohort and method."""

from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext

from rating_site.templatetags.formats import number, percent, text
from scoring.results.standing import GOOD_COVERAGE
from scoring.visibility import VisibleRun

from ..tables.groups import level_meaning
from ..tables.names import class_range
from ..tables.notices import notices_of
from ..tables.ordering import GROUP
from ..tables.selection import Selection
from .sheet import About, Fact


def about(selection: Selection) -> About:
    shown = selection.shown
    facts = [*rating_facts(shown), *_selection_facts(selection)]
    method = method_facts(shown) + _indicators(shown)
    return About(str(shown.rating), cautions(shown), facts, method, reading_notes(selection))


def cautions(shown: VisibleRun) -> list[str]:
    return [notice.text for notice in notices_of(shown)]


def day(moment: datetime | None = None) -> str:
    return f"{timezone.localtime(moment):%d.%m.%Y}"


def state(shown: VisibleRun) -> str:
    if not shown.edition:
        return gettext("Draft")
    values = {"number": shown.edition.number, "date": day(shown.edition.published_at)}
    return gettext("Edition %(number)s of %(date)s") % values


def rating_facts(shown: VisibleRun) -> list[Fact]:
    methodology = shown.run.methodology
    method = gettext("{name}, version {version}")
    return [
        (gettext("Method"), method.format(name=methodology, version=methodology.version)),
        (gettext("Cohort"), " · ".join(shown.cohort_parts)),
        (gettext("Years"), ", ".join(map(str, shown.years))),
        (gettext("Edition"), state(shown)),
        (gettext("Fingerprint"), shown.run.fingerprint),
        (gettext("File made"), f"{timezone.localtime():%d.%m.%Y %H:%M}"),
    ]


def _selection_facts(selection: Selection) -> list[Fact]:
    return [
        (gettext("Year"), str(selection.year)),
        (gettext("Filters"), " · ".join(selection.description()) or gettext("No filters")),
        (gettext("Order of rows"), order_name(selection)),
        (gettext("Enterprises in the selection"), number(selection.count())),
    ]


def order_name(selection: Selection) -> str:
    sort = selection.sort.removeprefix("-")
    by_group = gettext("By the group “{name}”")
    names = {
        "place": gettext("By place"),
        "name": gettext("By name"),
        "change": gettext("By places gained"),
        "revenue": gettext("By revenue, largest first"),
        "employees": gettext("By employees, most first"),
        **{GROUP + g.id: by_group.format(name=text(g.name)) for g in selection.shown.method.groups},
    }
    name = names.get(sort) or gettext("By place in {year}").format(year=sort)
    return name if sort == selection.sort else gettext("{order} (reversed)").format(order=name)


def reading_notes(selection: Selection) -> list[str]:
    places = gettext(
        "Places are for %(year)s, among all the rated enterprises. Filters do not change them."
    )
    notes = [places % {"year": selection.year}, *direction(selection.shown)]
    if selection.shown.has_statements:
        coverage = gettext("Data is marked incomplete when coverage is under %(share)s.")
        notes += [range_note(selection.result.interval_kind)]
        notes += [coverage % {"share": percent(GOOD_COVERAGE)}]
    if selection.show == "groups":
        notes.append(level_meaning(selection.shown.method))
    return notes


def direction(shown: VisibleRun) -> list[str]:
    return [gettext("A lower score is better.")] if shown.method.lower_is_better else []


def range_note(interval_kind: str) -> str:
    if interval_kind == "weights":
        return gettext(
            "A place stays within its range in nine trials of ten when the method’s weights "
            "are varied."
        )
    return gettext("A place stays within its range when one indicator at a time is left out.")


def method_facts(shown: VisibleRun) -> list[Fact]:
    method = shown.method
    classes = [
        f"{grade.mark}. {grade.name} {class_range(shown, grade.position)}" for grade in shown.grades
    ]
    facts = [
        (gettext("What the method shows"), text(method.purpose)),
        (gettext("Limits of the method"), text(method.avoid)),
        (gettext("Classes"), "\n".join(classes)),
        (gettext("Source"), text(method.source)),
    ]
    if shown.has_statements:  # A publication's scores were not computed by this declaration.
        facts.append(
            (gettext("Choices that are not the source’s"), "\n".join(map(text, method.own)))
        )
    return [(label, value) for label, value in facts if value]


def _indicators(shown: VisibleRun) -> list[Fact]:
    if not shown.has_statements:
        return []
    indicators, label = shown.method.indicators, gettext("Indicators: {group}")
    return [
        (
            label.format(group=text(group.name)),
            "; ".join(text(indicators[item.indicator].name) for item in group.items),
        )
        for group in shown.method.groups
    ]
