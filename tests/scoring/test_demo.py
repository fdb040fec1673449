import pytest
from django.contrib.auth.models import AnonymousUser
from django.core.management import call_command

from enterprises.models import Enterprise, Filing, Origin, ReportLine
from enterprises.register.facts import facts_of
from scoring.demo.invention import invent, invented_code
from scoring.main_rating import main_rating
from scoring.models import Rating
from tests.support.invented import make_rating, store_invented, store_table

pytestmark = pytest.mark.django_db


@pytest.mark.slow
def test_the_demo_holds_the_papers_table_and_invented_enterprises():
    call_command("load_demo")
    counts = Rating.objects.count(), Filing.objects.count()
    call_command("load_demo")
    assert (Rating.objects.count(), Filing.objects.count()) == counts

    paper = Rating.objects.get(source=Origin.PUBLISHED).edition.run
    assert paper.results.get(year=2007).class_counts == [1, 10, 5, 1]
    assert Enterprise.objects.filter(origin=Origin.INVENTED).count() == 360
    assert not Filing.objects.filter(invented=False).exists()
    assert not Rating.objects.filter(edition=None).exists()

    shown = main_rating(AnonymousUser())
    assert (shown.rating.pk, shown.rating.is_regional) == (paper.rating_id + 1, True)
    assert shown.years == [2020, 2021, 2022, 2023, 2024]
    latest = shown.table(2024)
    facts = facts_of(latest.index, 2024)
    assert set(facts["type"]) == {"private", "state", "municipal"}
    assert len({territory[:6] for territory in facts["territory"]}) == 4
    assert (latest["peers"].astype(str) == latest["division"].astype(str)).mean() > 0.6

    assert make_rating().source == Origin.INVENTED
    store_invented(10, years=(2024,))
    real = make_rating()
    assert real.source == Origin.FILED
    assert real.run.results.get().members <= 10


def test_invented_statements_pass_every_check():
    assert store_table(invent(300, seed=3, first_code=9_999_900))["refused"] == 0
    assert not ReportLine.objects.exists()
    assert len(invented_code(10_000_000)) == 9
