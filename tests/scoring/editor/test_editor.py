"""The editor, driven through the fields of its own page."""

import json

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from scoring.editor import preview
from scoring.engine.cohort import Cohort
from scoring.engine.library import builtin_methods, declare
from scoring.methodologies import find_methodology, save_version
from scoring.models import Methodology, Rating, YearResult
from scoring.results.compute import rate_stored
from tests.support.invented import make_rating
from tests.support.studio import FormPage, recomputed


def saved(page, typed=None):
    page.press("save", typed)
    assert page.response.status_code == 302, page.complaints
    return Methodology.objects.filter(builtin=False).latest("pk").method


def with_formula(page, formula):
    page.press("add-formula:groups.0")
    page.fields |= {"indicators.0.name_en": "Mine", "indicators.0.formula": formula}
    return page


@pytest.mark.parametrize("slug", builtin_methods())
def test_a_built_in_method_saved_unchanged_is_the_same_method(analyst, copy, slug):
    analyst.cookies["django_language"] = "uk"
    original, method = builtin_methods()[slug], saved(copy(slug))
    assert method.id == f"{slug}-2"
    assert method.to_json() | {"id": slug, "name": 0} == original.to_json() | {"name": 0}


@pytest.mark.slow
def test_unchanged_copies_give_the_same_scores(copy, filed):
    for slug, original in builtin_methods().items():
        ratings = (rate_stored(m, Cohort(), 2023) for m in (original, saved(copy(slug))))
        before, after = (rating.result.scores for rating in ratings)
        assert np.isfinite(before).sum() > 20
        np.testing.assert_array_equal(before, after)


def test_every_shared_formula_survives_being_opened(copy):
    page = copy("fuzzy")
    for indicator in ("base_wage", "manager", "manager_knowledge", "equity", "roe"):
        page.press(f"change-formula:{indicator}")
    assert page.fields["indicators.4.formula"] == "net_profit / equity"
    assert saved(page).indicators == builtin_methods()["fuzzy"].indicators


def test_weights_norms_trimming_classes_and_overrides_change(analyst, copy):
    analyst.cookies["django_language"] = "uk"
    page = copy("comprehensive").press("add:overrides").press("remove:classes.1")
    typed = {"groups.0.weight": "2,5", "groups.0.items.0.norm": "1,75", "trim": "7 %"}
    typed |= {"overrides.0.scope": "с", "overrides.0.indicator": "roa", "overrides.0.norm": "0,1"}
    method = saved(page, typed | {"aggregate": "geometric", "classes.0.bound": "0.9"})
    assert (method.groups[0].weight, method.items[0].norm, method.trim) == (2.5, 1.75, 0.07)
    assert [(o.scope, o.indicator, o.norm) for o in method.overrides] == [("C", "roa", 0.1)]
    assert [grade.bound for grade in method.classes] == [0.9, 0.5, 0.25, None]
    assert method.aggregate == "geometric"


def test_groups_items_and_classes_are_added_moved_and_removed(copy):
    page = copy("size").press("add:groups")
    page.press("add-item:groups.1", {"groups.1.name_uk": "Борг", "groups.1.adding": "debt_ratio"})
    page.press("remove:groups.0.items.0", {"groups.1.items.0.lower_is_better": "on"})
    page.press("add:classes").press("add:classes", {"classes.0.name_en": "Rest"})
    page.press("raise:classes.1", {"classes.1.name_en": "Top", "classes.1.bound": "20"})
    method = saved(page)
    assert [item.indicator for item in method.items][2:] == ["net_profit", "debt_ratio"]
    assert method.items[-1].lower_is_better
    assert [(grade.name.en, grade.bound) for grade in method.classes] == [
        ("Top", 20),
        ("Rest", None),
    ]


@pytest.mark.parametrize("weighting", ["equal", "entropy", "critic"])
def test_other_blocks_ignore_the_fields_that_they_hide(copy, weighting):
    blocks = {"normalise": "vector", "weighting": weighting, "aggregate": "topsis"}
    hidden = {"groups.0.items.0.breakpoints": "junk", "groups.0.weight": "", "outcomes": "?"}
    method = saved(copy("fuzzy"), blocks | hidden)
    assert (method.weighting, method.rules, method.items[0].breakpoints) == (weighting, None, ())


