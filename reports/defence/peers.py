"""Among whom an enterprise was scored, in words."""

from django.utils.translation import gettext

from rating_site.templatetags.formats import number
from scoring.results.standing import Standing

from ..tables.names import Names


def peers_name(standing: Standing, names: Names) -> str:
    """Its sector's name. Empty when it was compared with the whole cohort."""
    if not standing.has_sector_peers:
        return ""
    return names.sector(standing.peers).removeprefix(f"{standing.peers} ")


def place_among_peers(standing: Standing, rated: int) -> tuple[int, int]:
    """The place, and of how many. `rated` is the size of the whole rating."""
    if standing.has_sector_peers:
        return standing.peer_place, standing.peer_count
    return standing.place, rated


def place_text(standing: Standing, rated: int, sector: str = "") -> str:
    """Such as “place 5 of 30 in the sector “Food products””."""
    place, total = map(number, place_among_peers(standing, rated))
    if not sector:
        return gettext("place {place} of {total}").format(place=place, total=total)
    words = gettext("place {place} of {total} in the sector “{sector}”")
    return words.format(place=place, total=total, sector=sector)
