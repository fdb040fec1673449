"""Real statements in, a published rating out: in a browser, on PostgreSQL, Redis and a worker."""

import pandas as pd
import requests

from tests.support.browsing import assert_sound, open_page, sign_in
from tests.support.expected import assert_scores_match, read_scores


def all_scores(url, token):
    scores = []
    while url:
        page = requests.get(url, headers={"Authorization": f"Bearer {token}"}, timeout=60).json()
        scores += page["results"]
        url = page["next"]
    return pd.DataFrame(scores)


def test_an_analyst_rates_the_food_industry(shared, installation, postgres, redis, browser):
    installation.env |= {"DATABASE_URL": postgres.new_database(), "REDIS_URL": redis.url}
    installation.serve("--no-worker")
    installation.worker()
    installation.add_user("analyst", "analyst")
    page = open_page(browser, installation)
    page.on("dialog", lambda dialog: dialog.accept())
    sign_in(page, "analyst")

    page.goto("/uploads/")
    page.set_input_files("[name=files]", shared / "real/zhytomyr-food.csv")
    page.click("main button.primary")
    page.wait_for_url("**/uploads/1/")
    assert_sound(page)
    page.click("button[value=confirm]")
    assert "457" in page.inner_text("main .figures")

    page.goto("/ratings/new/")
    assert not page.is_checked("[name=sizes][value=micro]")
    page.check("[name=sizes][value=micro]")
    page.click("#own button.primary")
    page.wait_for_url("**/ratings/1/?edition=draft")
    page.goto("/ratings/1/manage/")
    with page.expect_navigation():
        page.click("main button.primary")

    page.goto("/ratings/1/")
    assert_sound(page)
    assert page.locator("[data-chart] .scatterlayer .trace").count() > 0

    url = f"{installation.url}/api/v1/ratings/1/scores/"
    assert requests.get(url, timeout=60).status_code == 401
    installation.add_user("client", "viewer")
    scores = all_scores(url, installation.run("create_token", "client").stdout.strip())
    assert len(scores) == 457
    assert_scores_match(scores, read_scores(shared / "expected/zhytomyr-food.potential.csv"))
