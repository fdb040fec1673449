"""Random statements in the shapes that people make are read rightly or stopped, never wrongly."""

from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from enterprises.statements.catalogue import PER_SHARE
from tests.support import sheets
from tests.support.random_statements import statements
from tests.support.statement_files import CODE, OTHER_CODE, Filed

UNITS = {"тис. грн": 1, "грн": 1000, "млн грн": Decimal("0.001")}
NOISE = ["Підприємства з доходом понад 100 млн грн", "Дані станом на 15.03.2026", "Джерело: ДПС"]
HEADINGS = {1: ("на початок року", "на кінець року"), 2: ("за попередній рік", "за звітний рік")}


class Drawing:
    """Two enterprises' statements for one year, and the choices of whoever typed them."""

    def __init__(self, filings, rng):
        self.filings, self.rng, self.year = filings, rng, filings[0].year
        self.unit = rng.choice(list(UNITS))
        self.unit_at = rng.choice(["title", "column", "heading"])
        self.year_at = rng.choice(["title", "column"])
        self.minus = rng.choice("-−‑–")
        self.lines = sorted({line for f in filings for line in (*f.current, *f.previous)})
        self.amounts = []

    def amount(self, line, column):
        if not (value := column.get(line)):
            return self.rng.choice(["", "-", "0"])
        number = Decimal(repr(value)) * (1 if line in PER_SHARE else UNITS[self.unit])
        self.amounts.append(f"{number:.4f}".replace(".", ",").replace("-", self.minus))
        return self.amounts[-1]

    def pair(self, line, filed):
        return [self.amount(line, filed.previous), self.amount(line, filed.current)]

    def headed(self, text):
        return f"{text}, {self.unit}" if self.unit_at == "heading" else text

    def titles(self):
        rows = [[self.rng.choice(NOISE)], []]
        rows += [[f"Звітність за {self.year} рік"]] * (self.year_at == "title")
        return rows + [[f"Одиниця виміру: {self.unit}"]] * (self.unit_at == "title")

    def facts(self, f):
        facts = {"ЄДРПОУ": f.edrpou, "КВЕД": f.kved, "Область": f.region, "Форма": f.kind}
        facts["Кількість працівників"] = str(f.employees)
        facts |= {"Рік": str(f.year)} if self.year_at == "column" else {}
        return facts | ({"Одиниця виміру": self.unit} if self.unit_at == "column" else {})

    def wide(self, filings=None):
        filings, names = filings or self.filings, list(self.facts(self.filings[0]))
        lines = self.rng.sample(self.lines, len(self.lines))
        top = names + [text for line in lines for text in (str(line), "<")]
        roles = [self.headed(text) for line in lines for text in HEADINGS[line // 1000]]
        rows = [top, ["^"] * len(names) + roles]
        rows += [[str(n + 1) for n in range(len(top))]] * self.rng.randint(0, 1)
        for f in filings:
            rows.append([*self.facts(f).values(), *(x for k in lines for x in self.pair(k, f))])
        return self.titles() + rows + [["Разом"] + ["17"] * (len(top) - 1)] * self.rng.randint(0, 1)

    def stacked(self):
        return [row for filed in self.filings for row in self.wide([filed])]

    def long(self):
        names = [*self.facts(self.filings[0]), "Код рядка"]
        roles = [self.headed("попередній рік"), self.headed("звітний рік")]
        rows = [[*names, "Сума", "<"], ["^"] * len(names) + roles]
        for f in self.filings:
            rows += [[*self.facts(f).values(), str(k), *self.pair(k, f)] for k in self.lines]
        return self.titles() + rows

    def transposed(self):
        facts = [self.facts(filed) for filed in self.filings]
        rows = [[name, *(each[name] for each in facts)] for name in facts[0]]
        for line in self.lines:
            pairs = zip(*(self.pair(line, filed) for filed in self.filings), strict=True)
            for role, amounts in zip(HEADINGS[line // 1000], pairs, strict=True):
                rows.append([self.headed(f"р. {line} {role}"), *amounts])
        return self.titles() + rows

    def spoilt(self, rows):
        """With something in it that no figure of it may be trusted without."""
        if self.rng.random() < 0.5:
            lost, fault = self.rng.choice(self.amounts), self.rng.choice(["#N/A", "#DIV/0!"])
            return [[fault if cell == lost else cell for cell in row] for row in rows], False
        note = [self.rng.choice(["Суми в доларах США", "за 9 місяців", "Консолідовані дані"])]
        at = self.rng.choice([0, len(rows)])
        return [*rows[:at], note, *rows[at:]], True


def check(read, write, shape, first, second, rng):
    filings = [
        replace(first, edrpou=CODE, name=""),
        replace(second, edrpou=OTHER_CODE, name="", year=first.year),
    ]
    drawing = Drawing(filings, rng)
    rows = getattr(drawing, shape)()

    def sound(rows):
        width = max(map(len, rows))
        reading = read(write([row + [""] * (width - len(row)) for row in rows]), decimal=",")
        return [Filed.of(s) for s in reading.statements if not s.has_errors], reading

    found, reading = sound(rows)
    assert (found, reading.error, reading.refusals) == (filings, None, [])
    spoilt, is_of_all = drawing.spoilt(rows)
    found = sound(spoilt)[0]
    assert all(filed in filings for filed in found)
    ends = [row[:4] for row in (*spoilt[:6], *spoilt[-3:])]
    assert len(found) < (1 if is_of_all and shape != "stacked" else 2), str(ends)


SHAPES = ["wide", "stacked", "long", "transposed"]
SEEDED = settings(derandomize=True, deadline=None, database=None, phases=[Phase.generate])
CASES = given(statements(), statements(), st.randoms(use_true_random=True))


@pytest.mark.slow
@pytest.mark.parametrize("write", [sheets.csv, sheets.html, sheets.excel_xml])
@pytest.mark.parametrize("shape", SHAPES)
@settings(SEEDED, max_examples=8)
@CASES
def test_text_formats(read, write, shape, first, second, rng):
    check(read, write, shape, first, second, rng)


@pytest.mark.slow
@pytest.mark.parametrize("write", [sheets.xlsx, sheets.xls, sheets.ods])
@pytest.mark.parametrize("shape", SHAPES)
@settings(SEEDED, max_examples=1)
@CASES
def test_workbooks(read, write, shape, first, second, rng):
    check(read, write, shape, first, second, rng)