def test_an_own_formula_is_rated_under_the_id_that_it_was_given(copy, filed):
    page = with_formula(copy("potential"), "[1165] / [1300]")
    method = saved(page, {"indicators.0.id": "cash_share"})
    assert method.items[3].indicator == "cash_share"
    rows = filed[filed["year"] == 2023]
    values = rate_stored(method, Cohort(), 2023).values[3]
    np.testing.assert_allclose(values, rows["1165"] / rows["1300"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formula", "told", "marked"),
    [
        ("[1165] / [1300] + [9999]", "Character 19: The forms have no line 9999.", "[9999]"),
        ("cash / asets", "Character 8: There is no indicator “asets”.", "asets"),
        ("(cash / assets", "Character 15: The formula ends too early.", "…"),
        ("cash\r\n+ $", "Character 8: “$” is not expected here.", "$"),
        ("__import__('os')", "Character 1: “_” is not expected here.", "__import__"),
        ("<b>x</b>", "Character 1: “<” is not expected here.", "&lt;"),
        ("(" * 30 + "1" + ")" * 30, "Character 14: The formula is nested more than 12 deep.", "("),
        ("1 + " * 200 + "1", "Character 501: The formula is longer than 500 characters.", "1"),
    ],
)
def test_a_wrong_formula_is_refused_at_its_fault_and_nothing_is_lost(copy, formula, told, marked):
    page = with_formula(copy("potential"), formula)
    typed = page.fields | {"name_uk": "Моя <назва>", "groups.1.weight": "7"}
    page.press("save", typed)
    assert page.complaints == {"indicators.0.formula": told}
    assert f"<mark>{marked}</mark>" in page.text
    assert "<b>x" not in page.text
    assert page.fields | {"csrfmiddlewaretoken": 0} == typed | {"csrfmiddlewaretoken": 0}
    assert not Methodology.objects.filter(builtin=False).exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("slug", "field", "text", "told"),
    [
        ("potential", "groups.1.items.2.weight", "heavy", "not a number"),
        ("potential", "groups.1.items.2.weight", "nan", "not a number"),
        ("potential", "groups.1.items.2.weight", "1e999", "not the kind"),
        ("potential", "groups.1.items.2.weight", "1,000", "two ways"),
        ("potential", "groups.1.weight", "-1", "at least 0"),
        ("potential", "trim", "30", "from 0 to 25"),
        ("potential", "decimals", "2.5", "whole number"),
        ("potential", "id", "Моя", "Latin letters"),
        ("potential", "id", "express", "Another method has the id"),
        ("potential", "aggregate", "geometric", "does not fit"),
        ("potential", "classes.1.bound", "", "needs a bound"),
        ("potential", "classes.1.id", "stable", "used twice"),
        ("potential", "purpose_en", "x" * 2001, "at most 2000"),
        ("potential", "own.1.text_en", "x" * 2001, "at most 2000"),
        ("potential", "name_en", "a\x00b", "Null characters"),
        ("express", "groups.0.items.1.norm", "0", "above zero"),
        ("express", "cap", "-20", "above the floor"),
        ("investment-1998", "groups.0.items.0.low", "1e6", "lower one first"),
        ("points", "groups.0.items.0.points", "1; 2", "each band"),
        ("fuzzy", "groups.0.items.0.breakpoints", "3; 2; 1", "bad side"),
        ("fuzzy", "groups.0.items.0.breakpoints", "1 2 3", "not a number"),
        ("fuzzy", "outcomes", "0; 1", "each total"),
        ("fuzzy", "caps", "1.5; 1", "not the kind"),
    ],
)
def test_a_fault_stands_at_its_field(copy, slug, field, text, told):
    page = copy(slug).press("save", {field: text})
    assert list(page.complaints) == [field]
    assert told in page.complaints[field]
    assert page.fields[field] == text


def test_faults_of_a_whole_list_stand_at_the_list(copy):
    zeros = {f"groups.{at}.weight": "0" for at in range(4)}
    page = copy("potential").press("check", zeros | {"classes.0.bound": "-5"})
    assert "add up to zero" in page.complaints["groups"]
    assert "best to the worst" in page.complaints["classes"]


