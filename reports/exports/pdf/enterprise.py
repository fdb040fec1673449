"""The enterprise report: its card, on paper."""

from collections.abc import Iterator

from django.utils.translation import gettext

from enterprises.models import Origin

from ...card.card import Card
from ...card.condition import Condition
from .. import about
from . import document as doc
from .enterprise_figures import by_each_method, statements
from .enterprise_standing import standing_blocks


def enterprise_report(card: Card) -> bytes:
    enterprise, profile = card.enterprise, card.profile
    kicker = gettext("Enterprise report")
    code = enterprise.shown_code and gettext("ЄДРПОУ {code}").format(code=enterprise.shown_code)
    size = profile.standing.size_name if profile else ""
    particulars = [code, card.sector, size, card.region, *card.register_facts]
    return doc.render(
        title=str(enterprise),
        kicker=f"{kicker} · {card.year}" if card.year else kicker,
        lead=" · ".join(filter(None, particulars)),
        footer=about.footer(str(enterprise), profile.selection.shown if profile else None),
        blocks=_blocks(card),
    )


def _blocks(card: Card) -> Iterator[doc.Block]:
    facts = [(gettext("Full name"), card.enterprise.name)] if card.enterprise.name else []
    if card.enterprise.former_names:
        facts.append((gettext("Former names"), card.enterprise.former_names))
    yield doc.notices(_cautions(card))
    if card.condition and (headlines := card.condition.headlines):
        yield doc.figures(*((each.label, each.text) for each in headlines))
    if card.profile:
        shown = card.profile.selection.shown
        yield doc.paragraph(" ".join(card.profile.verdict), large=True)
        source = [f"{gettext('Rating')}: {shown.rating}", about.state(shown), *shown.cohort_parts]
        yield doc.hint(" ".join([card.not_main, " · ".join(source)]).strip())
    if card.condition:
        yield from _condition(card.condition)
    if card.profile:
        yield from standing_blocks(card.profile)
        facts += [*about.identity(shown), *about.method_facts(shown)[:2]]
    yield from by_each_method(card)
    yield from statements(card)
    if facts:
        yield doc.section(gettext("About this report"), doc.facts(facts), whole=False)


def _cautions(card: Card) -> Iterator[str]:
    if card.since_it_left:
        yield " ".join(card.since_it_left)
    if card.condition:
        yield from card.condition.cautions
    yield from (
        about.cautions(card.profile.selection.shown) if card.profile else _without_rating(card)
    )


def _condition(condition: Condition) -> Iterator[doc.Block]:
    changes = " ".join(change["text"] for change in condition.money.changes())
    trouble = condition.reasons and f"{'; '.join(condition.reasons)}. {condition.trouble}"
    said = [
        (gettext("Since last year"), changes),
        (gettext("Needs attention"), trouble),
        (gettext("Risk"), f"{condition.risk} {condition.risk_caveat}".strip()),
    ]
    yield doc.facts([(label, words) for label, words in said if words], label_width=32)


def _without_rating(card: Card) -> Iterator[str]:
    if card.enterprise.origin == Origin.INVENTED:
        yield card.enterprise.get_origin_display()
    yield gettext(
        "This enterprise is not in any rating yet, so it has no place. A rating may leave out "
        "micro enterprises, or other regions and sectors."
    )
