"""Tells an accountant's own page where their enterprises stand in the main rating."""

from collections.abc import Collection
from typing import Any

from django.dispatch import receiver
from django.urls import reverse

from enterprises.desk.collecting.objections import Place, finding_places
from rating_site.accounts.models import User

from .engine.filings import code_of, keys_of
from .main_rating import main_rating


@receiver(finding_places)
def places_in_main_rating(*, codes: Collection[str], user: User, **_: Any) -> dict[str, Place]:
    if not (shown := main_rating(user)) or not shown.edition or not shown.has_statements:
        return {}
    places, keys, number = {}, keys_of(codes), shown.edition.number
    for year, result in shown.results.items():  # In rising order, so the latest stays.
        table = shown.table(year)
        for key, place in table.loc[table.index.intersection(keys.tolist()), "place"].items():
            page = reverse("explanation", args=[shown.rating.pk, code_of(key), year])
            about = (number, year, int(place), result.rated, f"{page}?edition={number}")
            places[code_of(key)] = Place(str(shown.rating), *about)
    return places
