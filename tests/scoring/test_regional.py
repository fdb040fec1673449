"""The regional rating, cohorts that read the register, and the choice of the main rating."""

import json
from io import StringIO

import pytest
from django.contrib.auth.models import AnonymousUser
from django.core.management import CommandError, call_command

from enterprises.register.entries import take_entries
from enterprises.statements.register.entry import Entry
from rating_site.accounts.models import AuditEvent
from scoring.engine.cohort import Cohort
from scoring.engine.filings import code_of, key_of
from scoring.labels import MAX_TITLE, default_name
from scoring.main_rating import main_rating
from scoring.methodologies import find_methodology
from scoring.models import Rating
from scoring.regional import start_regional_rating
from scoring.results.scores import year_table
from scoring.results.verify import verify_edition
from tests.support.api import Api
from tests.support.invented import in_sectors, make_rating, store_table
from tests.support.jobs import finish_jobs

pytestmark = pytest.mark.django_db
TABLE = in_sectors({"10.51": 30, "49.41": 6}, years=(2021, 2022, 2023)).assign(employees=60)
CODES = TABLE.loc[TABLE["year"] == 2022, "edrpou"].tolist()


@pytest.fixture(autouse=True)
def _filed(db, settings, request):
    settings.RECOMPUTE_DELAY_SECONDS = 0
    if "shared" not in request.fixturenames:
        store_table(TABLE[TABLE["year"] < 2023])


def rate_region(*flags):
    call_command("rate_region", "--region", "18", *flags, stdout=(out := StringIO()))
    return Rating.objects.get(pk=json.loads(out.getvalue())["id"])


def members(rating, year=2022):
    rating.refresh_from_db()
    return set(map(code_of, year_table(rating.run.results.get(year=year)).index))


def years_of(rating):
    finish_jobs()
    rating.refresh_from_db()
    return [result.year for result in rating.run.results.all()]


def test_it_rates_the_regions_businesses_among_their_sectors():
    hospital, elsewhere, tiny = CODES[:3]
    take_entries([Entry(hospital, type="nonprofit"), Entry(elsewhere, territory="UA05")], None)
    row = TABLE[(TABLE["edrpou"] == tiny) & (TABLE["year"] == 2022)]
    lines = {"1165": 10, "1195": 10, "1300": 10, "1495": 10, "1900": 10, "2000": 9, "2050": 9}
    blank = dict.fromkeys(filter(str.isdigit, row), 0)
    store_table(row.assign(**blank | lines, employees=1))
    rating = rate_region()
    sizes = year_table(make_rating().run.results.get(year=2022))["size"]
    assert sizes[key_of(tiny)] == "micro"
    others = {code_of(key) for key in sizes.index[sizes != "micro"]} - {hospital, elsewhere}
    assert members(rating) == others
    assert len(others) > 20
    assert set(year_table(rating.run.results.get(year=2022))["peers"]) == {"10", "all"}
    assert (rating.edition, rating.name_en) == (None, "Zhytomyrska oblast: rating of businesses")


def test_asking_again_refreshes_the_same_rating_and_publishes_only_a_change():
    first = rate_region("--publish")
    assert rate_region("--publish").edition == first.edition
    store_table(TABLE[TABLE["year"] == 2022].head(1).assign(employees=900))
    again = rate_region("--publish")
    assert (again, again.edition.number, Rating.objects.count()) == (first, 2, 1)


def test_publishing_is_not_lost_behind_a_computation_under_way():
    start_regional_rating(region="18")
    assert rate_region("--publish").edition.number == 1


