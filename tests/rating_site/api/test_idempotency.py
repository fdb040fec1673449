import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from enterprises.models import Upload
from rating_site.api.models import Receipt
from scoring.models import Rating
from tests.support.api import Api, as_file, small_table
from tests.support.invented import make_rating, store_table

RATING = {"method": "potential"}


@pytest.fixture
def analyst(db):
    return Api("analyst")


def upload(client, key, content=b"a,b"):
    return client.send("post", "uploads/", {"file": as_file(content)}, key)


def test_a_retry_gets_the_first_answer_and_does_nothing(analyst):
    first, second = upload(analyst, "k"), upload(analyst, "k")
    assert (second.status_code, second["Location"]) == (202, first["Location"])
    assert (second.json(), second["Idempotent-Replayed"]) == (first.json(), "true")
    assert "Idempotent-Replayed" not in first
    assert Upload.objects.get().files.get().path.read_bytes() == b"a,b"


def test_a_date_and_a_region_are_part_of_the_request(analyst):
    terms = {"year": 2024, "deadline": "2025-03-31", "region": "18"}
    changes = ({}, {}, {"deadline": "2025-04-01"}, {"region": "32"})
    answers = [analyst.send("post", "collections/", terms | change, "k") for change in changes]
    assert [answer.status_code for answer in answers] == [200, 200, 422, 422]


def test_a_key_belongs_to_one_user_one_request_and_one_day(analyst):
    upload(analyst, "k")
    assert upload(analyst, "k", b"a,c").json()["error"]["code"] == "key_reused"
    assert analyst.send("post", "ratings/", RATING, "k").status_code == 422
    assert upload(analyst, "k" * 201).status_code == 400
    upload(Api("analyst", username="other"), "k")
    Receipt.objects.update(created_at=timezone.now() - timedelta(hours=25))
    upload(analyst, "k")
    assert (Upload.objects.count(), Receipt.objects.count()) == (3, 1)


def test_a_refused_request_leaves_its_key_unused(analyst):
    assert analyst.send("post", "ratings/", RATING, "k").status_code == 400
    store_table(small_table(6))
    assert analyst.send("post", "ratings/", RATING, "k").status_code == 202


def test_a_retried_deletion_succeeds_again(analyst):
    store_table(small_table(6))
    path = f"ratings/{make_rating(publish=False).pk}/"
    assert [analyst.send("delete", path, key="k").status_code for _ in range(2)] == [204, 204]


def test_concurrent_retries_do_the_work_once(transactional_db):
    store_table(small_table(6))
    client, together = Api("analyst"), threading.Barrier(6)

    def send(_):
        together.wait()
        try:
            return client.send("post", "ratings/", RATING, "k")
        finally:
            connection.close()

    with ThreadPoolExecutor(6) as threads:
        responses = list(threads.map(send, range(6)))
    assert {(r.status_code, r.json()["rating"]) for r in responses} == {
        (202, Rating.objects.get().pk)
    }
    assert sum("Idempotent-Replayed" in response for response in responses) == 5
