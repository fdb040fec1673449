from types import SimpleNamespace

import pytest
from django.contrib.auth.models import AnonymousUser

from reports.tables.selection import Selection
from reports.views import sharing
from scoring.visibility import show
from tests.support.invented import make_rating, store_table
from tests.support.site import COHORT, awkward_table, rolled_back


@pytest.fixture(scope="module")
def _world(django_db_setup, django_db_blocker):
    with rolled_back(django_db_blocker):
        table, cases = awkward_table()
        store_table(table)
        rating = make_rating(**COHORT)
        yield SimpleNamespace(
            table=table, rating=rating, url=f"/ratings/{rating.pk}/", **vars(cases)
        )


@pytest.fixture(autouse=True)
def _no_page_is_kept():
    sharing._pages.clear()


@pytest.fixture
def world(_world, db):
    """A published rating of `awkward_table`, with the code of each of its cases."""
    return _world


@pytest.fixture
def shown(world):
    return show(AnonymousUser(), world.rating.pk)


@pytest.fixture
def select(shown):
    return lambda **params: Selection.of(shown, params)


@pytest.fixture
def reader(client_of):
    return client_of("viewer")
