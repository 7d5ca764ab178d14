"""Approving, acknowledging or rejecting a report."""

import re

import pytest

from qualify.signing.verification.verify import verify
from tests.signing.reports import FAILING
from tests.web.browsing import assert_accessible
from tests.web.checking import digest, made_report, own_key, passing_report, tab


@pytest.fixture
def sign(client, keys, configuration):
    own_key(configuration, keys / "customer.p12")

    def signed(pdf, **fields):
        key = re.search(r'name="key" value="(\w+)"', tab(client, "decide").text)[1]
        data = {"shown": digest(pdf), "role": "customer", "key": key} | fields
        return client.post("/signed/decide/report.pdf", data=data)

    return signed


def test_a_decision_goes_into_a_new_file(client, folder, keys, sign):
    pdf = passing_report(keys)
    (folder / "report.pdf").write_bytes(pdf)
    form = tab(client, "decide").text
    assert "You have not confirmed who signed as author" in form
    assert not re.search(r'name="(decision|role)"[^>]*checked', form)
    assert sign(pdf).status_code == 422
    assert sign(pdf, decision="approved", role="author").status_code == 422
    assert sign(b"what the page showed before", decision="approved").status_code == 422
    assert len(list(folder.iterdir())) == 1

    assert sign(pdf, decision="rejected", comment="Lot 7\r\nis missing").status_code == 303
    copy = (folder / "report, rejected as customer.pdf").read_bytes()
    assert (folder / "report.pdf").read_bytes() == pdf and copy.startswith(pdf)
    added = verify(copy).signatures[-1]
    assert (added.role, added.decision, added.comment) == ("customer", "rejected", "Lot 7 is missing")


def test_a_failure_cannot_be_approved(client, folder, tmp_path, keys, sign):
    pdf = made_report(tmp_path, keys, files={"r.csv": FAILING})
    (folder / "report.pdf").write_bytes(pdf)
    form = tab(client, "decide").text
    assert "The verdict is FAIL" in form
    assert "Not possible: the verdict is fail." in form and re.search(r'id="approved"[^>]*disabled', form)
    assert sign(pdf, decision="approved").status_code == 422
    assert len(list(folder.iterdir())) == 1


@pytest.fixture
def received(tmp_path, keys):
    (tmp_path / "received.pdf").write_bytes(passing_report(keys))
    return tmp_path / "received.pdf"


def test_from_a_suppliers_pdf_to_a_countersigned_one(received, page, folder, keys):
    page.set_input_files("#report-file", received)
    page.get_by_role("link", name="Confirm who signed as author").wait_for()
    assert_accessible(page)
    page.get_by_role("link", name="Confirm who signed as author").click()
    page.get_by_label("Choose their certificate").set_input_files(keys / "author.crt")
    page.get_by_text("Genuine, with the verdict PASS").wait_for()

    page.get_by_role("link", name="Next: read the report").click()
    page.get_by_text("This is the signed document").wait_for()
    page.get_by_role("link", name="Try your own values").click()
    page.get_by_label("Temperature").fill("55")
    page.keyboard.press("Enter")
    page.get_by_role("heading", name="Your trial: not the signed result").wait_for()
    assert_accessible(page)

    page.get_by_role("link", name="Your decision").click()
    page.get_by_role("radio", name="customer").check()
    page.get_by_role("radio", name="Approve").check()
    page.get_by_label("Your name").fill("Incoming inspection")
    assert_accessible(page)
    page.get_by_role("button", name="Sign, and save").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the countersigned PDF").click()
    saved = (folder / "received, approved as customer.pdf").read_bytes()
    assert download.value.path().read_bytes() == saved and saved.startswith(received.read_bytes())
