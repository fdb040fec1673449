"""What filings' headers and tables' cells tell the register."""

import pytest

from enterprises.statements.collection import collect
from enterprises.statements.readers import read_file
from enterprises.statements.register.columns import entry_of
from enterprises.statements.register.territories import (
    exact_territory,
    parse_territory,
    territory_name,
)
from tests.support.statement_files import CODE, declar, securities_xml, small, tax_xml


def filed(year=2022, head=None, **body):
    lines = {"A1165_4": 5, "A1400_4": 5}
    return declar("S01100", lines | body, PERIOD_YEAR=year, **(head or {}))


@pytest.mark.parametrize(
    ("text", "territory"),
    [
        ("UA18040190010057814", "UA1804019"),
        ("ua 1802", "UA1802"),
        ("18040190010057814", "UA1804019"),
        ("1810100000", "UA1804019"),
        ("510100000.0", "UA0502003"),
        ("1820800000", "UA18"),  # An old raion may have been split.
        ("UA80000000000093317", "UA80"),
        ("8036100000", "UA80"),
        ("Житомирська область", "UA18"),
        ("UA99", ""),
    ],
)
def test_a_code_gives_its_longest_known_prefix(text, territory):
    assert parse_territory(text) == territory


def test_a_mistyped_raion_is_no_filter():
    assert [exact_territory(t) for t in ("UA1899", "UA180", "UA1802999")][::2] == ["", ""]
    assert territory_name("UA1802") == "Бердичівський район"


@pytest.mark.parametrize(
    ("head", "body", "territory"),
    [
        ({"C_REG": 18, "C_RAJ": "002"}, {"KATOTTG": "UA18040190010057814"}, "UA1804019"),
        ({"C_REG": 18, "C_RAJ": "002"}, {"OBL": 18}, "UA1802"),
        ({"C_REG": 18, "C_RAJ": "077"}, {}, None),
        ({"C_REG": 32, "C_RAJ": "004"}, {"OBL": 18}, None),
        ({"C_REG": 18, "C_RAJ": "002"}, {"HNAME": "A tax office's numbers"}, None),
    ],
)
def test_the_statistics_header(read, head, body, territory):
    (entry,) = read(filed(head=head, FIRM_OPFCD=150, **body)).entries
    assert (entry.year, entry.territory, entry.legal_form) == (2022, territory, "150")


@pytest.mark.parametrize("write", [tax_xml, securities_xml])
def test_an_old_code_in_the_other_formats(read, write):
    assert [entry.territory for entry in read(write(small())).entries] == ["UA1804019"]


def test_a_refused_filing_says_nothing(read):
    assert read(filed(head={"PERIOD_TYPE": 2}, FIRM_OPFCD=150)).entries == []


def test_a_real_header(shared):
    (entry,) = read_file(shared / "filings" / "kormotech-2025-form1.xml").entries
    assert (entry.territory, entry.legal_form) == ("UA4614005", "240")


@pytest.mark.parametrize(
    ("texts", "facts", "faults"),
    [
        ({"raion": "Бердичівський р-н", "hromada": "Андрушівська міська ТГ"}, "UA1802001", []),
        ({"region": "18", "territory": "1810100000"}, "UA1804019", []),
        ({"hromada": "Миколаївська"}, None, ["ambiguous_territory"]),
        ({"region": "32", "raion": "Бердичівський"}, "UA32", ["conflicting_territory"]),
        ({"territory": "UA18990190010057814"}, "UA18", ["unknown_territory"]),
        ({"type": "Комунальне", "closed": "01.03.2023"}, {"type": "municipal", "closed": 2023}, []),
        ({"closed": "ні", "hidden": "Ні"}, {"closed": 0, "hidden": False}, []),
        ({"closed": "так", "hidden": "?", "name": "-"}, None, ["bad_closed", "bad_hidden"]),
        ({"legal_form": "Фермерське господарство"}, {"legal_form": "110"}, []),
    ],
)
def test_a_tables_cells(texts, facts, faults):
    entry, problems = entry_of(CODE, texts)
    assert (entry and entry.facts) == ({"territory": facts} if isinstance(facts, str) else facts)
    assert [problem.code for problem in problems] == faults


FUEL = "Оптова торгівля твердим, рідким, газоподібним паливом і подібними продуктами"


@pytest.mark.parametrize(
    ("code", "filled", "name", "before", "kved", "warning"),
    [
        ("46.71", "31122026", "", None, "46.71", None),
        ("10.51", "20022027", "", None, "10.51", None),
        ("46.81", "20022027", "", None, "46.71", "new_sector"),
        ("95.31", "20022027", "", None, "45.20", "new_sector"),
        ("31.00", "20022027", "", None, "31", "new_sector"),
        ("31.00", "20022027", "", "31.09", "31.09", "new_sector"),
        ("46.71", "20022027", FUEL, None, "46.71", None),
        (
            "46.71",
            "20022027",
            "Оптова торгівля автотранспортними засобами",
            None,
            "45",
            "new_sector",
        ),
        ("46.71", "20022027", "", "46.71", "46.71", None),
        ("46.71", "20022027", "", "45.11", "45.11", "new_sector"),
        ("46.71", "20022027", "Оптова торгівля", None, "", "ambiguous_sector"),
        ("46.71", "20022027", "", "10.51", "", "ambiguous_sector"),
        ("35.12", "2027-02-20", "", None, "35", "ambiguous_sector"),
    ],
)
def test_a_code_of_the_new_classifier(read, code, filled, name, before, kved, warning):
    readings = [read(filed(2024, FIRM_KVED=before))] if before else []
    readings += [read(filed(2025, {"D_FILL": filled}, FIRM_KVED=code, FIRM_KVEDNM=name))]
    statement = collect(readings)[-1]
    warnings = [problem.code for problem in statement.problems if "sector" in problem.code]
    assert (statement.kved, warnings) == (kved, [warning] if warning else [])
    assert code == kved or code not in readings[-1].sector_names


@pytest.mark.parametrize(
    ("year", "code", "kved"),
    [
        (2026, "46.71", ""),
        (2025, "46.71", "46.71"),
        (2025, "46.81", "46.71"),
        (2025, "70.20", "70.20"),
    ],
)
def test_a_table_has_only_its_year_to_go_by(only, year, code, kved):
    assert only([["edrpou", "year", "kved", "1165", "1400"], [CODE, year, code, 5, 5]]).kved == kved
