"""The brief's chart: how the net result moved, always over the same enterprises in both years."""

from collections.abc import Mapping

from django.utils.translation import gettext

from rating_site.messages import excerpt
from rating_site.templatetags.formats import hryvnias

from ...charts.figure import SERIES_COLOURS, TONE_COLOURS
from ...tables.selection import Selection
from ...tables.totals import Totals, totals_of
from ..money import TotalsTable
from ..pdf import charts
from ..pdf.document import picture
from .document import WordFile

_EARLIER_COLOUR = "#aab4c2"


def add_chart(brief: WordFile, scope: Selection, sectors: TotalsTable | None) -> None:
    groups = sectors.largest if sectors else {gettext("In all"): totals_of(scope)}
    if bars := _both_years(groups):
        caption = gettext(
            "Profit or loss (−) in {before} and {year}, for the enterprises whose results are "
            "known for both years"
        )
    else:
        bars = [_bar(name, each.net_profit) for name, each in groups.items() if each.with_results]
        caption = gettext("Profit or loss (−) in {year}")
    if bars:
        in_words = "; ".join(f"{bar.label} {bar.text}".strip() for bar in bars)
        caption = caption.format(before=scope.year - 1, year=scope.year)
        brief.picture(picture(charts.bars(bars)), caption, in_words)


def _both_years(groups: Mapping[str, Totals]) -> list[charts.Bar]:
    return [
        bar
        for name, totals in groups.items()
        if (change := totals.change)
        for bar in (
            _bar(name, change.net_profit_before, change.year - 1)._replace(colour=_EARLIER_COLOUR),
            _bar("", change.net_profit, change.year),
        )
    ]


def _bar(name: str, amount: float, year: int | None = None) -> charts.Bar:
    text = f"{year}: {hryvnias(amount)}" if year else hryvnias(amount)
    colour = TONE_COLOURS[-1] if amount < 0 else SERIES_COLOURS[0]
    return charts.Bar(excerpt(name, charts.LABEL_LENGTH), amount, text, colour)
