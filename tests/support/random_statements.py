"""Random invented statements that add up."""

import random

from hypothesis import strategies as st

from enterprises.statements.catalogue import TOTALS, Kind
from enterprises.statements.layout import form_lines
from tests.support import statement_files as files
from tests.support.statement_files import Filed


def random_column(kind, rng):
    """Random items and their totals. Retained earnings make the two sides equal."""
    items = [x.code for form in (1, 2) for x in form_lines(kind, form) if x.role == "item"]
    tenths = {code: rng.randrange(1, 10 ** rng.randint(1, 9)) for code in rng.sample(items, 12)}
    tenths = {code: n for code, n in tenths.items() if not 2400 <= code < 2500} | {1420: 0}
    tenths |= {1165: rng.randint(1, 99999), 2000: rng.randint(1, 99999)}
    totals = [total for total in TOTALS[kind] if not 2400 <= total.code < 2500]
    for _pass in range(2):
        for total in totals:
            value = sum(sign * tenths.get(code, 0) for code, sign in total.parts)
            if total.loss:
                tenths |= {total.code: max(value, 0), total.loss: max(-value, 0)}
            elif total.code != 1595 or kind is Kind.FULL:
                tenths[total.code] = value
        tenths[1420] += tenths[1300] - tenths[1900]
    return {code: value / 10 for code, value in tenths.items() if value}


@st.composite
def statements(draw):
    kind, rng = draw(st.sampled_from(list(Kind))), random.Random(draw(st.integers(0, 10**9)))
    words = st.text("абвґдеєїіЖЯ'’\"«»;,&<>|-=1", min_size=1, max_size=8)
    return Filed(
        random_column(kind, rng),
        random_column(kind, rng),
        kind.value,
        edrpou=draw(st.sampled_from([files.CODE, files.OTHER_CODE])),
        year=draw(st.integers(2013, 2025)),
        name="Товариство " + " ".join(draw(st.lists(words, min_size=1, max_size=3))),
        kved=draw(st.sampled_from(["01.11", "10.51", "68.20"])),
        region=draw(st.sampled_from(["05", "18", "80"])),
        employees=draw(st.integers(1, 90000)),
    )
