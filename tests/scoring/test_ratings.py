"""From stored filings to a stored rating."""

import numpy as np
import pandas as pd
import pytest
from django.contrib.auth.models import AnonymousUser
from django.http import Http404
from django.utils import timezone

from enterprises.models import Origin
from rating_site.jobs.models import Job, Worker
from rating_site.jobs.running import run_to_end
from rating_site.messages import UserError
from scoring import ratings, visibility
from scoring.demo.invention import FIRST_CODE, invented_code
from scoring.engine.cohort import Cohort
from scoring.engine.filings import code_of
from scoring.engine.library import builtin_methods
from scoring.engine.tables import rate_table
from scoring.methodologies import find_methodology
from scoring.models import Rating, YearResult
from scoring.results import scores
from scoring.results.blocks import BLOCK_SIZE
from scoring.results.inputs import recorded_inputs
from tests.support.invented import make_rating, store_invented, store_table

pytestmark = pytest.mark.django_db


def stored_scores(rating):
    tables = {result.year: scores.year_table(result) for result in rating.run.results.all()}
    table = pd.concat(tables, names=["year"]).reset_index()
    return table.assign(edrpou=table["key"].map(code_of))


def assert_same_as_engine(rating, table, method, **cohort):
    expected = rate_table(table, method, **cohort).sort_values(["year", "edrpou"])
    stored = stored_scores(rating)
    assert (
        stored[["year", "edrpou"]].values.tolist() == expected[["year", "edrpou"]].values.tolist()
    )
    np.testing.assert_array_equal(stored["score"], expected["score"])
    assert stored["place"].tolist() == expected["rank"].fillna(0).tolist()


@pytest.mark.slow
@pytest.mark.parametrize("method", builtin_methods())
def test_a_stored_rating_equals_the_engines(method):
    table = store_invented(25, years=tuple(range(2016, 2025)))
    assert_same_as_engine(make_rating(method), table, method)


@pytest.mark.slow
@pytest.mark.parametrize(
    "cohort",
    [
        {"regions": ["18"]},
        {"sectors": ["C", "46.9"]},
        {"sizes": ["small", "large"]},
        {"top": 7},
        {"top": 5, "sectors": ["10"], "sizes": ["small", "medium"]},
        {"enterprises": [invented_code(FIRST_CODE + at) for at in range(4)]},
    ],
    ids=str,
)
def test_cohorts_are_the_engines(cohort):
    table = store_invented(80)
    assert_same_as_engine(make_rating(**cohort), table, "potential", **cohort)


def test_years_go_to_separate_tasks_when_there_are_workers():
    table = store_invented()
    Worker.objects.create(name="other", slots=2, seen_at=timezone.now())
    rating = make_rating()
    assert rating.job.parts.count() == 5
    assert_same_as_engine(rating, table, "potential")


def test_one_enterprise_is_read_from_its_block():
    store_invented(2 * BLOCK_SIZE + 40, years=(2022, 2023))
    result = make_rating().run.results.get(year=2023)
    table = scores.year_table(result)
    positions = [len(table) - 1, 0, BLOCK_SIZE, BLOCK_SIZE - 1]
    keys = table.index[positions].tolist()

    values = scores.values_of(result, [*keys, 112345678])
    np.testing.assert_array_equal(values[:, :-1], scores.all_values(result)[:, positions])
    assert np.isnan(values[:, -1]).all()
    for key in keys:
        row = scores.scores_of(code_of(key), [result])[result.pk]
        assert [row[name] for name in ("score", "kved", "size")] == list(
            table.loc[key, ["score", "kved", "size"]]
        )
        assert row["filing"] in scores.input_ids(result)


def test_recorded_inputs_give_the_fingerprint_after_a_correction():
    table = store_invented()
    result = make_rating().run.results.get(year=2023)
    store_table(table.assign(employees=3))
    inputs = recorded_inputs(2023, scores.input_ids(result))
    assert inputs.fingerprint(result) == result.fingerprint


def test_the_same_inputs_are_stored_once():
    store_invented()
    first, second = make_rating(), make_rating()
    assert first.run.fingerprint == second.run.fingerprint
    assert YearResult.objects.count() == 5


def test_a_cohort_without_filings_is_refused():
    store_invented()
    with pytest.raises(UserError, match="No filing matches"):
        make_rating(regions=["80"])
    with pytest.raises(UserError, match="No filing matches"):
        make_rating(years=[2010])
    assert not Rating.objects.exists()


def test_publishing_twice_makes_one_edition():
    store_invented()
    rating = make_rating()
    assert ratings.publish_rating(rating=rating) == rating.edition
    with pytest.raises(UserError, match="computed again"):
        ratings.publish_rating(rating=rating, fingerprint="0" * 64)
    with pytest.raises(UserError, match="cannot be deleted"):
        ratings.delete_rating(rating=rating)


def test_only_analysts_see_a_draft(client_of):
    store_invented()
    rating = make_rating(publish=False)
    assert visibility.show(client_of("analyst").user, rating.pk).edition is None
    for visitor in (AnonymousUser(), client_of("accountant").user):
        with pytest.raises(Http404):
            visibility.show(visitor, rating.pk, "draft")


def test_the_public_sees_only_enterprises_in_a_published_rating():
    table = store_invented().drop_duplicates("edrpou")
    make_rating(publish=False)
    make_rating(regions=["18"])
    inside = table["edrpou"][table["region"] == "18"].tolist()
    seen = [
        code for code in table["edrpou"] if visibility.may_see_enterprise(AnonymousUser(), code)
    ]
    assert seen == inside == list(map(code_of, visibility.visible_keys(AnonymousUser())))


def test_a_rating_is_not_shown_while_its_first_job_runs(client_of):
    store_invented()
    rating = ratings.create_rating(methodology=find_methodology("potential"), cohort=Cohort())
    with pytest.raises(visibility.NotComputedError):
        visibility.show(client_of("analyst").user, rating.pk)
    assert ratings.start_computing(rating=rating) == rating.job
    run_to_end(Job.objects.get(pk=rating.job_id))
    assert visibility.show(client_of("analyst").user, rating.pk).rating.source == Origin.FILED
