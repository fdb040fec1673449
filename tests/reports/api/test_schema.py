import io

import pytest
from django.core.management import call_command


@pytest.mark.slow
def test_the_schema_is_valid_and_made_without_warnings():
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=io.StringIO())


def test_it_has_the_agreed_score_and_says_what_is_open(public, analyst, settings):
    schema = public.get("schema/")
    score = schema["components"]["schemas"]["Score"]
    ratings = schema["paths"]["/api/v1/ratings/"]

    for field in ("year", "edrpou", "name", "score", "rank", "class", "coverage", "note"):
        assert field in score["required"]
        assert score["properties"][field]["examples"]
    assert ratings["post"]["requestBody"]["content"]["application/json"]["examples"]
    assert ({} in ratings["get"]["security"], {} in ratings["post"]["security"]) == (True, False)
    settings.PUBLIC_RATINGS = False
    assert {} not in analyst.get("schema/")["paths"]["/api/v1/ratings/"]["get"]["security"]
