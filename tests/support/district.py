"""A small invented oblast whose totals and watch list can be worked out by hand."""

import pandas as pd
from stdnum.ua import edrpou

from enterprises.register.entries import take_entries
from enterprises.statements.register.entry import Entry

from .invented import make_rating, store_table

BERDYCHIV, ITS_TOWN, ZHYTOMYR = "UA1802", "UA1802003", "UA1804"
# Sector, staff, territory, and for 2021 and 2022: revenue, net result and equity, in millions.
FIRMS = {
    "dairy": ("10.51", 300, ITS_TOWN, (100, 10, 80), (150, 20, 90)),
    "bakery": ("10.71", 200, BERDYCHIV, (80, 5, 60), (70, -19, 58)),
    "indebted": ("10.71", 1000, ZHYTOMYR, (90, 49, 10), (60, -50, -40)),
    "burnt": ("01.11", 90, ITS_TOWN, (50, 1, 80), (50, -20, 60)),
    "halved": ("01.11", None, ZHYTOMYR, (120, -30, 80), (60, -1, 79)),
    "stopped": ("41.20", 40, "", (40, 2, 70), (0, 0, 70)),
    "newcomer": ("41.20", 25, ZHYTOMYR, None, (200, 8, 90)),
    "shrunk": ("46.90", 5, ZHYTOMYR, (90, 3, 60), (2, -1, 59)),
    "faulty": ("46.90", 500, ZHYTOMYR, (70, 4, 60), (70, -60, -5)),
    "silent": ("49.41", 30, ZHYTOMYR, (60, 2, 70), None),
}
CODES = {
    name: f"{number}{edrpou.calc_check_digit(str(number))}"
    for number, name in enumerate(FIRMS, 9_950_000)
}
NAMES = {code: name for name, code in CODES.items()}


def statement(name, year, revenue, result, equity, assets=100, **header):
    """A row of a wide table. Amounts are given in millions."""
    kved, staff = FIRMS[name][:2]
    lines = {
        **dict.fromkeys((1165, 1195, 1300, 1900), assets),
        **dict.fromkeys((1420, 1495), equity),
        **dict.fromkeys((1615, 1695), assets - equity),
        **{2000: revenue, 2120: 1, 2180: revenue + 1 - result},
        **{2350: max(result, 0), 2355: max(-result, 0)},
    }
    head = {"edrpou": CODES[name], "year": year, "name": f"ТОВ Invented {name}", "kved": kved}
    amounts = {str(line): 1000 * value for line, value in lines.items()}
    return head | {"region": "18", "employees": staff} | header | amounts


def store(*statements):
    store_table(pd.DataFrame(statements))


def district_rating(**options):
    """Without micro enterprises, which `shrunk` becomes. `faulty` has an error in 2022."""
    rows = [
        statement(name, year, *figures)
        for name, firm in FIRMS.items()
        for year, figures in zip((2021, 2022), firm[3:], strict=True)
        if figures
    ]
    next(r for r in rows if (r["edrpou"], r["year"]) == (CODES["faulty"], 2022))["1900"] *= 3
    store(*rows)
    places = [Entry(CODES[name], territory=firm[2]) for name, firm in FIRMS.items() if firm[2]]
    take_entries([*places, Entry(CODES["bakery"], type="municipal")], None)
    return make_rating(**{"sizes": ["small", "medium", "large"], **options})


def hide(name):
    take_entries([Entry(CODES[name], hidden=True)], None)