def test_a_year_joins_by_itself_once_most_have_filed_it():
    rating, new_year = rate_region(), TABLE[TABLE["year"] == 2023]
    theirs = new_year[new_year["edrpou"].isin(members(rating))]
    store_table(theirs.head(len(theirs) // 2))
    assert years_of(rating) == [2021, 2022]
    assert rating.outdated_years == []
    store_table(theirs.tail(1))
    assert years_of(rating) == [2021, 2022, 2023]


def test_closed_enterprises_are_not_waited_for():
    early = TABLE[(TABLE["year"] == 2023) & TABLE["edrpou"].isin(CODES[:12])]
    store_table(early)
    rating = rate_region()
    assert years_of(rating) == [2021, 2022]
    take_entries([Entry(code, closed=2022) for code in CODES[12:]], None)
    assert years_of(rating) == [2021, 2022, 2023]


def test_a_few_old_filings_do_not_make_a_year():
    store_table(TABLE[TABLE["year"] == 2021].head(4).assign(year=2020))
    assert years_of(rate_region()) == [2021, 2022]


@pytest.mark.parametrize(("region", "told"), [("05", "No filing matches"), ("99", "not a region")])
def test_a_region_with_nothing_to_rate_leaves_no_rating(region, told):
    with pytest.raises(CommandError, match=told):
        call_command("rate_region", "--region", region)
    assert not Rating.objects.exists()


def test_the_button_and_the_api_reach_the_same_rating(analyst, client_of):
    assert 'name="region" value="18"' in analyst.get("/ratings/new/").text
    assert client_of("viewer").post("/ratings/regional/", {"region": "18"}).status_code == 403
    assert "not a region" in analyst.post("/ratings/regional/", {"region": "x"}, follow=True).text
    pressed = analyst.post("/ratings/regional/", {"region": "18"})
    assert pressed["Location"] == Rating.objects.get().job.get_absolute_url()
    api = Api("analyst")
    job = api.finish(api.post("ratings/regional/", 202, region="18", publish=True))
    described = api.get(f"ratings/{job['rating']}/")
    assert (described["id"], described["state"]) == (Rating.objects.get().pk, "published")
    assert (described["is_regional"], described["cohort"]["peers"]) == (True, "sector")


def test_a_change_in_the_register_reaches_the_draft_and_leaves_the_edition():
    take_entries([Entry(code, territory="UA1802003") for code in CODES[:5]], None)
    rating, untouched = make_rating(territories=["UA1802"]), make_rating(regions=["18"])
    assert members(rating) == set(CODES[:5])
    take_entries(
        [Entry(CODES[0], territory="UA1804019"), Entry(CODES[9], territory="UA1802")], None
    )
    assert 2022 in Rating.objects.get(pk=rating.pk).outdated_years
    assert Rating.objects.get(pk=untouched.pk).outdated_years == []
    finish_jobs()
    assert members(rating) == {*CODES[1:5], CODES[9]}
    assert verify_edition(rating.edition) == []


def test_the_form_and_the_api_take_territories_types_and_peers(analyst):
    take_entries([Entry(code, territory="UA1802003", type="state") for code in CODES[:4]], None)
    limits = {"territories": ["UA1802"], "types": ["state"]}
    form = {"method": "potential", "sizes": ["micro", "small", "medium", "large"], "peers": "on"}
    analyst.post("/ratings/new/", form | limits)
    Api("analyst").post("ratings/", 202, method="potential", peers="sector", **limits)
    finish_jobs()
    assert [r.cohort for r in Rating.objects.all()] == [Cohort.of(**limits, peers="sector")] * 2
    assert members(rating := Rating.objects.first()) == set(CODES[:4])
    assert analyst.get(f"/ratings/new/?like={rating.pk}").context["form"].initial["peers"]


def main():
    shown = main_rating(AnonymousUser())
    return shown and shown.rating


def test_the_main_rating_is_the_chosen_else_the_regional_else_the_widest(analyst):
    five = make_rating(enterprises=CODES[:5])
    assert main() is None
    wide = make_rating(years=[2021])
    make_rating(top=10)
    assert main() == wide
    regional = rate_region()
    assert main() == wide
    rate_region("--publish")
    assert main() == regional
    analyst.post(f"/ratings/{wide.pk}/main/", {"on": "1"})
    analyst.post(f"/ratings/{five.pk}/main/", {"on": "1"})
    assert main() == five
    analyst.post(f"/ratings/{five.pk}/main/")
    assert main() == regional
    assert AuditEvent.objects.filter(action="rating.main").count() == 3


def test_the_api_chooses_the_main_rating_but_never_a_draft():
    api, draft, first = Api("analyst"), make_rating(publish=False), make_rating("express")
    make_rating()
    api.patch(f"ratings/{draft.pk}/", 409, main=True, name="Half done")
    assert not Rating.objects.filter(name="Half done").exists()
    assert api.patch(f"ratings/{first.pk}/", 200, main=True)["is_main"]
    assert [each["id"] for each in api.everything("ratings/", main=True)] == [first.pk]


@pytest.mark.parametrize(
    ("limits", "title"),
    [
        ({"sectors": ["10"]}, "Food products"),
        (
            {"regions": ["18"], "sectors": ["10", "11"], "top": 17},
            "Top 17 · Zhytomyrska oblast · КВЕД 10, 11",
        ),
        ({"regions": ["18"], "sectors": ["16"]}, "Zhytomyrska oblast · Wood and wood products"),
        ({"regions": ["18", "05", "07", "32", "46"]}, "Territories: 5"),
    ],
)
def test_a_generated_title_fits_one_line(limits, title):
    names = [
        default_name(find_methodology("potential"), Cohort.of(**limits), c) for c in ("en", "uk")
    ]
    assert names[0] == f"Financial potential · {title}"
    assert max(map(len, names)) <= MAX_TITLE


@pytest.mark.slow
def test_the_oblasts_leaders_are_trading_businesses(shared):
    files = [shared / "real" / f"zhytomyr-{name}.csv" for name in ("oblast", "territories")]
    call_command("import_statements", *map(str, files), stdout=StringIO(), stderr=StringIO())
    rating = rate_region()
    assert years_of(rating) == [2019, 2020, 2021, 2022]
    leaders = year_table(rating.run.results.get(year=2022)).query("0 < place <= 20")
    assert leaders["revenue"].min() > 5000
    assert not leaders["division"].isin(["84", "85", "86", "87", "88", "94"]).any()
