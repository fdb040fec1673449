import pytest

from tests.support.invented import store_invented
from tests.support.studio import FormPage


@pytest.fixture
def analyst(client_of):
    return client_of("analyst")


@pytest.fixture
def filed(db):
    return store_invented(30, years=(2022, 2023))


@pytest.fixture
def copy(analyst):
    """`copy("potential")` opens the editor on a copy."""
    return lambda slug: FormPage(analyst, f"/methods/{slug}/copy/")
