"""What every file says about its rating: cautions, edition, cohort and method."""

from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext

from enterprises.models import Origin
from rating_site.messages import excerpt
from rating_site.templatetags.formats import number, percent, text
from scoring.results.standing import GOOD_COVERAGE
from scoring.visibility import VisibleRun

from ..tables.coverage import relativity
from ..tables.groups import level_meaning
from ..tables.names import class_range
from ..tables.notices import notices_of
from ..tables.ordering import GROUP
from ..tables.selection import Selection
from .sheet import About, Fact

_FOOTER_NAME_LENGTH = 45


def about(selection: Selection) -> About:
    shown = selection.shown
    facts = [*rating_facts(shown), *_selection_facts(selection)]
    method = method_facts(shown) + _indicators(shown)
    title, notes = str(shown.rating), reading_notes(selection)
    return About(title, cautions(shown), facts, method, notes, footer(title, shown))


def cautions(shown: VisibleRun) -> list[str]:
    return [notice.text for notice in notices_of(shown)]


def day(moment: datetime | None = None) -> str:
    return f"{timezone.localtime(moment):%d.%m.%Y}"


def state(shown: VisibleRun) -> str:
    if not shown.edition:
        return gettext("Draft")
    values = {"number": shown.edition.number, "date": day(shown.edition.published_at)}
    return gettext("Edition %(number)s of %(date)s") % values


def footer(subject: str, shown: VisibleRun | None) -> str:
    """A loose page still says where it comes from."""
    parts = [
        excerpt(subject, _FOOTER_NAME_LENGTH),
        state(shown) if shown else "",
        gettext("Invented data") if shown and shown.rating.source == Origin.INVENTED else "",
        gettext("Printed on {date}").format(date=day()),
    ]
    return " · ".join(filter(None, parts))


def identity(shown: VisibleRun) -> list[Fact]:
    """What tells this computation from any other."""
    methodology = shown.run.methodology
    method = gettext("{name}, version {version}")
    return [
        (gettext("Method"), method.format(name=methodology, version=methodology.version)),
        (gettext("Fingerprint"), shown.run.fingerprint),
    ]


def rating_facts(shown: VisibleRun) -> list[Fact]:
    method, fingerprint = identity(shown)
    return [
        method,
        (gettext("Cohort"), " · ".join(shown.cohort_parts)),
        (gettext("Years"), ", ".join(map(str, shown.years))),
        (gettext("Edition"), state(shown)),
        fingerprint,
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
        "net_profit": gettext("By net result, best first"),
        "employees": gettext("By employees, most first"),
        **{GROUP + g.id: by_group.format(name=text(g.name)) for g in selection.shown.method.groups},
    }
    name = names.get(sort) or gettext("By place in {year}").format(year=sort)
    return name if sort == selection.sort else gettext("{order} (reversed)").format(order=name)


def reading_notes(selection: Selection) -> list[str]:
    notes = [selection.places_meaning(), *score_notes(selection.shown)]
    if selection.shown.has_statements:
        coverage = gettext("Data is marked incomplete when coverage is under %(share)s.")
        notes += [] if selection.ranked_sector else [range_note(selection.result.interval_kind)]
        notes += [coverage % {"share": percent(GOOD_COVERAGE)}]
    if selection.show == "groups":
        notes.append(level_meaning(selection.shown.method))
    return notes


def direction(shown: VisibleRun) -> list[str]:
    return [gettext("A lower score is better.")] if shown.method.lower_is_better else []


def score_notes(shown: VisibleRun) -> list[str]:
    return [*direction(shown), *filter(None, [relativity(shown)])]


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