def test_a_formula_that_would_be_dropped_or_is_blank_is_refused(copy):
    page = with_formula(copy("potential"), " ").press("save")
    assert page.complaints == {"indicators.0.formula": "Write a formula."}
    page.press("remove:groups.0.items.3", {"indicators.0.formula": "cash"}).press("save")
    assert "Nothing uses this formula" in page.complaints["indicators.0"]


def test_an_own_formula_cannot_take_an_id_that_is_in_use(copy):
    page = with_formula(copy("potential"), "cash").press("save", {"indicators.0.id": "roa"})
    assert "A shared indicator has the id" in page.complaints["indicators.0.id"]
    page.press("add-formula:groups.1", {"indicators.0.id": "mine"})
    twin = {"indicators.1.id": "mine", "indicators.1.name_en": "Twin", "indicators.1.formula": "1"}
    assert "used twice" in page.press("save", twin).complaints["indicators.1.id"]


def test_a_circle_through_a_shared_formula_is_refused(copy):
    page = copy("potential").press("change-formula:equity")
    page.press("save", {"indicators.0.formula": "autonomy * 2"})
    assert "defined through itself" in " ".join(page.complaints.values())


def test_removing_a_formula_takes_its_item_along_but_a_shared_one_comes_back(copy):
    page = with_formula(copy("potential"), "cash").press("change-formula:roa")
    page.press("remove:indicators.1", {"indicators.1.formula": "1"}).press("remove:indicators.0")
    method, original = saved(page), builtin_methods()["potential"]
    assert (method.groups, method.indicators) == (original.groups, original.indicators)


def test_a_formula_is_read_back_while_it_is_typed(analyst, copy):
    page = with_formula(copy("potential"), "equity / 1300")
    (reading,) = analyst.post(page.address, page.fields | {"action": "readings"}).json()["readings"]
    assert "line\u00a01495 / 1,300" in reading
    assert "For the line, write [1300]" in reading


def test_likely_leftovers_are_pointed_out(copy):
    page = copy("express").press("add-item:groups.0", {"groups.0.adding": "express_liquidity"})
    page.press("check", {"normalise": "typical"})
    assert "The floor and the cap apply" in page.text
    assert "is counted more than once" in page.text


@pytest.mark.parametrize(
    "action", ["", "remove:groups.99", "remove:x", "add:id", "raise:", "change-formula:nothing"]
)
def test_a_button_that_does_not_apply_changes_nothing(copy, action):
    page = copy("express").press(action, {"name_en": "Kept"})
    assert "no longer applies" in page.text
    assert page.fields["name_en"] == "Kept"


def test_a_broken_post_gets_the_page_back(analyst):
    odd = {"groups.7.items.3.weight": "1", "indicators.2.formula": "a", "own.1.items": "x"}
    for fields in ({}, odd, {"groups": "x", "overrides.0.norm": "", "classes.0.items.1.a": ""}):
        for action in ("save", "preview", "readings", "add:groups"):
            response = analyst.post("/methods/size/copy/", fields | {"action": action})
            assert response.status_code == 200


def test_the_preview_compares_with_the_original_and_stores_nothing(copy, filed):
    page = copy("potential").press("preview", {"trial-micro": "on"})
    same = page.response.context["preview"]
    assert (same.moved, same.reclassed, same.agreement) == (0, 0, pytest.approx(1))
    effect = page.press("preview", {"groups.3.weight": "10"}).response.context["preview"]
    assert not YearResult.objects.exists()
    assert not Methodology.objects.filter(builtin=False).exists()
    methods = builtin_methods()["potential"], saved(page)
    before, after = (rate_stored(method, Cohort(), 2023).result.places for method in methods)
    assert effect.moved == np.count_nonzero(before - after) > 0
    assert abs(effect.movers()[0]["gain"]) == abs(before - after).max()
    assert [row["after"].place for row in effect.leaders()] == list(range(1, 11))


