"""What was taken without asking is shown, with the way to change it. All data are constructed."""

import html
import re

import pytest

from qualify.errors import InputError
from tests.engine.test_other_power import cycled
from tests.support import AGEING, GOOD, PREDICTION
from tests.web.form_pages import Form
from tests.web.test_findings import LIVES, MEDIAN, NAME, Desk, drifting


@pytest.fixture
def folder(tmp_path):
    """Where `write` puts its dossier."""
    return tmp_path


def defaults_on(page):
    found = re.search(r'<section id="defaults".*?</section>', page, re.DOTALL)
    return html.unescape(found[0]) if found else ""


def test_a_default_is_shown_by_the_result_until_it_is_stated(write, client, folder):
    test = AGEING | {"readings": "r.csv", "measured_at": "25 °C"}
    use = {"temperature": "25 °C", "service_life": "10 years"}
    write({"r.csv": drifting()}, base=PREDICTION, tests=[test], use=use)
    form = Form(client, folder, NAME)
    shown = defaults_on(form.page())
    assert "End of life: <strong>an increase of 50 % in threshold current" in shown
    assert "Activation energy: <strong>" in shown
    for address in re.findall(r'href="([^"]+)"', shown):
        assert "data-focus" in client.get(address).text

    answered = form.answer("wear_out", 0, "activation_energy", text="0.6", unit="eV")
    shown = defaults_on(answered.text)
    assert "End of life" in shown and "Activation energy: " not in shown


def test_a_power_that_may_be_the_fibre_power_leads_to_its_columns(write, client, folder):
    cycled(write, 6)
    (item,) = Desk(folder, client).items
    assert [(link.test, link.parameter) for link in item.links] == [("cycling", "output_power")]
    assert item.offers == []


def test_a_signing_that_cannot_be_saved_tells_of_the_key_that_it_made(write, client, monkeypatch):
    def refuse(_):
        raise InputError("report.pdf: cannot be written.")

    monkeypatch.setattr("qualify.web.issue.saving.create_files", refuse)
    write({"r.csv": GOOD})
    state = re.search(r'name="state" value="(\w+)"', client.get(f"/issue/dossier/{NAME}").text)[1]
    answer = client.post(f"/issue/sign/{NAME}", data={"state": state, "key": "new", "signer_name": "Lab"})
    assert "cannot be written. Your new key was made" in answer.text


def test_the_result_has_no_empty_column(write, client, folder):
    write({"l.csv": LIVES}, base=PREDICTION, requirements=MEDIAN)
    page = Form(client, folder, NAME).page()
    assert '<th scope="col">Status</th>' in page and '<th scope="col">Note</th>' not in page
