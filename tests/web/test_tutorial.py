"""Whole tasks in Chromium: from a workbook to a signed report, and on to the customer's approval."""

import io
import re
from zipfile import ZipFile

import qualify
from tests.support import ROOT, shared
from tests.tutorial import walk, workbook
from tests.tutorial.commands import commands_that_end_in_verify
from tests.web.browsing import assert_accessible, chromium

TUTORIAL = ROOT / "docs" / "tutorial.md"
MAIN_SCREENS = {"start", "marks", "finding", "first-page", "sign", "unconfirmed", "trial", "decision"}
FIGURE_ROW = re.compile(r"^\| ([^|]+) \| (\d[^|]+) \| (\d[^|]+) \|", re.MULTILINE)
BOLD_FIGURE = re.compile(r"\*\*((?:σ )?\d[^*]*)\*\*")
COMMENT = re.compile(r"#.*")
MOST_FIELDS = 12


class Screens:
    """Looks at each screen that the tutorial has a picture of."""

    def __init__(self, dossier):
        self.dossier = dossier
        self.texts = {}
        self.draft = None

    def look(self, name, *parts):
        page = parts[0].page
        if name in MAIN_SCREENS:
            assert_accessible(page)
        assert all(part.is_visible() for part in parts)
        self.texts[name] = re.sub(r"[^\S\n\t]", " ", page.locator("main").inner_text())
        if name == "marks":
            self.draft = self.dossier.read_text("utf-8")


def assert_figures_are_as_quoted(texts):
    tutorial = TUTORIAL.read_text("utf-8")
    shown_rows = [line.split("\t") for line in texts["first-page"].splitlines() if line.count("\t") == 3]
    quoted_rows = FIGURE_ROW.findall(tutorial)
    assert len(quoted_rows) == 6
    for figure, estimate, limit in quoted_rows:
        assert any(
            row[0].startswith(figure) and row[1].startswith(estimate) and row[3].startswith(limit)
            for row in shown_rows
        ), figure
    quoted = BOLD_FIGURE.findall(tutorial)
    assert quoted
    assert [each for each in quoted if each not in texts["first-page"] + texts["trial"]] == []


def test_the_tutorial_ends_in_a_sound_report(tmp_path, cli, monkeypatch):
    supplier = tmp_path / "supplier"
    part = supplier / "parts" / walk.PART_FOLDER
    screens = Screens(part / "dossier.yaml")
    with chromium() as browser:
        supplier_fields, fingerprint = walk.as_supplier(browser, supplier, tmp_path, screens.look)
        customer_fields = walk.as_customer(
            browser, tmp_path / "customer", tmp_path, screens.look, fingerprint
        )

    assert (len(supplier_fields), len(customer_fields)) == (16, 5)
    assert "INCOMPLETE" in screens.texts["finding"]
    assert "a signer is not confirmed" in screens.texts["unconfirmed"]
    assert "Would be FAIL" in screens.texts["trial"]
    assert "Genuine and signed by everyone, with the verdict PASS" in screens.texts["sound"]
    assert_figures_are_as_quoted(screens.texts)
    pictures = set(re.findall(r"tutorial/([\w-]+)\.png", TUTORIAL.read_text("utf-8")))
    assert pictures | {"workbench"} == {"workbook", *screens.texts}

    assert (part / workbook.PATH.name).read_bytes() == workbook.PATH.read_bytes()
    comments = COMMENT.findall(screens.dossier.read_text("utf-8"))
    assert [each for each in COMMENT.findall(screens.draft) if each not in comments] == []
    median_life_h = qualify.evaluate(part).wear_out[0].median_life_h
    assert median_life_h.lower["90"] < workbook.TRUE_MEDIAN_LIFE_H < median_life_h.estimate

    monkeypatch.chdir(tmp_path)
    trust = ["--trust", "author=supplier.crt", "--trust", "customer=customer.crt"]
    verified = cli("verify", "countersigned.pdf", *trust, "--json")
    assert (verified.status, verified.json["status"], verified.json["verdict"]) == (0, "sound", "pass")
    assert [each["signer"] for each in verified.json["signatures"]] == [walk.SUPPLIER, walk.CUSTOMER]

    monkeypatch.chdir(supplier)
    for arguments in commands_that_end_in_verify(TUTORIAL):
        assert cli(*arguments).status == 0, arguments


def test_the_tutorials_workbook_is_what_its_script_makes():
    def cells(content):
        book = ZipFile(io.BytesIO(content))
        return {name: book.read(name) for name in book.namelist() if re.search(r"sheet\d|Strings", name)}

    assert cells(workbook.PATH.read_bytes()) == cells(workbook.workbook_bytes())


def test_a_whole_workbook_is_signed_with_at_most_twelve_fields(tmp_path):
    book = shared("wanted/files/whole-workbook/book.xlsx")
    with chromium() as browser, walk.user_at(browser, tmp_path) as user:
        user.drop(book, "Choose data files")
        user.follow("Questions and result")
        user.tick("Prediction: lives")
        user.tick("Laser diode")
        user.tick("Ridge waveguide")
        user.tick("Sudden (random): it died")
        user.type("Temperature in service", "40")
        user.type("Drive current in service", "80")
        user.type("Service life", "20")
        user.choose("Figure", "Median life at least")
        user.type("Limit", "5")
        user.press("Add the requirement")
        user.follow("4 Sign")
        user.sign_as_author()
        user.download("Download the certificate", tmp_path / "supplier.crt")

    assert len(user.fields) <= MOST_FIELDS
    part = tmp_path / "parts" / "book"
    assert (part / book.name).read_bytes() == book.read_bytes()
    found = qualify.verify_report(part / "report.pdf", trust=tmp_path / "supplier.crt")
    assert (found.status, found.verdict) == ("sound", "pass")
    assert qualify.evaluate(part).wear_out[0].sample_size == 36
