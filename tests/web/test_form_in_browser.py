"""The dossier's form in Chromium. All data are constructed."""

from tests.web.browsing import assert_accessible, settle

_DRAFT = """\
format: 1
title: Life test  # from "lives.csv", line 1
ruleset: iec-tr-62572-2
scope: TODO
device: {part_number: LD, kind: TODO, structure: ridge_waveguide}
tests:
  - {id: hot, kind: accelerated, stress: {temperature: 85 °C}, lifetimes: lives.csv}
use:
  temperature: TODO  # in service, such as 40 °C
  service_life: TODO
wear_out: [{name: laser}]
"""


def test_from_a_draft_to_a_verdict_and_past_a_change_from_outside(page, workbench, folder):
    lives = "".join(f"L{n},{9000 + 1700 * n},failed\n" for n in range(8))
    (folder / "lives.csv").write_text(f"unit,life (h),status\n{lives}", encoding="utf-8")
    path = folder / "dossier.yaml"
    path.write_text(_DRAFT, encoding="utf-8")
    page.goto(f"{workbench.address()}form/page/dossier.yaml")
    result = page.locator("#result")

    page.get_by_label("Prediction: lives").check()
    page.get_by_label("Laser diode").check()
    page.get_by_label("Temperature in service").fill("40 C")
    page.keyboard.press("Tab")
    page.keyboard.type("20 V")
    settle(page)  # the answers to the fields before come while this one is being typed in
    page.keyboard.press("Enter")
    settle(page)
    service_life = page.get_by_label("Service life", exact=True)
    assert service_life.input_value() == "20 V"
    assert "does not fit" in page.locator("#questions").inner_text()
    assert "No verdict" in result.inner_text()
    assert_accessible(page)

    service_life.fill("20")
    page.get_by_label("Figure", exact=True).select_option(label="Median life at least")
    page.get_by_label("Limit", exact=True).fill("5")
    page.keyboard.press("Enter")
    settle(page)
    assert "PASS" in result.inner_text()
    assert "min: 5 years" in path.read_text(encoding="utf-8")

    page.locator("summary", has_text="Waivers").click()
    page.get_by_role("button", name="Add a waiver").click()
    page.get_by_label("Rule to waive").select_option("drift")
    settle(page)
    assert "PASS" not in result.inner_text()
    path.write_text(path.read_text(encoding="utf-8").replace("40 °C  #", "84 °C  #"), encoding="utf-8")
    page.get_by_label("Reason", exact=True).fill("Known to settle.")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Load the new version").click()
    settle(page)
    assert page.get_by_label("Temperature in service").input_value() == "84"
    page.get_by_label("Reason", exact=True).press("Enter")
    settle(page)
    assert "Known to settle." in path.read_text(encoding="utf-8")
    assert "FAIL" in result.inner_text()


def test_questions_are_left_out_and_the_last_field_is_saved_on_leaving(page, workbench, folder):
    path = folder / "dossier.yaml"
    path.write_text(_DRAFT.replace("{name: laser}", "{name: laser, parameter: TODO}"), encoding="utf-8")
    page.goto(f"{workbench.address()}form/page/dossier.yaml")
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="No prediction").click()
    settle(page)
    assert "2 still open" in page.locator("#questions").inner_text()

    page.get_by_label("Laser diode").check()
    page.get_by_label("Title of the report").fill("Renamed")
    page.get_by_role("link", name="My keys").click()
    page.wait_for_url(lambda address: "/form/" not in address)
    assert "title: Renamed" in path.read_text(encoding="utf-8")
    assert "wear_out" not in path.read_text(encoding="utf-8")
