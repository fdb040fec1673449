"""The card, explanations and files of a rating with sector peers, in an invented region."""

import io
import subprocess
from types import SimpleNamespace

import docx
import openpyxl
import pytest
from pypdf import PdfReader

from enterprises.models import Enterprise
from rating_site.templatetags.formats import hryvnias
from reports.card.card import card_of
from reports.exports import files
from reports.exports.models import Export
from scoring.demo.invention import invent
from scoring.main_rating import set_main
from scoring.visibility import show
from tests.support.api import Api
from tests.support.exports import address, csv_records, fetch, pdf_text, squeezed, text_of
from tests.support.invented import make_rating, store_table
from tests.support.jobs import finish_jobs
from tests.support.services import find_program
from tests.support.site import rolled_back, stored
from tests.support.site import text_of as page_text

BERDYCHIV, ZHYTOMYR = "UA1802", "UA1804"


@pytest.fixture(scope="module")
def _region(django_db_setup, django_db_blocker):
    table = invent(70, seed=5, years=(2023, 2024)).assign(region="18")
    codes = list(table["edrpou"].unique())
    table["kved"] = table["edrpou"].map(lambda code: ("10.71", "01.11")[codes.index(code) % 2])
    school = table.query("year == 2024").nlargest(1, "2000").index[0]
    table.loc[school, ["kved", "employees"]] = "85.10", 2
    with rolled_back(django_db_blocker):
        store_table(table)
        for at, code in enumerate(codes):
            enterprise = Enterprise.objects.get(pk=code)
            enterprise.territory = ZHYTOMYR if at % 3 else BERDYCHIV
            enterprise.save()
        rating = make_rating(peers="sector")
        set_main(rating=rating, is_main=True, user=None)
        yield SimpleNamespace(
            rating=rating,
            last=table.query("year == 2024").set_index("edrpou"),
            school=table["edrpou"][school],
            brief=f"/ratings/{rating.pk}/brief.docx",
        )


