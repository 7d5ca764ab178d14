"""From a workbook that is not understood to a draft, in Chromium."""

from tests.web.browsing import assert_accessible, settle
from tests.web.pointing import as_xlsx, long_rows


def test_columns_and_a_dead_unit_are_pointed_out_by_mouse_and_keyboard(page, folder):
    rows = long_rows(("Nr", "Dauer", "Schwelle"))
    rows[6][2] = "1O.2"
    upload = {"name": "book.xlsx", "mimeType": "application/octet-stream", "buffer": as_xlsx(Oven=rows)}
    page.get_by_label("Choose data files").set_input_files(upload)
    page.get_by_text("Still to point out").wait_for()
    for cell, meaning, unit in [
        ("A1", "Serial number", ""),
        ("B1", "Time under stress", "h"),
        ("C", "Threshold current", "mA"),
    ]:
        page.locator(f"[data-cell={cell}]").click()
        settle(page)
        page.get_by_label("What it holds").select_option(label=meaning)
        if unit:
            page.get_by_label("Unit", exact=True).fill(unit)
        page.get_by_role("button", name="Save the column").click()
        settle(page)

    for key in ["ArrowDown"] * 6 + ["Enter"]:
        page.keyboard.press(key)
    settle(page)
    for key in ["Tab", "Tab", "Tab", "Enter", "Tab", "Tab", "Space"]:
        page.keyboard.press(key)
    assert_accessible(page)
    page.keyboard.press("Enter")
    settle(page)

    assert "dead 1000 h" in page.locator("[data-cell=A7]").inner_text()
    assert page.evaluate("document.activeElement.dataset.cell") == "C7"
    assert "kind: random" in (folder / "book" / "dossier.yaml").read_text()
