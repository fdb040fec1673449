"""The lines of forms 1, 2 and 3, and how their totals add up."""

from dataclasses import dataclass
from enum import StrEnum

from .reference import read_table

BALANCE, RESULTS, CASH_FLOW = 1, 2, 3


class Kind(StrEnum):
    FULL = "full"
    SMALL = "small"
    MICRO = "micro"


# By C_DOC and C_DOC_SUB. The version is left out: it changes most years and the lines do not.
FORM_IDS = {
    **dict.fromkeys(("S01001", "J09001"), (Kind.FULL, "1")),
    **dict.fromkeys(("S01002", "J09002"), (Kind.FULL, "2")),
    **dict.fromkeys(("S01003", "J09009", "S01033", "J09016"), (Kind.FULL, "3")),
    **dict.fromkeys(("S01100", "J09011"), (Kind.SMALL, "12")),
    **dict.fromkeys(("S01110", "J09012"), (Kind.MICRO, "12")),
}


@dataclass(frozen=True)
class Line:
    code: int
    name_uk: str
    name_en: str
    role: str
    parent: int | None = None
    sign: int = 1


@dataclass(frozen=True)
class Total:
    """A line that is the sum of sign × value over `parts`. A loss is filed on its `loss` line."""

    code: int
    parts: tuple[tuple[int, int], ...]
    loss: int | None = None


def form_of(code: int) -> int:
    return code // 1000


_FULL_FORM_LINES = [
    Line(
        int(row["code"]),
        row["name_uk"],
        row["name_en"],
        row["kind"],
        int(row["parent"]) if row["parent"] else None,
        int(row["sign"]),
    )
    for row in read_table("lines")
]
_SHORT_FORM_LINES = [
    Line(2160, "Інші доходи", "Other income", "item"),
    Line(2165, "Інші витрати", "Other expenses", "item", sign=-1),
    Line(2280, "Разом доходи", "Total income", "total"),
    Line(2285, "Разом витрати", "Total expenses", "total", sign=-1),
    Line(
        2310,
        "Витрати (доходи), які зменшують (збільшують) фінансовий результат після оподаткування",
        "Income (expenses) after tax",
        "item",
    ),
]
LINES = {
    line.code: line for line in sorted(_FULL_FORM_LINES + _SHORT_FORM_LINES, key=lambda x: x.code)
}
RESERVE_CHANGE = 2013  # Subtracted too, but insurers file it with either sign.
ALWAYS_SUBTRACTED = frozenset(
    code for code, line in LINES.items() if line.sign < 0 and code != RESERVE_CHANGE
)
PER_SHARE = frozenset(code for code, line in LINES.items() if line.role == "per_share")
INCOME_TAX = 2300
FULL_FORM_MARKS = (2090, 2095, 2130, 2150, 2190, 2195, 2295, 2355, 2550)
MICRO_FORM_MARKS = (2160, 2165)

# Tables often stop at the net result or the net cash flow. Filling these in from such a table
# would state figures that nobody filed, so they are checked but never computed.
NEVER_COMPUTED = frozenset({2450, 2460, 2465, 3415})


def _full_form_total(code: int) -> Total:
    parts = tuple(
        (line.code, line.sign)
        for line in _FULL_FORM_LINES
        if line.parent == code and line.role != "of_which"
    )
    return Total(code, parts, code + 5 if LINES[code].role == "result_profit" else None)


# Parts have lower codes than their total, so code order computes inner totals first.
_FULL_TOTALS = tuple(
    _full_form_total(line.code)
    for line in _FULL_FORM_LINES
    if line.role in ("total", "result_profit")
)
_OUTSIDE_RESULTS = tuple(total for total in _FULL_TOTALS if form_of(total.code) != RESULTS)
_PRETAX = Total(2290, ((2280, 1), (2285, -1)))

TOTALS: dict[Kind, tuple[Total, ...]] = {
    Kind.FULL: _FULL_TOTALS,
    Kind.SMALL: (
        *_OUTSIDE_RESULTS,
        Total(2280, ((2000, 1), (2120, 1), (2240, 1))),
        Total(2285, ((2050, 1), (2180, 1), (2270, 1))),
        _PRETAX,
        # A table's micro form with blank 2160 and 2165 passes for a small one, and may have 2310.
        Total(2350, ((2290, 1), (2300, -1), (2310, 1))),
    ),
    Kind.MICRO: (
        *_OUTSIDE_RESULTS,
        Total(2280, ((2000, 1), (2160, 1))),
        Total(2285, ((2050, 1), (2165, 1))),
        _PRETAX,
        Total(2350, ((2290, 1), (2300, -1), (2310, 1))),
    ),
}
COMPUTED = frozenset(
    code for totals in TOTALS.values() for t in totals for code in (t.code, t.loss) if code
)
"""The lines that are a total or a result on some kind of form."""
