"""What the enterprise report says about its result in one rating."""

import math
from collections.abc import Iterator

from django.utils.translation import gettext

from rating_site.messages import excerpt
from rating_site.templatetags.formats import NOTHING, number, percent, signed
from reports.charts.figure import SERIES_COLOURS
from reports.tables.standing import LinkedStanding
from reports.tables.summary import level_of

from ...card.profile import Profile
from ...defence.change import change_of
from ...defence.explanation import explanation_of
from .. import about
from ..rating_sheet import remarks
from . import charts
from . import document as doc
from .enterprise_figures import indicators
from .rating_table import legend, standings_table

MOST_BARS = 16
"""A method with more indicators is broken down by groups."""


def standing_blocks(profile: Profile) -> Iterator[doc.Block]:
    if warnings := [(warning.title, warning.text) for warning in profile.raised_alerts]:
        hint = gettext(
            "Most enterprises show some. They change no score, and put nobody on the watch list."
        )
        yield doc.section(gettext("Weak signals"), doc.facts(warnings, label_width=62), hint=hint)
    yield _history(profile)
    yield from _strengths(profile)
    yield from _contributions(profile)
    yield from indicators(profile)
    if profile.peers:
        table = standings_table(profile.peers, own=profile.key), legend(profile.selection.shown)
        yield doc.section(gettext("Nearest peers by sector and size"), *table)


def _history(profile: Profile) -> doc.Block:
    shown, in_sector = profile.selection.shown, profile.standing.has_sector_peers
    columns = [
        doc.fixed(gettext("Year"), 12, "left"),
        doc.fixed(gettext("Score"), 22),
        doc.fixed(gettext("Place in the sector") if in_sector else gettext("Place"), 40),
        doc.words(gettext("Class") if shown.grades else ""),
        doc.words(gettext("Note")),
    ]
    rows = [
        [
            doc.cell(str(each.year), strong=each.year == profile.selection.year),
            each.score_text,
            doc.cell(place, under=peers) if each.is_rated else NOTHING,
            doc.cell(each.grade.name, grade=each.grade) if each.grade else "",
            "; ".join(remarks(each)),
        ]
        for each, place, peers in profile.places
    ]
    blocks = [*_trend(profile), doc.table(columns, rows)]
    hint, fits = " ".join(about.score_notes(shown)), len(rows) <= MOST_BARS
    return doc.section(gettext("Scores by year"), *blocks, hint=hint, whole=fits)


def _trend(profile: Profile) -> Iterator[doc.Block]:
    selection, code = profile.selection, profile.sector.code
    shown = selection.shown
    scores = [each.score if each else math.nan for each in profile.row.standings.values()]
    if len(shown.years) < 2 or all(map(math.isnan, scores)):
        return
    medians = [level_of(selection.but(year=year, sector=code)).median for year in shown.years]
    series = [
        (excerpt(str(profile.row.enterprise), charts.LABEL_LENGTH), scores),
        (gettext("Sector’s median") if code else gettext("Median score"), medians),
    ]
    yield charts.lines(shown.years, series, falling=shown.method.lower_is_better)


def _strengths(profile: Profile) -> Iterator[doc.Block]:
    if bars := [charts.Bar(name, share, percent(share)) for name, share in profile.spokes]:
        hint = gettext("The share of the rated enterprises that it is ahead of.")
        yield doc.section(gettext("Strengths and weaknesses"), charts.bars(bars, full=1), hint=hint)


def _contributions(profile: Profile) -> Iterator[doc.Block]:
    now, result = profile.standing, profile.selection.result
    found, method = explanation_of(result, now.edrpou), result.method
    if found["start"] is None:
        return
    parts = found["indicators" if len(found["indicators"]) <= MOST_BARS else "groups"]
    bars = [
        charts.Bar(part["name"], value, signed(value, method.decimals), SERIES_COLOURS[value < 0])
        for part in parts
        if (value := part["contribution"]) is not None
    ]
    total = (
        gettext(
            "The starting value {start} and these contributions add up to {score} before rounding."
        )
        if found["start"]
        else gettext("The contributions add up to {score} before rounding.")
    )
    sums = total.format(start=number(found["start"], method.decimals), score=now.score_text)
    blocks = [charts.bars(bars), *_change(now)]
    hint = " ".join([sums, found["breakdown"], *about.direction(now.shown)])
    yield doc.section(gettext("What the score is made of"), *blocks, hint=hint)


def _change(now: LinkedStanding) -> Iterator[doc.Block]:
    change = change_of(now.shown.results, now.edrpou, now.year)
    if change and change["compares_peers"]:
        decimals = now.shown.method.decimals
        parts = {name: signed(change[name], decimals) for name in ("total", "own", "peers")}
        sentence = gettext(
            "Since {year} the score has changed by {total}: {own} from the enterprise’s own "
            "figures, and {peers} from changes among the others."
        )
        yield doc.paragraph(sentence.format(year=now.year - 1, **parts))
