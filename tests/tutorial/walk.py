"""The tutorial's steps in the browser. Its pictures and its test both take them."""

import re
from contextlib import contextmanager
from dataclasses import dataclass, field
from unittest import mock

from tests.tutorial import workbook
from tests.web.browsing import drop, first_page, serving, settle

SUPPLIER = "Example laser laboratory"
CUSTOMER = "Example incoming inspection"
PART_FOLDER = workbook.PATH.stem


@dataclass
class User:
    """Notes each field that is typed, chosen or ticked."""

    page: object
    fields: list = field(default_factory=list)

    def _field(self, label):
        self.fields.append(label)
        # A value can be on the page twice: as a question, and among all values.
        starts_with_label = re.compile(rf"^\s*{re.escape(label)}")
        fields = self.page.get_by_label(starts_with_label).and_(self.page.locator("input, select, textarea"))
        return fields.filter(visible=True).first

    def type(self, label, text):
        self._field(label).fill(text)
        self.page.keyboard.press("Tab")
        settle(self.page)

    def choose(self, label, option):
        self._field(label).select_option(label=option)
        settle(self.page)

    def tick(self, label):
        self._field(label).check()
        settle(self.page)

    def press(self, button):
        self.page.get_by_role("button", name=button).filter(visible=True).first.click()
        settle(self.page)

    def follow(self, link):
        with self.page.expect_navigation():
            self.page.get_by_role("link", name=link).first.click()
        settle(self.page)

    def drop(self, file, zone_label):
        with self.page.expect_navigation():
            drop(self.page, file, self.page.locator("[data-drop]", has_text=zone_label))
        settle(self.page)

    def download(self, link, path):
        with self.page.expect_download() as started:
            self.page.get_by_role("link", name=link).click()
        started.value.save_as(path)

    def sign_as_author(self):
        self.type("Your name", SUPPLIER)
        self.page.get_by_role("button", name="report and save it").click()
        self.page.get_by_role("heading", name="Signed and saved").wait_for()


@contextmanager
def user_at(browser, home):
    """Someone with a folder and a configuration of their own, both under `home`."""
    (home / "parts").mkdir(parents=True)
    configuration = mock.patch(
        "qualify.signing.credentials.keygen.user_config_path", return_value=home / "configuration"
    )
    with configuration, serving(home / "parts") as workbench, first_page(browser, workbench) as page:
        yield User(page)


def _point_out_the_header(user, look):
    page = user.page
    look("start", *page.locator("main > .columns .card").all())
    user.drop(workbook.PATH, "Choose data files")
    page.locator("[data-cell=B5]").click()
    settle(page)
    user.choose("What it holds", "Threshold current")
    user.type("Unit", "mA")
    look(
        "marks",
        page.locator(".sheet-bar"),
        page.locator(".beside > *").first,
        page.locator("#panel"),
        page.locator("[data-cell=A12]"),
    )
    user.press("Save the column")


def _answer_the_questions(user, look):
    user.follow("Questions and result")
    user.tick("Prediction: lives")
    user.tick("Laser diode")
    user.tick("Ridge waveguide")
    user.tick("Sudden (random): it died")
    user.type("Temperature in service", "40")
    questions = user.page.locator("#questions")
    look(
        "questions",
        questions.get_by_role("heading", name="failed unit"),
        questions.get_by_text("Such as 60 mA"),
    )
    user.type("Drive current in service", "80")
    user.type("Service life", "20")
    user.choose("Parameter whose drift ends the life", "Threshold current")
    user.choose("End of life", "An increase of")
    user.type("Amount of: End of life", "50")


def _require_and_resolve(user, look):
    page = user.page
    user.choose("Figure", "Life until 1 % has worn out at least")
    user.type("Limit", "20")
    look("requirement", page.locator("#requirements"))
    user.press("Add the requirement")

    page.get_by_text("Exclude a unit, with a reason").click()
    user.type("Reason", "Dropped while it was unloaded after the 2000 h readout.")
    look("finding", page.locator("#result-heading"), page.locator("#findings"))
    user.press("Exclude")
    page.reload()
    look("workbench", page.locator("header.top"), page.locator("#result table").nth(1))


def _read_the_report(user, look):
    page = user.page
    user.follow("3 Report")
    look(
        "first-page",
        page.locator(".doc-label").first,
        page.locator(".doc-items", has_text="Random failures").first,
    )

    plot = page.locator("figure", has_text="Test Oven 85C: Threshold current")
    plot.scroll_into_view_if_needed()
    trace = plot.locator(f"[data-unit={workbook.DEAD_UNIT}]").first.bounding_box()
    near_its_end = (trace["x"] + trace["width"] - 1, trace["y"] + 1)
    page.mouse.move(*near_its_end)
    look("plot", plot)
    page.mouse.click(*near_its_end)
    page.get_by_role("dialog").get_by_role("table").wait_for()
    look("readings", page.get_by_role("dialog"))
    page.keyboard.press("Escape")


def _sign_and_send(user, look, mail):
    """Return the fingerprint, as the supplier reads it out."""
    page = user.page
    user.follow("Go on to sign")
    user.press("Add customer")
    look("sign", *page.locator("#issue > .columns .card").all())
    user.sign_as_author()
    look("send", page.get_by_role("region", name="What to send to the customer"))
    user.download("Download report.pdf", mail / "report.pdf")
    user.download("Download the certificate", mail / "supplier.crt")
    return page.locator(".key-fingerprint").inner_text()


def _check_and_approve(user, look, mail, fingerprint):
    page = user.page
    user.drop(mail / "report.pdf", "Choose a report")
    look("unconfirmed", page.locator("#headline"), page.locator(".answers"))

    user.follow("Confirm who signed as author")
    user.type("The fingerprint that the signer gave you", " ".join(fingerprint.split()))
    look("fingerprint", page.locator("h1"), *page.locator(".ways .card").all())
    with page.expect_navigation():
        page.get_by_role("button", name="Compare, and trust").click()

    user.follow("Read the report")
    user.follow("Try your own values")
    user.type("Temperature", "50")
    user.press("Try these values")
    look(
        "trial",
        page.locator(".trying form"),
        page.locator("#report .tabs"),
        page.locator("#trial tr", has_text="Wear-out rate"),
    )

    user.follow("Your decision")
    user.tick("Approve")
    user.type("Comment", "For use at up to 40 °C.")
    user.type("Your name", CUSTOMER)
    look("decision", page.locator("form.deciding"))
    page.get_by_role("button", name="Sign, and save").click()
    user.download("Download the countersigned PDF", mail / "countersigned.pdf")
    user.follow("Is it genuine?")
    look("sound", page.locator("#headline"), page.locator(".answers"))

    user.follow("My keys")
    user.download("certificate", mail / "customer.crt")


def as_supplier(browser, home, mail, look):
    """Return the fields that were filled in, and the fingerprint. `look` is called at each picture."""
    with user_at(browser, home) as user:
        _point_out_the_header(user, look)
        _answer_the_questions(user, look)
        _require_and_resolve(user, look)
        _read_the_report(user, look)
        fingerprint = _sign_and_send(user, look, mail)
    return user.fields, fingerprint


def as_customer(browser, home, mail, look, fingerprint):
    """Return the fields that were filled in."""
    with user_at(browser, home) as user:
        _check_and_approve(user, look, mail, fingerprint)
    return user.fields
