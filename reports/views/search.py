import numpy as np
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from enterprises.models import Enterprise
from enterprises.statements.packing import Integers
from rating_site.parameters import page_of
from scoring.engine.filings import code_of
from scoring.visibility import VisibleRun, listed_ratings, show_all, visible_keys

from ..tables.name_index import MAX_QUERY_LENGTH
from ..tables.names import Names
from ..tables.relevance import by_relevance
from ..tables.rows import standings_in
from ..tables.search import search
from ..tables.standing import LinkedStanding
from .common import PAGE_SIZE, reading_page


@reading_page
def results(request: HttpRequest) -> HttpResponse:
    query = request.GET.get("q", "").strip()[:MAX_QUERY_LENGTH]
    found = search(query, visible_keys(request.user))
    if len(found) == 1 and code_of(found[0]) == query:
        return redirect("enterprise", query)
    page, names = page_of(request, found, PAGE_SIZE), Names()
    keys = np.asarray(page.object_list)
    shown = next(iter(by_relevance(show_all(listed_ratings(request.user), request.user))), None)
    standings = _latest_standings(shown, keys) if shown else {}
    enterprises = Enterprise.objects.in_bulk(codes := list(map(code_of, keys)))
    entries = [
        {
            "enterprise": each,
            "sector": each.kved and names.sector(each.kved),
            "region": each.region_id and names.region(each.region_id),
            "standing": standings.get(each.pk),
        }
        for each in map(enterprises.__getitem__, codes)
    ]
    context = {"query": query, "page": page, "entries": entries, "shown": standings and shown}
    return render(request, "reports/enterprises/search.html", context)


def _latest_standings(shown: VisibleRun, keys: Integers) -> dict[str, LinkedStanding]:
    by_year = (standings_in(shown, year, keys).values() for year in shown.years)
    return {standing.edrpou: standing for standings in by_year for standing in standings}
