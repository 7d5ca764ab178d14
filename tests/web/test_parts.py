"""The table of all parts."""

import shutil

import pytest

import qualify
from tests.support import GOOD, ROOT
from tests.web.browsing import assert_accessible, settle

FIRST_RELEASE = ROOT / "tests" / "format_1"


def cells_of(page, file_name):
    row = page.get_by_role("row").filter(has=page.get_by_role("rowheader").filter(has_text=file_name))
    return [" ".join(text.split()) for text in row.get_by_role("cell").all_inner_texts()]


def test_a_folder_is_one_table_of_verdicts_figures_and_open_roles(page, folder, example, write, keys, cli):
    reported = qualify.evaluate(folder / example("ilx"))
    lower_median_h = reported.wear_out[0].median_life_h.lower["90"]
    write({"r.csv": GOOD}, sign_off=["author", "quality", "customer"], title="<b>Plain</b> life test")
    (folder / "life").mkdir()
    for name in ("dossier.yaml", "r.csv"):
        shutil.copy(folder.parent / name, folder / "life")
    report = folder / "life" / "report.pdf"
    qualify.write_report(folder / "life", report, key=keys / "author.p12")
    (folder / "altered.pdf").write_bytes(report.read_bytes().replace(b"/Type /Page", b"/Type /Pagf", 1))
    (folder / "leaflet.pdf").write_bytes(b"%PDF-1.4")
    assert cli("init", folder / "blank").status == 0

    page.reload()
    page.locator(".waiting").last.wait_for(state="detached")
    settle(page)

    verdict, *figures, _ = cells_of(page, "ilx/dossier.yaml")
    assert verdict.startswith(reported.verdict.upper())
    assert figures[-1] == "90 %"
    assert float(figures[0].replace(",", "")) == pytest.approx(lower_median_h, rel=0.005)
    assert cells_of(page, "life/dossier.yaml")[-1] == "See its report, report.pdf"
    verdict, *_, to_sign = cells_of(page, "life/report.pdf")
    assert verdict.startswith("PASS Intact and recomputed, but a signer is not confirmed")
    assert to_sign == "quality, customer"
    assert cells_of(page, "altered.pdf") == ["Unsound Do not rely on this report", "–", "–", "–", "–", ""]
    assert cells_of(page, "leaflet.pdf")[0].startswith("No qualify report")
    assert cells_of(page, "blank/dossier.yaml")[0].startswith("No verdict yet")
    assert "<b>Plain</b> life test" in page.inner_text("table")
    assert_accessible(page)
    page.set_viewport_size({"width": 820, "height": 1180})
    assert_accessible(page)


def test_a_pass_that_was_corrected_since_shows_neither_pass_nor_figures(client, folder):
    shutil.copy(min((FIRST_RELEASE / "wrong-passes").glob("*.pdf")), folder / "old.pdf")
    row = client.get("/row/old.pdf?id=part-1").text
    assert "no longer holds" in row
    assert "PASS" not in row
    assert row.count('"number">–<') == 4


def test_hidden_folders_rulesets_and_links_to_elsewhere_are_not_listed(client, folder, example):
    example("customer-specification")
    (folder / ".git").mkdir()
    (folder / ".git" / "dossier.yaml").touch()
    (folder / "elsewhere.pdf").symlink_to(FIRST_RELEASE / "ilx.pdf")
    assert client.get("/").text.count("data-load=") == 1
