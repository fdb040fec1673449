"""A mislabelled year is uploaded and published, then taken back, all in a browser."""

import re

import pandas as pd

from scoring.demo.invention import invent
from tests.support.browsing import assert_sound, open_page, sign_in


def press(page, selector):
    with page.expect_navigation():
        page.click(selector)


def wait_for_draft(installation, years):
    """The rating follows the filings by itself."""
    installation.python(
        "import time\n"
        "for _ in range(600):\n"
        f"    if Rating.objects.get().run.results.count() == {years}: break\n"
        "    time.sleep(0.1)\n"
        "else: raise TimeoutError"
    )


def test_a_false_year_is_published_and_taken_back(installation, browser, tmp_path):
    table = invent(25, years=(2021, 2022))
    stranger = table["edrpou"].iloc[-1]
    last_year = table[table["year"] == 2022]
    real = table[table["edrpou"] != stranger]
    real.to_csv(tmp_path / "real.csv", index=False)
    renamed = last_year.assign(year=2024, name=last_year["name"] + " хибна")
    pd.concat([renamed, real.tail(1).assign(employees=999)]).to_csv(
        tmp_path / "false.csv", index=False
    )
    installation.env |= {"PUBLIC_RATINGS": "true", "RECOMPUTE_DELAY_SECONDS": "0"}
    installation.run("import_statements", tmp_path / "real.csv")
    installation.run("run_rating", "--method", "potential", "--publish")
    installation.add_user("analyst", "analyst")
    installation.serve()
    public, page = open_page(browser, installation), open_page(browser, installation)
    page.on("dialog", lambda dialog: dialog.accept())
    sign_in(page, "analyst")

    def site():
        code = real["edrpou"].iloc[-1]
        pages = ["/", "/ratings/", "/ratings/1/", f"/enterprises/{code}/", "/search/?q=хибна"]
        pages += ["/ratings/1/export.csv", "/api/v1/ratings/1/scores/", "/api/v1/enterprises/"]
        pages += [f"/api/v1/enterprises/{code}/filings/", f"/api/v1/enterprises/{stranger}/"]
        return {
            (name, path): seen(visitor.request.get(path))
            for name, visitor in (("public", public), ("analyst", page))
            for path in pages
        }

    before = site()
    page.goto("/uploads/")
    page.set_input_files("[name=files]", tmp_path / "false.csv")
    page.click("main button.primary")
    assert "2022" in page.inner_text(".repeated-year")
    page.click("[value=confirm]")
    assert page.inner_text("#count-stored").split()[0] == str(len(last_year) + 1)
    wait_for_draft(installation, years=3)
    page.goto("/ratings/1/manage/")
    press(page, "form.publish button")
    assert "2024" in public.request.get("/ratings/1/").text()

    page.goto("/ratings/1/editions/")
    press(page, "a[href$='/editions/2/withdraw/']")
    page.fill("[name=reason]", "Звіти за 2022 рік помилково позначено 2024 роком")
    press(page, "main button.danger")
    page.goto("/uploads/2/")
    page.click("#undo button")
    assert str(len(last_year)) in page.inner_text("#undone")
    assert_sound(page)
    wait_for_draft(installation, years=2)

    after = site()
    for key, was in before.items():
        assert after[key] == was, key
    installation.run("verify_edition", 1, 2)


def seen(response):
    """Without what differs with every request, and the times of the last changes."""
    text = re.sub(r'name="csrfmiddlewaretoken" value="\w+"', "", response.text())
    text = re.sub(r"\b\d\d:\d\d\b", "", text)  # A file says when it was made.
    return response.status, re.sub(r'"(changed_at|as_of)": ?"[^"]+"', "", text).splitlines()
