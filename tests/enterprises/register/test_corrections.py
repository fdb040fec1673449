"""Who has the last word on an enterprise, and how a correction is made and taken back."""

import numpy as np
import pandas as pd
import pytest

from enterprises.models import Enterprise, Filing, RegisterEntry, Upload
from enterprises.register.facts import facts_of, hidden_keys
from enterprises.statements.collection import collect
from enterprises.statements.register.facts import Facts
from enterprises.uploads import read_stored
from rating_site.accounts.models import AuditEvent
from scoring.results.scores import year_table
from tests.support.api import Api
from tests.support.desk import assigned, send, step, submitted
from tests.support.invented import make_rating, store_table
from tests.support.jobs import finish_jobs
from tests.support.site import text_of
from tests.support.statement_files import CODE, declar, small, tax_xml

KEY, YEARS = int(f"1{CODE}"), (2021, 2022, 2023)
PAGE = f"/enterprises/{CODE}/register/"


def statements(years=YEARS, **header):
    about = {"edrpou": CODE, "name": "КП «Вигадане»", "kved": "36.00", "region": "18"} | header
    lines = {"1165": 500, "1400": 300, "1615": 200, "2000": 900, "2050": 800}
    return pd.DataFrame([about | {"year": year} | lines for year in years])


def register(**columns):
    return store_table(pd.DataFrame([{"edrpou": CODE, **columns}]))


def filed(field):
    return list(
        Filing.objects.filter(is_current=True).order_by("year").values_list(field, flat=True)
    )


def by_year(column):
    return [facts_of(np.array([KEY]), year).loc[KEY, column] for year in YEARS]


def undo(upload):
    api = Api("analyst")
    api.finish(api.post(f"uploads/{upload.pk}/undo/", 202))


@pytest.fixture
def analyst(client_of, settings):
    settings.RECOMPUTE_DELAY_SECONDS = 0
    store_table(statements())
    return client_of("analyst")


@pytest.mark.parametrize("table_first", [True, False])
def test_a_table_may_come_before_or_after_the_statements(db, table_first):
    steps = [lambda: register(katottg="UA18020030010047029"), lambda: store_table(statements())]
    for store in steps if table_first else steps[::-1]:
        store()
    assert by_year("territory") == ["UA1802003"] * 3
    assert (by_year("type"), by_year("type_is_guessed")) == (["municipal"] * 3, [True] * 3)
    assert Filing.objects.count() == 3


def test_the_same_table_again_adds_nothing(analyst):
    for _ in range(2):
        register(kved="10.51", employees=7)
    assert (RegisterEntry.objects.count(), Filing.objects.count()) == (2, 6)


def test_a_sector_reaches_the_ratings_from_the_chosen_year(analyst):
    rating = make_rating("express", publish=False)
    analyst.post(PAGE, {"kved": "10.51 Перероблення молока", "year": 2022})
    finish_jobs()
    rating.refresh_from_db()
    results = rating.run.results.order_by("year")
    assert [year_table(r).loc[KEY, "kved"] for r in results] == ["36.00", "10.51", "10.51"]
    event = AuditEvent.objects.get(action="register.correct")
    assert (event.actor, event.message["params"]["values"]) == (analyst.user, "kved: 10.51")


def test_a_correction_outlasts_imports_and_can_be_taken_back(analyst):
    analyst.post(PAGE, {"name": "КП «Нове»", "kved": "10.51", "territory": "UA32", "year": 2022})
    assert store_table(statements())["unchanged"] == 3
    store_table(statements([2024], kved="37.00"))
    assert (filed("kved"), filed("region")) == (["36.00", *["10.51"] * 3], ["18", *["32"] * 3])
    assert by_year("territory") == ["UA18", "UA32", "UA32"]
    assert str(Enterprise.objects.get()) == "КП «Нове»"

    analyst.post(f"{PAGE}{RegisterEntry.objects.get().pk}/take-back/")
    assert (filed("kved"), filed("region")) == ([*["36.00"] * 3, "37.00"], ["18"] * 4)
    assert (str(Enterprise.objects.get()), by_year("territory")) == ("КП «Вигадане»", ["UA18"] * 3)


def test_an_analyst_beats_a_table_which_beats_a_filing_which_beats_a_guess(analyst):
    def send_xml():
        body = {"A1165_4": 5, "A1400_4": 5, "FIRM_OPFCD": 140, "KATOTTG": "UA18040190010057814"}
        Api("analyst").upload(declar("S01100", body, PERIOD_YEAR=2023))

    def now():
        return Enterprise.objects.values_list("type", "type_is_guessed", "territory").get()

    assert now() == ("municipal", True, "UA18")
    send_xml()
    assert now() == ("state", False, "UA1804019")
    register(type="private", raion="Бердичівський")
    send_xml()
    assert now() == ("private", False, "UA1802")
    analyst.post(PAGE, {"type": "nonprofit", "territory": "UA1806"})
    register(type="state", raion="Житомирський")
    assert now() == ("nonprofit", False, "UA1806")


