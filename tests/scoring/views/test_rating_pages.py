"""Creating, publishing and managing a rating, and its editions tab."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from enterprises.models import Filing, Origin
from enterprises.register import urls as register_urls
from rating_site.accounts.models import AuditEvent
from rating_site.messages import UserError
from scoring import urls as scoring_urls
from scoring.engine.cohort import Cohort
from scoring.models import Edition, Rating
from scoring.results.verify import verify_edition
from tests.support.invented import make_rating, store_invented, store_table
from tests.support.jobs import finish_jobs
from tests.support.studio import FormPage, recomputed


def create(analyst, query="", **typed):
    return FormPage(analyst, f"/ratings/new/{query}").press(typed=typed)


def correct(table, employees=9000):
    store_table(row := table.tail(1).assign(employees=employees))
    return row["edrpou"].item()


def test_with_no_filings_the_page_leads_to_uploads(analyst):
    assert "There are no statements to rate yet" in analyst.get("/ratings/new/").text


def test_by_default_it_is_potential_without_micro_for_every_year(analyst, filed):
    job_page = create(analyst).response.url
    rating = Rating.objects.get()
    assert (rating.methodology.slug, rating.years, rating.run) == ("potential", [], None)
    assert rating.cohort == Cohort(sizes=("large", "medium", "small"))
    assert "being computed" in analyst.get(f"/ratings/{rating.pk}/manage/").text
    finish_jobs()
    assert analyst.get(job_page).url == f"/ratings/{rating.pk}/?edition=draft"
    assert not Edition.objects.exists()


def test_every_limit_reaches_the_cohort_and_can_be_reused(analyst, filed):
    codes = sorted(set(filed["edrpou"]))
    limits = {"regions": ["18", "05"], "sectors": ["A", "46"], "codes": "10.51; 10.7", "top": "5"}
    limits |= {"sizes": ["micro", "small", "medium", "large"], "enterprises": ",\n".join(codes)}
    create(analyst, "?method=express", years=["2023"], name="Наш", **limits)
    first = Rating.objects.get()
    assert (first.name, first.methodology.slug, first.years) == ("Наш", "express", [2023])
    assert first.cohort == Cohort.of(["18", "05"], ["A", "46", "10.51", "10.7"], (), codes, 5)
    create(analyst, f"?like={first.pk}")
    second = Rating.objects.exclude(pk=first.pk).get()
    assert (second.methodology, second.limits) == (first.methodology, first.limits)
    assert second.years == first.years


@pytest.mark.slow
@pytest.mark.parametrize(
    ("typed", "told"),
    [
        ({"sizes": None}, "Tick at least one size class"),
        ({"top": "0"}, "greater than or equal to 1"),
        ({"codes": "04.11"}, "is not a КВЕД-2010"),
        ({"codes": "10,51"}, "Write codes with a point"),
        ({"enterprises": "abc"}, "is not a valid ЄДРПОУ"),
        ({"sectors": ["99"]}, "No filing matches"),
        ({"method": "magic"}, "Select a valid choice"),
        ({"source": "published"}, "Select a valid choice"),
    ],
)
def test_a_wrong_choice_is_named_and_the_rest_is_kept(analyst, filed, typed, told):
    page = create(analyst, name="Kept", **typed)
    assert told in page.text
    assert (page.fields["name"], Rating.objects.count()) == ("Kept", 0)


def test_a_one_sector_method_over_several_needs_a_confirmation(analyst, filed):
    page = create(analyst, method="express-sector", sectors=["C"])
    assert "Choose one КВЕД division, or tick this" in page.text
    assert not Rating.objects.exists()
    page.press(typed={"mixed": "on"})
    create(analyst, method="express-sector", sectors=["10"])
    finish_jobs()
    pages = [analyst.get(f"/ratings/{r.pk}/manage/").text for r in Rating.objects.order_by("pk")]
    assert ["spans several КВЕД divisions" in page for page in pages] == [True, False]


def test_real_or_invented_is_asked_only_when_both_exist(analyst, filed):
    assert 'name="source"' not in analyst.get("/ratings/new/").text
    Filing.objects.filter(year=2022).update(invented=True)
    assert FormPage(analyst, "/ratings/new/").fields["source"] == ["filed"]
    create(analyst, source="invented")
    assert Rating.objects.get().source == Origin.INVENTED


def test_only_the_run_that_was_looked_at_is_published(analyst, filed):
    rating = make_rating(publish=False)
    manage, publish = (f"/ratings/{rating.pk}/{page}/" for page in ("manage", "publish"))
    looked_at = FormPage(analyst, manage).fields["fingerprint"]
    correct(filed)
    assert "since the scores for 2023 were computed" in analyst.get(manage).text
    analyst.post(f"/ratings/{rating.pk}/recompute/")
    finish_jobs()
    for fingerprint in (looked_at, ""):
        assert "Look again" in analyst.post(publish, {"fingerprint": fingerprint}, follow=True).text
    assert not Edition.objects.exists()
    analyst.post(publish, {"fingerprint": FormPage(analyst, manage).fields["fingerprint"]})
    assert Edition.objects.get().published_by == analyst.user
    assert "The latest scores are the published ones" in analyst.get(manage).text


def test_rename_and_delete(analyst, filed):
    draft, published = make_rating(publish=False), make_rating("size")
    assert "required" in analyst.post(f"/ratings/{draft.pk}/rename/", {"name": " "}).text
    page = analyst.post(f"/ratings/{draft.pk}/rename/", {"name": "<i>Нова"}, follow=True)
    assert "<h1>&lt;i&gt;Нова</h1>" in page.text
    assert "cannot be deleted" in analyst.post(f"/ratings/{published.pk}/delete/", follow=True).text
    analyst.post(f"/ratings/{draft.pk}/delete/")
    assert list(Rating.objects.all()) == [published]
    actions = AuditEvent.objects.filter(actor=analyst.user).values_list("action", flat=True)
    assert {"rating.rename", "rating.delete"} <= set(actions)


def test_a_failed_computation_shows_its_cause(analyst, filed):
    Filing.objects.update(has_errors=True)
    create(analyst, top="3")
    finish_jobs()
    page = analyst.get(f"/ratings/{Rating.objects.get().pk}/editions/", follow=True)
    assert "did not finish. No enterprise can be rated in 2023" in page.text


@pytest.mark.parametrize("role", [None, "viewer", "accountant"])
def test_only_analysts_change_anything(client, client_of, settings, filed, role):
    settings.PUBLIC_RATINGS = True
    rating, visitor = make_rating(), client_of(role) if role else client
    open_to_others = {"editions", "methods", "method", "method-export", "supplement"}
    known = {"rating_id": rating.pk, "number": 1, "slug": "size", "entry_id": 1}
    known["edrpou"] = Filing.objects.first().enterprise_id
    paths = [
        reverse(route.name, kwargs={name: known[name] for name in route.pattern.converters})
        for route in (*scoring_urls.urlpatterns, *register_urls.urlpatterns)
        if route.name not in open_to_others
    ]
    assert f"/ratings/{rating.pk}/editions/1/withdraw/" in paths
    statuses = {send(path).status_code for path in paths for send in (visitor.get, visitor.post)}
    assert statuses == {403 if role else 302}


def test_the_editions_tab_says_who_moved_and_keeps_the_draft_from_the_public(
    analyst, client, settings, filed
):
    rating = make_rating()
    tab, code = f"/ratings/{rating.pk}/editions/", correct(filed)
    assert client.get(tab).status_code == 302
    settings.PUBLIC_RATINGS = True
    draft = recomputed(rating, publish=False).run
    page = analyst.get(f"{tab}?edition=draft").text
    assert "Edition 1 → Draft" in page
    assert f'href="/enterprises/{code}/filings/2023/?revision=2"' in page
    assert client.get(f"{tab}?edition=draft").status_code == 404
    public = client.get(tab).text
    assert (rating.run.fingerprint in public, draft.fingerprint in public) == (True, False)
    assert f"http://testserver{tab}1/" in public

    recomputed(rating)
    moves = client.get(f"{tab}?reason=own&year=2023")
    assert "Edition 1 → Edition 2" in moves.text
    assert [move.enterprise.pk for move in moves.context["page"]] == [code]
    assert "Filing for 2023, revision 2" in moves.text
    assert "→" not in client.get(f"{tab}?edition=1").text
    assert client.get(f"{tab}?reason=x&year=1&page=z").status_code == 200


def test_an_edition_is_verified_from_the_tab(analyst, filed):
    rating = make_rating()

    def verify():
        job_page = analyst.post(f"/ratings/{rating.pk}/editions/1/verify/").url
        finish_jobs()
        return analyst.get(job_page, follow=True).text

    assert "all scores match" in verify()
    Filing.objects.filter(year=2023).update(employees=1)
    assert "2023: the filings do not match the fingerprint" in verify()


@pytest.mark.slow
def test_queries_do_not_grow_with_the_data(analyst):
    def queries(count, seed):
        table = store_invented(count, seed, years=(2022, 2023))
        rating = make_rating()
        for employees in range(9000, 9000 + count // 5):
            correct(table, employees)
            recomputed(rating)
        paths = [f"/ratings/{rating.pk}/{page}/" for page in ("editions", "manage")]
        counts = []
        for path in [*paths, "/ratings/new/", "/methods/", "/methods/potential/"]:
            with CaptureQueriesContext(connection) as captured:
                assert analyst.get(path).status_code == 200
            counts.append(len(captured))
        return counts

    assert queries(5, 1) == queries(20, 2)


def test_published_scores_have_editions_but_cannot_be_computed(analyst, filed):
    rating = make_rating()
    Rating.objects.update(source=Origin.PUBLISHED)
    pages = [analyst.get(f"/ratings/{rating.pk}/{page}/").text for page in ("manage", "editions")]
    assert [("/recompute/" in page, "/verify/" in page) for page in pages] == [(False, False)] * 2
    refusal = analyst.post(f"/ratings/{rating.pk}/recompute/", follow=True)
    assert "no statements behind them" in refusal.text
    with pytest.raises(UserError, match="no statements behind them"):
        verify_edition(Rating.objects.get().edition)
