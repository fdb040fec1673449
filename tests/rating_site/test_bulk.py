from enterprises.models import EuroRate
from rating_site.bulk import insert_rows


def test_existing_rows_are_skipped_and_the_others_inserted(db):
    columns = ("year", "hryvnias")
    assert insert_rows(EuroRate, columns, [(1990, 1.0)], skip_existing=True) == 1
    assert insert_rows(EuroRate, columns, iter([(1989, 2.0), (1990, 2.0)]), skip_existing=True) == 1
    assert list(EuroRate.objects.filter(year__lte=1990).values_list()) == [(1989, 2), (1990, 1)]
