"""The Report tab, and the readings behind its plots. The data are constructed."""

import html
import re

import pytest
import yaml

from tests.support import LIFE_DOSSIER, LIFE_TEST, csv
from tests.web.browsing import assert_accessible

ODD_SERIAL = "<b>C&3#</b>"
ROWS = [
    (serial, hours, first + rise * hours / 1000)
    for serial, first, rise in [("A1", 10, 1), ("B2", 12, 4), (ODD_SERIAL, 14, 7)]
    for hours in (0, 500, 1000)
]
READINGS = csv("unit,time (h),Ith (mA)", ROWS)
UNIT = {"test": LIFE_TEST["id"], "unit": "B2"}


@pytest.fixture(autouse=True)
def dossier(folder):
    (folder / "dossier.yaml").write_text(yaml.safe_dump(LIFE_DOSSIER))
    (folder / "r.csv").write_text(READINGS)


def readings_address(client):
    page = client.get("/report/dossier.yaml").text
    return html.unescape(re.search(r'data-readings-url="(.*?)"', page)[1])


def test_the_draft_says_that_nobody_has_signed(client):
    page = client.get("/report/dossier.yaml").text
    assert "Qualification report, unsigned draft" in page
    assert "Nobody has signed this draft." in page
    assert "Certified by" not in page
    assert "attached to this PDF" not in page
    assert ODD_SERIAL not in page


def test_without_a_result_there_is_no_report(client, folder):
    (folder / "r.csv").unlink()
    page = client.get("/report/dossier.yaml").text
    assert "There is no report yet" in page
    assert "Go to the questions" in page
    assert "doc-banner" not in page


def test_readings_that_changed_after_the_plot_was_drawn_say_so(client, folder):
    address = f"{readings_address(client)}&test={UNIT['test']}&unit=B2"
    assert "have changed" not in client.get(address).text
    (folder / "r.csv").write_text(READINGS.replace("B2,1000,16.0", "B2,1000,16.5"))
    answer = client.get(address).text
    assert "have changed" in answer
    assert "<td>16.5</td>" in answer
    (folder / "r.csv").unlink()
    answer = client.get(address).text
    assert "have changed" in answer
    assert "<table>" not in answer


def test_a_unit_that_is_not_there(client):
    answer = client.get("/readings/dossier.yaml", query_string=UNIT | {"unit": "nobody"})
    assert "no such unit" in answer.text


def test_from_a_plot_to_a_units_readings(page, workbench):
    page.goto(workbench.address("preview.page", "dossier.yaml"))
    plot = page.locator(".plot-area").first
    tip = plot.locator(".plot-tip")
    dialog = page.get_by_role("dialog")

    plot.scroll_into_view_if_needed()
    line = plot.locator("[data-unit=B2]").bounding_box()
    middle = (line["x"] + line["width"] / 2, line["y"] + line["height"] / 2)
    page.mouse.move(*middle)
    assert tip.inner_text().splitlines() == [
        f"Unit B2, test {UNIT['test']}",
        "Time (h): 500",
        "Change (mA): 2",
    ]
    page.mouse.click(*middle)
    dialog.get_by_role("table").wait_for()
    assert dialog.get_by_role("cell").all_inner_texts() == ["12", "14", "16"]
    assert_accessible(page)

    page.keyboard.press("Escape")
    page.keyboard.press("ArrowUp")
    page.keyboard.press("ArrowRight")
    assert tip.inner_text().splitlines()[:2] == [f"Unit A1, test {UNIT['test']}", "Time (h): 1,000"]
    page.keyboard.press("ArrowUp")
    assert_accessible(page)
    page.keyboard.press("Enter")
    dialog.get_by_text(f"Readings of {ODD_SERIAL}").wait_for()
    assert dialog.get_by_role("cell").all_inner_texts() == ["14", "17.5", "21"]

    # As on a page that has no readings to give.
    page.keyboard.press("Escape")
    page.locator("[data-readings-url]").evaluate("card => card.removeAttribute('data-readings-url')")
    page.keyboard.press("Enter")
    assert dialog.locator("td:last-child").all_inner_texts() == ["0", "3.5", "7"]
