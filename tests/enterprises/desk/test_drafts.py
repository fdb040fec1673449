import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from enterprises.desk.drafts import fill
from enterprises.desk.entries import read_cell, written
from enterprises.desk.findings import proposed
from enterprises.desk.models import Draft
from enterprises.models import Filing, StoredFile
from enterprises.statements.packing import unpack
from enterprises.statements.readers import read_all
from tests.support.desk import drafted, edit, filing, lines, lost_minus, send, step, table
from tests.support.statement_files import CODE, OTHER_CODE


def start(client, **fields):
    client.post("/drafts/", {"edrpou": CODE, "year": 2022, **fields})
    return Draft.objects.filter(author=client.user).first()


def first_fix(client, draft):
    return client.get(draft.get_absolute_url()).context["causes"][0][1]


def test_a_problem_shows_at_its_line_and_one_click_mends_it(accountant):
    draft = drafted(accountant, lost_minus())
    page = edit(accountant, draft, step="submit")
    assert "errors must be corrected" in page.text
    rows = {row.line.code: row for row in page.context["sheets"][0].rows}
    assert rows[1900].level == "error"
    assert "Line 1900 is 1,220.3, but its sections add up to 1,279.7" in page.text
    edit(accountant, draft, fix=first_fix(accountant, draft))
    assert (draft.entries["c1420"], draft.entries["c1495"], draft.errors) == (-30.7, -29.7, 0)


def test_a_suggestion_for_other_figures_is_not_applied(accountant):
    draft = drafted(accountant, lost_minus())
    page = edit(accountant, draft, fix=first_fix(accountant, draft), c1420="12")
    assert "no longer applies" in page.text
    assert draft.entries["c1420"] == 12


def test_last_years_filing_stands_beside(accountant, analyst):
    send(analyst, table({2000: 777}, year=2021))
    page = accountant.get(drafted(accountant).get_absolute_url())
    assert page.context["sheets"][1].rows[0].last_year == 777


def test_a_statement_is_typed_from_nothing_and_its_totals_computed(analyst):
    draft = start(analyst, kind="micro")
    assert "no figures" in edit(analyst, draft, step="publish").text
    typed = {"c1165": "1 200,5", "c1400": "1200.5", "c2000": "90", "c2050": "(60)", "c2300": "(5)"}
    edit(analyst, draft, name="ПП «Зразок»", kved="10,7", step="publish", **typed)
    assert (lines()[1300], lines()[1900], lines()[2350]) == (1200.5, 1200.5, 25)
    assert (filing().kind, filing().kved, filing().enterprise.name) == (
        "micro",
        "10.70",
        "ПП «Зразок»",
    )


def test_todays_sector_code_is_not_taken_for_an_old_one(analyst):
    draft = start(analyst, year=2005)
    edit(analyst, draft, kved="10", c1165="5", c1400="5", step="publish")
    assert filing(2005).kved == "10"


@pytest.mark.parametrize(
    ("text", "decimal", "stored", "errors"),
    [("1,234", ",", 1.234, 0), ("1,234", ".", "1,234", 1), ("<b>", ".", "<b>", 1)],
)
def test_what_is_not_plainly_a_number_is_kept_as_an_error(
    accountant, text, decimal, stored, errors
):
    draft = drafted(accountant)
    page = edit(accountant, draft, c1011=text, decimal=decimal)
    assert (draft.entries["c1011"], draft.errors) == (stored, errors)
    assert "<b>" not in page.text


@settings(derandomize=True, deadline=None)
@given(st.floats(-1e14, 1e14), st.sampled_from(",."))
def test_a_shown_number_reads_back_the_same(value, mark):
    assert read_cell(written(value, mark), 1420, "full", mark) == value


@pytest.mark.parametrize("remedy", [{"c1011": "2735"}, {"confirm": "on"}])
def test_an_unreadable_cell_blocks_until_it_is_dealt_with(accountant, remedy):
    draft = drafted(accountant, f"edrpou;year;1011;1165;1400\n{CODE};2022;>2735;5;5\n".encode())
    assert "&gt;2735" in edit(accountant, draft, c2000="1", step="submit").text
    assert draft.status == "draft"
    edit(accountant, draft, step="submit", **remedy)
    assert draft.status == "submitted"


