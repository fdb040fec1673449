from typing import get_args

import pytest

from scoring.editor import description, vocabulary
from scoring.engine import declaration
from scoring.engine.formula import FUNCTIONS
from scoring.engine.library import builtin_methods, read_method, vary
from scoring.methodologies import QUESTIONS, save_version
from tests.support.invented import make_rating

METHODS = builtin_methods()


@pytest.mark.parametrize("slug", METHODS)
def test_a_page_has_all_that_its_method_declares(client_of, slug):
    method, viewer = METHODS[slug], client_of("viewer")
    page = viewer.get(f"/methods/{slug}/?lang=uk").text
    texts = [method.purpose, method.avoid, method.source, *method.own]
    texts += [part.name for part in (*method.groups, *method.classes, *method.indicators.values())]
    assert [text.uk for text in texts if text.uk not in page] == []
    assert read_method(viewer.get(f"/methods/{slug}/export.json").content) == method


def test_the_guide_and_the_vocabulary_leave_nothing_out():
    assert sorted(slug for *_, slugs in QUESTIONS for slug in slugs) == sorted(METHODS)
    assert set(vocabulary.NORMALISERS) == set(get_args(declaration.Normaliser))
    assert set(vocabulary.WEIGHTINGS) == set(get_args(declaration.Weighting))
    assert set(vocabulary.AGGREGATORS) == set(get_args(declaration.Aggregator))
    assert set(vocabulary.FALLBACKS) == set(get_args(declaration.Fallback))
    assert set(vocabulary.UNITS) == set(get_args(declaration.Unit))
    assert {call.partition("(")[0] for call in vocabulary.FUNCTIONS} == set(FUNCTIONS)


def ranges(method):
    return [text for _grade, text in description.class_ranges(method)]


def test_classes_show_which_side_has_the_bound():
    assert ranges(METHODS["potential"]) == [
        "score > 0.25",
        "0 ≤ score ≤ 0.25",
        "−0.1 ≤ score < 0",
        "score < −0.1",
    ]
    name = {"en": "Class"}
    classes = [{"id": "a", "bound": 1}, {"id": "b", "bound": 2, "inclusive": False}, {"id": "c"}]
    lower = vary(METHODS["distance"], classes=[grade | {"name": name} for grade in classes])
    assert ranges(lower) == ["score ≤ 1", "1 < score < 2", "score ≥ 2"]


def rows(slug):
    grouped = description.grouped_rows(METHODS[slug])
    return {row.item.indicator: row for *_, of_group in grouped for row in of_group}


def test_formulas_norms_bands_and_shares():
    roe = rows("potential")["roe"]
    assert roe.definition.lines.replace("\u00a0", " ") == "(line 2350 − line 2355) / line 1495"
    assert (roe.definition.fallback, roe.share) == ("Counts as the worst", pytest.approx(1 / 12))
    assert rows("comprehensive")["roa"].share == pytest.approx(1 / 4 / 5)
    assert rows("express")["express_leverage"].scale == ["≤ 1"]
    assert rows("points")["roa"].scale == [
        "< −0.02 → 0",
        "≥ −0.02 → 10",
        "≥ 0.04 → 20",
        "≥ 0.12 → 30",
    ]
    assert rows("fuzzy")["debt_ratio"].scale == ["low: ≥ 0.9", "medium: 0.65", "high: ≤ 0.4"]
    assert rows("fuzzy")["manager"].scale == ["low: ≤ 8", "medium: ≤ 12", "high: > 12"]


def test_the_steps_follow_the_declaration():
    def steps(slug):
        return " ".join(description.scoring_steps(METHODS[slug]))

    assert "5 in every 100" in steps("potential")
    assert "in every 100" not in steps("places") + steps("express")
    assert "A lower score is better" in steps("distance")
    assert "A result below −10 is raised" in steps("express")


def test_the_public_sees_a_users_method_only_in_a_published_version(client, settings, filed):
    assert client.get("/methods/").status_code == 302
    settings.PUBLIC_RATINGS = True

    def statuses(query=""):
        paths = ("/methods/ours/", "/methods/ours/export.json")
        return {client.get(path + query).status_code for path in paths}

    save_version(method=vary(METHODS["size"], id="ours", name={"en": "First"}), user=None)
    make_rating("ours", publish=False)
    assert (statuses(), "First" in client.get("/methods/").text) == ({404}, False)
    make_rating("ours")
    save_version(method=vary(METHODS["size"], id="ours", name={"en": "Secret"}), user=None)
    assert (statuses(), statuses("?version=2"), statuses("?version=x")) == ({200}, {404}, {404})
    for page in (client.get("/methods/"), client.get("/methods/ours/")):
        assert ("First" in page.text, "Secret" in page.text) == (True, False)
    assert len(page.context["ratings"]) == 1


def test_rules_left_in_a_file_that_does_not_use_them_are_not_described(analyst):
    rules = {"outcomes": [0], "vital": ["gone"], "caps": [1]}
    save_version(method=vary(METHODS["size"], id="ours", rules=rules), user=None)
    assert "Fuzzy rules" not in analyst.get("/methods/ours/").text
    assert "the outcome is at most 2: Stability" in analyst.get("/methods/fuzzy/").text
