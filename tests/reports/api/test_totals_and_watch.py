import pytest

from scoring.demo.published import load_published
from scoring.models import Rating
from tests.support.district import BERDYCHIV, CODES, NAMES, ZHYTOMYR, district_rating, hide


@pytest.fixture
def rating(db):
    return district_rating(peers="sector")


def names(rows):
    return [NAMES[row["edrpou"]] for row in rows]


def test_totals_by_raion_and_within_filters(analyst, path):
    answer = analyst.get(f"{path}totals/", year=2022, by="raion")
    total = answer["total"]
    ids = ("enterprises", "revenue", "net_profit", "employees", "loss_making")
    assert [total[each] for each in ids] == [7, 590_000, -62_000, 1655, 4]
    assert (total["change"]["enterprises"], total["change"]["employees_before"]) == (6, None)
    assert [(row["code"], row["enterprises"]) for row in answer["results"]] == [
        (ZHYTOMYR, 3),
        (BERDYCHIV, 3),
        (None, 1),
    ]
    municipal = analyst.get(f"{path}totals/", type="municipal", territory=BERDYCHIV)
    assert [(row["code"], row["revenue"]) for row in municipal["results"]] == [("C", 70_000)]
    assert analyst.get(f"{path}totals/", sector="85")["total"]["revenue"] == 0
    for wrong in ({"by": "colour"}, {"year": 2001}, {"territory": "UA1899"}, {"type": "own"}):
        analyst.get(f"{path}totals/", 400, **wrong)


def test_the_watch_list_is_paged(analyst, path):
    first = analyst.get(f"{path}watch/", page_size=2)
    assert (first["count"], first["employees"]) == (5, 1135)
    assert first["results"][0]["reasons"] == ["loss_on_negative_equity"]
    rows = analyst.everything(f"{path}watch/", page_size=2)
    assert names(rows) == ["indebted", "burnt", "stopped", "shrunk", "halved"]
    assert [row["employees"] for row in rows] == [1000, 90, 40, 5, None]


def test_published_scores_have_neither(analyst):
    load_published()
    for part in ("totals", "watch"):
        answer = analyst.get(f"ratings/{Rating.objects.get().pk}/{part}/", 409)
        assert answer["error"]["code"] == "no_statements"


def test_scores_are_filtered_by_territory_and_type_and_name_their_peers(analyst, path):
    def found(**query):
        return sorted(names(analyst.everything(f"{path}scores/", year=2022, **query)))

    assert found(territory=BERDYCHIV) == ["bakery", "burnt", "dairy"]
    assert found(territory="none,UA1802003") == ["burnt", "dairy", "stopped"]
    assert found(type="municipal,state") == ["bakery"]
    for wrong in ({"territory": "UA1899"}, {"type": "own"}):
        analyst.get(f"{path}scores/", 400, **wrong)
    rows = analyst.everything(f"{path}scores/", year=2022)
    assert [(row["peers"], row["peer_rank"]) for row in (rows[0], rows[-1])] == [
        ("all", 1),
        (None, None),
    ]


def test_thousands_of_codes_are_asked_for_in_one_request(public, path):
    strangers = list(map(str, range(99_600_000, 99_605_000)))
    codes = [*strangers, CODES["dairy"], CODES["silent"]]
    answer = public.post(f"{path}scores/", 200, edrpou=codes, year=2022)
    assert names(answer["results"]) == ["dairy"]
    assert answer["missing"] == [CODES["silent"], *strangers]
    assert public.post(f"{path}scores/", 200, edrpou=codes)["count"] == 3
    assert "10000" in str(public.post(f"{path}scores/", 400, edrpou=codes * 2))
    assert "“x”" in str(public.post(f"{path}scores/", 400, edrpou=["x"]))
    assert "by POST" in str(public.get(f"{path}scores/", 400, edrpou=",".join(codes[:223])))


def test_the_public_gets_no_hidden_enterprise(public, analyst, path):
    etag = public.send("get", f"{path}scores.csv")["ETag"]
    hide("indebted")
    for part in ("scores/", "watch/"):
        assert "indebted" not in names(public.everything(path + part))
        assert "indebted" in names(analyst.everything(path + part))
    file = public.send("get", f"{path}scores.csv", headers={"if-none-match": etag})
    assert (file.status_code, b"indebted" in file.getvalue()) == (200, False)
    assert public.get(f"{path}totals/")["total"]["employees"] == 655
    assert public.post(f"{path}scores/", 200, edrpou=[CODES["indebted"]])["results"] == []
