import pytest

from enterprises.filings import accept
from tests.support.analysis import cohort


@pytest.fixture
def filed(db):
    accept(cohort())