@pytest.fixture
def region(_region, db, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    return _region


@pytest.fixture
def bakers(region, reader):
    scores = stored(show(reader.user, region.rating.pk), 2024)
    return scores.query("division == '10' and place > 0").sort_values("place")


def brief_text(content):
    return squeezed(" ".join(docx.Document(io.BytesIO(content)).element.xpath("//w:t/text()")))


def tables_of(content):
    tables = docx.Document(io.BytesIO(content)).tables
    return {
        table.cell(0, 0).text: [[squeezed(cell.text) for cell in row.cells] for row in table.rows][
            1:
        ]
        for table in tables
    }


def printed_pages(content, suffix, folder):
    (source := folder / f"file{suffix}").write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [find_program("soffice"), profile, "--headless", "--convert-to", "pdf", source]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return PdfReader(folder / "file.pdf").pages


def hide(code):
    enterprise = Enterprise.objects.get(pk=code)
    enterprise.hidden = True
    enterprise.save()


def test_one_verdict_is_the_main_ratings_and_says_among_whom(region, reader, bakers):
    code, among = bakers.index[4], f"5 of {len(bakers)} in the sector “Food products”"
    make_rating("size", enterprises=list(bakers.index[:5]))
    card = card_of(reader.user, code, {})
    assert card.profile.verdict[0].endswith(f"takes place {among}.")
    assert set(bakers.index) > {row.enterprise.pk for row in card.profile.peers}
    text = page_text(reader.get(f"/enterprises/{code}/"))
    assert text.index(among) < text.index("In other ratings") < text.index("Chosen enterprises: 5")
    assert among in pdf_text(fetch(reader, f"/enterprises/{code}/export.pdf"))
    other = card_of(reader.user, code, {"rating": card.other_ratings[0].shown.rating.pk})
    assert "not the main rating" in other.not_main


def test_an_explanation_is_against_its_peers(region, reader, bakers):
    path = f"ratings/{region.rating.pk}/scores/{bakers.index[4]}/2024/"
    assert f"Place in the sector 5 of {len(bakers)} rated" in page_text(reader.get(f"/{path}"))
    found, theirs = Api("viewer").get(path), region.last.loc[bakers.index]
    best, worst = found["peer_rank_interval"]
    assert (found["peers_name"], best <= 5 <= worst <= len(bakers)) == ("Food products", True)
    autonomy = found["indicators"][0]["cohort"]["median"]
    assert autonomy == pytest.approx((theirs["1495"] / theirs["1300"]).median())


def test_the_card_gives_the_watch_lists_reasons_and_the_risk(region, reader):
    listed = Api("viewer").everything(f"ratings/{region.rating.pk}/watch/")
    reasons = {each["edrpou"]: each["reasons"] for each in listed}
    for code in [*list(reasons)[:3], *region.last.index.difference(list(reasons))[:3]]:
        condition = card_of(reader.user, code, {}).condition
        assert len(condition.reasons) == len(reasons.get(code, []))
        assert "negative" in condition.risk
        assert "not a forecast of bankruptcy" in condition.risk_caveat
    assert "Needs attention" in page_text(reader.get(f"/enterprises/{next(iter(reasons))}/"))


def test_implausible_amounts_are_named_wherever_they_are_shown(region, reader):
    code, words = region.school, "implausible for this sector and headcount"
    score = f"ratings/{region.rating.pk}/scores/{code}/2024/"
    for page in (f"/enterprises/{code}/", f"/{score}", f"/enterprises/{code}/filings/2024/"):
        assert words in page_text(reader.get(page))
    assert words in pdf_text(fetch(reader, f"/enterprises/{code}/export.pdf"))
    assert "implausible_revenue" in [
        p["code"] for p in Api("viewer").get(score)["filing"]["problems"]
    ]
    rows = csv_records(fetch(reader, address(region.rating, "csv")))
    assert [row["ЄДРПОУ code"] for row in rows if "Implausible" in row["Note 2024"]] == [code]
    assert "with implausible amounts" in brief_text(fetch(reader, region.brief))


def test_new_columns_follow_the_released_ones(region, reader, bakers):
    rows = csv_records(fetch(reader, address(region.rating, "csv", f"territory={BERDYCHIV}")))
    assert list(rows[0])[:5] == ["Place", "ЄДРПОУ code", "Enterprise", "Score 2024", "Place 2024"]
    assert list(rows[0]).index("About this file") == 24
    assert (len(rows), len({row["Raion"] for row in rows})) == (24, 1)
    row = next(row for row in rows if row["ЄДРПОУ code"] in bakers.index)
    filed, place = region.last.loc[row["ЄДРПОУ code"]], bakers.index.get_loc(row["ЄДРПОУ code"]) + 1
    result = float(row["Profit or loss (−), thousand UAH, 2024"].replace(",", "."))
    assert result == pytest.approx(filed["2350"] - filed["2355"])
    assert (row["Compared with"], row["Place among them"]) == ("10 Food products", str(place))


def test_a_relative_rating_is_reported_in_money(region, reader):
    text = pdf_text(fetch(reader, address(region.rating, "pdf")))
    assert squeezed(f"revenue of {hryvnias(region.last['2000'].sum())}") in text
    assert "Scores are relative" in text
    assert not any(words in text for words in ("Median score", "Classes by", "Dropped a class"))


def test_the_briefs_tables_add_up_and_agree_with_the_lists(region, reader):
    content = fetch(reader, region.brief)
    tables, document = tables_of(content), docx.Document(io.BytesIO(content))
    for *parts, whole in (tables["Sector"], tables["Territory"]):
        assert sum(int(part[1]) for part in parts) == int(whole[1]) == len(region.last)
        assert whole[3] == f"{region.last['2000'].sum() / 1000:,.1f}"
    watched = Api("viewer").get(f"ratings/{region.rating.pk}/watch/")["results"][:10]
    assert [row[0][-9:-1] for row in tables["Enterprise"]] == [each["edrpou"] for each in watched]
    assert [row[0] for row in tables["Place"]] == ["1", "2", "3", "4", "5"]
    styles = {paragraph.style.name for paragraph in document.paragraphs}
    assert styles >= {"Title", "Heading 1", "List Bullet", "Caption"}
    assert len(document.inline_shapes) == 1


def test_the_brief_follows_the_filters_and_names_those_that_it_cannot(region, reader):
    text = brief_text(fetch(reader, f"{region.brief}?territory={BERDYCHIV}&sector=10&q=x"))
    theirs = Enterprise.objects.filter(territory=BERDYCHIV, kved="10.71")
    counted = region.last.index.intersection([each.pk for each in theirs])
    assert f"Enterprises counted: {len(counted)}." in text
    assert "not narrowed by these filters of the table: Search: x." in text
    assert "No enterprise matches" in brief_text(fetch(reader, f"{region.brief}?sector=62"))


def test_a_name_stays_text_in_the_brief(region, reader, bakers):
    Enterprise.objects.filter(pk=bakers.index[0]).update(name="<w:p/> & {x} \x07")
    assert "<w:p/> & {x}" in brief_text(fetch(reader, f"{region.brief}?sector=10"))


def test_a_token_gets_the_files(region, bakers, monkeypatch):
    api, path = Api("viewer"), f"ratings/{region.rating.pk}/"

    def get(tail, **query):
        return api.send("get", tail, {"strict": "true", **query})

    for format in ("xlsx", "pdf"):
        assert bakers.index[0] in text_of(
            get(f"{path}export.{format}", sector="10").getvalue(), format
        )
    assert "Main points" in brief_text(get(f"{path}brief.docx", territory=BERDYCHIV).getvalue())
    assert "Food products" in pdf_text(get(f"enterprises/{bakers.index[0]}/export.pdf").getvalue())
    assert get(f"{path}export.xlsx", sector="?").status_code == 400
    assert Api().send("get", f"{path}brief.docx").status_code == 401
    monkeypatch.setattr(files, "MOST_DIRECT_SCORES", 0)
    api.finish(api.get(f"{path}export.xlsx", 202))
    assert region.school in text_of(get(f"{path}export.xlsx").getvalue(), "xlsx")


def test_a_hidden_enterprise_is_no_peer_and_has_no_explanation(region, client, bakers, settings):
    settings.PUBLIC_RATINGS, card = True, f"/enterprises/{bakers.index[0]}/"
    peers = client.get(card).context["profile"].peers
    secret = next(row.enterprise.pk for row in peers if row.enterprise.pk != bakers.index[0])
    hide(secret)
    assert secret not in client.get(card).text
    score = f"ratings/{region.rating.pk}/scores/{secret}/2024/"
    paths = [f"/{score}", f"/{score}what-if/", f"/api/v1/{score}", f"/api/v1/{score}change/"]
    assert {client.get(path).status_code for path in paths} == {404}


def test_a_stored_file_never_shows_the_public_a_hidden_enterprise(
    region, client, reader, bakers, settings, monkeypatch
):
    monkeypatch.setattr(files, "MOST_DIRECT_SCORES", 0)
    settings.PUBLIC_RATINGS, path, secret = True, address(region.rating, "csv"), bakers.index[0]
    earlier = client.get(path).url
    finish_jobs()
    hide(secret)
    public, staff = client.get(path).url, reader.get(path).url
    finish_jobs()
    assert [client.get(f"{page}file").status_code for page in (earlier, staff)] == [404, 404]
    assert secret.encode() not in fetch(client, f"{public}file")
    assert secret.encode() in fetch(reader, f"{staff}file")
    assert Export.objects.count() == 3


@pytest.mark.slow
def test_a_short_table_and_the_brief_print_on_few_pages(region, reader, tmp_path):
    rating = make_rating(top=17)
    report, workbook = (fetch(reader, address(rating, format)) for format in ("pdf", "xlsx"))
    assert len(PdfReader(io.BytesIO(report)).pages) == 1
    assert openpyxl.load_workbook(io.BytesIO(workbook)).active.max_row == 18
    assert len(printed_pages(workbook, ".xlsx", tmp_path)) == 1
    assert 2 <= len(printed_pages(fetch(reader, region.brief), ".docx", tmp_path)) <= 3