def test_files_alone_give_what_the_database_does(db, monkeypatch):
    store_table(pd.concat([statements([2021], region="32"), statements([2022, 2023])]))
    register(year=2023, katottg="UA1802", type="state", closed=2023, hidden="yes")
    files = [file for upload in Upload.objects.order_by("pk") for file in upload.files.all()]
    readings = read_stored(files, lambda share: None)
    facts = Facts.of(collect(readings), [e for reading in readings for e in reading.entries])
    keys = np.array([KEY + 1, KEY])
    for few in (10, 0):
        monkeypatch.setattr("enterprises.register.facts._CODES_IN_A_QUERY", few)
        for year in YEARS:
            pd.testing.assert_frame_equal(facts_of(keys, year), facts.facts_of(keys, year))
    assert by_year("territory") == ["UA32", "UA18", "UA1802"]
    assert by_year("type") == ["municipal", "municipal", "state"]


def test_a_headcount_is_of_one_year(db):
    store_table(statements().assign(employees=[5, None, 6]))
    register(year=2021, employees=15)
    assert filed("employees") == [15, None, 6]
    register(employees=9)
    assert filed("employees") == [15, 9, 9]


def test_a_correction_answers_a_warning_until_it_is_taken_back(client_of):
    store_table(statements([2026], kved="46.71"))
    problems, analyst = filed("problems"), client_of("analyst")
    assert problems[0][0]["code"] == "ambiguous_sector"
    analyst.post(PAGE, {"kved": "46.71"})
    assert (filed("kved"), filed("problems")) == (["46.71"], [None])
    analyst.post(f"{PAGE}{RegisterEntry.objects.get().pk}/take-back/")
    assert (filed("kved"), filed("problems")) == ([""], problems)


def test_a_stored_sector_tells_what_a_reused_code_means(db):
    store_table(statements([2025], kved="45.11"))
    store_table(statements([2026], kved="46.71"))
    assert filed("kved") == ["45.11", "45.11"]
    assert store_table(statements([2026], kved="46.71"))["unchanged"] == 1


@pytest.mark.parametrize("kved", ["25.30", "25.40", "30.32"])
def test_what_may_be_arms_under_either_classifier_is_hidden(db, kved):
    store_table(statements([2026], kved=kved))
    assert list(hidden_keys()) == [KEY]


def test_undoing_a_table_leaves_the_enterprise_as_it_was(analyst):
    fields = [f.attname for f in Enterprise._meta.concrete_fields if f.name != "changed_at"]
    before = Enterprise.objects.values(*fields).get()
    register(name="ТОВ «Хибне»", kved="25.40", katottg="UA3204", closed=2023)
    upload = Upload.objects.first()
    store_table(statements([2023]).assign(**{"2050": 700}))
    undo(upload)
    assert Enterprise.objects.values(*fields).get() == before
    assert (filed("kved"), filed("region")) == (["36.00"] * 3, ["18"] * 3)


def test_an_undone_military_unit_stays_hidden_for_the_editions_that_rated_it(db):
    store_table(statements(kved="84.22"))
    undo(Upload.objects.get())
    assert Enterprise.objects.values_list("withdrawn", "hidden").get() == (True, True)


def test_an_analyst_can_show_what_is_hidden_by_default(client_of):
    store_table(statements(kved="25.40"))
    client_of("analyst").post(PAGE, {"hidden": "no"})
    store_table(statements([2024], kved="25.40"))
    assert len(hidden_keys()) == 0


def test_the_page_says_where_each_fact_is_from(analyst):
    register(raion="Бердичівський")
    page = text_of(analyst.get(PAGE))
    assert "Berdychivskyi raion Register table" in page
    assert "Municipal business Guessed from the name and sector" in page
    assert PAGE in analyst.get(f"/enterprises/{CODE}/").text


@pytest.mark.parametrize(
    ("sent", "complaint"),
    [({"year": 2022}, "at least one"), ({"kved": "молоко", "name": "Нове"}, "such as 10.51")],
)
def test_a_bad_correction_is_explained_and_nothing_is_saved(analyst, sent, complaint):
    assert complaint in text_of(analyst.post(PAGE, sent))
    assert not RegisterEntry.objects.exists()


def test_an_edit_in_the_admin_is_a_correction(analyst, client_of):
    edit = {"name": "КП «Нове»", "kved": "10.51", "region": "32"}
    client_of("administrator").post(f"/admin/enterprises/enterprise/{CODE}/change/", edit)
    store_table(statements())
    assert (filed("kved"), filed("region")) == (["10.51"] * 3, ["32"] * 3)
    assert Enterprise.objects.get().name == "КП «Нове»"


def test_an_accountants_file_counts_once_accepted_and_corrects_nothing(client_of):
    accountant = assigned(client_of("accountant"), CODE)
    send(accountant, f"edrpou;hidden;kved\n{CODE};yes;10.11\n".encode())
    draft = submitted(accountant, tax_xml(small()))
    assert Enterprise.objects.get().territory == ""
    step(client_of("analyst"), draft, "accept")
    held = Enterprise.objects.values_list("territory", "hidden", "kved").get()
    assert held == ("UA1804019", False, "10.51")
