"""A page that stays open while its files change, or while nothing can be saved. All data are constructed."""

import re

import pytest

from tests.signing.reports import FAILING
from tests.support import GOOD
from tests.web.browsing import settle
from tests.web.checking import confirm, passing_report


@pytest.fixture
def part(write, folder):
    (folder / "dossier.yaml").write_bytes(write().read_bytes())
    (folder / "r.csv").write_text(GOOD)


@pytest.fixture
def trusted_report(client, folder, keys):
    (folder / "report.pdf").write_bytes(passing_report(keys))
    confirm(client, passing_report(keys), "author")


def come_back(page, to="This page is out of date"):
    page.evaluate("dispatchEvent(new Event('focus'))")
    page.get_by_text(to, exact=True).wait_for()
    settle(page)


def verdicts(page):
    return set(re.findall(r"\b(?:PASS|FAIL)\b", page.inner_text("main")))


def test_no_tab_keeps_the_verdict_of_data_that_have_changed(part, page, workbench, folder):
    for tab in ("form/page", "report", "issue/dossier"):
        (folder / "r.csv").write_text(GOOD)
        page.goto(f"{workbench.address()}{tab}/dossier.yaml")
        assert "PASS" in verdicts(page)
        (folder / "r.csv").write_text(FAILING)
        come_back(page)
        assert verdicts(page) == set(), tab
        page.get_by_role("button", name="Load the new version").click()
        settle(page)
        assert verdicts(page) == {"FAIL"}, tab

    page.goto(workbench.address())
    page.locator(".parts .badge").wait_for()
    (folder / "r.csv").write_text(GOOD)
    come_back(page, to="PASS")
    assert verdicts(page) == {"PASS"}

    page.goto(f"{workbench.address()}report/dossier.yaml")
    (folder / "dossier.yaml").unlink()
    come_back(page)
    assert verdicts(page) == set()


def test_a_removed_trust_and_a_value_that_was_not_saved_show(
    part, trusted_report, page, workbench, configuration
):
    page.goto(f"{workbench.address()}signed/check/report.pdf")
    page.locator("#signers").wait_for()
    assert "Genuine" in page.inner_text("main")
    next((configuration / "trusted").iterdir()).unlink()
    come_back(page)
    assert not re.search("Genuine|Trusted|PASS", page.inner_text("main"))
    page.get_by_role("button", name="Load the new version").click()
    settle(page)
    assert "Not confirmed" in page.inner_text("#signers")

    page.goto(f'{workbench.address()}form/field/dossier.yaml?place=["title"]')
    page.route("**/form/answer/**", lambda route: route.abort())
    page.get_by_label("Title of the report").fill("Renamed")
    page.keyboard.press("Enter")
    settle(page)
    assert page.get_by_label("Title of the report").input_value() == "Renamed"
    assert "not saved" in page.inner_text("#result")
    assert "not saved" in page.inner_text("#dossier-head")

    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.message), dialog.dismiss()))
    page.click("#tab-issue")
    page.get_by_label("Limit", exact=True).fill("500")
    page.click("#tab-issue")
    assert [message.split(".")[0] for message in asked] == [
        "A value is not saved",
        "The requirement is not added yet",
    ]
    assert "/form/" in page.url
