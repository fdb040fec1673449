"""However a file is damaged, reading it ends in statements or in a reason, never a traceback."""

import random

import pytest

from enterprises.statements.causes import likely_causes
from tests.support import statement_files as files

SMALL = files.small()
SAMPLES = {
    "wide": (files.as_csv(files.wide_rows(SMALL)), 150),
    "long": (files.as_csv(files.long_rows(SMALL), ",", "utf-16"), 100),
    "print form": (files.as_csv(files.print_rows(SMALL, files.ukrainian), ";", "cp1251"), 200),
    "html": (files.as_html(files.print_rows(SMALL)), 100),
    "excel xml": (files.as_excel_xml(files.wide_rows(SMALL)), 50),
    "tax": (files.tax_xml(SMALL), 100),
    "securities": (files.securities_xml(SMALL), 100),
    "signed": (files.signed(files.tax_xml(SMALL)), 100),
    "zip": (files.tax_xml(files.full()), 100),
    "xlsx": (files.as_xlsx(files.wide_rows(SMALL)), 10),
    "xls": (files.as_xls(files.wide_rows(SMALL)), 10),
}
ODD_CELLS = [
    *("", " ", "-", "(", ")", "()", "+", "0", "00", "1e999", "nan", "²", "٣", "9" * 5000, "\x1f"),
    *("\x00", '"', "=1+1", "9999", "4000", "280", "Ф2 999", "1,234", "Код рядка", "Рік", "ЄДРПОУ"),
    *("Форма № 3", "на 99.99.2022", "за 2021 рік", "31.12.0000", "Надходження", "3", "{0}"),
]


def damaged(content, rng):
    data = bytearray(content)
    for _change in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        other = rng.randrange(len(content))
        pieces = [
            b"",
            rng.randbytes(1),
            content[other : other + 20],
            rng.choice(ODD_CELLS).encode(),
        ]
        data[at : at + rng.choice([0, 1, 1, 1, 8, 9999])] = rng.choice(pieces)
    return bytes(data)


def assert_is_explained(reading):
    reasons = [refusal.problem.message for refusal in reading.refusals] + reading.notices
    reasons += [reading.error.message] if reading.error else []
    assert reasons or reading.statements
    for statement in reading.statements:
        reasons += [each.message for each in (*statement.problems, *likely_causes(statement))]
    assert all(reason.render() for reason in reasons)


@pytest.mark.slow
@pytest.mark.parametrize("sample", SAMPLES)
def test_damaged_bytes(read, sample):
    (content, rounds), rng = SAMPLES[sample], random.Random(sample)
    for _round in range(rounds):
        assert_is_explained(read(damaged(content, rng)))


@pytest.mark.slow
@pytest.mark.parametrize("shape", [files.wide_rows, files.long_rows, files.print_rows])
def test_odd_cells(read, shape):
    rng = random.Random(shape.__name__)
    for _round in range(150):
        rows = shape(SMALL)
        for row in rng.choices(rows, k=rng.randint(1, 5)):
            row[rng.randrange(len(row))] = rng.choice(ODD_CELLS)
        assert_is_explained(read(rows))
