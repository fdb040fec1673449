"""An enterprise's type, and whether it is hidden from the public unless an analyst says."""

import re

from rating_site.messages import gettext_noop as _

from ..names import search_key

PRIVATE, STATE, MUNICIPAL, NONPROFIT = TYPES = ("private", "state", "municipal", "nonprofit")
BUSINESSES = (PRIVATE, STATE, MUNICIPAL)
TYPE_NAMES = {
    PRIVATE: _("Private business"),
    STATE: _("State business"),
    MUNICIPAL: _("Municipal business"),
    NONPROFIT: _("Non-profit"),
}
"""To be translated where they are shown."""

_WORDS = {
    NONPROFIT: re.compile(r"non ?profіt|неприбутков|некомерційн|бюджетн"),
    PRIVATE: re.compile(r"prіvate|приватн|колективн"),
    STATE: re.compile(r"state|державн"),
    MUNICIPAL: re.compile(r"munіcіpal|communal|комунальн|муніципальн"),
}


def parse_type(text: str) -> str:
    """From its id, or its name in either language; else empty."""
    key = search_key(text[:100])
    return next((type_ for type_, words in _WORDS.items() if words.match(key)), "")
