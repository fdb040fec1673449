"""What can be wrong with the register's facts. These are warnings of `problems`, and are stored."""

from rating_site.messages import gettext_noop as _

REGISTER_WARNINGS = {
    "unknown_territory": _(
        "“{text}” is not the code or name of a known raion or hromada. It was left out."
    ),
    "ambiguous_territory": _(
        "Several hromadas are named “{text}”. Give the raion too, or the КАТОТТГ code."
    ),
    "conflicting_territory": _("“{text}” lies outside the rest of the address. It was left out."),
    "unknown_type": _(
        "“{text}” is not a type (private, state, municipal or nonprofit) or a legal form. It was "
        "left out."
    ),
    "new_sector": _("“{text}” was read as a NACE 2.1-UA code and counts as КВЕД-2010's {kved}."),
    "ambiguous_sector": _(
        "“{text}” means one activity in КВЕД-2010 and another in NACE 2.1-UA, and nothing shows "
        "which is meant. Ask an analyst to set the sector in the register."
    ),
    "bad_closed": _("“{text}” is not a year of closing. Write the year, or “no”."),
    "bad_hidden": _("“{text}” does not say whether to hide the enterprise. Write “yes” or “no”."),
}
