"""Write the tutorial's workbook and pictures: `make pictures`."""

import io
import tempfile
from html import escape
from pathlib import Path
from string import ascii_uppercase

from PIL import Image

from tests.tutorial import walk, workbook
from tests.web.browsing import chromium, settle

FOLDER = workbook.PATH.parent
WINDOW = {"width": 1240, "height": 1800}
"""Narrow, so that a picture is legible in the manual. High, so that nothing in it scrolls."""
MARGIN_PX = 4
COLOURS = 128
SHEET_STYLE = """
    body { margin: 10px; font: 14px Carlito, "Liberation Sans", sans-serif }
    table { border-collapse: collapse; table-layout: fixed; width: 880px }
    td, th { border: 1px solid #d4d4d4; height: 19px; padding: 0 4px; white-space: nowrap }
    th { background: #f0f0f0; font-weight: normal }
    th:first-child { width: 22px }
    .title, .header { font-weight: bold }
    .header { background: #ddebf7; text-align: center }
    .reading { text-align: right }
    p { margin: 0; width: 880px; background: #f0f0f0 }
    span { display: inline-block; padding: 5px 14px }
    .shown { background: white; font-weight: bold; border-bottom: 2px solid #217346 }
"""


def save(name, *parts):
    """Save the least rectangle that holds all `parts` of a page."""
    page = parts[0].page
    if page.viewport_size != WINDOW:
        page.set_viewport_size(WINDOW)
    settle(page)
    is_pointing = page.locator(".plot-tip:visible, dialog[open]").count()
    if not is_pointing:
        page.evaluate("document.activeElement.blur()")
        page.evaluate("scrollTo(0, 0)")
        if parts[0].bounding_box()["y"] > WINDOW["height"] / 2:
            parts[0].evaluate("part => part.scrollIntoView({block: 'center'})")
    boxes = [part.bounding_box() for part in parts]
    left = max(min(box["x"] for box in boxes) - MARGIN_PX, 0)
    top = max(min(box["y"] for box in boxes) - MARGIN_PX, 0)
    right = max(box["x"] + box["width"] for box in boxes) + MARGIN_PX
    bottom = max(box["y"] + box["height"] for box in boxes) + MARGIN_PX
    taken = page.screenshot(clip={"x": left, "y": top, "width": right - left, "height": bottom - top})
    image = Image.open(io.BytesIO(taken)).convert("RGB")
    # The default method would drop the colours of small marks.
    in_palette = image.quantize(COLOURS, method=Image.Quantize.MAXCOVERAGE, kmeans=1)
    in_palette.save(FOLDER / f"{name}.png", optimize=True)


def _cell(value, row_number):
    kind = ""
    if row_number == 1:
        kind = "title"
    elif row_number == workbook.HEADER_ROW:
        kind = "header"
    elif isinstance(value, float) or value == "dead":
        kind = "reading"
    if isinstance(value, float):
        value = f"{value:.2f}"
    return f'<td class="{kind}">{escape(value or "")}</td>'


def sheet_html(shown):
    """Draw a sheet as a spreadsheet program does, so that none need be installed."""
    sheets = workbook.sheets()
    width = len(workbook.READOUTS_H) + 1
    lines = ["<tr><th>" + "".join(f"<th>{letter}" for letter in ascii_uppercase[:width])]
    for number, row in enumerate(sheets[shown], start=1):
        cells = [_cell(value, number) for value in [*row, *[None] * (width - len(row))]]
        if number == workbook.HEADER_ROW - 1:
            cells[1:] = [f'<td class="header" colspan="{width - 1}">{escape(row[1])}</td>']
        lines.append(f"<tr><th>{number}</th>{''.join(cells)}")
    tabs = "".join(f'<span class="{"shown" if name == shown else ""}">{name}</span>' for name in sheets)
    return f"<!doctype html><style>{SHEET_STYLE}</style><table>{''.join(lines)}</table><p>{tabs}</p>"


def main():
    workbook.PATH.write_bytes(workbook.workbook_bytes())
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        page = browser.new_page()
        page.set_content(sheet_html("Oven 85C"))
        save("workbook", page.locator("table"), page.locator("p"))

        mail = Path(scratch)
        _, fingerprint = walk.as_supplier(browser, mail / "supplier", mail, save)
        walk.as_customer(browser, mail / "customer", mail, save, fingerprint)


if __name__ == "__main__":
    main()