def test_a_line_that_the_form_does_not_print_still_shows(accountant):
    page = edit(accountant, drafted(accountant), kind="micro", c1040="3")
    assert 'name="c1040" value="3"' in page.text


def test_the_second_of_two_editors_overwrites_nothing_and_loses_nothing(accountant, analyst):
    draft = drafted(accountant)
    seen = draft.version
    edit(analyst, draft, c1011="10")
    page = edit(accountant, draft, version=seen, c1011="20")
    assert (page.status_code, draft.entries["c1011"]) == (409, 10)
    assert [(c.line, c.before, c.after) for c in page.context["unsaved"]] == [(1011, 10, 20)]
    assert 'name="c1011" value="20"' in page.text


def test_a_submitted_draft_is_frozen_until_taken_back(accountant):
    edit(accountant, draft := drafted(accountant), step="submit")
    assert edit(accountant, draft, c1011="1").status_code == 409
    step(accountant, draft, "withdraw")
    edit(accountant, draft, c1011="1")
    assert draft.entries["c1011"] == 1


def test_starting_twice_gives_one_draft_until_it_is_discarded(accountant):
    draft = start(accountant)
    assert start(accountant) == draft
    step(accountant, draft, "discard")
    assert start(accountant) != draft


@pytest.mark.parametrize(
    ("fields", "status"),
    [({"edrpou": OTHER_CODE}, 403), ({"edrpou": "1"}, 400), ({"year": 3}, 400)],
)
def test_a_draft_needs_ones_own_enterprise_and_a_real_year(accountant, fields, status):
    assert (
        accountant.post("/drafts/", {"edrpou": CODE, "year": 2022, **fields}).status_code == status
    )
    assert not Draft.objects.exists()


def test_an_untouched_correction_is_not_sent(analyst):
    send(analyst, table())
    assert "Nothing differs" in edit(analyst, start(analyst), step="publish").text


def test_every_real_statement_survives_becoming_a_draft(shared):
    paths = [
        shared / "real/zhytomyr-food.csv",
        *shared.glob("filings/*"),
        *shared.glob("awkward/*"),
    ]
    statements = [s for path in paths for reading in read_all(path) for s in reading.statements]
    assert len(statements) > 457
    for statement in statements:
        fill(draft := Draft(edrpou=statement.edrpou, year=statement.year), statement)
        assert proposed(draft, None) == statement


@pytest.mark.parametrize(
    ("code", "year", "mended"),
    [("38074367", 2019, {1420: -551, 1495: -249}), ("39828227", 2019, {1495: 924.1})],
)
def test_real_faults_are_mended_by_the_suggestion(analyst, shared, code, year, mended):
    send(analyst, (shared / "real/zhytomyr-food.csv").read_bytes())
    draft = start(analyst, edrpou=code, year=year)
    assert draft.errors
    edit(analyst, draft, fix=analyst.get(draft.get_absolute_url()).context["causes"][-1][1])
    edit(analyst, draft, step="publish")
    stored = Filing.objects.get(enterprise_id=code, year=year, is_current=True)
    assert (stored.revision, stored.has_errors) == (2, False)
    assert mended.items() <= unpack(bytes(stored.current)).items()


@pytest.mark.slow
@pytest.mark.parametrize(
    "junk", ["", "\0", pytest.param("9" * 5000, id="long"), "1e999", "nan", "²", "{x}%s", "=1+1"]
)
def test_junk_in_any_field_gets_an_answer(client_of, junk):
    chief = client_of("administrator")
    send(chief, table())
    page, file = start(chief).get_absolute_url(), StoredFile.objects.get().pk
    posts = {
        page: ["name", "kind", "kved", "region", "employees", "c1300", "p2300", "fix", "version"],
        f"{page}step/": ["step"],
        "/drafts/": ["edrpou", "year", "kind"],
        "/review/": ["drafts", "comment"],
        f"/uploads/files/{file}/answer/": ["year", "edrpou", "decimal"],
        f"/users/{chief.user.pk}/enterprises/": ["codes", "remove"],
    }
    for path, names in posts.items():
        for name in names:
            fields = {"version": Draft.objects.get().version, "step": "return", name: junk}
            assert chief.post(path, fields, follow=True).status_code in (200, 400, 409), name
    assert Filing.objects.count() == 1
