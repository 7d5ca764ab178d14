"""The tab Sign. All data are constructed."""

import html
import re
import shutil

import pytest
import yaml

import qualify
from tests.signing.reports import FAILING
from tests.support import GOOD, LIFE_DOSSIER, LIFE_TEST
from tests.web.browsing import assert_accessible, settle

TAB = "/issue/dossier/part/dossier.yaml"


@pytest.fixture
def part(folder):
    home = folder / "part"
    home.mkdir()
    (home / "dossier.yaml").write_text(f"# Kept\n{yaml.safe_dump(LIFE_DOSSIER)}")
    (home / "r.csv").write_text(GOOD)
    return home


@pytest.fixture
def own_key(keys, configuration):
    configuration.mkdir(parents=True)
    shutil.copy(keys / "author.p12", configuration)


def fields_of(page):
    """Return what the form that signs would send, as the page stands."""
    state = re.search(r'name="state" value="(\w+)"', page.text)[1]
    key = re.search(r'name="key" value="(\w+)"', page.text)[1]
    return {"state": state, "key": key}


def sign(client, fields, **more):
    return client.post("/issue/sign/part/dossier.yaml", data=fields | more, follow_redirects=True)


def change_roles(client, **fields):
    seen = re.search(r'name="seen" value="(\w+)"', client.get(TAB).text)[1]
    return client.post("/issue/roles/part/dossier.yaml", data={"seen": seen} | fields, follow_redirects=True)


def test_each_signing_is_saved_under_a_new_name_with_its_result(client, part, own_key):
    (part / "report.pdf").write_bytes(b"an earlier report")
    (part / "result (2).json").write_bytes(b"an earlier result")
    (part / "r.csv").write_text(FAILING)
    tab = client.get(TAB)
    assert "The report will say FAIL" in tab.text and "nobody can approve it" in tab.text

    sent = sign(client, fields_of(tab), withhold_data="on")
    assert "Download report (3).pdf" in sent.text and "data files are withheld" in sent.text
    assert (part / "report.pdf").read_bytes() == b"an earlier report"
    assert (part / "result (2).json").read_bytes() == b"an earlier result"
    assert qualify.Result.model_validate_json((part / "result (3).json").read_bytes()) == qualify.evaluate(
        part
    )
    found = qualify.verify_report(part / "report (3).pdf")
    assert (found.verdict, found.withheld) == ("fail", ["r.csv"])
    assert "report (3).pdf</a>" in client.get(TAB).text


def replace_in(path, old, new):
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.parametrize(
    "change",
    [
        lambda part: replace_in(part / "dossier.yaml", "Constructed", "Another title"),
        lambda part: replace_in(part / "r.csv", "B,1000,31", "B,1000,32"),
        lambda part: replace_in(part / "rules.yaml", "Ours", "Theirs"),
        lambda part: (part / "r2.csv").write_text(GOOD.replace("A", "C").replace("B", "D")),
        lambda part: (part / "r.csv").rename(part / "r1.csv"),
        lambda part: (part / "r.csv").unlink(),
    ],
)
def test_nothing_is_signed_that_the_page_did_not_show(client, part, configuration, change):
    dossier = LIFE_DOSSIER | {"ruleset": "rules.yaml", "tests": [LIFE_TEST | {"readings": "r*.csv"}]}
    (part / "dossier.yaml").write_text(yaml.safe_dump(dossier))
    (part / "rules.yaml").write_text("format: 1\nname: ours\ntitle: Ours\nextends: iec-tr-62572-2\n")
    fields = fields_of(client.get(TAB))
    change(part)
    answer = sign(client, fields, signer_name="Ana")
    assert answer.status_code == 409 and "Nothing was signed" in answer.text
    assert not list(part.glob("*.pdf")) and not configuration.exists()


def test_open_questions_leave_nothing_to_sign(client, part):
    replace_in(part / "dossier.yaml", "ridge_waveguide", "TODO")
    tab = client.get(TAB).text
    assert "Go to the open questions" in tab and 'name="state"' not in tab


def test_roles_are_added_and_removed_and_the_rest_of_the_file_stays(client, part):
    before = (part / "dossier.yaml").read_text()
    for role in ("quality", " line  2 ", "no", "007", "customer"):
        change_roles(client, role=role)
    for fields, message in [
        ({"role": "Quality"}, "signs already"),
        ({"role": "a.b"}, "letters, digits"),
        ({"role": "seventh"}, "room for 6"),
        ({"remove": "author"}, "not among those who sign after you"),
    ]:
        answer = change_roles(client, **fields)
        assert answer.status_code == 422 and message in html.unescape(answer.text)
    change_roles(client, remove="quality")
    assert qualify.evaluate(part).sign_off == ["author", "line 2", "no", "007", "customer"]
    assert (part / "dossier.yaml").read_text().startswith(before)


def test_a_file_that_is_not_as_it_was_issued_is_not_offered_for_sending(client, part, keys):
    report = part / "report.pdf"
    qualify.write_report(part, report, key=keys / "author.p12")
    assert "not among your own" in client.get("/issue/send/part/report.pdf").text
    report.write_bytes(report.read_bytes().replace(b"/Type /Page", b"/Type /Pagf", 1))
    page = client.get("/issue/send/part/report.pdf", follow_redirects=True).text
    assert "Signed and saved" not in page and "PASS" not in page
    assert client.get("/issue/certificate/part/report.pdf").status_code == 422


def test_a_newcomer_signs_by_typing_a_name(page, workbench, part, tmp_path):
    page.goto(workbench.address("issue.page", "part/dossier.yaml"))
    page.get_by_label("Your name").fill("Example laboratory")
    page.get_by_role("button", name="Add customer").click()
    settle(page)
    assert_accessible(page)
    page.get_by_label("Your name").press("Enter")
    page.get_by_role("heading", name="Signed and saved").wait_for()
    assert_accessible(page)

    for link, name in (("Download report.pdf", "sent.pdf"), ("Download the certificate", "sent.crt")):
        with page.expect_download() as download:
            page.get_by_role("link", name=link).click()
        download.value.save_as(tmp_path / name)
    found = qualify.verify_report(tmp_path / "sent.pdf", trust={"author": tmp_path / "sent.crt"})
    (author,) = found.signatures
    assert (author.signer, author.trusted) == ("Example laboratory", True)
    assert (found.verdict, found.reproduced, found.open_roles) == ("pass", True, ["customer"])
    assert "".join(page.locator(".key-fingerprint").inner_text().split()) == author.certificate_sha256

    page.get_by_role("link", name="My keys").click()
    page.get_by_role("rowheader", name="Example laboratory").wait_for()
    assert_accessible(page)