def test_the_preview_shows_a_method_that_rates_nobody(copy, filed):
    page = with_formula(copy("potential"), "[3195]")
    effect = page.press("preview", {"groups.0.items.3.weight": "99"}).response.context["preview"]
    assert (effect.after.rated, effect.agreement) == (0, None)
    assert "Too few indicators are known" in page.text


def test_the_preview_refuses_an_empty_or_huge_cohort(copy, filed, monkeypatch):
    assert "No filing matches" in copy("size").press("preview", {"trial-sector": "99"}).text
    monkeypatch.setattr(preview, "MAX_FILINGS", 20)
    page = copy("size").press("preview")
    assert "A preview takes at most 20 filings" in page.text
    assert "Leaders by your method" in page.press("preview", {"trial-region": "18"}).text


def test_old_ratings_keep_their_version(analyst, copy, filed):
    saved(copy("potential"), {"id": "ours"})
    rating = make_rating("ours")
    assert saved(FormPage(analyst, "/methods/ours/edit/"), {"trim": "20"}).trim == 0.2
    assert recomputed(rating).run == rating.run
    assert (Rating.objects.get().methodology.version, find_methodology("ours").version) == (1, 2)
    assert "The method now has version 2" in analyst.get(f"/ratings/{rating.pk}/manage/").text


def test_a_colleagues_version_is_not_replaced_unseen(analyst, copy):
    saved(copy("size"), {"id": "ours"})
    mine, theirs = (FormPage(analyst, "/methods/ours/edit/") for _ in range(2))
    saved(theirs, {"trim": "1"})
    assert "Version 2 was saved while" in mine.press("save", {"trim": "2"}).complaints["editor"]
    assert (saved(mine).trim, find_methodology("ours").version) == (0.02, 3)
    saved(FormPage(analyst, "/methods/ours/edit/"))
    assert find_methodology("ours").version == 3


def test_a_built_in_method_cannot_be_edited(analyst):
    assert analyst.post("/methods/potential/edit/", {"action": "save"}).status_code == 404


def test_a_method_past_the_limit_on_fields_is_not_opened(analyst, settings):
    settings.DATA_UPLOAD_MAX_NUMBER_FIELDS = 300
    assert "too large for the editor" in analyst.get("/methods/fuzzy/copy/", follow=True).text


def imported(client, content):
    file = SimpleUploadedFile("method.json", content)
    return FormPage(client, client.post("/methods/file/import/", {"file": file}))


def test_an_exported_method_imports_as_itself(analyst, copy):
    method = saved(with_formula(copy("points"), "cash"), {"normalise": "minmax", "id": "ours"})
    exported = analyst.get("/methods/ours/export.json")
    assert exported["Content-Disposition"] == 'attachment; filename="ours-v1.json"'
    Methodology.objects.filter(slug="ours").delete()
    assert saved(imported(analyst, exported.content)) == method


def test_an_import_follows_the_method_of_its_id_but_never_a_built_in_one(analyst):
    declared = builtin_methods()["size"].to_json()
    assert saved(imported(analyst, json.dumps(declared).encode())).id == "size-2"
    save_version(method=declare(declared | {"id": "ours"}), user=None)
    page = imported(analyst, json.dumps(declared | {"id": "ours", "trim": 0.1}).encode())
    assert "makes the next version" in page.text
    assert (saved(page).trim, find_methodology("ours").version) == (0.1, 2)


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (b"\xff\xfe", "in the UTF-8 encoding"),
        (b"{" * 100_000, "not a method file"),
        (b" " * 600_000, "at most 512 KB"),
        (b'{"id": "a", "normalise": "magic"}', "normalise: This must be one of"),
    ],
    ids=["binary", "nested", "large", "wrong"],
)
def test_a_bad_file_is_refused_with_the_reason(analyst, content, told):
    assert told in imported(analyst, content).text


def test_a_changed_shared_formula_is_marked_and_changes_only_this_method(analyst, copy):
    page = copy("potential").press("change-formula:roa")
    method = saved(page, {"indicators.0.formula": "net_profit / avg(assets)"})
    assert method.indicators["roa"].formula == "net_profit / avg(assets)"
    mark = "The formula is not from the method’s source"
    marked = [mark in analyst.get(f"/methods/{slug}/").text for slug in ("potential", method.id)]
    assert marked == [False, True]
