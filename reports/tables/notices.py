"""What a reader must know before trusting a rating's scores."""

from dataclasses import dataclass

from django.utils.translation import gettext

from enterprises.models import Origin
from rating_site.templatetags.formats import text
from scoring.visibility import VisibleRun

from .predicates import fitting
from .roster import kept


@dataclass(frozen=True)
class Notice:
    id: str
    text: str
    level: str = "warning"


def notices_of(shown: VisibleRun) -> list[Notice]:
    return [*_of_edition(shown), *_of_source(shown), *_of_method(shown)]


def _of_edition(shown: VisibleRun) -> list[Notice]:
    notices = []
    if not shown.edition:
        said = gettext("This is a draft. Only analysts see it, and its scores may still change.")
        notices.append(Notice("draft", said))
    elif shown.is_superseded:
        notices.append(Notice("superseded", gettext("A later edition has replaced this one.")))
    elif shown.has_newer_draft:
        said = gettext("The rating has been computed again since this edition was published.")
        notices.append(Notice("recomputed", said))
    if shown.rating.outdated_years:
        said = gettext("Filings have changed since the scores for {years} were computed.")
        notices.append(
            Notice("stale", said.format(years=", ".join(map(str, shown.rating.outdated_years))))
        )
    return notices


def _of_source(shown: VisibleRun) -> list[Notice]:
    texts: dict[str, str] = {
        Origin.INVENTED: gettext(
            "These enterprises and their statements are invented for the demo."
        ),
        Origin.PUBLISHED: gettext(
            "These scores are taken from a publication. There are no statements behind them, so "
            "they cannot be explained or computed again."
        ),
    }
    said = texts.get(shown.rating.source, "")
    if not shown.has_statements and shown.method.source:
        said += " " + gettext("Source: {source}").format(source=text(shown.method.source))
    return [Notice("source", said, "info")] if said else []


def _of_method(shown: VisibleRun) -> list[Notice]:
    notices = []
    if shown.method.one_sector and kept(shown, "mixes sectors", lambda: _mixes_sectors(shown)):
        said = gettext(
            "This method is meant for enterprises of one sector, but the rating spans several "
            "КВЕД divisions."
        )
        notices.append(Notice("sectors", said))
    if shown.method.lower_is_better and shown.method.compares_peers and len(shown.years) > 1:
        said = gettext(
            "A lower score is better. Its scale depends on the year’s other enterprises, so "
            "compare years by place and not by score."
        )
        notices.append(Notice("scale", said, "info"))
    if shown.method.caution:
        notices.append(Notice("caution", text(shown.method.caution), "info"))
    return notices


def _mixes_sectors(shown: VisibleRun) -> bool:
    """With sector peers, those scored within their own division do not count."""

    def divisions(year: int) -> set[str]:
        table = shown.table(year)
        mixed = (table["place"] > 0) & fitting(table["peers"], lambda peers: not peers.isdecimal())
        return set(table.loc[mixed, "division"].unique()) - {""}

    return any(len(divisions(year)) > 1 for year in shown.years)
