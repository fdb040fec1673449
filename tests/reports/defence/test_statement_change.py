import math

import pytest
from django.urls import reverse

from enterprises.filings import accept
from enterprises.models import Filing
from reports.defence.figures import Amount, YearFigures, net_result_change
from tests.support.analysis import code, statement
from tests.support.api import Api
from tests.support.exports import squeezed
from tests.support.invented import make_rating
from tests.support.site import links_of, text_of

GOOD = {1010: 900_000, 1165: 100_000, 1615: 400_000, 2000: 2_000_000, 2050: 1_618_000}
BAD = {1010: 900_000, 1165: 100_000, 1615: 672_000, 2000: 1_500_000, 2050: 1_772_000}
TOLD = "A profit of 382 million UAH became a loss of 272 million UAH."


@pytest.mark.parametrize(
    ("before", "now", "words"),
    [
        (382_000, -272_000, TOLD),
        (-500, 200, "A loss of 500 thousand UAH became a profit of 200 thousand UAH."),
        (200, 500, "The profit grew from 200 thousand UAH to 500 thousand UAH."),
        (500, 200, "The profit fell from 500 thousand UAH to 200 thousand UAH."),
        (-200, -500, "The loss grew from 200 thousand UAH to 500 thousand UAH."),
        (-500, -200, "The loss shrank from 500 thousand UAH to 200 thousand UAH."),
        (0, -200, "The net result was 0 UAH, and is now a loss of 200 thousand UAH."),
        (-200_001, -200_002, "The net result hardly changed: a loss of 200 million UAH."),
    ],
)
def test_a_result_is_called_a_profit_or_a_loss(before, now, words):
    assert squeezed(net_result_change(Amount(before, now))) == words


def test_the_card_the_page_and_the_api_open_with_the_statement(filed, client_of):
    accept([statement(99, 2021, GOOD), statement(99, 2022, BAD)])
    rating, client = make_rating(years=[2021, 2022]), client_of("viewer")
    path = reverse("explanation", args=[rating.pk, code(99), 2022])
    card = client.get(f"/enterprises/{code(99)}/")
    assert f"{path}#change" in links_of(card)
    assert "Net loss 272 million UAH 2021: a profit of 382 million UAH" in text_of(card)
    assert f"Why it changed since last year {TOLD} Revenue fell" in text_of(client.get(path))
    result, revenue, _ = Api("viewer").get(f"{path[1:]}change/")["statement"]
    assert (result["before"], result["now"], squeezed(result["text"])) == (382_000, -272_000, TOLD)
    assert squeezed(revenue["text"]).endswith("to 1.5 billion UAH (−25%).")


def test_it_needs_no_score_for_the_year_before(filed, client_of):
    accept([statement(99, 2021, GOOD), statement(99, 2022, BAD)])
    path = reverse("explanation", args=[make_rating(years=[2022]).pk, code(99), 2022])
    assert TOLD in text_of(client_of("viewer").get(path))


def test_a_year_before_in_hryvnias_is_doubted_and_a_missing_one_is_left_out(db):
    in_thousands = {line: amount / 1000 for line, amount in GOOD.items()}
    accept([statement(99, 2021, GOOD), statement(99, 2022, in_thousands)])
    first, second = (YearFigures.of(Filing.objects.all(), year) for year in (2021, 2022))
    assert "amounts for 2021 may be in hryvnias" in second.doubt
    assert (first.changes(), first.doubt, math.isnan(first.revenue.growth)) == ([], "", True)
